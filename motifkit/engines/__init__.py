"""The ways of counting. Each is a folder behind ``interface``, and none imports another."""
