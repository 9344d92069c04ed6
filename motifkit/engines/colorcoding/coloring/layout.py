"""Sorts a network by color, so that a tile's vertices, and the neighbors in a sparse block, share one."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifkit.engines.colorcoding.planning.program import LANES
from motifkit.engines.colorcoding.planning.task import most_tiles
from motifkit.runtime.jit import kernel

COLOR_BITS = 5
COLOR_MASK = (1 << COLOR_BITS) - 1


class Layout(NamedTuple):
    """One coloring of a network. Each color has whole tiles of rows, by falling degree, then padding."""

    tiles: NDArray[np.int64]  # (k + 1,) each color's first tile
    vertices: NDArray[np.int32]  # (rows,) the vertex in each row, or -1
    places: NDArray[np.uint32]  # (n,) a vertex's row within its color << COLOR_BITS | its color
    degrees: NDArray[np.int64]  # (tiles,) the greatest in each tile
    arcs: NDArray[np.int64]  # (k + 1,) where each color's neighbors begin
    starts: NDArray[np.uint32]  # CSR starts by color, neighbors' color and row; one extra per color
    neighbors: NDArray[np.uint32]  # (arcs,) rows within the neighbors' color


def empty_layout(vertices: int, arcs: int, k: int) -> Layout:
    """Room for any coloring."""
    tiles = most_tiles(vertices, k)
    return Layout(
        np.empty(k + 1, np.int64),
        np.empty(tiles * LANES, np.int32),
        np.empty(vertices, np.uint32),
        np.empty(tiles, np.int64),
        np.empty(k + 1, np.int64),
        np.empty((tiles * LANES + 1) * k, np.uint32),
        np.empty(arcs, np.uint32),
    )


@kernel
def sort_vertices(
    indptr: NDArray[np.int64], by_degree: NDArray[np.int32], colors: NDArray[np.uint8], layout: Layout
) -> None:
    """Fill in all but ``starts`` and ``neighbors``."""
    tiles, vertices, places, degrees, arcs, _, _ = layout
    k = len(tiles) - 1
    for c in range(k + 1):
        tiles[c] = arcs[c] = 0
    for v in by_degree:
        c = colors[v]
        places[v] = tiles[c + 1] << COLOR_BITS | c
        tiles[c + 1] += 1
        arcs[c + 1] += indptr[v + 1] - indptr[v]
    for c in range(k):
        tiles[c + 1] = tiles[c] + (tiles[c + 1] + LANES - 1) // LANES
        arcs[c + 1] += arcs[c]
    for row in range(len(vertices)):
        vertices[row] = -1
    for v in range(len(places)):
        vertices[tiles[colors[v]] * LANES + (places[v] >> COLOR_BITS)] = v
    for tile in range(tiles[k]):
        v = vertices[tile * LANES]
        degrees[tile] = indptr[v + 1] - indptr[v]


@kernel
def sort_edges(
    indptr: NDArray[np.int64], indices: NDArray[np.int32], layout: Layout, low: int, high: int
) -> None:
    """Fill in ``starts`` and ``neighbors`` for the colors from low up to high, by a counting sort."""
    tiles, vertices, places, _, arcs, starts, neighbors = layout
    k = len(tiles) - 1
    for c in range(low, high):
        rows, first = (tiles[c + 1] - tiles[c]) * LANES, tiles[c] * LANES * k + c
        for i in range(rows * k + 1):
            starts[first + i] = 0
        for row in range(rows):
            v = vertices[tiles[c] * LANES + row]
            if v >= 0:
                for u in indices[indptr[v] : indptr[v + 1]]:
                    d = places[np.uint32(u)] & COLOR_MASK
                    starts[np.uint64(first + 1 + d * rows + row)] += 1
        # Each row's start goes one place late; filling the row then moves it on to the next row's start.
        total = arcs[c]
        starts[first] = total
        for i in range(first + 1, first + rows * k + 1):
            count = starts[i]
            starts[i] = total
            total += count
        for row in range(rows):
            v = vertices[tiles[c] * LANES + row]
            if v >= 0:
                for u in indices[indptr[v] : indptr[v + 1]]:
                    place = places[np.uint32(u)]
                    at = np.uint64(first + 1 + (place & COLOR_MASK) * rows + row)
                    neighbors[starts[at]] = place >> COLOR_BITS
                    starts[at] += 1
