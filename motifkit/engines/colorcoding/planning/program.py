"""A schedule as index arrays, so that one compiled kernel serves every k and every template."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from math import comb
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifkit.engines.colorcoding.planning.colorsets import column_of, columns_by_color, splits
from motifkit.engines.colorcoding.planning.plan import width
from motifkit.engines.colorcoding.planning.schedule import Schedule, StageOutline
from motifkit.engines.colorcoding.planning.shapes import degree, size

LANES = 32  # vertices per tile; a table is stored as [tile, column, lane]
NARROW, WIDE = 16, 48  # the two widths of an SpMM panel

# A product's splits are listed for the lowest colors only, and that list is run once for each split of the
# other colors. This keeps the lists short at k=20, and the columns in use within the L1 cache.
_LOW_COLORS = 8

LEAVES, FETCH, RECEIVE, KEEP, EMIT, MULTIPLY, MULTIPLY_ADD = range(7)


class Stage(NamedTuple):
    """One SpMM and one pass of eMA. Positions are in numbers from the start of a tile: column * LANES.

    Tables index sets by a color's *rank* among the k - 1 colors that are not the vertex's own.
    """

    take: NDArray[np.uint32]  # (k - 1, columns) by rank of the receiver's color: positions to read in kept
    give: NDArray[np.uint32]  # (k - 1, columns) by rank of the neighbor's color: positions to add to in sums
    steps: NDArray[np.uint32]  # (steps, 8) action, least degree, target, a, b, columns, terms, first split
    splits: NDArray[np.uint32]  # (splits, 2) positions of the two factors, from a and b
    kept_stride: int  # numbers per tile in kept
    sums_stride: int  # numbers per tile in sums


def make_stages(schedule: Schedule) -> list[Stage]:
    """The kernels' form of each stage."""
    return [_stage(schedule, outline) for outline in schedule.stages]


def _stage(schedule: Schedule, outline: StageOutline) -> Stage:
    k = schedule.plan.scale.k
    # Across an edge, only sets that lack the receiver's color count, and they gain the neighbor's color.
    take, give = ([np.empty((k - 1, 0), np.int64)] for _ in range(2))
    for forest, start in outline.sums.items():
        (source,) = schedule.plan.recipes[forest]
        take.append(schedule.kept[source] + columns_by_color(k - 1, size(source), False))
        give.append(start + columns_by_color(k - 1, size(forest), True))
    spare = sum(width(k, forest) for forest in outline.sums)  # a column for the padding to land in
    padding = ((0, 0), (0, -sum(part.shape[1] for part in take) % NARROW))
    steps, pairs = _steps(schedule, outline)
    return Stage(
        (np.pad(np.hstack(take), padding, mode="edge") * LANES).astype(np.uint32, order="C"),
        (np.pad(np.hstack(give), padding, constant_values=spare) * LANES).astype(np.uint32, order="C"),
        steps,
        pairs,
        schedule.kept_width * LANES,
        (spare + 1) * LANES,
    )


def _steps(schedule: Schedule, outline: StageOutline) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
    plan, k = schedule.plan, schedule.plan.scale.k
    outputs = {forest: i for i, forest in enumerate(dict.fromkeys(plan.outputs))}
    rows, lists = [np.empty((0, 8), np.uint32)], [np.empty((0, 2), np.int64)]
    first_split: dict[tuple[int, int], int] = {}
    for step in outline.steps:
        forest, here = step.forest, step.places[0]
        if step.action != "multiply":
            action, target, source = {
                "leaves": (LEAVES, here, 0),
                "fetch": (FETCH, here, schedule.kept.get(forest, 0)),
                "receive": (RECEIVE, here, outline.sums.get(forest, 0)),
                "keep": (KEEP, schedule.kept.get(forest, 0), here),
                "emit": (EMIT, outputs.get(forest, 0), here),
            }[step.action]
            row = [action, degree(forest), target * LANES, source * LANES, 0, width(k, forest), 0, 0]
            rows.append(np.array([row], np.uint32))
            continue
        blocks = _blocks(k - 1, *map(size, plan.recipes[forest])).copy()
        low = min(k - 1, _LOW_COLORS)
        firsts = np.zeros((low + 1, low + 1), np.uint32)
        for a, b in _low_sizes(k - 1, *map(size, plan.recipes[forest])):
            if (a, b) not in first_split:
                first_split[a, b] = sum(map(len, lists))
                parts = zip((a, b), splits(low, a, b), strict=True)
                lists.append(np.stack([column_of(low, n, masks).ravel() for n, masks in parts], 1))
            firsts[a, b] = first_split[a, b]
        blocks[:, 7] = firsts[blocks[:, 1], blocks[:, 7]]
        blocks[:, 1] = degree(forest)
        blocks[:, 2:5] = (blocks[:, 2:5] + step.places) * LANES
        rows.append(blocks)
    return np.concatenate(rows), (np.concatenate(lists) * LANES).astype(np.uint32)


def _low_sizes(colors: int, a: int, b: int) -> Iterator[tuple[int, int]]:
    """How many of the low colors each factor of a product can hold."""
    low = min(colors, _LOW_COLORS)
    for i in range(a + 1):
        for j in range(b + 1):
            if i + j <= low and a - i + b - j <= colors - low:
                yield i, j


@cache
def _blocks(colors: int, a: int, b: int) -> NDArray[np.uint32]:
    """A product's steps, by target. Columns 1 and 7 hold the factors' numbers of low colors for now."""
    low = min(colors, _LOW_COLORS)
    rows = []
    for i, j in _low_sizes(colors, a, b):
        first, second = (masks.ravel() << low for masks in splits(colors - low, a - i, b - j))
        # The sets with given high colors are adjacent, and begin where those colors alone would be sorted.
        starts = [column_of(colors, *pair) for pair in ((a + b, first | second), (a, first), (b, second))]
        fields: list[Any] = [MULTIPLY_ADD, i, *starts, comb(low, i + j), comb(i + j, i), j]
        rows.append(np.stack(np.broadcast_arrays(*fields), 1))
    blocks = np.concatenate(rows)
    blocks = blocks[np.argsort(blocks[:, 2], kind="stable")]
    blocks[np.diff(blocks[:, 2], prepend=-1) != 0, 0] = MULTIPLY
    return blocks.astype(np.uint32)
