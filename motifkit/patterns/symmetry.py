"""The symmetries of a labelled template of any size, one fixed vertex after another."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Sequence
from functools import cache

from motifkit.patterns.canonical import Edges, symmetry_of
from treelets.rooted import adjacency


def orbits(edges: Edges, labels: Sequence[Hashable]) -> list[int]:
    """For each vertex, the first that an automorphism which keeps the labels maps it to."""
    k = len(labels)
    if len(edges) == math.comb(k, 2):
        return [labels.index(label) for label in labels]
    if len(edges) >= k:
        symmetry = symmetry_of(k, edges, labels=labels)
        return [symmetry.orbit(v)[0] for v in range(k)]
    # A tree can have millions of automorphisms, but two vertices are alike if it looks the same from both.
    neighbors, forms = adjacency(k, edges), dict[Hashable, int]()

    @cache
    def form(v: int, parent: int) -> int:
        below = sorted(form(child, v) for child in neighbors[v] if child != parent)
        return forms.setdefault((labels[v], *below), len(forms))

    views = [form(v, -1) for v in range(k)]
    return [views.index(view) for view in views]


def stabilizer_chain(edges: Edges, labels: Sequence[Hashable], order: Sequence[int]) -> Iterator[list[int]]:
    """For each vertex in turn, its orbit under the automorphisms that fix those before it.

    The orbits' sizes multiply to the group's order. Of the embeddings that make up one copy, exactly one puts
    each vertex on the lowest protein of its orbit (Grochow and Kellis, 2007).
    """
    labels = list(labels)
    firsts = orbits(edges, labels)
    for vertex in order:
        orbit = [v for v, first in enumerate(firsts) if first == firsts[vertex]]
        yield orbit
        labels[vertex] = object()
        if len(orbit) > 1:
            firsts = orbits(edges, labels)


def count_symmetries(edges: Edges, labels: Sequence[Hashable]) -> int:
    """The automorphisms that keep the labels."""
    return math.prod(map(len, stabilizer_chain(edges, labels, range(len(labels)))))
