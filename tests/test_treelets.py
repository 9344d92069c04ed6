import math
import random

import igraph
import networkx as nx
import pytest

from treelets import Treelet, generate

A000055 = [1, 1, 1, 2, 3, 6, 11, 23, 47, 106, 235, 551, 1301, 3159]


@pytest.mark.parametrize(("k", "expected"), list(enumerate(A000055, start=1)))
def test_listing_matches_oeis_and_cayley(k, expected):
    trees = list(generate(k))
    assert len({tree.name for tree in trees}) == len(trees) == expected
    assert sum(math.factorial(k) // tree.automorphisms for tree in trees) == k ** max(k - 2, 0)


@pytest.mark.parametrize("k", range(2, 12))
def test_order_is_falling_diameter_then_name(k):
    named = [(-nx.diameter(tree), Treelet.from_networkx(tree).name) for tree in nx.nonisomorphic_trees(k)]
    assert [tree.name for tree in generate(k)] == [name for _, name in sorted(named)]


def test_any_labeling_gets_the_same_name_and_igraphs_automorphisms():
    for seed in range(40):
        graph = nx.random_labeled_tree(2 + seed % 19, seed=seed)
        tree = Treelet.from_networkx(graph)
        labels = random.Random(seed).sample("abcdefghijklmnopqrst", len(graph))
        assert Treelet.from_edges((labels[u], labels[v]) for u, v in graph.edges) == tree
        assert Treelet.from_name(tree.name) == tree
        assert nx.is_isomorphic(tree.to_networkx(), graph)
        assert tree.automorphisms == igraph.Graph(edges=tree.edges).count_automorphisms()


def test_the_largest_size_starts_with_the_path():
    assert nx.is_isomorphic(next(generate(20)).to_networkx(), nx.path_graph(20))


@pytest.mark.parametrize("name", ["", "t", "t1", "t02", "t0123", "t010", "path"])
def test_a_malformed_or_uncanonical_name_is_refused(name):
    with pytest.raises(ValueError, match="not a treelet name"):
        Treelet.from_name(name)


@pytest.mark.parametrize(
    "graph", [nx.cycle_graph(4), nx.empty_graph(2), nx.Graph([(0, 1), (1, 2), (2, 0), (3, 4)])]
)
def test_a_graph_that_is_no_tree_is_refused(graph):
    with pytest.raises(ValueError, match="not a tree"):
        Treelet.from_networkx(graph)


def test_the_command_lists_the_path_first_and_the_star_last(cli):
    rows = cli("treelets", "--k", 9).rows
    assert len(rows) == 47
    assert [(row["treelet"], row["automorphisms"]) for row in (rows[0], rows[-1])] == [
        ("t012341234", "2"),
        ("t011111111", "40320"),
    ]
    refused = cli("treelets", "--k", 21)
    assert (refused.status, refused.out) == (2, "")
    assert "1 to 20" in refused.err
