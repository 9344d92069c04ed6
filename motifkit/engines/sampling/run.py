"""Runs the pilots and then the draws, in pieces whose results depend on the seed alone."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, TypeVar

import numpy as np

from motifkit.engines.sampling.footprint import PIECE, draw_seconds, urn_seconds
from motifkit.engines.sampling.plan import Plan, spelled
from motifkit.engines.sampling.sampler import Sampler
from motifkit.engines.sampling.stopping import FIRST_DRAWS, PILOT_HITS, Array, Rule, draws_to_rule_out, reach
from motifkit.runtime.progress import Report
from motifkit.runtime.workers import Threads, Workers

T = TypeVar("T")
Piece = tuple[int, int, int]  # a template, its draws before this piece, and the draws in it

_TASK_SECONDS, _REMOTE_TASK_SECONDS = 0.01, 0.3


@dataclass(frozen=True)
class Tally:
    """Where each template stands. A row changes by single array operations, which Ctrl-C cannot split."""

    most: Array  # (templates,) the bound on the copies that the accepted share is a share of; -1 until known
    pilots: Array  # (templates, 2) draws, and accepted draws
    draws: Array  # (templates, 2 + proteins) the same, then the accepted draws that hold each protein
    goals: Array  # (templates,) draws

    @property
    def best(self) -> Array:
        """The draws and the accepted draws to report: the pilot's, until they are outnumbered."""
        done = (self.draws[:, 0] >= self.pilots[:, 0]) | ((self.draws[:, 0] >= self.goals) & (self.goals > 0))
        return np.where(done[:, None], self.draws[:, :2], self.pilots)

    def to_json(self) -> dict[str, Any]:
        """JSON values that hold every bit."""
        return {field.name: getattr(self, field.name).tolist() for field in fields(self)}


def make_tally(templates: int, proteins: int, saved: dict[str, Any] | None) -> Tally:
    """An empty tally, or the inverse of ``to_json``."""
    if saved:
        return Tally(*(np.array(saved[field.name]) for field in fields(Tally)))
    shapes = ((templates, 2), (templates, 2 + proteins), templates)
    return Tally(np.full(templates, -1.0), *(np.zeros(shape, np.int64) for shape in shapes))


class Shared(NamedTuple):
    """What every task reads."""

    sampler: Sampler
    automorphisms: Sequence[int]
    seed: int
    longest_pilot: int  # 0 if there are no pilots, since the number of draws is given
    per_protein: bool


@dataclass(frozen=True)
class Run:
    """Templates whose tables fit together, and their part of the tally."""

    shared: Shared
    tally: Tally
    rule: Rule
    workers: Workers
    save: Callable[[], None]  # saves the tally if that is due
    report: Report

    def pilots(self, rows: Sequence[int]) -> None:
        """Find each template's bound, and run its pilot."""
        seconds = urn_seconds(self.shared.sampler.network) + FIRST_DRAWS * draw_seconds(self.rule.k)
        results = self._map(_pilot, ((row, seconds) for row in rows))
        with closing(results):
            for done, (row, (most, *pilot)) in enumerate(results, 1):
                self.tally.pilots[row], self.tally.most[row] = pilot, most
                self.report(done, len(rows), "pilots")

    def draw(self) -> None:
        """Draw until every goal is met. In the rare case that this misses the target, raise the goal."""
        tally, rule = self.tally, self.rule
        while True:
            if (tally.draws[:, 0] < tally.goals).any():
                self._meet_goals()
            if rule.counting.samples:
                return
            draws, hits = tally.draws[:, 0], tally.draws[:, 1]
            short = (reach(hits, draws, rule.counting.confidence) > rule.counting.error) & (hits > 0)
            if not (short := short & (draws < rule.budget)).any():
                return
            more = np.maximum(rule.needed(hits[short], draws[short]), 1.05 * draws[short])
            tally.goals[short] = np.minimum(more, rule.budget)

    def _meet_goals(self) -> None:
        tally = self.tally
        done, total = int(tally.draws[:, 0].sum()), int(tally.goals.sum())
        with closing(self._map(_piece, self._pieces())) as results:
            for (row, _, size), sums in results:
                tally.draws[row] += sums
                done += size
                self.report(done, total, f"{done:,} draws")

    def _pieces(self) -> Iterator[tuple[Piece, float]]:
        """The pieces left, with their predicted seconds. No boundary depends on where a run stopped."""
        each, opening = draw_seconds(self.rule.k), urn_seconds(self.shared.sampler.network)
        starts, goals = self.tally.draws[:, 0].tolist(), self.tally.goals.tolist()
        # Without pilots, a first piece of every template gives a long run an estimate to stop with.
        for row, goal in enumerate(goals if self.rule.counting.samples else ()):
            if goal > PIECE and not starts[row]:
                starts[row] = 16 * FIRST_DRAWS
                yield (row, 0, starts[row]), opening + each * starts[row]
        for row, (first, goal) in enumerate(zip(starts, goals, strict=True)):
            for start in range(first, goal, PIECE):
                size = min(PIECE, goal - start)
                yield (row, start, size), opening * (start == first) + each * size

    def _map(self, function: Callable[[Shared, T], Any], items: Iterable[tuple[T, float]]) -> Any:
        """Yield each item with its result, in order, from tasks that are worth handing out."""
        enough = _TASK_SECONDS if isinstance(self.workers, Threads) else _REMOTE_TASK_SECONDS

        def tasks() -> Iterator[tuple[Any, list[T]]]:
            some, spent = [], 0.0
            for item, seconds in items:
                some.append(item)
                if (spent := spent + seconds) > enough:
                    yield function, some
                    some, spent = [], 0.0
            if some:
                yield function, some

        with closing(self.workers.map(_task, self.shared, tasks())) as results:
            for some in results:
                yield from some
                self.save()


def _task(shared: Shared, task: tuple[Any, list[Any]]) -> list[tuple[Any, Any]]:
    function, items = task
    return [(item, function(shared, item)) for item in items]


def _pilot(shared: Shared, row: int) -> tuple[float, int, int]:
    urn = shared.sampler.urn(row)
    most, draws, hits = urn.maps / shared.automorphisms[row], 0, 0
    while most and hits < PILOT_HITS and draws < shared.longest_pilot:
        if not hits and draws > draws_to_rule_out(most):
            break
        size = min(max(3 * draws, FIRST_DRAWS), PIECE)
        hits += urn.accepted(size, stream(shared.seed, shared.sampler.plans[row], -1 - draws))
        draws += size
    return most, draws, hits


def _piece(shared: Shared, piece: Piece) -> Any:
    row, start, size = piece
    urn, seed = shared.sampler.urn(row), stream(shared.seed, shared.sampler.plans[row], start)
    if not shared.per_protein:
        return size, urn.accepted(size, seed)
    found = urn.embeddings(size, seed)
    proteins = np.bincount(found.ravel(), minlength=len(shared.sampler.network.proteins))
    return np.concatenate([[size, len(found)], proteins])


def stream(seed: int, plan: Plan, start: int) -> int:
    """A piece's random numbers. They go by the template, and not by what is counted along with it."""
    name = repr((seed, start, spelled(plan.shape), plan.closing))
    return int.from_bytes(hashlib.blake2b(name.encode(), digest_size=8).digest(), "little") >> 1
