"""The compiled loops. Vertex numbers and offsets are unsigned, which spares numba's test for negative ones."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifkit.exact.homomorphisms import expressions, plan
from motifkit.exact.homomorphisms.integers import multiply_add, popcount, wide_add, wide_multiply, wide_set
from motifkit.runtime.jit import helper, kernel

# Taken through their modules, so that a change in those renews the compiled code.
Link, Op = expressions.Link, plan.Op

Words = NDArray[np.uint64]
Vertices = NDArray[np.uint32]
Flag = NDArray[np.uint8]

ZERO, ONE = np.uint64(0), np.uint64(1)


class Graph(NamedTuple):
    """A network with its vertices numbered by falling degree."""

    indptr: Words  # (n + 1,)
    indices: Vertices  # (arcs,) ascending within a row
    triangles: Vertices  # (arcs,) on each edge; empty if the plan has no use for them


class Scratch(NamedTuple):
    """One task's working arrays. Those marked * are all zero between uses."""

    registers: Words  # (registers, n)
    factors: Words  # (factors, 2) low and high word
    order: Vertices  # (n + 1,) the vertices by distance from the root, so that each ball is a prefix
    sizes: NDArray[np.int64]  # (farthest ball + 1,)
    seen: Flag  # * (n,)
    dense: Words  # * (n,) a vector by vertex number
    masks: Words  # * (n * words,) for each vertex, one bit for each of the root's neighbors that it touches
    members: Vertices  # (arcs,) the same sets as lists, each in its vertex's row
    filled: Vertices  # * (n,) the lengths of those lists
    common: Vertices  # (max degree + 1,) a count for each of the root's neighbors


@kernel
def count_triangles(graph: Graph, stop: Flag) -> None:
    """Fill ``graph.triangles``, scanning for each edge the neighbors of its end of lower degree."""
    indptr, indices, triangles = graph
    marked = np.zeros(len(indptr), np.uint8)
    reverse = indptr.copy()  # in each row, the next arc to a vertex of lower number
    for u in range(len(indptr) - 1):
        for arc in range(indptr[u], indptr[u + 1]):
            marked[indices[arc]] = 1
        for arc in range(indptr[u], indptr[u + 1]):
            v = indices[arc]
            if v > u:
                common = 0
                for onward in range(indptr[v], indptr[v + 1]):
                    common += marked[indices[onward]]
                triangles[arc] = triangles[reverse[v]] = common
                reverse[v] += ONE
        for arc in range(indptr[u], indptr[u + 1]):
            marked[indices[arc]] = 0
        if stop[0]:
            return


@kernel
def sum_over_roots(
    graph: Graph,
    fixed: Words,
    program: NDArray[np.int64],
    terms: NDArray[np.int64],
    roots: NDArray[np.int64],
    scratch: Scratch,
    totals: Words,
    stop: Flag,
) -> None:
    """Add each term to its wide number in ``totals``, whose one further row is for the running product.

    Each row of ``roots`` is a vertex and the number of times that it counts.
    """
    registers, factors, order, sizes, seen, dense, masks, _, _, _ = scratch
    for index in range(len(roots)):
        root = roots[index, 0]
        _find_balls(graph, root, order, sizes, seen)
        words = 0
        if len(masks):
            words = (sizes[1] + 62) // 64
            _flip_masks(graph, order, sizes[1], masks, words)
        for step in range(len(program)):
            if stop[0]:
                return
            op, target, left, right = program[step, 0], program[step, 1], program[step, 2], program[step, 3]
            size, source_size = sizes[program[step, 4]], sizes[program[step, 5]]
            if op == Op.READ:
                factors[target, 0], factors[target, 1] = fixed[left, root], ZERO
            elif op == Op.DOT:
                low = high = ZERO
                for i in range(size):
                    low, high = multiply_add(low, high, registers[left, i], registers[right, i])
                factors[target, 0], factors[target, 1] = low, high
            elif op == Op.START:
                registers[target, 0] = 1
            elif op == Op.LOAD:
                for i in range(size):
                    registers[target, i] = fixed[left, order[i]]
            elif op == Op.TIMES:
                for i in range(size):
                    registers[target, i] = registers[left, i] * registers[right, i]
            else:
                source, result = registers[left][:source_size], registers[target][:size]
                if right == Link.SQUARE:
                    _square(graph, sizes[1], result, scratch, stop)
                elif source_size < size:
                    _push(graph, order, right, masks, words, source, result, dense)
                else:
                    _pull(graph, order, right, masks, words, source, result, dense, stop)
        if words:
            _flip_masks(graph, order, sizes[1], masks, words)
        running = len(terms)
        for term in range(len(terms)):
            wide_set(totals, running, np.uint64(roots[index, 1]), ZERO)
            for column in range(terms.shape[1]):
                factor = terms[term, column]
                if factor < 0:
                    break
                wide_multiply(totals, running, factors[factor, 0], factors[factor, 1])
            wide_add(totals, term, running)


