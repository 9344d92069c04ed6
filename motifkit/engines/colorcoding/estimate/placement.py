"""Spreads colorings over workers in the way that memory allows. The results are the same in every way."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from motifkit.engines.colorcoding.coloring.tables import Engine
from motifkit.engines.colorcoding.planning.colorings import Design
from motifkit.engines.colorcoding.planning.task import Task
from motifkit.errors import notice
from motifkit.runtime.cluster import Cluster
from motifkit.runtime.memory import format_size, require_memory
from motifkit.runtime.remote import describe, within_slot
from motifkit.runtime.workers import Threads, Workers

_CHUNK_SECONDS = 0.02  # of colorings in one task, so that handing it out costs little
_REMOTE_SECONDS, _REMOTE_BYTES = 0.4, 4 * 10**6  # the same on a cluster, and the size of a task's results
_LARGE = 10**9  # bytes; threads share a coloring above this, which costs a little speed and halves the memory

Number: TypeAlias = tuple[int, int]  # a coloring's unit, and its place in that unit
Results: TypeAlias = Generator[NDArray[np.float64], None, None]  # see engine.read_results
Runner: TypeAlias = Callable[[Design, Iterable[Number]], Results]


def place(task: Task, workers: Workers, memory: int, colorings: int) -> Runner:
    """A function that yields the given colorings' results in order, or a refusal if the task cannot fit.

    ``memory`` is the limit of this process. A cluster's workers have their own.
    """
    if isinstance(workers, Cluster):
        return _place_on_cluster(task, workers, memory, colorings)
    copies, threads = share_threads(task, workers.slots, within_slot(memory), colorings)
    chunk = 1 if task.per_protein else min(_CHUNK_SECONDS / task.seconds, colorings / copies)
    return partial(run_whole, Threads(copies), Engine(task, threads), math.ceil(chunk))


def _place_on_cluster(task: Task, cluster: Cluster, memory: int, colorings: int) -> Runner:
    members = cluster.members(fresh=True)
    least = min(member.memory for member in members.values())
    if task.memory() + _network_bytes(task) > least:
        from motifkit.engines.colorcoding.partitioned.driver import Partitioned

        runner = Partitioned(task, cluster, memory)
        notice(
            f"{task.network.name}: the tables take {format_size(task.memory())} and a worker has "
            f"{format_size(least)} for them, so they are partitioned"
        )
        return runner
    result = 8 * len(task.templates) * (1 + task.per_protein * len(task.by_degree))
    chunk = min(_REMOTE_SECONDS / task.seconds, _REMOTE_BYTES / result, colorings / cluster.slots)
    resident = _Resident(task, cluster.memory, math.ceil(colorings / len(members)))
    return partial(run_whole, cluster, resident, math.ceil(chunk), growing=True)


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
    workers: Workers,
    engine: Engine | _Resident,
    chunk: int,
    design: Design,
    numbers: Iterable[Number],
    growing: bool = False,
) -> Results:
    """Run each coloring on one worker, so many to a task.

    ``growing`` tasks start short, so that a run that ends early has not done much more than it needed.
    """

    def chunks(rest: Iterator[Number]) -> Iterator[tuple[Design, list[Number]]]:
        size = math.ceil(chunk / 8) if growing else chunk
        while some := list(islice(rest, min(size, chunk))):
            yield design, some
            size += math.ceil(chunk / (8 * workers.slots))

    with closing(workers.map(_run_chunk, engine, chunks(iter(numbers)), ahead=3)) as results:
        for result in results:
            yield from result


def _run_chunk(engine: Engine | _Resident, item: tuple[Design, list[Number]]) -> list[NDArray[np.float64]]:
    design, numbers = item
    return [engine.colorful(engine.task.coloring(design, *number)) for number in numbers]


class _Resident:
    """A cluster worker's engine, which runs as many colorings at once as that worker's memory allows."""

    def __init__(self, task: Task, memory: int | None, colorings: int) -> None:
        self.task, self.memory, self.colorings = task, memory, colorings
        self._lock = threading.Lock()
        self._ready: tuple[Engine, threading.Semaphore] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _Resident, (self.task, self.memory, self.colorings)

    def colorful(self, colors: NDArray[np.uint8]) -> NDArray[np.float64]:
        with self._lock:
            if self._ready is None:
                worker = describe()
                memory = min(worker.memory, self.memory or worker.memory) - _network_bytes(self.task)
                copies, threads = share_threads(self.task, worker.threads, memory, self.colorings)
                self._ready = Engine(self.task, threads), threading.Semaphore(copies)
        engine, turn = self._ready
        with turn:
            return engine.colorful(colors)


def _network_bytes(task: Task) -> int:
    """A worker's copy of the network, names included."""
    return task.network.indices.nbytes + 100 * len(task.network.proteins)
