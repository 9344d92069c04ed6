"""Exact counts of the non-induced copies of any small connected pattern."""

from itertools import permutations

import numpy as np

from motifkit.errors import MotifkitError
from motifkit.exact.canonical import Graphlet, all_graphlets, graphlet_of
from motifkit.exact.cliques import count_cliques
from motifkit.exact.formulas import NON_INDUCED, Formulas
from motifkit.exact.gtrie import Trie, induced_trie, non_induced_trie
from motifkit.exact.names import labels
from motifkit.exact.search import estimate_steps, search
from motifkit.network import Network
from motifkit.patterns import MAX_CYCLIC, Pattern
from motifkit.runtime.workers import Workers

_MAX_LISTED = 7  # every graphlet of this many vertices can be listed in a moment
_SHORT_STEPS = 1 << 30


def count_copies(network: Network, pattern: Pattern, workers: Workers) -> int:
    """Count in an undirected network: by formula where there is one, and otherwise by backtracking."""
    if pattern.is_clique:
        return count_cliques(network, pattern.k, workers)
    if pattern.k > MAX_CYCLIC:
        raise MotifkitError(
            f"template {pattern.name} has {pattern.k} vertices, and an exact search takes {MAX_CYCLIC}. "
            "Use --method color-coding."
        )
    graphlet = graphlet_of(pattern.k, pattern.edges)
    if (name := labels(graphlet)["usual_name"]) in NON_INDUCED:
        return Formulas(network, workers).copies(name)
    remedy = "A smaller template or a sparser network (--min-score) is quicker."
    trie, weights = _plan(network, graphlet)
    counts = search(network, trie, workers, f"counting {pattern.name}", remedy)
    return sum(weight * count for weight, count in zip(weights, counts, strict=True))


def _plan(network: Network, graphlet: Graphlet) -> tuple[Trie, list[int]]:
    """The cheaper of two searches, and the copies that each of its finds stands for.

    In a complex, a few proteins hold many copies. A search for the induced subgraphs that hold a copy meets
    those proteins once, where the direct search meets them once for each copy.
    """
    direct = non_induced_trie(graphlet)
    walks = (network.degrees.astype(np.float64) ** (graphlet.k - 1)).sum()  # bounds the direct search
    if graphlet.k <= _MAX_LISTED and walks > _SHORT_STEPS:
        steps = estimate_steps(network, direct)
        if steps > _SHORT_STEPS:
            holders = _supergraphs(graphlet)
            induced = induced_trie(tuple(holders))
            if estimate_steps(network, induced) < steps:
                return induced, list(holders.values())
    return direct, [1]


def _supergraphs(graphlet: Graphlet) -> dict[Graphlet, int]:
    """The undirected graphlets of the same size that hold copies of this one, and how many each holds."""
    k = graphlet.k
    numberings = np.array(list(permutations(range(k))))
    ends = np.sort(numberings[:, np.array(graphlet.edges)])
    copies = np.unique((1 << ends[..., 0] * k + ends[..., 1]).sum(axis=1))  # each as a bit set of edges
    masks = {other: sum(1 << u * k + v for u, v in other.edges) for other in all_graphlets(k)}
    return {other: held for other, mask in masks.items() if (held := int((copies & mask == copies).sum()))}
