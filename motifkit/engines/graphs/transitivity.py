"""The global clustering coefficient, which a profile records so that it can be judged without its network."""

import numpy as np
from numpy.typing import NDArray

from motifkit.network import Network
from motifkit.runtime.jit import kernel

_ROWS_PER_CALL = 4096  # Ctrl-C acts between calls
_MOST_EXACT = 2_000_000  # interactions; past that, the triangles could cost more than the profile itself
_SAMPLES = 1_000_000  # for a standard error of at most 0.0005


def transitivity(network: Network) -> float:
    """The share of two-edge paths in an undirected network whose ends also interact; 0 if there are none."""
    degrees = network.degrees
    paths = int(degrees @ (degrees - 1)) // 2
    if not paths:
        return 0.0
    if network.interactions > _MOST_EXACT:
        return _sampled(network)
    # With each edge pointing to its end of higher degree, no row is longer than sqrt(2 * edges).
    rank = degrees * len(degrees) + np.arange(len(degrees))
    upward = np.repeat(rank, degrees) < rank[network.indices]
    indptr = np.searchsorted(np.flatnonzero(upward), network.indptr)
    indices, marks = network.indices[upward], np.zeros(len(degrees), np.uint8)
    triangles = sum(
        _triangles(indptr, indices, marks, start, min(start + _ROWS_PER_CALL, len(degrees)))
        for start in range(0, len(degrees), _ROWS_PER_CALL)
    )
    return 3 * int(triangles) / paths


def _sampled(network: Network) -> float:
    """The share among paths drawn at random."""
    random, degrees = np.random.default_rng(0), network.degrees
    paths = degrees * (degrees - 1.0)
    centers = random.choice(len(degrees), _SAMPLES, p=paths / paths.sum())
    sizes, starts = degrees[centers], network.indptr[centers]
    first = random.integers(sizes)
    u, v = (network.indices[starts + end] for end in (first, (first + random.integers(1, sizes)) % sizes))
    # One bisection for all samples at once: each ends on the last of u's partners that is at most v.
    low, high = network.indptr[u], network.indptr[u + 1]
    for _ in range(int(degrees.max()).bit_length()):
        middle = (low + high) // 2
        low, high = np.where(network.indices[middle] <= v, (middle, high), (low, middle))
    return float(np.mean(network.indices[low] == v))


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
