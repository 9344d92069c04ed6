"""What profiles say: distances, clusters, null models and robustness."""
