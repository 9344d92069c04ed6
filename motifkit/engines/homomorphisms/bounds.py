"""Proves, before a count, that no vector's entry can pass 64 bits and no inner product 128."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from motifkit.engines.homomorphisms.expressions import APEXES, ONES, ROOT, Dot, Vector
from motifkit.engines.homomorphisms.formulas import MAX_SUMMED
from motifkit.engines.homomorphisms.plan import plan_for
from motifkit.network import Network
from treelets import Treelet


class Bound(NamedTuple):
    """On a vector's largest entry and on the sum of its entries, whatever the root."""

    entry: int
    total: int

    def times(self, other: "Bound") -> "Bound":
        """The bound on an entrywise product."""
        return Bound(self.entry * other.entry, min(self.entry * other.total, self.total * other.entry))


def may_overflow(network: Network, trees: Sequence[Treelet]) -> bool:
    """Whether the network's hubs are too large for the kernel's arithmetic."""
    size = len(network.proteins), len(network.indices), int(network.degrees.max(initial=0))
    # A vector sums over at most MAX_SUMMED vertices of a pattern, and an inner product over twice as many.
    if not trees or size[2] ** MAX_SUMMED < 2**64:
        return False
    # Entries are right modulo 2 ** 64 at every step, so only the vectors that are read as numbers matter.
    for factor in plan_for(trees).factors:
        bounds = [bound(side, *size) for side in (factor.operands if isinstance(factor, Dot) else [factor])]
        if max(side.entry for side in bounds) >= 2**64 or reduce(Bound.times, bounds).total >= 2**128:
            return True
    return False


def bound(vector: Vector, n: int, arcs: int, degree: int) -> Bound:
    """A vector's bound in any network of this size and largest degree."""
    if vector is ROOT or vector is ONES:
        return Bound(1, 1 if vector is ROOT else n)
    operands = [bound(operand, n, arcs, degree) for operand in vector.operands]
    if vector.link is None:
        return reduce(Bound.times, operands)
    ((entry, total),), apexes = operands, APEXES[vector.link]
    weight = degree**apexes  # the link's largest
    row = degree ** (apexes - 1) * min(degree**2, arcs) if apexes else degree  # its sum at one vertex
    return Bound(min(row * entry, weight * total), min(row * total, weight * arcs * entry))
