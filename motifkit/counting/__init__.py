"""The counting commands: they pick a method, run it, and return a Profile."""
