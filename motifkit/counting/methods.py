"""Counts templates of one size, exactly or by color coding, whichever the options and the costs call for."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from numpy.typing import NDArray

from motifkit.colorcoding.shapes import Edges
from motifkit.errors import MotifkitError, notice
from motifkit.exact import homomorphisms
from motifkit.network import Network
from motifkit.options import Counting
from motifkit.profiles import Batches, Row, exact_row
from motifkit.runtime.checkpoint import Entry
from motifkit.runtime.memory import memory_limit
from motifkit.runtime.progress import format_duration
from motifkit.runtime.workers import Workers, inside_task
from treelets import Treelet

if TYPE_CHECKING:
    from motifkit.colorcoding.stopping import Rule

_NEGLIGIBLE = 2.0  # core-seconds; an exact count this cheap is not worth a trial of color coding
_LONG = 900  # seconds; a run that may take longer says so first


class Template(Protocol):
    """A ``Treelet`` or a ``Pattern``."""

    @property
    def name(self) -> str: ...
    @property
    def k(self) -> int: ...
    @property
    def edges(self) -> Edges: ...
    @property
    def automorphisms(self) -> int: ...


@dataclass(frozen=True)
class Counted:
    """Rows, with what provenance records of how they were counted."""

    rows: list[Row]
    method: str = "exact"
    details: dict[str, Any] = field(default_factory=dict)
    batches: Batches | None = None
    per_protein: NDArray[np.float64] | None = None  # (templates, proteins)


def wants_colorings(counting: Counting) -> bool:
    """Whether the options ask for color coding."""
    return counting.method == "color-coding" or bool(counting.colorings) or counting.guarantee


def star_count(network: Network, template: Template) -> int | None:
    """The copies of a star, which depend on the degrees alone, or None for any other template."""
    k = template.k
    if len(template.edges) != k - 1 or np.bincount(np.ravel(template.edges)).max() != k - 1:
        return None
    proteins = np.bincount(network.degrees).tolist()
    return sum(n * math.comb(degree, k - 1) for degree, n in enumerate(proteins) if n) // (1 + (k == 2))


def make_rule(
    network: Network, templates: Sequence[Template], counting: Counting, per_protein: bool = False
) -> Rule:
    """Plan color coding. Nothing is compiled or allocated yet."""
    from motifkit.colorcoding.stopping import Rule
    from motifkit.colorcoding.task import make_task

    edges = [template.edges for template in templates]
    memory = math.inf if counting.remote else memory_limit(counting.memory)
    task = make_task(network, edges, per_protein=per_protein, memory=memory)
    return Rule(task, [template.automorphisms for template in templates], counting)


def exact_seconds(network: Network, templates: Sequence[Template], ceiling: float) -> float:
    """The predicted core-seconds of an exact count, or infinity if that is above the ceiling."""
    if templates[0].k > homomorphisms.MAX_K or any(len(one.edges) >= one.k for one in templates):
        return math.inf
    seconds = homomorphisms.predicted_seconds(network, _trees(templates), ceiling)
    return seconds if seconds <= ceiling else math.inf


def count_templates(
    network: Network,
    templates: Sequence[Template],
    counting: Counting,
    workers: Workers,
    *,
    per_protein: bool = False,
    known: dict[int, int] | None = None,
) -> Counted:
    """Count templates of one size. ``known`` has exact counts, by position, that need no estimate.

    ``auto`` counts exactly if that is predicted to cost less than the fewest colorings. Otherwise it starts
    coloring, and turns to the exact count as soon as the colorings still needed would cost more.
    """
    entry = _entry(network, templates, counting)
    if counting.method == "exact":
        if per_protein:
            raise MotifkitError("--per-protein is counted by color coding; drop it or --method exact")
        return _exact(network, templates, counting, workers, entry)

    from motifkit.colorcoding.stopping import least_colorings

    rule = replace(make_rule(network, templates, counting, per_protein), known=tuple(known or ()))
    patience = math.inf
    if not (per_protein or wants_colorings(counting)):
        least = max(least_colorings(rule.task.k) * rule.task.seconds, _NEGLIGIBLE)
        patience = exact_seconds(network, templates, max(rule.limit * rule.task.seconds, least))
        if patience > least:
            counted = _estimated(templates, rule, workers, entry, patience)
            if counted is not None:
                return _with_known(counted, known or {})
        try:
            return _exact(network, templates, counting, workers, entry)
        except MotifkitError as refusal:
            if "--method color-coding" not in str(refusal):
                raise
    counted = _estimated(templates, rule, workers, entry, math.inf)
    assert counted is not None
    return _with_known(counted, known or {})


def _trees(templates: Sequence[Template]) -> list[Treelet]:
    return [one if isinstance(one, Treelet) else Treelet.from_edges(one.edges) for one in templates]


def _entry(network: Network, templates: Sequence[Template], counting: Counting) -> Entry:
    if counting.checkpoint is None:
        return Entry()
    key = {
        "network": network.digest,
        "k": templates[0].k,
        "template": hashlib.sha256(repr([one.edges for one in templates]).encode()).hexdigest(),
        "seed": counting.seed,
    }
    return counting.checkpoint.entry(key, network.origin.path)


def _exact(
    network: Network, templates: Sequence[Template], counting: Counting, workers: Workers, entry: Entry
) -> Counted:
    counts = entry.state.get("exact")
    if counts is None:
        counts = homomorphisms.count_trees(network, _trees(templates), workers, memory_limit(counting.memory))
        entry.save(exact=counts)
    pairs = zip(templates, counts, strict=True)
    return Counted([exact_row(one.name, one.edges, one.automorphisms, count) for one, count in pairs])


def _estimated(
    templates: Sequence[Template], rule: Rule, workers: Workers, entry: Entry, patience: float
) -> Counted | None:
    """The estimate, or None if it would take more than ``patience`` core-seconds."""
    from motifkit.colorcoding.estimate import estimate
    from motifkit.colorcoding.placement import place
    from motifkit.colorcoding.rows import batches_of, estimated_rows

    counting, task = rule.counting, rule.task
    runner = place(task, workers, memory_limit(counting.memory), rule.limit)
    seconds = rule.limit * task.seconds / workers.slots
    if (counting.guarantee or seconds > _LONG) and not inside_task():
        what = "the guarantee takes" if counting.guarantee else "this takes" + " up to" * rule.sequential
        notice(f"{task.network.name}: {what} {rule.limit:,} colorings, about {format_duration(seconds)}")
    run, stopped = estimate(rule, runner, entry, patience)
    if stopped == "costly":
        return None
    tally = run.best
    details = {
        "seed": counting.seed,
        "error": counting.error,
        "confidence": counting.confidence,
        "colorings": run.colorings,
        "independent": tally.units,
        "stopped": stopped,
    }
    rows = estimated_rows([one.name for one in templates], rule, tally, stopped)
    per_protein = None
    if task.per_protein:
        # The ratio is 1, but for a median of means.
        counts = np.array([float(row.count) for row in rows])
        per_protein = tally.sums[:, 1:] * (counts / np.where(tally.hits, tally.sums[:, 0], 1))[:, None]
    return Counted(rows, "color-coding", details, batches_of(tally), per_protein)


def _with_known(counted: Counted, known: dict[int, int]) -> Counted:
    for i, count in known.items():
        row = counted.rows[i]
        counted.rows[i] = exact_row(row.name, row.edges, row.automorphisms, count)
        if counted.batches:
            counted.batches.means[:, i] = float(count)
    return counted
