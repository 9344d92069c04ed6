"""Exact counts of cliques and of the patterns that have a formula, and the truss decomposition."""
