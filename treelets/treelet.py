"""A treelet and its name."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from treelets import rooted

if TYPE_CHECKING:
    import networkx as nx

MAX_K = 20
_DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"


@dataclass(frozen=True)
class Treelet:
    """An unlabeled tree of 1 to 20 vertices.

    Its name is ``t``, then the greatest preorder depth sequence over its one or two centers, one base-36
    digit per vertex. Get one from ``generate``, ``from_name``, ``from_edges`` or ``from_networkx``.
    """

    name: str

    @property
    def k(self) -> int:
        """The number of vertices."""
        return len(self.name) - 1

    @cached_property
    def edges(self) -> tuple[tuple[int, int], ...]:
        """(parent, child) pairs, with the vertices numbered as in the name."""
        latest = {0: 0}
        edges = []
        for vertex, digit in enumerate(self.name[2:], start=1):
            depth = int(digit, 36)
            edges.append((latest[depth - 1], vertex))
            latest[depth] = vertex
        return tuple(edges)

    @cached_property
    def automorphisms(self) -> int:
        """The order of the automorphism group."""
        neighbors = rooted.adjacency(self.k, self.edges)
        views = [rooted.rooted_at(neighbors, center) for center in rooted.centers(neighbors)]
        return rooted.automorphisms(views[0]) * views.count(views[0])

    def to_networkx(self) -> nx.Graph:
        """The tree on the vertices 0 to k - 1."""
        import networkx as nx

        graph = nx.empty_graph(self.k)
        graph.add_edges_from(self.edges)
        graph.name = self.name
        return graph

    @classmethod
    def from_name(cls, name: str) -> Treelet:
        """The treelet of this name. Raises ValueError if no treelet has it."""
        depths = [int(digit, 36) for digit in name[1:]] if re.fullmatch("t0[1-9a-z]*", name) else []
        if not depths or any(depths[i] > depths[i - 1] + 1 for i in range(1, len(depths))):
            raise ValueError(f"{name!r} is not a treelet name, such as t01212")
        treelet = cls._canonical(len(depths), cls(name).edges)
        if treelet.name != name:
            raise ValueError(f"{name!r} is not a treelet name; that tree is named {treelet.name}")
        return treelet

    @classmethod
    def from_edges(cls, edges: Iterable[tuple[Hashable, Hashable]]) -> Treelet:
        """The treelet that these edges form. Raises ValueError if they form no tree."""
        index: dict[Hashable, int] = {}
        pairs = [(index.setdefault(u, len(index)), index.setdefault(v, len(index))) for u, v in edges]
        return cls._canonical(max(len(index), 1), pairs)

    @classmethod
    def from_networkx(cls, graph: nx.Graph) -> Treelet:
        """The treelet isomorphic to a graph, ignoring direction. Raises ValueError if it is no tree."""
        index = {vertex: i for i, vertex in enumerate(graph)}
        return cls._canonical(len(index), [(index[u], index[v]) for u, v in graph.edges()])

    @classmethod
    def _canonical(cls, k: int, edges: Iterable[tuple[int, int]]) -> Treelet:
        check_size(k)
        neighbors = rooted.adjacency(k, edges)
        reached = [0]
        for vertex in reached:
            reached.extend(set(neighbors[vertex]).difference(reached))
        if len(reached) != k or sum(map(len, neighbors)) != 2 * (k - 1):
            raise ValueError("not a tree: a tree is connected and has no cycle")
        best = max(rooted.rooted_at(neighbors, center) for center in rooted.centers(neighbors))
        return cls(name_of(rooted.depths(best)))


def name_of(depths: Iterable[int]) -> str:
    """Spell a depth sequence."""
    return "t" + "".join(_DIGITS[depth] for depth in depths)


def check_size(k: int) -> None:
    """Refuse a number of vertices that treelets cannot have."""
    if not 1 <= k <= MAX_K:
        raise ValueError(f"a treelet has 1 to {MAX_K} vertices, not {k}")
