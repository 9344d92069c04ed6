"""The 73 orbits of the graphlets of 2 to 5 vertices, in Przulj's numbering (2007), which is ORCA's too."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache

from motifkit.patterns.canonical import Graphlet
from motifkit.patterns.names import labels, usual_graphlet

ORBITS = {2: 1, 3: 4, 4: 15, 5: 73}  # of the graphlets of up to k vertices

_Mark = tuple[int, int]  # a vertex's degree, and the sum of its neighbors' degrees


@dataclass(frozen=True)
class Orbit:
    """A position in a graphlet: vertices that its automorphisms map to one another."""

    number: int
    graphlet: Graphlet
    vertices: tuple[int, ...]

    @property
    def name(self) -> str:
        """Its column's name, such as ``o12``."""
        return f"o{self.number}"

    @property
    def description(self) -> str:
        """Such as ``degree 2 in diamond``."""
        degree = sum(self.vertices[0] in edge for edge in self.graphlet.edges)
        return f"degree {degree} in {labels(self.graphlet)['usual_name']}"

    @property
    def symmetries(self) -> int:
        """The automorphisms that fix one of its vertices."""
        return self.graphlet.automorphisms // len(self.vertices)

    @property
    def implied(self) -> set[int]:
        """The orbits that a vertex in this one is always in, itself included."""
        edges, root = self.graphlet.edges, self.vertices[0]
        parts, found = [{root}], set()
        for part in parts:  # the connected sets that hold the root
            for u, v in edges:
                if (u in part) != (v in part) and (grown := part | {u, v}) not in parts:
                    parts.append(grown)
                    found.add(orbits_of([edge for edge in edges if grown.issuperset(edge)])[root])
        return found


@cache
def all_orbits() -> tuple[Orbit, ...]:
    """The orbits by number. Within a graphlet, the numbers rise with the vertices' marks."""
    orbits: list[Orbit] = []
    for number in range(30):
        graphlet = usual_graphlet(f"G{number}")
        assert graphlet is not None
        marks = _marks(graphlet.edges)
        for mark in sorted(set(marks.values())):
            orbits.append(Orbit(len(orbits), graphlet, tuple(sorted(v for v in marks if marks[v] == mark))))
    return tuple(orbits)


def graphlets_of(k: int) -> list[Graphlet]:
    """The graphlets of k vertices, in Przulj's order."""
    return list(dict.fromkeys(one.graphlet for one in all_orbits() if one.graphlet.k == k))


def orbits_of(edges: Collection[tuple[int, int]]) -> dict[int, int]:
    """Each vertex's orbit number, in a connected graph of 2 to 5 vertices."""
    marks = _marks(edges)
    numbers = _numbers()[tuple(sorted(marks.values()))]
    return {vertex: numbers[mark] for vertex, mark in marks.items()}


@cache
def _numbers() -> dict[tuple[_Mark, ...], dict[_Mark, int]]:
    numbers: dict[tuple[_Mark, ...], dict[_Mark, int]] = {}
    for orbit in all_orbits():
        marks = _marks(orbit.graphlet.edges)
        numbers.setdefault(tuple(sorted(marks.values())), {})[marks[orbit.vertices[0]]] = orbit.number
    return numbers


def _marks(edges: Collection[tuple[int, int]]) -> dict[int, _Mark]:
    """Up to 5 vertices, the marks tell apart both the graphlets and the orbits within one."""
    near: dict[int, list[int]] = {}
    for u, v in edges:
        near.setdefault(u, []).append(v)
        near.setdefault(v, []).append(u)
    return {v: (len(others), sum(len(near[u]) for u in others)) for v, others in near.items()}
