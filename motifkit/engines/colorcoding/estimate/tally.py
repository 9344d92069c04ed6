"""The running mean of a run's estimates, and its intervals."""

from __future__ import annotations

from dataclasses import asdict, dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifkit.engines.colorcoding.planning.colorings import Design

BATCHES = 64

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Tally:
    """Sums over the units so far, in order. It is never changed, so Ctrl-C cannot leave it half done."""

    design: Design
    units: int
    squares: Floats  # (templates,) of the units' deviations from the mean, weighted by size
    hits: NDArray[np.int64]  # (templates,) units that found a copy
    sums: Floats  # (templates, 1), or (templates, 1 + proteins), of all colorings' estimates
    batch_sizes: NDArray[np.int64]  # (batches,) colorings; units are dealt out in turn
    batch_sums: Floats  # (batches, templates)

    @property
    def colorings(self) -> int:
        """The colorings in all units."""
        return int(self.batch_sizes.sum())

    @property
    def mean(self) -> Floats:
        """Each template's estimate."""
        return self.sums[:, 0] / max(self.colorings, 1)

    @property
    def stderr(self) -> Floats:
        """The standard error of the mean, from the spread of the units."""
        if self.units < 2:
            return np.full(len(self.squares), np.nan)
        return np.sqrt(np.maximum(self.squares, 0) / (self.units - 1) / self.colorings)

    def plus(self, sums: Floats) -> Tally:
        """The tally after the next unit, whose colorings' estimates add up to ``sums``."""
        size, batch = self.design.size(self.units), self.units % len(self.batch_sizes)
        before, deviation = self.colorings, sums[:, 0] / size - self.mean
        batch_sizes, batch_sums = self.batch_sizes.copy(), self.batch_sums.copy()
        batch_sizes[batch] += size
        batch_sums[batch] += sums[:, 0]
        squares = self.squares + deviation**2 * (size * before / (size + before))
        hits = self.hits + (sums[:, 0] > 0)
        return Tally(self.design, self.units + 1, squares, hits, self.sums + sums, batch_sizes, batch_sums)

    def margin(self, confidence: float, sequential: bool) -> Floats:
        """Student's half-width, relative to the mean; infinite where nothing is known.

        Stopping on a small margin favors runs whose spread came out low, so ``sequential`` widens it.
        """
        from scipy.special import stdtrit

        margin = np.full(len(self.hits), np.inf)
        if self.units > 1:
            factor = stdtrit(self.units - 1, (1 + confidence) / 2) * (1 + sequential / self.units)
            np.divide(factor * self.stderr, self.mean, out=margin, where=self.hits > 0)
        return np.maximum(margin, 1e-6)  # float32 tables round at about this level

    def to_json(self) -> dict[str, Any]:
        """JSON values that hold every bit."""
        arrays = {field.name: getattr(self, field.name).tolist() for field in fields(self)[2:]}
        return {"design": asdict(self.design), "units": self.units, **arrays}

    @staticmethod
    def from_json(record: dict[str, Any]) -> Tally:
        """The inverse of ``to_json``."""
        arrays = (np.array(record[field.name]) for field in fields(Tally)[2:])
        return Tally(Design(**record["design"]), record["units"], *arrays)


def empty_tally(design: Design, templates: int, proteins: int = 0, batches: int = BATCHES) -> Tally:
    """The tally before the first unit."""
    return Tally(
        design,
        0,
        np.zeros(templates),
        np.zeros(templates, np.int64),
        np.zeros((templates, 1 + proteins)),
        np.zeros(batches, np.int64),
        np.zeros((batches, templates)),
    )


def reach(margin: Floats) -> Floats:
    """How far above the mean an interval ends, relative to it.

    Estimates are skewed upward: a run that has missed a rare, rich coloring is both low and narrow. So the
    upper end is taken on the log scale.
    """
    return np.expm1(np.minimum(margin, 200))
