"""The triangles on each edge."""

import numpy as np

from motifkit.engines.graphs.bits import unsigned
from motifkit.engines.graphs.ranking import Array, Ranked, Rows, over_rows
from motifkit.runtime.jit import kernel
from motifkit.runtime.workers import Workers


def edge_ends(graph: Ranked) -> tuple[Array, Array]:
    """Each edge's higher and lower end, in the order of the rows' lower halves."""
    rows = np.repeat(np.arange(len(graph.order), dtype=np.uint32), graph.degrees)
    downward = graph.indices < rows
    return rows[downward], graph.indices[downward]


def edge_support(graph: Ranked, workers: Workers, name: str) -> Array:
    """The triangles on each edge, in the order of ``edge_ends``."""
    blocks = over_rows(_support_task, graph, two_steps(graph), workers, f"{name}: triangles by interaction")
    return np.concatenate(list(blocks))


def two_steps(graph: Ranked) -> Array:
    """A guess at the paths that go down an edge from each vertex and then anywhere. Their total is exact."""
    lower = graph.lower
    guess = lower * np.sqrt(graph.degrees)
    return guess * (float(np.dot(graph.higher, graph.degrees)) / max(guess.sum(), 1))


def _support_task(graph: Ranked, rows: Rows) -> Array:
    span = slice(*rows)
    support = np.empty(int((graph.middle[span] - graph.indptr[span]).sum()), np.int32)
    _support(graph, *rows, np.zeros(len(graph.order), np.uint8), support)
    return support


@kernel
def _support(graph: Ranked, start: int, stop: int, marks: Array, support: Array) -> None:
    indptr, middle, indices, _ = graph
    edge = 0
    for u in range(start, stop):
        for i in range(unsigned(indptr[u]), unsigned(indptr[u + 1])):
            marks[indices[i]] = 1
        for i in range(unsigned(indptr[u]), unsigned(middle[u])):
            v, shared = indices[i], 0
            for j in range(unsigned(indptr[v]), unsigned(indptr[v + 1])):
                shared += marks[indices[j]]
            support[edge] = shared
            edge += 1
        for i in range(unsigned(indptr[u]), unsigned(indptr[u + 1])):
            marks[indices[i]] = 0
