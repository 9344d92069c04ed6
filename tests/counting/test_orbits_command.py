import json
import math

import networkx as nx
import numpy as np
import pytest
from scipy import stats
from support import network_of

import motifkit
from motifkit import MotifkitError
from motifkit.counting.orbits import correlations, dependencies
from motifkit.counting.proteins import find_protein
from motifkit.network import build_network
from motifkit.patterns.orbits import all_orbits
from motifkit.plots.orbits import plot_correlations, plot_key


@pytest.fixture
def paw(tmp_path):
    path = tmp_path / "paw.tsv"
    path.write_text("TP53\tMDM2\nTP53\tNA\nMDM2\tNA\nTP53\tEP300\n")
    return path


def touched(row):
    return {name: int(count) for name, count in row.items() if name[0] == "o" and int(count)}


def test_the_command_prints_a_row_for_each_protein(cli, paw):
    rows = {row["protein"]: row for row in cli("orbits", paw).rows}
    assert list(rows["NA"]) == ["protein", *(f"o{i}" for i in range(15))]
    assert touched(rows["TP53"]) == {"o0": 3, "o2": 2, "o3": 1, "o11": 1}
    assert touched(rows["EP300"]) == {"o0": 1, "o1": 2, "o9": 1}
    assert touched(cli("orbits", paw, "--k", 3, "--non-induced").rows[3]) == {
        "o0": 3,
        "o1": 2,
        "o2": 3,
        "o3": 1,
    }


def test_each_graphlets_orbits_add_up_to_its_census():
    network = network_of(nx.powerlaw_cluster_graph(80, 6, 0.6, seed=1))
    sums = motifkit.orbits(network, k=5).sum(numeric_only=True)
    census = {row.name: row.count for row in motifkit.census(network, k=5).rows}
    for orbit in all_orbits()[15:]:
        assert sums[orbit.name] == len(orbit.vertices) * census[orbit.graphlet.name] > 0


def test_a_count_past_64_bits_keeps_every_digit(cli, paw, monkeypatch):
    counts = np.array([[1, 1, 1, 2**70 + 1], *[[0, 0, 0, 1]] * 3], object)
    monkeypatch.setattr("motifkit.counting.orbits.count_orbits", lambda *_, **__: counts)
    assert cli("orbits", paw, "--k", 3).rows[3]["o0"] == str(2**70 + 1)
    assert cli("orbits", paw, "-o", paw.with_suffix(".json"), "--plot", paw.with_suffix(".png")).status == 0
    assert json.loads(paw.with_suffix(".json").read_text())[3]["o0"] == 2**70 + 1
    assert motifkit.orbits(paw, k=3).o1.dtype == np.int64


def test_similar_proteins_follow_the_published_formula(cli, paw):
    rows = cli("orbits", paw, "--k", 3, "--protein", "NA").rows
    assert [row["protein"] for row in rows] == ["MDM2", "EP300", "TP53"]
    weights = [1, *[1 - math.log(2) / math.log(73)] * 3]
    pairs = zip(weights, (2, 1, 0, 1), (1, 2, 0, 0), strict=True)
    distance = sum(w * abs(math.log((u + 1) / (v + 1))) / math.log(max(u, v) + 2) for w, u, v in pairs)
    assert [float(row["similarity"]) for row in rows[:2]] == pytest.approx([1, 1 - distance / sum(weights)])
    published = "1222343343444434654566444574667466656775767655687668695646678668767785664"
    assert "".join(str(dependencies(orbit)) for orbit in all_orbits()) == published


def test_a_list_that_ends_within_a_tie_says_so(cli, paw):
    outcome = cli("orbits", paw, "--protein", "TP53", "--n", 1)
    assert len(outcome.rows) == 1 and "ties with 1 more" in outcome.err


@pytest.mark.parametrize(
    ("name", "hint"),
    [("tp53", "are 'TP53'"), ("MDM3", "are 'MDM2'"), ("P04637", "are 'uniprotkb:P04637'"), ("", "look like")],
)
def test_an_unknown_protein_gets_the_nearest_names(name, hint):
    network = build_network("net", ["MDM2", "TP53", "uniprotkb:P04637"], [0], [1])
    assert find_protein(network, "TP53") == 1
    with pytest.raises(MotifkitError, match=hint):
        find_protein(network, name)


def test_the_plot_shows_spearmans_correlations_and_leaves_out_a_constant_orbit():
    counts = np.vstack([np.random.default_rng(0).integers(0, 4, (3, 30)), np.zeros(30, int)])
    shown = plot_correlations(correlations(counts), "$net$", True, None).axes[0].images[0].get_array()
    assert np.allclose(shown[:3, :3], stats.spearmanr(counts[:3].T).statistic)
    assert shown.mask[3].all()


def test_the_key_numbers_every_orbit():
    assert {int(text.get_text()) for axes in plot_key(None).axes for text in axes.texts} == set(range(73))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--k 6", "from 3 to 5"),
        ("--n 3", "--protein"),
        ("--protein TP54", "'TP53'"),
        ("--memory 100", "Raise --memory"),
        ("--plot out.xyz", "suffix"),
    ],
)
def test_bad_usage_is_explained(cli, paw, arguments, message):
    outcome = cli("orbits", paw, *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
