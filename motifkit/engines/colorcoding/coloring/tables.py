"""Counts the colorful embeddings of a set of templates under one coloring."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from motifkit.engines.colorcoding.coloring.kernels import Buffers, Floats, run_stage
from motifkit.engines.colorcoding.coloring.layout import (
    COLOR_BITS,
    COLOR_MASK,
    Layout,
    empty_layout,
    sort_edges,
    sort_vertices,
)
from motifkit.engines.colorcoding.planning.program import LANES, WIDE, Stage, make_stages
from motifkit.engines.colorcoding.planning.task import Task, most_tiles
from motifkit.runtime.workers import Threads, check_stop, stop_flag

T = TypeVar("T")


class Engine:
    """Runs a task's program. Any number of threads may call it at once; each borrows its own tables."""

    def __init__(self, task: Task, threads: int = 1) -> None:
        """``threads`` share each coloring, color by color. The result does not depend on their number."""
        self.task, self.threads = task, threads
        self.stages = make_stages(task.schedule)
        self._matchers = [
            [_matcher(task, *piece) for piece in stage.pieces] for stage in task.schedule.stages
        ]
        self._tables: deque[tuple[Layout, Floats]] = deque()
        self._buffers: deque[Buffers] = deque()

    def __reduce__(self) -> tuple[Any, ...]:
        return Engine, (self.task, self.threads)

    def colorful(self, colors: NDArray[np.uint8]) -> NDArray[np.float64]:
        """See ``read_results``."""
        task, network, k = self.task, self.task.network, self.task.k
        layout, kept = _borrow(self._tables) or self._new_tables()
        sort_vertices(network.indptr, task.by_degree, colors, layout)
        self._by_color(partial(sort_edges, network.indptr, network.indices, layout))
        results = np.zeros((layout.tiles[k] if task.per_protein else k, task.outputs * LANES))
        for stage, matchers in zip(self.stages, self._matchers, strict=True):
            for matcher in matchers:
                self._by_color(partial(matcher, layout, kept))
            self._by_color(partial(self._stage, stage, layout, kept, results))
        counts = read_results(task, layout, results)
        self._tables.append((layout, kept))
        return counts

    def _by_color(self, function: Callable[[int, int], None]) -> None:
        if self.threads == 1:
            function(0, self.task.k)
            check_stop()
        else:
            list(Threads(self.threads).map(lambda f, c: f(c, c + 1), function, range(self.task.k)))

    def _stage(
        self, stage: Stage, layout: Layout, kept: Floats, results: NDArray[np.float64], low: int, high: int
    ) -> None:
        task, schedule = self.task, self.task.schedule
        tiles = int((layout.tiles[1:] - layout.tiles[:-1]).max())
        buffers = _borrow(self._buffers)
        if buffers is None or len(buffers.panel) < tiles * LANES * WIDE:
            tiles = max(tiles, task.tiles_per_color)
            buffers = new_buffers(tiles, schedule.sums_width + 1, schedule.scratch_width, task.dtype)
        run_stage(
            stage, layout, low, high, kept, buffers, task.weight, results, task.per_protein, stop_flag()
        )
        self._buffers.append(buffers)

    def _new_tables(self) -> tuple[Layout, Floats]:
        task, n = self.task, len(self.task.network.proteins)
        kept = aligned(most_tiles(n, task.k) * task.schedule.kept_width * LANES, task.dtype)
        return empty_layout(n, len(task.network.indices), task.k), kept


def read_results(task: Task, layout: Layout, results: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each template's colorful embeddings, as (templates, 1).

    Per protein it is (templates, 1 + proteins): the total, then the embeddings that hold each protein.
    """
    tables = results.reshape(len(results), task.outputs, LANES)
    if task.per_protein:
        rows = layout.tiles[layout.places & COLOR_MASK] * LANES + (layout.places >> COLOR_BITS)
        rooted = tables[rows // LANES, :, rows % LANES].T
        counts = np.array([rooted[outputs].sum(0) for outputs in task.roots])
        counts = np.hstack([counts.sum(1, keepdims=True) / task.k, counts])
    else:
        counts = tables.sum((0, 2))[task.roots]
    return counts / float(task.weight) ** (task.k - 1)


def new_buffers(tiles: int, sums_width: int, scratch_width: int, dtype: type[np.floating[Any]]) -> Buffers:
    """Working memory for colors of up to so many tiles."""
    columns = (tiles * sums_width, tiles * WIDE, WIDE, scratch_width)
    return Buffers(*(aligned(count * LANES, dtype) for count in columns))


def aligned(count: int, dtype: type[np.floating[Any]]) -> Floats:
    """Zeros that start on a cache line, so that no vector straddles two."""
    array = np.zeros(count + 16, dtype)
    skip = -array.ctypes.data % 64 // array.itemsize
    return array[skip : skip + count]


def _matcher(task: Task, piece: Any) -> Callable[[Layout, Floats, int, int], None]:
    from motifkit.engines.colorcoding.coloring.matching import make_search, match_piece

    search = make_search(task, piece)
    return lambda layout, kept, low, high: match_piece(search, layout, kept, stop_flag(), low, high)


def _borrow(pool: deque[T]) -> T | None:
    try:
        return pool.pop()
    except IndexError:
        return None
