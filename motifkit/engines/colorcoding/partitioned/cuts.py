"""How one coloring's tables are cut up among workers, and what that costs. See docs/clusters.md.

Each worker owns a *share* of the tiles, with their edges alone. A stage cuts its tables in two ways:

- the eMA needs every column of a vertex, so it goes by *parts*, which are ranges of one color's tiles;
- the SpMM needs a column for every neighbor, so it goes by *slabs*, which are collections of color sets.

What Dask moves and spills is a *piece*: one part's rows of one slab. Counting the neighbor's own color, a
branch has the same color set at both ends of an edge. So a slab of sums comes from the same slab of sources
alone, and each sum is added up in one place, in the same order as on one machine.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifkit.engines.colorcoding.coloring.layout import Layout
from motifkit.engines.colorcoding.planning.colorsets import subsets
from motifkit.engines.colorcoding.planning.plan import width
from motifkit.engines.colorcoding.planning.program import LANES, WIDE, Stage, make_stages
from motifkit.engines.colorcoding.planning.schedule import Schedule
from motifkit.engines.colorcoding.planning.shapes import Forest, size

Columns = NDArray[np.intp]

IN_FLIGHT = 2  # tasks per worker, so that one's input travels while another runs
BLOCK_BYTES = 2**21  # of tiles that a thread assembles at a time for the eMA


class Flow(NamedTuple):
    """The columns that enter and leave one stage."""

    sources: Columns  # in kept: what its SpMM reads
    sums: int  # how many its SpMM writes
    carried: Columns  # in kept: what a part holds on to afterward, apart from the next stage's sources
    emits: bool  # whether it has results


@dataclass(frozen=True, eq=False)
class Program:
    """All that a worker must know of a task. The network is not in it."""

    schedule: Schedule
    weight: np.floating[Any]
    outputs: int

    def __reduce__(self) -> tuple[Any, ...]:
        return Program, (self.schedule, self.weight, self.outputs)

    @property
    def k(self) -> int:
        """The number of colors."""
        return self.schedule.plan.scale.k

    @property
    def column_bytes(self) -> int:
        """The size of one column of one tile."""
        return LANES * self.weight.itemsize

    @cached_property
    def stages(self) -> list[Stage]:
        """The kernels' form of each stage."""
        return make_stages(self.schedule)

    @cached_property
    def flows(self) -> list[Flow]:
        """What each stage takes in and leaves behind."""
        outlines, recipes = self.schedule.stages, self.schedule.plan.recipes
        sources = [{recipes[forest][0] for forest in outline.sums} for outline in outlines]
        fetched, kept = (
            [{step.forest for step in outline.steps if step.action == action} for outline in outlines]
            for action in ("fetch", "keep")
        )
        return [
            Flow(
                self._columns(sources[i]),
                sum(width(self.k, forest) for forest in outline.sums),
                self._columns(
                    set().union(*kept[: i + 1]) & set().union(*fetched[i + 1 :], *sources[i + 2 :])
                ),
                any(step.action == "emit" for step in outline.steps),
            )
            for i, outline in enumerate(outlines)
        ]

    def slabs(self, stage: int, color: int, count: int) -> tuple[Columns, Columns]:
        """The slab of each kept column and of each column of sums, for one color; -1 for those in none.

        The sets are dealt out in turn, so that every slab is about as large for every color.
        """
        schedule, dealt = self.schedule, 0
        sources, sums = np.full(schedule.kept_width, -1), np.full(self.flows[stage].sums + 1, -1)
        for forest, first in schedule.stages[stage].sums.items():
            # Dropping one color's bit keeps sets in order, so these are a table's columns from left to right.
            holds = (subsets(self.k, size(forest)) >> color & 1).astype(bool)
            slab = (dealt + np.arange(len(holds))) % count
            (source,) = schedule.plan.recipes[forest]
            sources[schedule.kept[source] :][: holds.sum()] = slab[holds]
            sums[first:][: (~holds).sum()] = slab[~holds]
            dealt += len(holds)
        return sources, sums

    def bytes_moved(self, tiles: int, workers: int) -> int:
        """What workers send for one coloring: each source to all the others, and results to the client."""
        sources = sum(len(flow.sources) for flow in self.flows) * self.column_bytes
        results = sum(flow.emits for flow in self.flows) * self.outputs * LANES * 8
        return tiles * ((workers - 1) * sources + results)

    def bytes_held(self, tiles: int) -> int:
        """The most that all workers hold at once. Each slab's sums replace its sources."""
        carried = [0, *(len(flow.carried) for flow in self.flows)]
        widest = max(
            old + max(len(flow.sources), flow.sums) for old, flow in zip(carried, self.flows, strict=False)
        )
        return tiles * self.column_bytes * widest

    def _columns(self, forests: Iterable[Forest]) -> Columns:
        ranges = [self.schedule.kept[forest] + np.arange(width(self.k, forest)) for forest in forests]
        return np.sort(np.concatenate([np.empty(0, np.intp), *ranges]))


