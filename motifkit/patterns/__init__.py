"""Small graphs: the patterns that are counted, their symmetries and their names."""