@helper
def _find_balls(graph: Graph, root: int, order: Vertices, sizes: NDArray[np.int64], seen: Flag) -> None:
    """Search breadth first. Past ball 2, a ball that would be most of the network is taken to be all of it."""
    indptr, indices, _ = graph
    n = len(seen)
    order[0], seen[root], sizes[0] = root, 1, 1
    start, count, arcs = 0, 1, 0
    for ball in range(1, len(sizes)):
        end = count
        for i in range(start, end):
            arcs += np.int64(indptr[order[i] + 1] - indptr[order[i]])
        everything = ball > 2 and 4 * arcs > len(indices)
        if not everything:
            for i in range(start, end):
                for arc in range(indptr[order[i]], indptr[order[i] + 1]):
                    order[count] = v = indices[arc]
                    count += 1 - seen[v]
                    seen[v] = 1
        for i in range(end, count):
            seen[order[i]] = ball + 1
        if everything or 16 * (count - end) > n:
            # In order of degree, rows are read in sequence and their lengths are predictable.
            wanted, count = 0 if everything else ball + 1, end
            for vertex in range(n):
                order[count] = vertex
                count += seen[vertex] == wanted
        for i in range(end, count):
            seen[order[i]] = 1
        start, sizes[ball] = end, count
    for i in range(count):
        seen[order[i]] = 0


@helper
def _flip_masks(graph: Graph, order: Vertices, near: int, masks: Words, words: int) -> None:
    """Set the masks for the root's neighbors ``order[1:near]``, or clear them if they are set."""
    indptr, indices, _ = graph
    for bit in range(near - 1):
        u = order[bit + 1]
        for arc in range(indptr[u], indptr[u + 1]):
            masks[np.uint64(indices[arc] * words + bit // 64)] ^= ONE << np.uint64(bit % 64)


@helper
def _fan(link: int, masks: Words, words: int, u: int, v: int) -> np.uint64:
    """The weight of a FAN or DOUBLE_FAN link."""
    if words == 1:
        common = popcount(masks[u] & masks[v])
    else:
        common = ZERO
        for word in range(words):
            common += popcount(masks[np.uint64(u * words + word)] & masks[np.uint64(v * words + word)])
    return common if link == Link.FAN else common * common


@helper
def _push(
    graph: Graph,
    order: Vertices,
    link: int,
    masks: Words,
    words: int,
    source: Words,
    result: Words,
    dense: Words,
) -> None:
    """Spread along the edges of the source's ball, which all end within the result's."""
    indptr, indices, triangles = graph
    for i in range(len(source)):
        u, value = order[i], source[i]
        if value == 0:
            continue
        if link == Link.EDGE:
            for arc in range(indptr[u], indptr[u + 1]):
                dense[indices[arc]] += value
        elif link == Link.TRIANGLE:
            for arc in range(indptr[u], indptr[u + 1]):
                dense[indices[arc]] += value * triangles[arc]
        else:
            for arc in range(indptr[u], indptr[u + 1]):
                dense[indices[arc]] += value * _fan(link, masks, words, u, indices[arc])
    for i in range(len(result)):
        result[i], dense[order[i]] = dense[order[i]], ZERO


@helper
def _pull(
    graph: Graph,
    order: Vertices,
    link: int,
    masks: Words,
    words: int,
    source: Words,
    result: Words,
    dense: Words,
    stop: Flag,
) -> None:
    """Spread along the edges of the result's ball."""
    indptr, indices, triangles = graph
    for i in range(len(source)):
        dense[order[i]] = source[i]
    for i in range(len(result)):
        u, total = order[i], ZERO
        if link == Link.EDGE:
            for arc in range(indptr[u], indptr[u + 1]):
                total += dense[indices[arc]]
        elif link == Link.TRIANGLE:
            for arc in range(indptr[u], indptr[u + 1]):
                total += dense[indices[arc]] * triangles[arc]
        elif not stop[0]:
            for arc in range(indptr[u], indptr[u + 1]):
                total += dense[indices[arc]] * _fan(link, masks, words, u, indices[arc])
        result[i] = total
    for i in range(len(source)):
        dense[order[i]] = 0


@helper
def _square(graph: Graph, near: int, result: Words, scratch: Scratch, stop: Flag) -> None:
    """Spread ONES by the SQUARE link. Its one pattern, K(3,3) less an edge, has no other source to spread.

    The entry at v sums, over ordered pairs (c, d) of common neighbors of v and the root, the number of common
    neighbors of c and d. Each c in turn joins its neighbors' lists, which then hold the d up to c.
    """
    indptr, indices, _ = graph
    order, dense, members, filled = scratch.order, scratch.dense, scratch.members, scratch.filled
    common = scratch.common
    for c in range(1, near):
        first, last = indptr[order[c]], indptr[order[c] + 1]
        for d in range(c + 1):
            common[d] = 0
        for arc in range(first, last):
            v = indices[arc]
            members[indptr[v] + filled[v]] = c
            filled[v] += 1
            for member in range(indptr[v], indptr[v] + filled[v]):
                common[members[member]] += 1
        for arc in range(first, last):
            v, total = indices[arc], ZERO
            for member in range(indptr[v], indptr[v] + filled[v]):
                total += common[members[member]]
            dense[v] += total + total - common[c]
        if stop[0]:
            return
    for i in range(len(result)):
        result[i], dense[order[i]], filled[order[i]] = dense[order[i]], ZERO, 0
