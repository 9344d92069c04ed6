"""A plan as index arrays, so that the same compiled kernels serve every template.

The ways to put some branches on different arcs out of a protein are a coefficient of the product, over its
arcs, of 1 + the sum of x(branch) * weight(branch, arc). A *state* is a multiset of the branches, numbered in
mixed radix, and a *step* multiplies one more branch in. Branches of one shape are unordered.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifkit.engines.sampling.plan import Plan, Shape

LANES = 8  # proteins in a tile

# The columns of an array of steps, which is sorted by falling target so that it can work in place.
TARGET, SOURCE = 0, 1  # states
SLOT = 2  # the branch's table
CHILD = 3  # which of the vertex's children that branch is

# The columns of ``Program.nodes``.
PLACE, PARENT, FIRST = 0, 1, 2  # of the vertex, of its parent (k for the root) and of its first child
BRANCHES, LEAVES = 3, 4
LOW, HIGH = 5, 6  # its rows of steps
STATES, OFFSET = 7, 8  # how many it has, and how many the nodes before it have


class Program(NamedTuple):
    """How to draw one template."""

    nodes: NDArray[np.int64]  # (vertices with children, 9)
    steps: NDArray[np.int64]  # (steps, 4)
    slots: NDArray[np.int64]  # (k,) the table of the branch in each place
    closing: NDArray[np.int64]  # (edges, 2) places that must interact
    order: NDArray[np.int64]  # (k,) the template's vertex in each place


def make_steps(shape: Shape, slots: Mapping[Shape, int]) -> NDArray[np.int64]:
    """The steps of the product at a shape's root."""
    tables = [slots[branch] for branch in shape.branches]
    steps = _steps(tuple(Counter(tables).values())).copy()
    steps[:, SLOT] = np.array(tables, np.int64)[steps[:, CHILD]]
    return steps


def count_states(steps: NDArray[np.int64]) -> int:
    """The states that some steps go through."""
    return int(steps[0, TARGET]) + 1 if len(steps) else 1


def make_program(
    plan: Plan, slots: Mapping[Shape, int], steps_of: Mapping[Shape, NDArray[np.int64]]
) -> Program:
    """``steps_of`` has the steps of every branch."""
    k = len(plan.order)
    shapes, parents, nodes, parts = [plan.shape], [k], [], []
    low = offset = 0
    for place, shape in enumerate(shapes):
        if shape.children or not place:
            parts.append(steps := steps_of[shape] if place else make_steps(shape, slots))
            leaves, states = shape.leaves, count_states(steps)
            branches = len(shape.children) - leaves
            nodes.append(
                (place, parents[place], len(shapes), branches, leaves, low, low + len(steps), states, offset)
            )
            low, offset = low + len(steps), offset + states
            shapes.extend(shape.children)
            parents.extend([place] * len(shape.children))
    return Program(
        np.array(nodes, np.int64),
        np.concatenate(parts),
        np.array([slots.get(shape, -1) for shape in shapes], np.int64),
        np.array(plan.closing, np.int64).reshape(-1, 2),
        np.array(plan.order, np.int64),
    )


@lru_cache(maxsize=1 << 10)
def _steps(copies: tuple[int, ...]) -> NDArray[np.int64]:
    strides, firsts = np.cumprod([1, *(n + 1 for n in copies)]).tolist(), np.cumsum([0, *copies]).tolist()
    steps = [
        (state, state - stride, 0, first + digit - 1)
        for state in reversed(range(strides[-1]))
        for n, stride, first in zip(copies, strides, firsts, strict=False)
        if (digit := state // stride % (n + 1))
    ]
    return np.array(steps, np.int64).reshape(-1, 4)
