"""Normalizations of counts, and distances between them. docs/comparing.md has the formulas."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from motifkit.errors import MotifkitError

Table = NDArray[np.float64]  # (profiles, patterns), or a distance for each pair of profiles

# Each with the words that the report's methods use for it.
NORMALIZATIONS = {
    "frequency": "relative frequencies",
    "log-ratio": "centered log10 ratios",
    "ratio": "ratios (N − mean) / (N + mean + 4) against the mean count in degree-preserving rewirings",
}
DISTANCES = {
    "rgf": "the mean of |log10 f − log10 g| over all patterns (the relative graphlet frequency distance)",
    "jensen-shannon": "the square root of the Jensen-Shannon divergence, in bits",
    "euclidean": "the Euclidean distance",
    "cosine": "one minus the cosine",
    "correlation": "one minus Pearson's correlation",
}

_HALF_A_COPY = 0.5  # stands for zero under a logarithm


@dataclass(frozen=True)
class Measure:
    """A normalization and a distance.

    The methods take counts, or for the ``ratio`` normalization what ``null_ratio`` makes of them.
    """

    normalize: str
    distance: str

    def normalized(self, values: Table) -> Table:
        """The vectors that the distance is taken between."""
        if self.normalize == "frequency":
            return values / values.sum(axis=1, keepdims=True)
        if self.normalize == "log-ratio":
            logs = _logs(values)
            return logs - logs.mean(axis=1, keepdims=True)
        return values

    def between(self, first: Table, second: Table) -> Table:
        """The distance from each row of one table to each row of the other; NaN where it is undefined."""
        if self.distance == "rgf":
            return _relative_frequency_distance(first, second)
        first, second = self.normalized(first), self.normalized(second)
        if self.distance == "euclidean":
            return cdist(first, second)
        if self.distance == "jensen-shannon":
            # Rounding can put the divergence of two equal rows just below zero, whose root is NaN.
            known = np.outer(np.isfinite(first).all(axis=1), np.isfinite(second).all(axis=1))
            roots = np.nan_to_num(cdist(first, second, "jensenshannon"))
            return np.where(known, roots / np.sqrt(np.log(2)), np.nan)
        return cdist(self._directions(first), self._directions(second), "sqeuclidean") / 2

    @property
    def power(self) -> int:
        """The distance is this power of one that obeys the triangle inequality."""
        return 2 if self.distance in ("cosine", "correlation") else 1

    def _directions(self, vectors: Table) -> Table:
        if self.distance == "correlation":
            vectors = vectors - vectors.mean(axis=1, keepdims=True)
        lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
        return vectors / np.where(lengths > 1e-14, lengths, np.nan)


def make_measure(normalize: str, distance: str | None) -> Measure:
    """Validate the choices. The default distance is ``rgf`` for frequencies, and ``euclidean`` otherwise."""
    if normalize not in NORMALIZATIONS:
        raise MotifkitError(f"--normalize is one of {', '.join(NORMALIZATIONS)}, not {normalize!r}")
    if distance is None:
        distance = "rgf" if normalize == "frequency" else "euclidean"
    if distance not in DISTANCES:
        raise MotifkitError(f"--distance is one of {', '.join(DISTANCES)}, not {distance!r}")
    if distance in ("rgf", "jensen-shannon") and normalize != "frequency":
        raise MotifkitError(
            f"--distance {distance} is for frequencies, and --normalize {normalize} gives negative values. "
            "Use euclidean, cosine or correlation."
        )
    return Measure(normalize, distance)


def null_ratio(counts: Table, means: Table) -> Table:
    """Counts against their means in a null model, from -1 to 1. The 4 keeps rare patterns near zero."""
    return (counts - means) / (counts + means + 4)


def _logs(counts: Table) -> Table:
    return np.log10(np.where(counts == 0, _HALF_A_COPY, counts))


def _relative_frequency_distance(first: Table, second: Table) -> Table:
    totals = [np.log10(counts.sum(axis=1, keepdims=True)) for counts in (first, second)]
    sums = cdist(_logs(first) - totals[0], _logs(second) - totals[1], "cityblock")
    if not (first.all() or second.all()):
        # A pattern that both lack is no difference, though half a copy is a different share of each total.
        sums -= ((first == 0).astype(float) @ (second == 0).T) * np.abs(totals[0] - totals[1].T)
    return np.maximum(sums, 0) / first.shape[1]
