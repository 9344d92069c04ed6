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
_OUT_OF_REACH = 30 * 86_400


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


def exact_seconds(network: Network, templates: Sequence[Template], ceiling: float = math.inf) -> float:
    """The predicted core-seconds of an exact count, or infinity if that is above the ceiling."""
    if templates[0].k > homomorphisms.MAX_K or any(len(one.edges) >= one.k for one in templates):
        return math.inf
    seconds = homomorphisms.predicted_seconds(network, _trees(templates), ceiling)
    return seconds if seconds <= ceiling else math.inf


def patience(templates: Sequence[Template], rule: Rule) -> float:
    """The core-seconds of further colorings that make an exact count the better way.

    It is 0 if that count is cheaper than the fewest colorings, and infinite if it is not to be considered.
    """
    from motifkit.colorcoding.stopping import least_colorings

    task = rule.task
    if task.per_protein or rule.counting.wants_colorings:
        return math.inf
    least = max(least_colorings(task.k) * task.seconds, _NEGLIGIBLE)
    seconds = exact_seconds(task.network, templates, max(rule.limit * task.seconds, least))
    return seconds if seconds > least else 0.0


def check_exact(k: int, counting: Counting, per_protein: bool) -> None:
    """Refuse ``--method exact`` where it does not apply to trees of k vertices."""
    if counting.method == "exact" and per_protein:
        raise MotifkitError("--per-protein is counted by color coding; drop it or --method exact")
    if counting.method == "exact" and k > homomorphisms.MAX_K:
        raise MotifkitError(
            f"exact counts reach trees of {homomorphisms.MAX_K} vertices, not {k}. Use --method color-coding."
        )


def check_fits(
    network: Network, templates: Sequence[Template], counting: Counting, per_protein: bool
) -> None:
    """Refuse now what ``count_templates`` is sure to refuse."""
    check_exact(templates[0].k, counting, per_protein)
    if counting.method != "exact" and not counting.remote:
        from motifkit.colorcoding.placement import share_threads

        rule = make_rule(network, templates, counting, per_protein)
        if patience(templates, rule) == math.inf:
            share_threads(rule.task, 1, memory_limit(counting.memory), 1)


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
    check_exact(templates[0].k, counting, per_protein)
    entry, known = _entry(network, templates, counting), known or {}
    if counting.method == "exact":
        return _exact(network, templates, counting, workers, entry)
    rule = replace(make_rule(network, templates, counting, per_protein), known=tuple(known))
    so_far = None
    if seconds := patience(templates, rule):
        so_far, costly = _estimated(templates, rule, workers, entry, seconds)
        if not costly:
            return _with_known(so_far, known)
    try:
        return _exact(network, templates, counting, workers, entry)
    except KeyboardInterrupt:
        if so_far is None:
            raise
        return _with_known(so_far, known)
    except MotifkitError as refusal:
        if "--method color-coding" not in str(refusal):
            raise
    return _with_known(_estimated(templates, rule, workers, entry, math.inf)[0], known)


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


def _announce(rule: Rule, workers: Workers) -> None:
    """Say how long a guarantee or a long run takes, and refuse a guarantee that is out of reach."""
    name, seconds = rule.task.network.name, rule.limit * rule.task.seconds / workers.slots
    cost = f"{rule.limit:,} colorings, about {format_duration(seconds)}"
    if rule.counting.guarantee:
        message = f"{name}: the guarantee takes {cost}."
        if seconds > _LONG:
            message += " Twice the --error takes a quarter of that, and the default stopping rule far less."
        if seconds > _OUT_OF_REACH:
            raise MotifkitError(message)
    else:
        message = f"{name}: this takes {'up to ' * rule.sequential}{cost}"
    if (rule.counting.guarantee or seconds > _LONG) and not inside_task():
        notice(message)


def _estimated(
    templates: Sequence[Template], rule: Rule, workers: Workers, entry: Entry, patience: float
) -> tuple[Counted, bool]:
    """The estimate, and whether it is partial because the rest would take over ``patience`` core-seconds."""
    from motifkit.colorcoding.estimate import estimate
    from motifkit.colorcoding.placement import place
    from motifkit.colorcoding.rows import batches_of, estimated_rows

    counting, task = rule.counting, rule.task
    runner = place(task, workers, memory_limit(counting.memory), rule.limit)
    _announce(rule, workers)
    run, stopped = estimate(rule, runner, entry, patience)
    if costly := stopped == "costly":
        stopped = "interrupted"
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
    return Counted(rows, "color-coding", details, batches_of(tally), per_protein), costly


def _with_known(counted: Counted, known: dict[int, int]) -> Counted:
    for i, count in known.items():
        row = counted.rows[i]
        counted.rows[i] = exact_row(row.name, row.edges, row.automorphisms, count)
        if counted.batches:
            counted.batches.means[:, i] = float(count)
    return counted
