"""Runs a plan on a network."""

import sys
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import pairwise
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifkit.errors import MotifkitError
from motifkit.exact.homomorphisms.expressions import ONES, Link, Vector
from motifkit.exact.homomorphisms.integers import WIDE_WORDS
from motifkit.exact.homomorphisms.kernels import Graph, Scratch, Words, count_triangles, sum_over_roots
from motifkit.exact.homomorphisms.plan import Plan, plan_for
from motifkit.network import Network
from motifkit.runtime.memory import require_memory
from motifkit.runtime.progress import progress
from motifkit.runtime.workers import Threads, Workers, check_stop, stop_flag
from treelets import Treelet

_STEPS_PER_TASK = 2e7  # roots times arcs; a smaller task is not worth its scratch arrays
_MAX_TASKS_PER_SLOT = 64

Layout = dict[str, tuple[tuple[int, ...], Any]]


@dataclass(frozen=True)
class _Job:
    """What every task shares."""

    graph: Graph
    fixed: Words
    program: NDArray[np.int64]
    terms: NDArray[np.int64]
    roots: NDArray[np.int64]
    layout: Layout


def count(network: Network, trees: Sequence[Treelet], workers: Workers, memory: int) -> list[int]:
    """See ``count_trees``."""
    plan = plan_for(trees)
    max_degree = int(network.degrees.max())
    if max_degree > plan.max_degree:
        raise MotifkitError(
            f"{network.name}: {network.proteins[network.degrees.argmax()]} has {max_degree:,} partners, and "
            f"exact counts of these trees allow {plan.max_degree:,}. Use --method color-coding."
        )
    layout = _scratch_layout(network, plan)
    fitting = _fitting_tasks(network, plan, layout, memory)
    with progress(f"{network.name}: exact counts") as report:
        # As a task, so that Ctrl-C need not wait for it.
        (job,) = Threads(1).map(_prepare, network, [(plan, layout)])
        tasks = _task_count(job, workers.slots) if fitting >= workers.slots else fitting
        # Roots are in order of degree, so strides through them are equal shares of the work.
        shares = [slice(first, None, tasks) for first in range(min(tasks, len(job.roots)))]
        homomorphisms = [0] * len(plan.terms)
        with closing(workers.map(_run, job, shares)) as results:
            for done, sums in enumerate(results, start=1):
                homomorphisms = [old + new for old, new in zip(homomorphisms, sums, strict=True)]
                report(done, len(shares))
    return [
        sum(mu * homomorphisms[quotient] for quotient, mu in coefficients.items()) // tree.automorphisms
        for tree, coefficients in zip(trees, plan.coefficients, strict=True)
    ]


def _scratch_layout(network: Network, plan: Plan) -> Layout:
    """The shape and type of each field of ``Scratch``."""
    n, max_degree = len(network.proteins), int(network.degrees.max())
    words = (max_degree + 63) // 64 if plan.links & {Link.FAN, Link.DOUBLE_FAN} else 0
    return {
        "registers": ((plan.registers, n), np.uint64),
        "factors": ((plan.factors, 2), np.uint64),
        "order": ((n + 1,), np.uint32),
        "sizes": ((1 + max(step.ball for step in plan.instructions),), np.int64),
        "seen": ((n,), np.uint8),
        "dense": ((n,), np.uint64),
        "masks": ((n * words,), np.uint64),
        "members": ((len(network.indices) if Link.SQUARE in plan.links else 0,), np.uint32),
        "filled": ((n,), np.uint32),
        "common": ((max_degree + 1,), np.uint32),
    }


def _fitting_tasks(network: Network, plan: Plan, layout: Layout, memory: int) -> int:
    """How many tasks can run at once. Refuses if that is none."""
    # With the temporary arrays of _prepare, and the dictionary in which it finds twins.
    shared = 32 * len(network.indices) + (8 * len(plan.fixed) + 300) * len(network.proteins)
    each = sum(prod(shape) * np.dtype(kind).itemsize for shape, kind in layout.values())
    remedy = "Raise --memory, or use --method color-coding."
    require_memory(shared + each, memory, f"Counting exactly in {network.name}", remedy)
    return (memory - shared) // each


def _task_count(job: _Job, slots: int) -> int:
    steps = len(job.roots) * len(job.graph.indices)
    return slots * min(1 + int(steps / _STEPS_PER_TASK / slots), _MAX_TASKS_PER_SLOT)


def _prepare(network: Network, item: tuple[Plan, Layout]) -> _Job:
    plan, layout = item
    graph = _by_falling_degree(network)
    if Link.TRIANGLE in plan.links:
        graph = graph._replace(triangles=np.zeros_like(graph.indices))
        count_triangles(graph, stop_flag())
    program = np.array(plan.instructions, np.int64)
    return _Job(graph, _fixed_vectors(graph, plan.fixed), program, plan.terms, _distinct_roots(graph), layout)


def _by_falling_degree(network: Network) -> Graph:
    degrees = network.degrees
    order = np.argsort(-degrees, kind="stable")
    rank = np.empty(len(order), np.uint64)
    rank[order] = np.arange(len(order))
    arcs = np.repeat(rank << 32, degrees)
    arcs |= rank[network.indices]
    arcs.sort()
    indptr = np.concatenate([[0], np.cumsum(degrees[order])]).astype(np.uint64)
    return Graph(indptr, arcs.astype(np.uint32), np.zeros(0, np.uint32))


def _fixed_vectors(graph: Graph, vectors: tuple[Vector, ...]) -> Words:
    table = np.zeros((len(vectors), len(graph.indptr) - 1), np.uint64)
    starts = graph.indptr[:-1].astype(np.intp)
    starts = starts[starts < len(graph.indices)]  # vertices without neighbors come last
    for row, vector in zip(table, vectors, strict=True):
        check_stop()
        operands = [table[vectors.index(operand)] for operand in vector.operands]
        if vector is ONES:
            row[:] = 1
        elif vector.link is None:
            row[:] = operands[0] * operands[1]
        else:
            heard = operands[0][graph.indices]
            if vector.link == Link.TRIANGLE:
                heard *= graph.triangles
            row[: len(starts)] = np.add.reduceat(heard, starts)
    return table


def _distinct_roots(graph: Graph) -> NDArray[np.int64]:
    """One vertex of each set with the same neighbors, such as a hub's leaves, and the size of that set."""
    rows, bounds = graph.indices.tobytes(), (graph.indptr * graph.indices.itemsize).tolist()
    first: dict[bytes, int] = {}
    twins = [
        first.setdefault(rows[start:end], vertex) for vertex, (start, end) in enumerate(pairwise(bounds))
    ]
    return np.column_stack(np.unique(twins, return_counts=True)).astype(np.int64)


def _run(job: _Job, share: slice) -> list[int]:
    """Each quotient's homomorphisms that send its pinned vertex to one share of the roots."""
    scratch = Scratch(**{name: np.zeros(shape, kind) for name, (shape, kind) in job.layout.items()})
    totals = np.zeros((len(job.terms) + 1, WIDE_WORDS), np.uint64)
    roots = job.roots[share].copy()
    sum_over_roots(job.graph, job.fixed, job.program, job.terms, roots, scratch, totals, stop_flag())
    check_stop()
    return [int.from_bytes(total.tobytes(), sys.byteorder) for total in totals[:-1]]
