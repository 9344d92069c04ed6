"""What counting would take, without doing it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd

from motifkit.counting.methods import patience
from motifkit.counting.offers import cost, offer, offer_if_any
from motifkit.engines.interface import Job
from motifkit.runtime.memory import format_size, memory_limit
from motifkit.runtime.progress import format_duration

_COLUMNS = ("network", "template", "method", "memory_bytes", "seconds_per_coloring", "max_colorings", "note")


def describe(jobs: Sequence[Job]) -> pd.DataFrame:
    """One row for each group of templates that are counted together. Times are for one core."""
    return pd.DataFrame([_line(job) for job in jobs], columns=_COLUMNS, dtype=object)


def _line(job: Job) -> tuple[Any, ...]:
    names = [template.name for template in job.templates]
    label = job.network.name, ",".join(names) if len(names) <= 3 else f"{len(names):,} of {job.k} vertices"
    exact = offer("exact", job) if job.counting.method == "exact" else offer_if_any("exact", job)
    coloring = None if job.counting.method == "exact" else offer_if_any("color-coding", job)
    if coloring is None or patience(job, exact, coloring) == 0:
        seconds = cost(exact)
        note = f"about {format_duration(seconds)}" if seconds < math.inf else "out of reach"
        return *label, "exact", None, None, None, note
    seconds, memory = coloring.facts["seconds_per_coloring"], coloring.memory or 0
    note = f"{format_size(memory)}, {format_duration(seconds)} per coloring"
    if memory > (limit := memory_limit(job.counting.memory)) and not job.counting.remote:
        note += f"; over the limit of {format_size(limit)}"
    return *label, "color-coding", memory, float(f"{seconds:.2g}"), coloring.facts["max_colorings"], note
