"""Formats that describe a graph rather than a table, and the way to tell them by content."""
