"""Exact counts of any small pattern, by backtracking along a g-trie."""
