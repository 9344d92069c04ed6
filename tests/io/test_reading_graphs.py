"""Matrices, adjacency lists, the finer points of graph formats, and objects of other libraries."""

import csv
import io
import json

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from network_files import pairs, reader_in, table, undirected, workbook

from motifkit import MotifkitError, info, read_network

EDGES = [("A", "B"), ("A", "C"), ("A", "D"), ("B", "C")]
GRAPH = nx.Graph(EDGES)
MATRIX = nx.to_pandas_adjacency(GRAPH, dtype=int)


@pytest.fixture
def read(tmp_path):
    return reader_in(tmp_path)


@pytest.mark.parametrize(
    "content",
    [
        MATRIX.to_csv(),
        MATRIX.to_csv(sep="\t", index_label="gene"),
        MATRIX.to_csv(sep=" ", index_label=False, quoting=csv.QUOTE_NONNUMERIC),
        MATRIX.to_csv(index=False),
        MATRIX.iloc[::-1].to_csv(),
        MATRIX.astype(bool).to_csv(),
        (MATRIX / 2).to_csv(sep=";", decimal=","),
        "Table S1\n" + MATRIX.where(np.tri(4, dtype=bool)).to_csv(),
        MATRIX.where(MATRIX > 0).to_csv(index_label="gene"),
        workbook({"s": [[None, *MATRIX], *MATRIX.itertuples()]}),
        "A B C D\nB C\nC\nD\n",
        "D\nC\tA\tB\nA\tB\tC\tD\nB\tA\tC\n",
        "A,B,C,D\nB,C,,\nC,,,\nD,,,\n",
        "A: B, C, D\nB: C\n",
        "protein\tpartners\nA\tB\tC\tD\nB\tC\nC\nD\n",
        json.dumps(nx.adjacency_data(GRAPH)),
        json.dumps([{"source": a, "target": b} for a, b in EDGES]),
        json.dumps(
            {
                "nodes": [{"id": n} for n in "ABCD"],
                "links": [{"source": ord(a) - 65, "target": ord(b) - 65} for a, b in EDGES],
            }
        ),
        json.dumps(
            {
                "elements": [
                    *({"data": {"id": n}} for n in "ABCD"),
                    *({"data": {"source": a, "target": b}} for a, b in EDGES),
                ]
            }
        ),
        '/* x */ strict graph\n{ rankdir=LR; node [shape=box]\n A:n -- {B; "C"} // y\n# z\n'
        ' B -- C; D -- A [label="a -- b"] }',
        'digraph { 0 [label=A] 1 [label="B"] 2 [label=<C>] 3 [label="" + "D"] '
        "subgraph cluster { 3 -> 0 -> 1 -> 2 -> 0 } }",
    ],
    ids=range(21),
)
def test_other_layouts_give_the_same_network(read, content):
    network = read(content)
    assert (pairs(network), network.proteins) == (set(EDGES), tuple("ABCD"))


def test_a_matrix_keeps_its_row_names_directions_and_scores(read):
    text = '"","HLA.A","X7SK","C"\n"HLA-A",0,0.9,0\n"7SK",0,0,0.2\n"C",0,0,0\n'
    assert pairs(read(text, directed=True)) == {("HLA-A", "7SK"), ("7SK", "C")}
    assert read(text, min_score=0.5).proteins == ("7SK", "HLA-A")


def test_a_matrix_that_may_be_something_else_needs_an_option(read):
    assert pairs(read("0 1 1\n1 0 0\n1 0 0\n", format="matrix")) == {("0", "1"), ("0", "2")}
    assert pairs(read("bait,X,Y,Z\nA,0,3,1\nB,2,0,0\n", format="matrix")) == {
        ("A", "Y"),
        ("A", "Z"),
        ("B", "X"),
    }
    distances = pd.DataFrame(abs(np.arange(5) - np.arange(5)[:, None]), [*"ABCDE"], [*"ABCDE"]).to_csv()
    with pytest.raises(MotifkitError, match="distances or correlations"):
        read(distances)
    assert read(distances, min_score=3).interactions == 3


