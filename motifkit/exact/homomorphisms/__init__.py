"""Exact counts of small trees, from the homomorphism counts of their quotients. See docs/exact.md."""

import math
from collections.abc import Sequence

from motifkit.errors import MotifkitError
from motifkit.exact.homomorphisms import cost
from motifkit.exact.homomorphisms.bounds import may_overflow
from motifkit.exact.homomorphisms.footprint import fitting_tasks
from motifkit.exact.homomorphisms.plan import plan_for
from motifkit.exact.homomorphisms.quotients import MAX_K
from motifkit.network import Network
from motifkit.runtime.progress import format_duration
from motifkit.runtime.workers import Workers
from treelets import Treelet

__all__ = ["MAX_K", "count_trees", "predicted_seconds"]

_LONGEST_RUN = 2 * 86_400  # seconds


def count_trees(network: Network, trees: Sequence[Treelet], workers: Workers, memory: int) -> list[int]:
    """The number of non-induced copies of each tree of up to ``MAX_K`` vertices, within ``memory`` bytes."""
    if network.directed:
        raise MotifkitError(f"{network.name} is directed, and trees are counted in undirected networks")
    if (k := max((tree.k for tree in trees), default=0)) > MAX_K:
        raise MotifkitError(
            f"exact counts reach trees of {MAX_K} vertices, not {k}. Use --method color-coding."
        )
    if k < 2 or not network.interactions:
        return [len(network.proteins) if tree.k == 1 else 0 for tree in trees]
    if may_overflow(network, trees):
        hub = network.degrees.argmax()
        raise MotifkitError(
            f"{network.name}: {network.proteins[hub]} has {network.degrees[hub]:,} partners, too many "
            f"for exact counts of trees of {k} vertices. Use --method color-coding."
        )
    fitting = fitting_tasks(network, plan_for(trees), memory)
    seconds = cost.seconds(network, trees, math.inf)
    if seconds > _LONGEST_RUN * workers.slots:
        raise MotifkitError(
            f"{network.name}: exact counts of trees of {k} vertices would take about "
            f"{format_duration(seconds / workers.slots)}. Use --method color-coding, or a smaller --k."
        )
    from motifkit.exact.homomorphisms.counting import count

    return count(network, trees, workers, fitting, seconds)


def predicted_seconds(network: Network, trees: Sequence[Treelet], ceiling: float = math.inf) -> float:
    """The core-seconds that ``count_trees`` should take, from the network and the trees alone.

    Infinite where it cannot count them. A result above ``ceiling`` says only that the time is longer.
    """
    if network.directed or any(tree.k > MAX_K for tree in trees) or may_overflow(network, trees):
        return math.inf
    return cost.seconds(network, trees, ceiling) if trees and network.interactions else 0.0
