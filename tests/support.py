"""Networks and independent counts for the tests."""

import csv

import igraph
import networkx as nx
from hypothesis import strategies as st

from motifkit.network import build_network


def network_of(graph, name="test"):
    """A networkx graph as a Network whose vertex i is the graph's i-th node."""
    index = {node: i for i, node in enumerate(graph)}
    ends = [[index[edge[side]] for edge in graph.edges] for side in (0, 1)]
    return build_network(name, [f"p{i:07}" for i in range(len(index))], *ends, directed=graph.is_directed())


@st.composite
def small_graphs(draw, low=4, high=11, directed=False):
    density = draw(st.sampled_from([0.2, 0.35, 0.5, 0.7]))
    return nx.gnp_random_graph(draw(st.integers(low, high)), density, draw(st.integers(0, 10**6)), directed)


def vf2_copies(graph, edges):
    """Non-induced copies of a pattern, by igraph's VF2."""
    pattern = igraph.Graph(edges=list(edges))
    embeddings = igraph.Graph.from_networkx(graph).count_subisomorphisms_vf2(pattern)
    return embeddings // pattern.count_automorphisms()


def reference_counts(shared, name, k):
    with open(shared / "reference" / f"{name}.k{k}.tsv") as file:
        return {row["treelet"]: int(row["count"]) for row in csv.DictReader(file, delimiter="\t")}


def reference_network(shared, name):
    return shared / "networks" / ("biogrid/worm.el.xz" if name == "worm" else f"paper/{name}.tsv")
