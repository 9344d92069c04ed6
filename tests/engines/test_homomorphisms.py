import math
import pickle
import random
import re
import subprocess
import sys
import threading
import time
import tracemalloc
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass, field

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import network_of, reference_counts, reference_network, small_graphs, vf2_copies

import motifkit
import treelets
from motifkit import MotifkitError
from motifkit.engines.homomorphisms import counting, engine
from motifkit.engines.homomorphisms.bounds import bound
from motifkit.engines.homomorphisms.engine import count_trees, predicted_seconds
from motifkit.engines.homomorphisms.expressions import ONES, ROOT, Dot, Link
from motifkit.engines.homomorphisms.plan import plan_for
from motifkit.engines.homomorphisms.quotients import MAX_K, expand
from motifkit.network import Network, build_network
from motifkit.runtime.memory import parse_size
from motifkit.runtime.workers import Stopped, Threads, run_task
from treelets import Treelet

TREES = {k: list(treelets.generate(k)) for k in range(1, MAX_K + 1)}
EVERY_TREE = [tree for trees in TREES.values() for tree in trees]
PATH, STAR = TREES[9][0], TREES[9][-1]


def exact(graph, trees=TREES[9], workers=None, memory=10**10):
    network = network_of(graph) if isinstance(graph, nx.Graph) else graph
    return count_trees(network, trees, workers or Threads(1), memory)


def complete_bipartite(a, b):
    first, second = np.divmod(np.arange(a * b), b)
    return build_network("bipartite", [f"p{i:07}" for i in range(a + b)], first, a + second)


def copies_in_complete_bipartite(tree, a, b):
    even = sum(int(depth) % 2 == 0 for depth in tree.name[1:])
    sides = [(even, tree.k - even), (tree.k - even, even)]
    return sum(math.perm(a, i) * math.perm(b, j) for i, j in sides) // tree.automorphisms


@pytest.fixture(scope="module")
def hubs():
    return network_of(nx.powerlaw_cluster_graph(1500, 4, 0.5, seed=1))


@dataclass
class Remote:
    """Workers that pickle all they get, as a cluster does, and note how many tasks could run at once."""

    slots: int
    overlaps: list = field(default_factory=list)

    def map(self, function, shared, items, *, ahead=4):
        function, shared, items = pickle.loads(pickle.dumps((function, shared, items)))
        self.overlaps.append(min(self.slots, len(items)))
        yield from (function(shared, item) for item in items)


def needed_memory(network, trees=TREES[9]):
    with pytest.raises(MotifkitError, match="--method color-coding") as refusal:
        exact(network, trees, memory=1000)
    return int(1.01 * parse_size(re.search("needs (.*) of memory", str(refusal.value))[1]))


def test_quotients_are_the_connected_graphs_of_up_to_eight_edges():
    quotients, _ = expand(EVERY_TREE)
    by_edges = Counter(map(len, quotients))
    assert [by_edges[edges] for edges in range(9)] == [1, 1, 1, 3, 5, 12, 30, 79, 227]  # OEIS A002905


@given(small_graphs(high=10), st.integers(2, 9))
def test_profiles_equal_brute_force(graph, k):
    assert exact(graph, TREES[k]) == [vf2_copies(graph, tree.edges) for tree in TREES[k]]


def test_each_tree_alone_and_all_sizes_together_equal_brute_force():
    # The plan differs with the set of trees. The graph has twins, leaves and a vertex without partners.
    graph = nx.gnp_random_graph(8, 0.55, seed=2)
    graph.add_edges_from([(0, 8), (0, 9), (1, 10), (2, 10), (1, 11), (2, 11)])
    graph.add_node(12)
    expected = [13] + [vf2_copies(graph, tree.edges) for tree in EVERY_TREE[1:]]
    assert exact(graph, EVERY_TREE) == expected
    assert [exact(graph, [tree])[0] for tree in EVERY_TREE] == expected


def test_a_sparse_graph_whose_balls_stay_small_equals_brute_force():
    graph = nx.cycle_graph(150)
    graph.add_edges_from((v, v + step) for v in range(0, 140, 10) for step in (2, 3, 7))
    graph.add_edges_from([(1, 3), (1, 4)])
    assert exact(graph) == [vf2_copies(graph, tree.edges) for tree in TREES[9]]


