"""Counts a job by the method that the options name, or for ``auto`` by the cheapest."""

from __future__ import annotations

import math

import numpy as np

from motifkit.counting.offers import cost, entry_of, offer, offer_if_any
from motifkit.engines.interface import Counted, Job, Offer, Refusal
from motifkit.errors import notice
from motifkit.profiles import exact_row
from motifkit.runtime.memory import memory_limit, require_memory
from motifkit.runtime.workers import Workers

_NEGLIGIBLE = 2.0  # core-seconds; an exact count this cheap is not worth a trial of color coding


def count_job(job: Job, workers: Workers) -> Counted:
    """Color, and turn to the exact count as soon as the colorings still needed would cost more."""
    if _is_trivial(job):
        return _trivial(job)
    entry, exact = entry_of(job), offer_if_any("exact", job)
    if job.counting.method == "exact":
        return (exact or offer("exact", job)).count(workers, entry, math.inf)
    coloring = offer_if_any("color-coding", job) if exact else offer("color-coding", job)
    if coloring is None and job.counting.wants_colorings:
        notice(f"{job.templates[0].name} has no cut edge, so it is counted exactly")
    so_far, seconds = None, patience(job, exact, coloring)
    if coloring and seconds:
        so_far = coloring.count(workers, entry, seconds)
        if not so_far.unfinished:
            return so_far
    assert exact
    try:
        return exact.count(workers, entry, math.inf)
    except KeyboardInterrupt:
        if so_far is None:
            raise
        return so_far
    except Refusal:
        if coloring is None:
            raise
    return coloring.count(workers, entry, math.inf)


def patience(job: Job, exact: Offer | None, coloring: Offer | None) -> float:
    """The core-seconds of further colorings that make an exact count the better way."""
    if coloring is None:
        return 0.0
    if job.counting.wants_colorings or not job.trees:
        return math.inf
    least = max(coloring.cost(), _NEGLIGIBLE)
    seconds = cost(
        exact, max(coloring.facts["max_colorings"] * coloring.facts["seconds_per_coloring"], least)
    )
    return seconds if seconds > least else 0.0


def check_fits(job: Job) -> None:
    """Refuse now what ``count_job`` is sure to refuse."""
    if _is_trivial(job) or offer_if_any("exact", job):
        return
    needed = offer("exact" if job.counting.method == "exact" else "color-coding", job).memory
    if needed and not job.counting.remote:
        what = f"{job.network.name}: counting templates of {job.k} vertices"
        require_memory(needed, memory_limit(job.counting.memory), what, "Raise --memory, or count fewer.")


def _is_trivial(job: Job) -> bool:
    return job.k == 1 or job.k > len(job.network.proteins)


def _trivial(job: Job) -> Counted:
    """A single vertex is once on every protein, and a template larger than the network is nowhere."""
    each, proteins = int(job.k == 1), len(job.network.proteins)
    rows = [exact_row(one.name, one.edges, one.automorphisms, each * proteins) for one in job.templates]
    return Counted(rows, per_protein=np.full((len(rows), proteins), float(each)) if job.per_protein else None)
