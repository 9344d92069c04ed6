"""Exact counts of the non-induced copies of any small connected pattern."""

from motifkit.errors import MotifkitError
from motifkit.exact.canonical import graphlet_of
from motifkit.exact.cliques import count_cliques
from motifkit.exact.formulas import NON_INDUCED, Formulas
from motifkit.exact.gtrie import non_induced_trie
from motifkit.exact.names import labels
from motifkit.exact.search import search
from motifkit.network import Network
from motifkit.patterns import MAX_CYCLIC, Pattern
from motifkit.runtime.workers import Workers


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
    return search(network, non_induced_trie(graphlet), workers, f"counting {pattern.name}", remedy)[0]
