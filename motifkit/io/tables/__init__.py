"""Edge tables: lines become cells, the first rows settle the layout, and the rest stream through it."""
