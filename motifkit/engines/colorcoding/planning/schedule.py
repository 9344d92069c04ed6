"""Orders a plan's tables into stages, and gives each a place for as long as it is needed.

A stage is one SpMM followed by one pass of eMA, and runs one color's vertices at a time. So there are three
places, and only the first grows with the whole network:

- *kept*: tables that a later stage reads, for all vertices;
- *sums*: the stage's SpMM results, for the vertices of one color;
- *scratch*: whatever the eMA is working on, for one tile of vertices.
"""

from __future__ import annotations

from bisect import insort
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from motifkit.engines.colorcoding.planning.plan import Plan, width
from motifkit.engines.colorcoding.planning.shapes import Branch, Forest, Piece

LEAF: Forest = (Branch(1, 1, ()),)  # its table counts neighbors by color, so it needs no SpMM and no keeping

Action = Literal["leaves", "fetch", "receive", "multiply", "keep", "emit"]


@dataclass(frozen=True)
class Step:
    """One thing that the eMA does to a tile."""

    action: Action
    forest: Forest
    places: tuple[int, ...]  # first columns in scratch: the forest's, then for a product its two factors'


@dataclass(frozen=True)
class StageOutline:
    """One stage. Its pieces are matched first, straight into their kept tables."""

    pieces: tuple[Forest, ...]
    sums: Mapping[Forest, int]  # the branches that the SpMM sums, and their first columns
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Schedule:
    """The stages of one coloring, and the columns that each place needs."""

    plan: Plan
    stages: tuple[StageOutline, ...]
    kept: Mapping[Forest, int]  # first columns
    kept_width: int
    sums_width: int
    scratch_width: int


class _Columns:
    """Hands out ranges of columns, first fit."""

    def __init__(self) -> None:
        self.taken: list[tuple[int, int]] = []
        self.width = 0

    def take(self, count: int) -> int:
        start = 0
        for low, high in self.taken:
            if low - start >= count:
                break
            start = max(start, high)
        insort(self.taken, (start, start + count))
        self.width = max(self.width, start + count)
        return start

    def free(self, start: int, count: int) -> None:
        self.taken.remove((start, start + count))


def make_schedule(plan: Plan) -> Schedule:
    """Make every table as late as possible, so that few outlive their stage."""
    k, recipes = plan.scale.k, plan.recipes
    made = dict.fromkeys(recipes, 0)  # stages count up to 0, the last
    for forest in reversed(recipes):
        for source in recipes[forest]:
            made[source] = min(made[source], made[forest] - (len(forest) == 1))

    # The stages in which each kept table is written, and last read.
    lives = {forest: (made[forest], made[forest]) for forest in recipes if _is_piece(forest)}
    for forest, inputs in recipes.items():
        for source in inputs:
            if len(forest) == 1 or (made[source] < made[forest] and source != LEAF):
                lives[source] = (made[source], max(made[forest], lives.get(source, (0, made[forest]))[1]))
    kept, kept_width = _pack({forest: (*life, width(k, forest)) for forest, life in lives.items()})

    stages, sums_width, scratch_width = [], 0, 0
    for stage in range(min(made.values()), 1):
        new = [forest for forest in recipes if made[forest] == stage]
        columns, scratch = _Columns(), _Columns()
        summed = [forest for forest in new if len(forest) == 1 and recipes[forest] and not _is_piece(forest)]
        sums: dict[Forest, int] = {forest: columns.take(width(k, forest)) for forest in summed}
        steps = _steps(plan, new, sums, kept, scratch)
        stages.append(StageOutline(tuple(filter(_is_piece, new)), sums, steps))
        sums_width, scratch_width = max(sums_width, columns.width), max(scratch_width, scratch.width)
    return Schedule(plan, tuple(stages), kept, kept_width, sums_width, scratch_width)


def _is_piece(forest: Forest) -> bool:
    return len(forest) == 1 and isinstance(forest[0], Piece)


def _pack(tables: Mapping[Forest, tuple[int, int, int]]) -> tuple[dict[Forest, int], int]:
    """First columns for (first stage, last stage, width) tables, widest first, and the total width."""
    starts: dict[Forest, int] = {}
    total = 0
    for forest in sorted(tables, key=lambda forest: -tables[forest][2]):
        first, last, count = tables[forest]
        columns = _Columns()
        columns.taken = sorted(
            (start, start + tables[other][2])
            for other, start in starts.items()
            if tables[other][0] <= last and first <= tables[other][1]
        )
        starts[forest] = columns.take(count)
        total = max(total, columns.width)
    return starts, total


def _steps(
    plan: Plan, new: list[Forest], sums: Mapping[Forest, int], kept: Mapping[Forest, int], scratch: _Columns
) -> tuple[Step, ...]:
    """The eMA's steps for one stage's new tables. A table holds scratch from its first use to its last."""
    outputs = set(plan.outputs)
    uses: list[tuple[Action, tuple[Forest, ...]]] = []
    for forest in new:
        if len(forest) > 1:
            uses.append(("multiply", (forest, *plan.recipes[forest])))
        if forest in kept and not _is_piece(forest):
            uses.append(("keep", (forest,)))
        if forest in outputs:
            uses.append(("emit", (forest,)))
    last = {forest: i for i, (_, forests) in enumerate(uses) for forest in forests}
    places: dict[Forest, int] = {}
    steps = []
    for i, (action, forests) in enumerate(uses):
        for forest in forests:
            if forest not in places:
                places[forest] = scratch.take(width(plan.scale.k, forest))
                if (action, forest) != ("multiply", forests[0]):
                    source: Action = "leaves" if forest == LEAF else "receive" if forest in sums else "fetch"
                    steps.append(Step(source, forest, (places[forest],)))
        steps.append(Step(action, forests[0], tuple(places[forest] for forest in forests)))
        for forest in dict.fromkeys(forests):
            if last[forest] == i:
                scratch.free(places.pop(forest), width(plan.scale.k, forest))
    return tuple(steps)
