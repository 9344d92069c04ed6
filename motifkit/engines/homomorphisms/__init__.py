"""Exact counts of small trees, from the homomorphism counts of their quotients. See docs/exact.md."""