class Grain(NamedTuple):
    """How finely the tables are cut."""

    tiles: int  # in a part, at most
    slabs: tuple[int, ...]  # in each stage


def choose_grain(
    program: Program, tiles: int, color_tiles: int, own_tiles: int, own_arcs: int, threads: int, memory: int
) -> Grain | None:
    """The coarsest cut whose tasks fit a worker's memory, if any does.

    ``color_tiles`` is the size of the largest color, and the next two are that of the largest share.
    """
    schedule, flows, column = program.schedule, program.flows, program.column_bytes
    block = max(BLOCK_BYTES, (schedule.kept_width + schedule.sums_width) * column)
    buffers = max(color_tiles * WIDE * column, 2 * block + schedule.scratch_width * column)
    arrays = sum(getattr(field, "nbytes", 0) for stage in program.stages for field in stage)
    edges = 4 * (own_arcs + own_tiles * LANES * program.k)
    budget = (memory - arrays - edges) // IN_FLIGHT - threads * buffers
    carried = [0, *(len(flow.carried) for flow in flows)]
    leaving = [*(len(flow.sources) for flow in flows[1:]), 0]
    widest = max(flow.sums + carried[i] + carried[i + 1] + leaving[i] for i, flow in enumerate(flows))
    most = budget // (widest * column + program.outputs * LANES * 8)
    if most < 1:
        return None
    slabs = []
    for flow in flows:
        # The sums, and the sources of one color, are there twice: whole and in pieces.
        columns = (tiles + color_tiles) * len(flow.sources) + 2 * own_tiles * flow.sums
        count = math.ceil(columns * column / budget)
        if count > len(flow.sources):
            return None
        slabs.append(count)
    return Grain(min(most, color_tiles), tuple(slabs))


class Rows(NamedTuple):
    """A range of one color's tiles with their edges, in the form that ``Layout`` gives a whole color."""

    color: int
    first: int  # the first tile, among those of all colors
    degrees: NDArray[np.int64]  # (tiles,)
    starts: NDArray[np.uint32]  # (k * rows + 1,) CSR row starts, by the neighbors' color and then row
    neighbors: NDArray[np.uint32]


def cut_shares(layout: Layout, workers: int) -> list[list[Rows]]:
    """Consecutive tiles for each worker. Tiles and edges weigh the same, one for memory and one for time."""
    k = len(layout.tiles) - 1
    starts = [_starts(layout, color) for color in range(k)]
    arcs = np.concatenate([np.diff(one[::LANES]).reshape(k, -1).sum(0) for one in starts])
    weights = np.cumsum(arcs / max(arcs.sum(), 1) + 1 / len(arcs))
    cuts = np.searchsorted(weights, np.arange(1, workers) * weights[-1] / workers, "right")
    shares = []
    for low, high in pairwise([0, *cuts.tolist(), len(arcs)]):
        share = []
        for color, (first, last) in enumerate(pairwise(layout.tiles.tolist())):
            if (a := max(low, first)) < (b := min(high, last)):
                own, ends = slice_starts(starts[color], k, a - first, b - first)
                neighbors = np.concatenate([layout.neighbors[begin:end] for begin, end in ends])
                share.append(Rows(color, a, layout.degrees[a:b].copy(), own, neighbors))
        shares.append(share)
    return [share for share in shares if share]


def slice_starts(
    starts: NDArray[np.uint32], k: int, low: int, high: int
) -> tuple[NDArray[np.uint32], Sequence[tuple[int, int]]]:
    """The row starts for the tiles from low up to high, and where their neighbors of each color were."""
    rows = (len(starts) - 1) // k
    blocks = [starts[d * rows + low * LANES : d * rows + high * LANES + 1] for d in range(k)]
    own = np.cumsum(np.concatenate([np.zeros(1, np.uint32), *map(np.diff, blocks)]), dtype=np.uint32)
    return own, [(block[0], block[-1]) for block in blocks]


def even_ranges(count: int, most: int) -> list[tuple[int, int]]:
    """The fewest ranges of at most so many that cover ``range(count)``, all about as long."""
    ranges = math.ceil(count / most)
    return [(count * i // ranges, count * (i + 1) // ranges) for i in range(ranges)]


def _starts(layout: Layout, color: int) -> NDArray[np.uint32]:
    k = len(layout.tiles) - 1
    first, last = layout.tiles[color : color + 2] * LANES * k + color
    return layout.starts[first : last + 1]