def test_large_matrices_and_adjacency_lists_agree_with_networkx(read):
    graph = nx.relabel_nodes(nx.gnm_random_graph(520, 2000, 1), "P{}".format)
    for text in (nx.to_pandas_adjacency(graph, dtype=int).to_csv(), "\n".join(nx.generate_adjlist(graph))):
        assert read(text).digest == read_network(graph).digest


@pytest.mark.parametrize("domain", ['for="all"', 'for="edge"', ""])
def test_graphml_defaults_and_directions(read, domain):
    text = (
        f'<graphml><key id="w" {domain} attr.name="weight"><default>1</default></key>'
        '<graph edgedefault="undirected"><node id="A"/><node id="?"/><node id="C"/>'
        '<edge source="A" target="?" directed="1"/>'
        '<edge source="A" target="C"><data key="w">0.1</data></edge></graph></graphml>'
    )
    assert pairs(read(text, directed=True)) == {("A", "?"), ("A", "C"), ("C", "A")}
    assert read(text, min_score=0.5).proteins == ("?", "A")


def test_two_mode_pajek_has_one_mode_on_each_side(read):
    assert pairs(read("*Vertices 5 2\n*Matrix\n1 1 0\n0 0 1\n")) == {("1", "3"), ("1", "4"), ("2", "5")}
    with pytest.raises(MotifkitError, match="truncated"):
        read("*Vertices 5 2\n*Matrix\n1 1 0\n")


@pytest.mark.parametrize(
    "make",
    [
        lambda: EDGES,
        lambda: map(set, EDGES),
        lambda: [(*edge, 0.5) for edge in EDGES],
        lambda: [("source", "target"), *EDGES],
        lambda: GRAPH.edges,
        lambda: GRAPH.edges(data=True),
        lambda: np.array(EDGES),
        lambda: MATRIX,
        lambda: MATRIX.iloc[::-1].astype(bool),
        lambda: MATRIX.reset_index(),
        lambda: igraph.Graph.TupleList(EDGES),
        lambda: io.StringIO(table(EDGES)),
        lambda: io.BytesIO(workbook({"s": EDGES})),
    ],
)
def test_objects_give_the_same_network(make):
    network = read_network(make())
    assert (network.digest, network.origin.duplicates) == (read_network(GRAPH).digest, 0)


@pytest.mark.parametrize("n", [3, 4, 9])
def test_arrays_and_igraph_agree_with_networkx(n):
    graph = nx.gnm_random_graph(n, n, 2, directed=True)
    matrix, arcs = nx.to_numpy_array(graph), {(str(u), str(v)) for u, v in graph.edges}
    sources = [matrix, matrix.tolist(), pd.DataFrame(matrix), np.array(graph.edges), list(graph.edges)]
    for source in [*sources, igraph.Graph(n, list(graph.edges), directed=True)]:
        assert pairs(read_network(source, directed=True)) == arcs
        assert info(source)["interactions"].tolist() == [len(undirected(arcs))]


def test_objects_take_filters():
    rows = [("A", "B", 0.9), ("B", "C", 0.2)]
    for source in (
        rows,
        [(a, b, {"weight": w}) for a, b, w in rows],
        igraph.Graph.TupleList(rows, weights=True),
    ):
        assert read_network(source, min_score=0.5).proteins == ("A", "B")


def test_an_open_file_gives_its_name_and_stays_open(tmp_path):
    (tmp_path / "yeast.tsv").write_text("skipped line\nÄ\tB\n", "utf-16")
    with open(tmp_path / "yeast.tsv", encoding="utf-16") as file:
        file.readline()
        network = read_network(file)
        assert (network.name, network.proteins, file.closed) == ("yeast", ("B", "Ä"), False)
    with pytest.raises(MotifkitError, match="cannot be read"):
        read_network(file)
