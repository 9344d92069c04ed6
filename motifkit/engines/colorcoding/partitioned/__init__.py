"""One coloring whose tables are spread over a cluster's workers."""
