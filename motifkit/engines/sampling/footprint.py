"""The time and the memory that sampling takes, from the sizes alone."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from motifkit.engines.sampling.plan import Plan, Shape, tables_of
from motifkit.engines.sampling.program import LANES
from motifkit.network import Network
from motifkit.runtime.memory import require_memory

PIECE = 1 << 18  # the most draws in one call of the kernel

# Seconds on a typical core. They rank engines and set the default budget, so no run may measure them.
_PER_VERTEX = 5e-9  # one vertex of one draw
_PER_TABLE_ARC = 15e-9
_PER_URN, _PER_URN_ARC, _PER_URN_PROTEIN = 1e-4, 2e-9, 15e-9


def draw_seconds(k: int) -> float:
    """One draw of a template of k vertices."""
    return _PER_VERTEX * (k + 1)


def urn_seconds(network: Network) -> float:
    """The pass over the network that comes before a template's draws."""
    return _PER_URN + _PER_URN_ARC * len(network.indices) + _PER_URN_PROTEIN * len(network.proteins)


def table_seconds(network: Network, plans: Sequence[Plan]) -> float:
    """The tables of all branches."""
    return _PER_TABLE_ARC * len(network.indices) * (1 + len(tables_of(plan.shape for plan in plans)))


class Footprint:
    """Bytes, for some plans in a network."""

    def __init__(self, network: Network, plans: Sequence[Plan], per_protein: bool) -> None:
        n, arcs, longest = (
            len(network.proteins),
            len(network.indices),
            int(network.degrees.max(initial=0)) + 1,
        )
        self._network, self._plans = network, plans
        self._needs = [tables_of([plan.shape]).keys() for plan in plans]
        self._all = set[Shape]().union(*self._needs)
        self._table = 16 * arcs + 16 * LANES * longest
        self._graph = 8 * arcs + 32 * n + per_protein * 48 * n * len(plans)
        k = len(plans[0].order)
        # A root's states are at most those of its k // 2 smallest distinct branches, far under k * k.
        states = max(LANES * max(map(_states, self._all), default=1), k * k // 2)
        self.thread = 48 * n + 8 * states * longest + per_protein * 12 * k * PIECE

    @property
    def least(self) -> int:
        """One template at a time, on one thread."""
        return self._graph + self._table * max(map(len, self._needs)) + self.thread

    @property
    def usual(self) -> int:
        """All templates at once, on one thread."""
        return self._graph + self._table * len(self._all) + self.thread

    def fit(self, memory: int, threads: int) -> tuple[list[range], int]:
        """Runs of plans whose tables fit together, and the threads that fit beside them."""
        what = f"{self._network.name}: sampling templates of {len(self._plans[0].order)} vertices"
        require_memory(self.least, memory, what, "Raise --memory, or count smaller templates.")
        threads = min(threads, 1 + (memory - self.least) // self.thread)
        room = (memory - self._graph - threads * self.thread) // self._table
        starts, held = [0], set[Shape]()
        for index, needs in enumerate(self._needs if len(self._all) > room else ()):
            held.update(needs)
            if len(held) > room:
                starts.append(index)
                held = set(needs)
        return list(map(range, starts, [*starts[1:], len(self._plans)])), threads


def _states(shape: Shape) -> int:
    return math.prod(copies + 1 for copies in Counter(shape.branches).values())