def test_counts_do_not_depend_on_the_numbering_or_on_the_other_trees():
    graph = nx.powerlaw_cluster_graph(400, 8, 0.7, seed=3)
    assert max(degree for _, degree in graph.degree) > 128  # more than two words of neighbors
    shuffled = nx.empty_graph(random.Random(0).sample(range(400), 400))
    shuffled.add_edges_from(graph.edges)
    assert [exact(shuffled, [tree])[0] for tree in TREES[9][::6]] == exact(graph)[::6]


@pytest.mark.parametrize("n", [1, 2, 8, 9, 64, 65, 66, 140])
def test_complete_graphs_match_the_closed_form(n):
    counts = exact(nx.complete_graph(n), EVERY_TREE)
    assert counts == [math.perm(n, tree.k) // tree.automorphisms for tree in EVERY_TREE]
    assert all(type(count) is int for count in counts)


@pytest.mark.parametrize(("a", "b"), [(1, 300_000), (3, 5000), (300, 900)])
def test_counts_far_past_64_bits_are_exact(a, b):
    expected = [copies_in_complete_bipartite(tree, a, b) for tree in TREES[9]]
    assert max(expected) > 2**72
    assert exact(complete_bipartite(a, b)) == expected


@pytest.mark.parametrize(
    ("name", "k"),
    [*((name, k) for name in ("ecoli", "yeast-apms", "yeast-lc") for k in (5, 8, 9)), ("worm", 9)],
)
def test_real_networks_match_the_reference(shared, name, k):
    counts = exact(motifkit.read_network(reference_network(shared, name)), TREES[k], Threads(2))
    reference = reference_counts(shared, name, k)
    expected = [reference[tree.name] for tree in TREES[k]]
    assert counts == (expected if k == 5 else pytest.approx(expected, rel=1e-9))


def test_nothing_to_count():
    assert exact(nx.path_graph(3), []) == []
    assert exact(nx.empty_graph(0), EVERY_TREE) == [0] * len(EVERY_TREE)
    assert exact(nx.empty_graph(4), EVERY_TREE[:3]) == [4, 0, 0]


def test_threads_and_remote_workers_give_equal_counts(hubs):
    remote = Remote(5)
    assert exact(hubs) == exact(hubs, workers=Threads(3)) == exact(hubs, workers=remote)
    assert remote.overlaps == [5]


def test_tight_memory_runs_fewer_tasks_at_once(hubs):
    remote = Remote(8)
    assert exact(hubs, workers=remote, memory=needed_memory(hubs)) == exact(hubs)
    assert max(remote.overlaps) == 1


@pytest.mark.parametrize("k", [3, 6, 9])
@pytest.mark.parametrize("shape", ["sparse", "dense"])
def test_the_memory_that_a_refusal_names_is_enough(shape, k):
    network = network_of(nx.grid_2d_graph(70, 70) if shape == "sparse" else nx.caveman_graph(20, 50))
    memory, expected = needed_memory(network, TREES[k]), exact(network, TREES[k])
    tracemalloc.start()
    try:
        assert exact(network, TREES[k], Threads(4), memory) == expected
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert memory / 3 < peak <= memory


def test_progress_reaches_the_end(hubs, monkeypatch):
    reports = []
    monkeypatch.setattr(
        counting, "progress", contextmanager(lambda title: iter([lambda *step: reports.append(step)]))
    )
    exact(hubs, workers=Threads(3))
    assert len(reports) >= 3
    assert reports == [(done + 1, len(reports)) for done in range(len(reports))]


def test_the_stop_flag_ends_a_kernel_that_would_run_for_minutes():
    network = build_network("clique", [str(i) for i in range(700)], *np.triu_indices(700, 1))
    stop = np.zeros(1, np.uint8)

    class OneLongTask(Remote):
        def map(self, function, shared, items, *, ahead=4):
            threading.Timer(0.1, stop.fill, [1]).start()
            yield run_task(stop, function, shared, slice(None))

    exact(nx.path_graph(9))  # compile first
    started = time.thread_time()
    with pytest.raises(Stopped):
        exact(network, workers=OneLongTask(1))
    assert time.thread_time() - started < predicted_seconds(network, TREES[9]) / 10


def test_a_run_that_is_too_long_is_refused_unless_there_are_enough_workers(hubs, monkeypatch):
    monkeypatch.setattr(engine, "_LONGEST_RUN", predicted_seconds(hubs, TREES[9]) / 2)
    with pytest.raises(MotifkitError, match=r"would take about .* --method color-coding"):
        exact(hubs)
    assert all(exact(hubs, workers=Remote(3)))


def naive_vector(vector, adjacency, root):
    if vector is ONES or vector is ROOT:
        return np.ones_like(adjacency[0]) if vector is ONES else np.eye(len(adjacency), dtype=int)[root]
    operands = [naive_vector(operand, adjacency, root) for operand in vector.operands]
    if vector.link is None:
        return operands[0] * operands[1]
    common = (adjacency * adjacency[root]) @ adjacency
    weights = {
        Link.EDGE: adjacency,
        Link.TRIANGLE: adjacency * (adjacency @ adjacency),
        Link.FAN: adjacency * common,
        Link.DOUBLE_FAN: adjacency * common**2,
        Link.SQUARE: common**2,
    }
    return weights[vector.link] @ operands[0]


@pytest.mark.parametrize(
    "graph",
    [nx.complete_graph(12), nx.star_graph(20), nx.wheel_graph(20), nx.complete_multipartite_graph(1, 1, 20)],
)
def test_the_bounds_that_rule_out_overflow_hold(graph):
    adjacency = nx.to_numpy_array(graph, dtype=int)
    size = len(graph), int(adjacency.sum()), int(adjacency.sum(axis=0).max())
    for factor in plan_for(TREES[9]).factors:
        for vector in factor.operands if isinstance(factor, Dot) else [factor]:
            entry, total = bound(vector, *size)
            for root in (0, len(graph) - 1):
                values = naive_vector(vector, adjacency, root)
                assert values.max() <= entry and values.sum() <= total


def test_a_hub_too_large_for_the_arithmetic_is_refused():
    leaves = 3_000_000  # its cube passes 64 bits
    indptr = np.concatenate([[0], np.arange(leaves, 2 * leaves + 1)])
    indices = np.concatenate([np.arange(1, leaves + 1), np.zeros(leaves)]).astype(np.int32)
    star = Network("star", ("hub",) + ("leaf",) * leaves, indptr, indices)
    with pytest.raises(MotifkitError, match=r"hub has 3,000,000 partners.* --method color-coding"):
        exact(star)
    assert predicted_seconds(star, TREES[9]) == math.inf


def test_directed_networks_and_large_trees_are_refused():
    directed, large = network_of(nx.path_graph(4, nx.DiGraph)), [Treelet.from_networkx(nx.path_graph(10))]
    with pytest.raises(MotifkitError, match="directed"):
        exact(directed)
    with pytest.raises(MotifkitError, match=r"not 10\. Use --method color-coding"):
        exact(nx.path_graph(12), large)
    assert predicted_seconds(directed, TREES[3]) == math.inf
    assert predicted_seconds(network_of(nx.path_graph(12)), large) == math.inf


def test_predictions_grow_with_k_and_spare_stars_and_twins(hubs):
    seconds = [predicted_seconds(hubs, TREES[k]) for k in range(4, 10)]
    assert seconds == sorted(set(seconds))
    assert predicted_seconds(hubs, [STAR]) == seconds[0] < predicted_seconds(hubs, [PATH]) < seconds[-1]
    assert predicted_seconds(complete_bipartite(1, 50_000), TREES[9]) < 1


@pytest.mark.parametrize("fraction", [0, 0.1, 0.5, 0.99, 1, 2])
def test_a_ceiling_cuts_short_only_predictions_above_it(hubs, fraction):
    whole = predicted_seconds(hubs, TREES[9])
    cut = predicted_seconds(hubs, TREES[9], fraction * whole)
    assert cut == whole if fraction >= 1 else fraction * whole < cut <= whole


def test_predicting_loads_no_compiler():
    code = """
import sys, treelets
from motifkit.engines.homomorphisms.engine import predicted_seconds
from motifkit.network import build_network
assert predicted_seconds(build_network("n", "abc", [0, 1], [1, 2]), list(treelets.generate(9))) > 0
assert not {"numba", "scipy", "pandas"} & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", code], check=True)
