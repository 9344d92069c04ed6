"""Predicts the time of a count from the network's numbers of short walks."""

from collections.abc import Sequence

import numpy as np

from motifkit.network import Network
from treelets import Treelet

# By k, the nanoseconds for each edge end within one, two and three steps of a root.
_NANOSECONDS = {5: (6, 0, 0), 6: (6, 0.6, 0), 7: (20, 2, 0), 8: (20, 2, 0.5), 9: (100, 6, 1.5)}


def seconds(network: Network, trees: Sequence[Treelet], ceiling: float) -> float:
    """See ``predicted_seconds``."""
    arcs, degrees = len(network.indices), network.degrees
    total = 1e-3 + 1e-7 * arcs
    starts, walks = network.indptr[:-1][degrees > 0], degrees.astype(float)
    for weight in _NANOSECONDS.get(max(tree.k for tree in trees), ()):
        if total > ceiling or not arcs:
            break
        walks[degrees > 0] = np.add.reduceat(walks[network.indices], starts)
        total += 1e-9 * weight * float(np.minimum(walks, arcs).sum())
    return total
