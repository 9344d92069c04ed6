"""The global clustering coefficient, which a profile records so that it can be judged without its network."""

import numpy as np
from numpy.typing import NDArray

from motifkit.network import Network
from motifkit.runtime.jit import kernel

_ROWS_PER_CALL = 4096  # Ctrl-C acts between calls


def transitivity(network: Network) -> float:
    """The share of two-edge paths in an undirected network whose ends also interact; 0 if there are none."""
    degrees = network.degrees
    paths = int(degrees @ (degrees - 1)) // 2
    if not paths:
        return 0.0
    # With each edge pointing to its end of higher degree, no row is longer than sqrt(2 * edges).
    upward = np.repeat(degrees, degrees) - degrees[network.indices]
    upward = np.where(upward, upward, np.repeat(np.arange(len(degrees)), degrees) - network.indices) < 0
    indptr = np.searchsorted(np.flatnonzero(upward), network.indptr)
    indices, marks = network.indices[upward], np.zeros(len(degrees), np.uint8)
    triangles = sum(
        _triangles(indptr, indices, marks, start, min(start + _ROWS_PER_CALL, len(degrees)))
        for start in range(0, len(degrees), _ROWS_PER_CALL)
    )
    return 3 * int(triangles) / paths


@kernel
def _triangles(
    indptr: NDArray[np.intp], indices: NDArray[np.int32], marks: NDArray[np.uint8], start: int, stop: int
) -> int:
    found = 0
    for u in range(start, stop):
        for i in range(indptr[u], indptr[u + 1]):
            marks[indices[i]] = 1
        for i in range(indptr[u], indptr[u + 1]):
            for j in range(indptr[indices[i]], indptr[indices[i] + 1]):
                found += np.int64(marks[indices[j]])  # type: ignore[assignment]
        for i in range(indptr[u], indptr[u + 1]):
            marks[indices[i]] = 0
    return found
