"""Counts treelets or graphlets behind one interface, in a network and in random variants of it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from motifkit.errors import MotifkitError, notice
from motifkit.network import Network
from motifkit.options import Counting, whole_number
from motifkit.profiles import Profile, Row, exact_row
from motifkit.runtime.memory import memory_limit
from motifkit.runtime.progress import progress
from motifkit.runtime.workers import Threads, Workers
from treelets.treelet import MAX_K

T = TypeVar("T")

# The sizes that are counted by default, and the least at which there are two patterns to tell apart.
_DEFAULT_K = {"treelets": 9, "graphlets": 4}
_LEAST_K = {"treelets": 4, "graphlets": 3}

# Replicates are averaged, so each may be this many times less precise, for a sixteenth of the work.
_REPLICATE_SLACK = 4


@dataclass(frozen=True)
class Counter:
    """What to count, and how."""

    counts: str  # "treelets" or "graphlets"
    k: int
    counting: Counting

    def profile(self, network: Network, workers: Workers) -> Profile:
        """Count in a network that the user gave, with advice if the counts fall short of the target."""
        profile = self._count(network, workers)
        if profile.partial:
            raise KeyboardInterrupt
        if not profile.counts.any():
            raise MotifkitError(f"{network.name}: no {self.counts} of {self.k} vertices found. Lower --k.")
        if self.counts == "treelets":
            from motifkit.counting.advice import advise

            advise(profile)
        return profile

    def replicates(
        self,
        network: Network,
        observed: Profile,
        vary: Callable[[Network, T, np.random.Generator], Network],
        settings: Sequence[T],
        workers: Workers,
        title: str,
    ) -> list[Profile]:
        """Count in ``vary(network, setting, random)`` for each setting. After Ctrl-C, the list is shorter."""
        shared = (self._for_replicates(observed, workers), network, vary)
        done: list[Profile] = []
        try:
            with (
                progress(f"{network.name}: {title}") as report,
                closing(workers.map(_replicate, shared, enumerate(settings))) as results,
            ):
                report(0, len(settings))
                for profile in results:
                    done.append(profile)
                    report(len(done), len(settings), f"{len(done)} of {len(settings)}")
        except KeyboardInterrupt:
            if len(done) < 2:
                raise
            notice(f"interrupted after {len(done)} of {len(settings)} {title}")
        return done

    def _count(self, network: Network, workers: Workers) -> Profile:
        if self.counts == "graphlets":
            from motifkit.exact.graphlets import census_network

            return census_network(network, self.k, workers)
        from motifkit.counting.profiling import profile_network

        return profile_network(network, self.k, self.counting, workers)

    def _for_replicates(self, observed: Profile, workers: Workers) -> Counter:
        counting = replace(
            self.counting,
            error=max(self.counting.error, min(_REPLICATE_SLACK * self.counting.error, 0.25)),
            scheduler=None,
            client=None,
            checkpoint=None,
        )
        if isinstance(workers, Threads):
            counting = replace(counting, memory=memory_limit(counting.memory) // workers.slots)
        colorings = observed.provenance.get("colorings")
        if colorings and not (counting.colorings or counting.guarantee):
            # A variant in which some treelet is very rare must not cost more than the network itself.
            counting = replace(counting, max_colorings=colorings)
        return replace(self, counting=counting)


def make_counter(counts: str, k: int | None, directed: bool, counting: Counting) -> Counter:
    """Validate the choice of patterns."""
    if counts not in _DEFAULT_K:
        raise MotifkitError(f"--counts is treelets or graphlets, not {counts!r}")
    if directed and counts == "treelets":
        raise MotifkitError("treelets have no direction. Add --counts graphlets, or drop --directed.")
    if k in range(1, _LEAST_K[counts]):
        raise MotifkitError(
            f"{counts} of {k} vertices have only one shape, so they cannot tell networks apart. "
            f"Count with --k {_LEAST_K[counts]} or more."
        )
    k = _DEFAULT_K[counts] if k is None else whole_number("k", k, _LEAST_K[counts], MAX_K)
    return Counter(counts, k, counting)


def aligned(profiles: Sequence[Profile]) -> list[Profile]:
    """The profiles with the same rows in the same order. A large census leaves out what does not occur."""
    patterns = {row.name: row for profile in profiles for row in profile.rows}
    return [one if one.names == tuple(patterns) else _with_rows(one, patterns) for one in profiles]


def _with_rows(profile: Profile, patterns: dict[str, Row]) -> Profile:
    place = {name: index for index, name in enumerate(profile.names)}
    rows = tuple(
        profile.rows[place[name]]
        if name in place
        else exact_row(name, row.edges, row.automorphisms, 0, **row.labels)
        for name, row in patterns.items()
    )

    def widen(table: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.pad(table, ((0, 0), (0, 1)))[:, [place.get(name, -1) for name in patterns]]

    return replace(
        profile,
        rows=rows,
        batches=profile.batches and replace(profile.batches, means=widen(profile.batches.means)),
        null=profile.null and replace(profile.null, counts=widen(profile.null.counts)),
    )


def _replicate(
    shared: tuple[Counter, Network, Callable[[Network, T, np.random.Generator], Network]], item: tuple[int, T]
) -> Profile:
    (counter, network, vary), (index, setting) = shared, item
    random = np.random.default_rng(np.random.SeedSequence(counter.counting.seed, spawn_key=(0x7E9, index)))
    variant = vary(network, setting, random)
    # Colorings of its own, or the replicates would all err the same way.
    counting = replace(counter.counting, seed=int(random.integers(2**62)))
    return replace(replace(counter, counting=counting)._count(variant, Threads(1)), batches=None)
