"""The number of locally injective maps, and the draws from them."""

import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from support import network_of, small_graphs

import treelets
from motifkit.engines.sampling import sampler
from motifkit.engines.sampling.plan import make_plan
from motifkit.engines.sampling.sampler import Sampler
from motifkit.runtime.workers import Threads

TREES = [tree for k in range(2, 8) for tree in treelets.generate(k)]


def naive_maps(graph, edges, allowed=lambda vertex, protein: True):
    """Every locally injective map of a tree whose edges are (parent, child), children in rising order."""
    parents = {child: parent for parent, child in edges}
    maps = [(protein,) for protein in graph if allowed(0, protein)]
    for child, parent in sorted(parents.items()):
        beside = [v for v in range(child) if parents.get(v) == parent or parents.get(parent) == v]
        maps = [
            (*one, protein)
            for one in maps
            for protein in graph[one[parent]]
            if allowed(child, protein) and all(one[v] != protein for v in beside)
        ]
    return maps


def urn_of(graph, edges, labels=(), has=None):
    return Sampler(network_of(graph), [make_plan(1 + max(map(max, edges)), edges, labels)], has).urn(0)


def assert_uniform(urn, embeddings, each=40):
    """Each embedding comes up as often as any map should, and nothing else does."""
    draws = int(each * urn.maps)
    seen = Counter(map(tuple, urn.embeddings(draws, 1).tolist()))
    assert seen.keys() == set(embeddings)
    observed, expected = [*seen.values(), draws - seen.total()], [each] * len(seen)
    expected.append(draws - sum(expected))
    assert (
        stats.chisquare(observed[: len(seen) + bool(expected[-1])], list(filter(None, expected))).pvalue
        > 1e-4
    )


@given(small_graphs(4, 8), st.sampled_from(TREES))
def test_the_maps_and_the_accepted_share_equal_enumeration(graph, tree):
    maps, urn = naive_maps(graph, tree.edges), urn_of(graph, tree.edges)
    assert urn.maps == len(maps)
    share = sum(len(set(one)) == tree.k for one in maps) / max(len(maps), 1)
    assert stats.binomtest(urn.accepted(20_000, 0), 20_000, share).pvalue > 1e-5


@pytest.mark.parametrize("name", ["t01", "t0111", "t01212", "t0121211", "t0122122", "t0123123", "t0121212"])
def test_draws_are_uniform_over_the_embeddings(name):
    graph, tree = nx.gnm_random_graph(9, 15, seed=2), treelets.Treelet.from_name(name)
    embeddings = [one for one in naive_maps(graph, tree.edges) if len(set(one)) == tree.k]
    assert_uniform(urn_of(graph, tree.edges), embeddings)


@pytest.mark.parametrize(
    "edges",
    [
        ((0, 1), (1, 2), (0, 3), (3, 4), (0, 5), (5, 6)),
        ((0, 1), (1, 2), (1, 3), (0, 4), (4, 5), (0, 6)),
        # The rivals hang from a vertex that is not the root, so the arc to its parent is left out.
        ((0, 1), (1, 2), (0, 3), (3, 4), (0, 5), (5, 6), (6, 7), (7, 8), (8, 9), (9, 10)),
    ],
)
def test_draws_are_uniform_where_branches_all_want_one_hub(edges):
    graph = nx.Graph(
        [(0, 1), (0, 2), (0, 3), (0, 4), (2, 5), (3, 6), (4, 7), (4, 8), (8, 9), (9, 10), (10, 11)]
    )
    graph.add_edges_from([(11, 12), *((1, leaf) for leaf in range(13, 70))])
    graph = nx.compose(nx.empty_graph(len(graph)), graph)
    maps = naive_maps(graph, edges)
    assert_uniform(urn_of(graph, edges), [one for one in maps if len(set(one)) == len(one)], each=30)


@pytest.mark.parametrize(
    "template", [nx.cycle_graph(3), nx.cycle_graph(5), nx.bull_graph(), nx.house_graph()]
)
def test_draws_of_a_template_with_cycles_are_uniform(template):
    graph = nx.gnm_random_graph(8, 17, seed=1)
    matches = nx.isomorphism.GraphMatcher(graph, template).subgraph_monomorphisms_iter()
    assert_uniform(urn_of(graph, tuple(template.edges)), [tuple(sorted(one, key=one.get)) for one in matches])


@given(small_graphs(5, 8), st.sampled_from(TREES), st.randoms(use_true_random=False))
def test_a_label_keeps_a_vertex_to_the_proteins_that_have_it(graph, tree, random):
    has = {label: np.array([random.random() < 0.7 for _ in graph]) for label in "ab"}
    labels = [random.choice(["", "", "a", "b"]) for _ in range(tree.k)]
    maps = naive_maps(graph, tree.edges, lambda v, protein: not labels[v] or has[labels[v]][protein])
    urn = urn_of(graph, tree.edges, labels, has)
    assert urn.maps == len(maps)
    assert set(map(tuple, urn.embeddings(500, 0).tolist())) <= set(maps)


def test_nothing_cancels_beside_a_giant_hub():
    # The hub's arc outweighs the others by 10^29, and only one of the two stars can take it.
    graph = nx.star_graph(30_000)
    nx.add_star(graph, [30_001, *range(30_002, 30_010), 1])
    edges = ((0, 1), (0, 2), *((1 + leaf % 2, leaf) for leaf in range(3, 19)))
    urn = urn_of(graph, edges)
    assert urn.maps == pytest.approx(2 * math.perm(29_999, 8) * math.factorial(8), rel=1e-12)
    assert urn.accepted(1000, 0) == 1000


def test_threads_that_share_the_tables_make_the_same_ones(monkeypatch):
    network = network_of(nx.powerlaw_cluster_graph(300, 3, 0.3, seed=1))
    plans = [make_plan(9, tree.edges) for tree in treelets.generate(9)]

    def results(threads):
        def one(shared, i):
            return shared.urn(i).maps, shared.urn(i).accepted(500, i)

        return list(Threads(threads).map(one, Sampler(network, plans), range(len(plans))))

    whole = results(1)
    monkeypatch.setattr(sampler, "_BLOCK", 64)
    assert results(4) == whole
