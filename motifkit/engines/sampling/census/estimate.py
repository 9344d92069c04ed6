"""From hits to counts with intervals, and from a pilot to the draws of each tree shape."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from motifkit.engines.interface import Job
from motifkit.engines.sampling.stopping import NEVER, Array, hits_needed, interval
from motifkit.patterns.names import RARE
from motifkit.profiles import Row, exact_row


@dataclass(frozen=True)
class Odds:
    """What is known before any draw."""

    most: Array  # (shapes,) each shape's maps, over its automorphisms
    spanning: Array  # (shapes, graphlets) the spanning trees of each shape in each graphlet

    @property
    def rates(self) -> Array:
        """(shapes, graphlets) the chance that a draw lands on one given copy."""
        return self.spanning / np.where(self.most > 0, self.most, np.inf)[:, None]

    @property
    def bounds(self) -> Array:
        """The most copies that each graphlet can have."""
        bounds = np.where(self.spanning > 0, self.most[:, None] / np.maximum(self.spanning, 1), np.inf)
        return np.floor(bounds.min(axis=0) * (1 + 1e-9))

    def estimate(self, draws: Array, hits: Array, confidence: float) -> Array:
        """(4, graphlets) counts, standard errors and the ends of the intervals.

        The hits are a sum of binomials, one for each shape. The interval is that of the one binomial with the
        same mean and variance, whose number of trials does not depend on the count.
        """
        rates = self.rates
        exposure = draws @ rates
        known = exposure > 0
        shares = rates / np.where(known, exposure, 1)
        trials = np.maximum(1 / np.where(known, draws @ shares**2, 1), hits)
        scale, share = trials / np.where(known, exposure, np.inf), (hits + 0.5) / (trials + 1)
        spread = np.sqrt(share * (1 - share) / (trials + 1))
        return scale * np.array([hits / trials, spread, *interval(hits, trials, confidence)])


def wanted_counts(odds: Odds, draws: Array, hits: Array, whole: bool) -> Array:
    """Going by a pilot, the least count at which each graphlet must meet the target; 0 if it need not.

    In a ``whole`` census that is every graphlet that may not be rare, and otherwise every one that was seen.
    """
    counts, _, lows, highs = odds.estimate(draws, hits, 0.999)
    least = RARE * counts.sum() * whole
    needed = (highs > least) & (odds.bounds > least) if whole and least else hits > 0
    return np.where(needed, np.maximum(lows, max(least, 1)), 0)


def allot(job: Job, odds: Odds, wanted: Array, fewest: int, budget: int) -> Array:
    """The draws of each shape. The graphlet that is furthest short gets more of its best shape."""
    rates, possible = odds.rates, odds.most > 0
    best = rates.argmax(axis=0)
    # The fewest draws are there to find rare graphlets, so half go where most of those are best found.
    suited = np.bincount(best[odds.bounds > 0], minlength=len(rates))
    draws = fewest / 2 * (possible / max(possible.sum(), 1) + suited / max(suited.sum(), 1))
    target = 1.1 * hits_needed(job.counting, 0.0)
    columns = np.flatnonzero(wanted)
    yields = rates[:, columns] * wanted[columns]
    while len(columns):
        costs = (target - draws @ yields) / yields.max(axis=0)
        if costs.max() <= 0:
            break
        draws[best[columns[costs.argmax()]]] += 1.01 * costs.max() + 1
    return np.ceil(draws * min(1, budget / max(draws.sum(), 1))).astype(np.int64)


def census_rows(job: Job, odds: Odds, draws: Array, hits: Array, interrupted: bool) -> list[Row]:
    """One row for each of the job's graphlets."""
    numbers = np.vstack(
        [odds.estimate(draws, hits, job.counting.confidence), odds.bounds, draws @ odds.rates]
    )
    rows = []
    for one, (count, stderr, low, high, bound, exposure) in zip(
        job.templates, numbers.T.tolist(), strict=True
    ):
        pattern = (one.name, one.edges, one.automorphisms)
        if not bound:
            rows.append(exact_row(*pattern, 0))
            continue
        status = "ok" if max(high - count, count - low) <= job.counting.error * count else "imprecise"
        if not count:
            stderr, high, status = math.nan, min(max(-math.log(NEVER) / exposure, 1.0), bound), "unseen"
        rows.append(
            Row(*pattern, count, stderr, low, high, "partial" if interrupted else status, method="sampling")
        )
    return rows
