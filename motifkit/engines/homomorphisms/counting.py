"""Runs a plan on a network."""

import sys
from collections.abc import Generator, Sequence
from contextlib import closing
from math import ceil

import numpy as np

from motifkit.engines.homomorphisms.arrays import Scratch
from motifkit.engines.homomorphisms.footprint import Layout, scratch_layout
from motifkit.engines.homomorphisms.integers import WIDE_WORDS
from motifkit.engines.homomorphisms.kernels import sum_over_roots
from motifkit.engines.homomorphisms.plan import plan_for
from motifkit.engines.homomorphisms.preparation import Prepared, prepare
from motifkit.network import Network
from motifkit.runtime.progress import progress
from motifkit.runtime.workers import Threads, Workers, check_stop, stop_flag
from treelets import Treelet

_SHORTEST_TASK = 0.005  # seconds; less is not worth a thread
_USUAL_TASK = 0.25  # seconds; short enough to move the progress bar and to end the threads together
_MAX_ROUNDS = 200  # tasks in each slot

Job = tuple[Prepared, Layout]


def count(
    network: Network, trees: Sequence[Treelet], workers: Workers, fitting: int, seconds: float
) -> list[int]:
    """See ``count_trees``. ``fitting`` limits the tasks at once, and the predicted time sets their size."""
    plan = plan_for(trees)
    layout = scratch_layout(network, plan)
    at_once = min(workers.slots, fitting, ceil(seconds / _SHORTEST_TASK))
    homomorphisms = [0] * len(plan.terms)
    with progress(f"{network.name}: exact counts") as report:
        (prepared,) = Threads(1).map(prepare, network, [plan])  # a task, so that Ctrl-C need not wait for it
        tasks = min(at_once * min(ceil(seconds / at_once / _USUAL_TASK), _MAX_ROUNDS), len(prepared.roots))
        with closing(_run_all(workers, (prepared, layout), tasks, at_once)) as results:
            for done, sums in enumerate(results, start=1):
                homomorphisms = [old + new for old, new in zip(homomorphisms, sums, strict=True)]
                report(done, tasks)
    return [
        sum(mu * homomorphisms[quotient] for quotient, mu in coefficients.items()) // tree.automorphisms
        for tree, coefficients in zip(trees, plan.coefficients, strict=True)
    ]


def _run_all(workers: Workers, job: Job, tasks: int, at_once: int) -> Generator[list[int], None, None]:
    # Roots are in order of degree, so strides through them are equal shares of the work.
    shares = [slice(first, None, tasks) for first in range(tasks)]
    wave = tasks if at_once == workers.slots else at_once  # more would fill every slot, and the memory
    for start in range(0, tasks, wave):
        yield from workers.map(_run, job, shares[start : start + wave])


def _run(job: Job, share: slice) -> list[int]:
    """Each quotient's homomorphisms that send its pinned vertex to one share of the roots."""
    given, layout = job
    scratch = Scratch._make(np.zeros(*layout[name]) for name in Scratch._fields)
    totals = np.zeros((len(given.terms) + 1, WIDE_WORDS), np.uint64)
    roots = given.roots[share].copy()
    sum_over_roots(
        given.graph, given.sides, given.fixed, given.program, given.terms, roots, scratch, totals, stop_flag()
    )
    check_stop()
    return [int.from_bytes(total.tobytes(), sys.byteorder) for total in totals[:-1]]
