"""A template as a rooted tree, whose branches equal those of other templates and so share their tables."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from motifkit.patterns.canonical import Edges
from treelets.rooted import adjacency


class Shape(NamedTuple):
    """A rooted tree. Isomorphic trees with the same labels are equal."""

    size: int
    label: str  # what the root's protein must have; empty for any
    children: tuple[Shape, ...]  # greatest first, which puts the plain leaves last

    @property
    def leaves(self) -> int:
        """The children that need no table: any free neighbors will do for them."""
        return self.children.count(LEAF)

    @property
    def branches(self) -> tuple[Shape, ...]:
        """The other children."""
        return self.children[: len(self.children) - self.leaves]


LEAF = Shape(1, "", ())


class Plan(NamedTuple):
    """How one template is drawn. Its vertices are placed breadth first, each one's children side by side."""

    shape: Shape
    order: tuple[int, ...]  # the template's vertex in each place
    closing: Edges  # the template's edges outside the tree, between places


def make_plan(k: int, edges: Edges, labels: Sequence[str] = ()) -> Plan:
    """Root a spanning tree at its centroid, which keeps every branch within k // 2 vertices."""
    tree = edges if len(edges) < k else _spanning_tree(k, edges)
    neighbors = adjacency(k, tree)
    order, children = _oriented(neighbors, 0)
    sizes = [1] * k
    for v in reversed(order):
        sizes[v] += sum(sizes[child] for child in children[v])
    root = min((v for v in order if 2 * sizes[v] > k), key=sizes.__getitem__)
    if root:
        order, children = _oriented(neighbors, root)
    shapes = [LEAF] * k
    for v in reversed(order):
        if children[v] or labels:
            children[v].sort(key=shapes.__getitem__, reverse=True)
            below = tuple(shapes[child] for child in children[v])
            shapes[v] = Shape(1 + sum(one.size for one in below), labels[v] if labels else "", below)
    order = [root]
    for v in order:
        order.extend(children[v])
    closing = ((order.index(u), order.index(v)) for u, v in edges if v not in neighbors[u])
    return Plan(shapes[root], tuple(order), tuple(closing))


def tables_of(shapes: Iterable[Shape]) -> dict[Shape, None]:
    """The branches, at any depth, that have a table. Each comes after those below it."""
    found: dict[Shape, None] = {}
    for shape in shapes:
        for branch in shape.branches:
            found |= _with_tables_below(branch)
    return found


@lru_cache(maxsize=1 << 12)
def _with_tables_below(branch: Shape) -> dict[Shape, None]:
    return tables_of([branch]) | {branch: None}


@lru_cache(maxsize=1 << 12)
def symmetries(shape: Shape) -> int:
    """The automorphisms that fix the root."""
    return math.prod(
        math.factorial(n) * symmetries(child) ** n for child, n in Counter(shape.children).items()
    )


@lru_cache(maxsize=1 << 12)
def spelled(shape: Shape) -> str:
    """A text that tells a shape from every other."""
    return f"({shape.label!r}{''.join(map(spelled, shape.children))})"


def _oriented(neighbors: Sequence[Sequence[int]], root: int) -> tuple[list[int], list[list[int]]]:
    """The vertices from the root outward, and each one's children."""
    order, children = [root], [list(row) for row in neighbors]
    for v in order:
        for child in children[v]:
            children[child].remove(v)
        order.extend(children[v])
    return order, children


def _spanning_tree(k: int, edges: Edges) -> Edges:
    """A tree as near to a path as depth-first search finds, since that has the fewest maps to reject."""
    neighbors = adjacency(k, edges)

    def search(start: int) -> Edges:
        tree, seen = [], {start}

        def visit(u: int) -> None:
            for v in sorted(neighbors[u], key=lambda v: (len(neighbors[v]) == 1, len(neighbors[v]))):
                if v not in seen:
                    seen.add(v)
                    tree.append((u, v))
                    visit(v)

        visit(start)
        return tuple(tree)

    return min(map(search, range(k)), key=lambda tree: sum(len(row) ** 2 for row in adjacency(k, tree)))
