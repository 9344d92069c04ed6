"""Predicts the time of a count from the sizes of the balls around a fixed sample of roots."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifkit.network import Network
from treelets import Treelet, rooted

_SECONDS_PER_CALL, _SECONDS_PER_VERTEX, _SECONDS_PER_ARC = 5e-4, 4e-7, 7e-8

# By k, the nanoseconds for a unit of each amount in _work_on_roots. They were fitted for least relative error
# to whole profiles of protein networks and model graphs.
_NANOSECONDS = {
    5: (300, 2.5),
    6: (700, 1, 10, 0.6),
    7: (2_000, 6, 15, 2),
    8: (4_000, 6, 0, 3.5, 13),
    9: (9_000, 13, 0, 5.5, 26, 0.55),
}
_BALL_SAMPLES = 64  # one for each bit of a word
_CYCLE_SAMPLES, _SAMPLED_WEDGES = 12, 20_000_000  # fewer samples where they would pass that many wedges


def seconds(network: Network, trees: Sequence[Treelet], ceiling: float) -> float:
    """See ``predicted_seconds``."""
    total = _SECONDS_PER_CALL
    total += _SECONDS_PER_VERTEX * len(network.proteins) + _SECONDS_PER_ARC * len(network.indices)
    share, k = _share_of_profile(trees)
    work = _work_on_roots(network)
    for nanoseconds in _NANOSECONDS.get(k, ()):
        if total > ceiling:
            break
        total += share * 1e-9 * nanoseconds * float(next(work))
    return total


def _share_of_profile(trees: Sequence[Treelet]) -> tuple[float, int]:
    """Roughly what part of a whole profile's work on roots these trees need, and that profile's k."""
    share, k = 0.0, 0
    for tree in sorted(trees, key=lambda tree: -tree.k):
        centers = rooted.centers(rooted.adjacency(tree.k, tree.edges))
        diameter = 2 * int(max(tree.name[1:])) + 1 - len(centers)
        if diameter >= 4:  # a shorter tree folds into no cycle longer than a triangle
            k = k or tree.k
            share += (0.25 if diameter == 4 and k > 5 else 0.6) / 2 ** (k - tree.k)
        if share >= 1:
            return 1.0, k
    return share, k


def _work_on_roots(network: Network) -> Iterator[float]:
    """Sums over the distinct roots, each computed only when it is asked for.

    They are the roots themselves, the arcs of ball 1, the vertices and the arcs of ball 2, the vertices of
    ball 3, and the closed walks of four steps.
    """
    n, degrees, indices = len(network.proteins), network.degrees, network.indices.astype(np.intp)
    linked = degrees > 0
    starts = network.indptr[:-1][linked]

    def over_neighbors(operation: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
        result = np.zeros_like(values)
        result[linked] = operation.reduceat(values.take(indices), starts)
        return result

    # Twins have equal sums of their neighbors' scrambled numbers.
    labels = np.arange(1, n + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    labels *= labels >> 29 | 1
    roots = np.unique(over_neighbors(np.add, labels), return_index=True)[1]
    yield len(roots)
    wedges = over_neighbors(np.add, degrees)
    yield wedges[roots].sum(dtype=float)

    roots = roots[np.argsort(wedges[roots], kind="stable")]
    sample = roots[(_evenly_spaced(_BALL_SAMPLES) * len(roots)).astype(np.intp)]
    reached = np.zeros(n, np.uint64)  # a bit for each sampled root whose ball holds the vertex
    np.bitwise_or.at(reached, sample, np.uint64(1) << np.arange(_BALL_SAMPLES, dtype=np.uint64))
    for ball in (1, 2, 3):
        reached |= over_neighbors(np.bitwise_or, reached)
        balls_holding = np.bitwise_count(reached) * (len(roots) / _BALL_SAMPLES)
        if ball > 1:
            yield balls_holding.sum()
        if ball == 2:
            yield (balls_holding * degrees).sum()

    # Closed walks crowd around hubs, so here a root's chance goes with its number of wedges.
    running = np.cumsum(wedges[roots], dtype=float)
    samples = int(np.clip(_SAMPLED_WEDGES // wedges[roots[-1]], 2, _CYCLE_SAMPLES))
    sample = roots[np.searchsorted(running, _evenly_spaced(samples) * running[-1])]
    yield running[-1] * np.mean([_returns_per_wedge(network, degrees, root) for root in sample])


def _evenly_spaced(count: int) -> NDArray[np.float64]:
    return (np.arange(count) + 0.5) / count


def _returns_per_wedge(network: Network, degrees: NDArray[np.int64], root: int) -> float:
    """The mean number of ways back in two steps, after a walk of two steps away from the root."""
    near = network.indices[network.indptr[root] : network.indptr[root + 1]]
    arcs = np.repeat(network.indptr[near + 1] - np.cumsum(degrees[near]), degrees[near])
    arcs += np.arange(len(arcs))
    walks = np.bincount(network.indices[arcs])
    walks[root] = 0
    return float(np.square(walks, dtype=float).sum()) / len(arcs)
