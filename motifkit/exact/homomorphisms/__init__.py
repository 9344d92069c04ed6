"""Exact counts of small trees, from the homomorphism counts of their quotients. See docs/exact.md."""

import math
from collections.abc import Sequence

from motifkit.errors import MotifkitError
from motifkit.exact.homomorphisms import cost
from motifkit.exact.homomorphisms.quotients import MAX_K
from motifkit.network import Network
from motifkit.runtime.workers import Workers
from treelets import Treelet

__all__ = ["MAX_K", "count_trees", "predicted_seconds"]


def count_trees(network: Network, trees: Sequence[Treelet], workers: Workers, memory: int) -> list[int]:
    """The number of non-induced copies of each tree of up to ``MAX_K`` vertices, within ``memory`` bytes."""
    if network.directed:
        raise MotifkitError(f"{network.name} is directed, and trees are counted in undirected networks")
    if (k := max((tree.k for tree in trees), default=0)) > MAX_K:
        raise MotifkitError(
            f"exact counts reach trees of {MAX_K} vertices, not {k}. Use --method color-coding."
        )
    if not trees or not network.proteins:
        return [0] * len(trees)
    from motifkit.exact.homomorphisms.counting import count

    return count(network, trees, workers, memory)


def predicted_seconds(network: Network, trees: Sequence[Treelet], ceiling: float = math.inf) -> float:
    """The core-seconds that ``count_trees`` should take, from the network and the trees alone.

    Infinite where it would refuse them. Any result above ``ceiling`` says only that the time is longer.
    """
    if network.directed or any(tree.k > MAX_K for tree in trees):
        return math.inf
    return cost.seconds(network, trees, ceiling) if trees and network.proteins else 0.0
