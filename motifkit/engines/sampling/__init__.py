"""Estimates counts from uniform draws of locally injective maps. See docs/methods.md.

A map of a tree into a network is *locally injective* if each vertex's neighbors go to different proteins.
Every embedding is one, and their number is known exactly. So a count is that number times the share of draws
that are embeddings, and no structure can hide from it.
"""
