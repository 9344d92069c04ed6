"""Spreads colorings over workers in the way that memory allows. The results are the same in every way."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import islice
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from motifkit.colorcoding.colorings import Design
from motifkit.colorcoding.engine import Engine
from motifkit.colorcoding.task import Task
from motifkit.runtime.memory import require_memory
from motifkit.runtime.workers import Threads, Workers

_CHUNK_SECONDS = 0.02  # of colorings in one task, so that handing it out costs little
_LARGE = 10**9  # bytes; threads share a coloring above this, which costs a little speed and halves the memory

Number: TypeAlias = tuple[int, int]  # a coloring's unit, and its place in that unit
Results: TypeAlias = Generator[NDArray[np.float64], None, None]  # see engine.read_results
Runner: TypeAlias = Callable[[Design, Iterable[Number]], Results]


def place(task: Task, workers: Workers, memory: int, colorings: int) -> Runner:
    """A function that yields the given colorings' results in order, or a refusal if the task cannot fit."""
    copies, threads = share_threads(task, workers.slots, memory, colorings)
    chunk = 1 if task.per_protein else min(_CHUNK_SECONDS / task.seconds, colorings / copies)
    return partial(run_whole, Threads(copies), Engine(task, threads), math.ceil(chunk))


def share_threads(task: Task, slots: int, memory: int, colorings: int) -> tuple[int, int]:
    """How many colorings run at once on one machine, and how many threads each has."""
    require_memory(
        task.memory(),
        memory,
        f"{task.network.name}: counting templates of {task.k} vertices",
        "Raise --memory, count smaller or fewer templates, or spread the tables with --scheduler.",
    )
    copies = min(slots, colorings, memory // task.memory())
    if task.memory() > _LARGE:
        copies = min(copies, math.ceil(slots / max(task.k // 3, 1)))
    threads = min(slots // copies, task.k)
    while copies * task.memory(threads) > memory:
        threads -= 1
    return copies, threads


def run_whole(
    workers: Workers, engine: Engine, chunk: int, design: Design, numbers: Iterable[Number]
) -> Results:
    """Run each coloring on one worker, so many to a task."""

    def chunks(rest: Iterator[Number]) -> Iterator[tuple[Design, list[Number]]]:
        while some := list(islice(rest, chunk)):
            yield design, some

    with closing(workers.map(_run_chunk, engine, chunks(iter(numbers)), ahead=3)) as results:
        for result in results:
            yield from result


def _run_chunk(engine: Engine, item: tuple[Design, list[Number]]) -> list[NDArray[np.float64]]:
    design, numbers = item
    return [engine.colorful(design.draw(engine.task.by_degree, *number)) for number in numbers]
