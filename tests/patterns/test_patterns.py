import igraph
import networkx as nx
import pytest
from hypothesis import given
from support import small_graphs

import treelets
from motifkit import MotifkitError
from motifkit.io.templates import read_pattern
from motifkit.patterns.canonical import all_graphlets


@pytest.mark.parametrize(
    ("name", "graph"),
    [
        ("triangle", nx.complete_graph(3)),
        ("cycle:10", nx.cycle_graph(10)),
        ("clique:12", nx.complete_graph(12)),
        ("path:20", nx.path_graph(20)),
        ("star:5", nx.star_graph(4)),
        ("t0111", nx.star_graph(3)),
        ("diamond", nx.diamond_graph()),
        ("g4-3e", nx.diamond_graph()),
        ("bull", nx.bull_graph()),
        ("G21", nx.house_graph()),
        ("wheel", nx.wheel_graph(5)),
    ],
)
def test_a_name_spells_its_graph(name, graph):
    pattern = read_pattern(name)
    assert (pattern.name, pattern.k, pattern.is_tree) == (name, len(graph), nx.is_tree(graph))
    assert nx.is_isomorphic(nx.Graph(pattern.edges), graph)


def test_every_printed_name_reads_back():
    for graphlet in (*all_graphlets(5), *all_graphlets(3, True)):
        assert read_pattern(graphlet.name, directed=graphlet.directed).edges == graphlet.edges
    for tree in treelets.generate(7):
        assert read_pattern(tree.edges).name == read_pattern(tree.name).name == tree.name


@given(small_graphs(2, 10).filter(nx.is_connected))
def test_automorphisms_equal_igraph(graph):
    assert read_pattern(graph).automorphisms == igraph.Graph.from_networkx(graph).count_automorphisms()


def test_a_file_gives_its_name_and_path(tmp_path):
    (path := tmp_path / "paw.tsv").write_text("A\tB\nB\tC\nC\tA\nC\tD\nB\tA\n")
    pattern = read_pattern(path)
    assert (pattern.name, pattern.k, len(pattern.edges), pattern.source) == ("paw", 4, 4, str(path))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("cycle:2", "from 3 to 10"),
        ("cycle:11", "from 3 to 10"),
        ("clique:x", "from 2 to 100"),
        ("no-such-thing", "no such name or file"),
        ("t0131", "motifkit treelets"),
        ("g4-00", "not connected"),
        ("feed-forward-loop", "is directed"),
        ([(0, 1), (2, 3)], "not connected"),
        ([(0, 1), (1, 1)], "self-loop"),
        ([], "empty"),
        ([1, 2], "list of vertex pairs"),
        (nx.wheel_graph(11), "too large"),
    ],
)
def test_a_bad_template_is_refused(source, message):
    with pytest.raises(MotifkitError, match=message):
        read_pattern(source)
