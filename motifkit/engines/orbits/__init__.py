"""Exact counts of the orbits of graphlets of up to 5 vertices. docs/orbits.md has the method."""
