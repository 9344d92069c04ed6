"""Turns a finished run into counts with intervals."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from motifkit.engines.colorcoding.estimate.stopping import Rule
from motifkit.engines.colorcoding.estimate.tally import Tally, reach
from motifkit.profiles import Batches, Row, exact_row


def estimated_rows(names: Sequence[str], rule: Rule, tally: Tally, stopped: str) -> list[Row]:
    """One row for each of the task's templates."""
    error, confidence = rule.counting.error, rule.counting.confidence
    margin = tally.margin(confidence, rule.sequential)
    counts, lows, highs = tally.mean, 1 - margin, 1 + reach(margin)
    if stopped == "guarantee":
        counts = np.median(batches_of(tally).means, axis=0)
        lows[:], highs[:] = 1 / (1 + error), 1 / (1 - error)
    # An estimate is unbiased and never negative, so Markov's inequality gives a floor under the lower end.
    lows = np.maximum(lows, (1 - confidence) / 2)
    rows = []
    for i, (name, count, stderr) in enumerate(
        zip(names, counts.tolist(), tally.stderr.tolist(), strict=True)
    ):
        pattern = (name, rule.task.templates[i], rule.automorphisms[i])
        if not tally.hits[i] and rule.bound(i) == 0:
            rows.append(exact_row(*pattern, 0))
            continue
        if not tally.hits[i]:
            low, high, stderr, status = 0.0, 1.0 if rule.rules_out(tally) else rule.bound(i), np.nan, "unseen"
        else:
            low, high = min(max(count * lows[i], 1.0), count), count * highs[i]
            if highs[i] > 2:
                high = max(min(high, rule.bound(i)), count)
            status = "ok" if stopped == "guarantee" or highs[i] - 1 <= error else "imprecise"
        status = "partial" if stopped == "interrupted" else status
        rows.append(Row(*pattern, count, stderr, float(low), float(high), status, method="color-coding"))
    return rows


def batches_of(tally: Tally) -> Batches:
    """The batches that have any colorings."""
    used = tally.batch_sizes > 0
    return Batches(tally.batch_sizes[used], tally.batch_sums[used] / tally.batch_sizes[used, None])
