"""gcd, gdda, netemd and netdis in compare and contrast."""

import csv
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.stats import spearmanr
from support import network_of, reference_network

import motifkit

DISTANCES = ["gcd", "gdda", "netemd", "netdis"]
GRAPHS = {
    **{f"grown{seed}": nx.barabasi_albert_graph(400, 4, seed=seed) for seed in range(3)},
    **{f"near{seed}": nx.random_geometric_graph(400, 0.085, seed=seed) for seed in range(3)},
}
NETWORKS = [network_of(graph, name) for name, graph in GRAPHS.items()]


@pytest.fixture
def files(tmp_path):
    for name, graph in GRAPHS.items():
        nx.write_edgelist(graph, tmp_path / f"{name}.tsv", data=False, delimiter="\t")
    return [tmp_path / f"{name}.tsv" for name in GRAPHS]


def test_gcd_equals_its_definition_by_scipy():
    def correlations(network):
        counts = motifkit.orbits(network).set_index("protein").drop(columns=["o3", "o12", "o13", "o14"])
        return spearmanr(np.vstack([counts, np.ones(11)])).statistic[np.triu_indices(11, 1)]

    result = motifkit.compare(NETWORKS[2:4], distance="gcd")
    expected = np.linalg.norm(correlations(NETWORKS[2]) - correlations(NETWORKS[3]))
    assert result.distances.iloc[0, 1] == pytest.approx(expected)
    assert result.ci_low.equals(result.ci_high)


@pytest.mark.parametrize("distance", DISTANCES)
def test_two_models_make_two_stable_clades_and_a_contrast(distance):
    options = {"distance": distance}
    if distance == "netdis":
        options["reference"] = nx.gnm_random_graph(200, 600, seed=0)
    result = motifkit.compare(NETWORKS, stability=3, **options)
    assert result.clusters(2).tolist() == [1, 1, 1, 2, 2, 2]
    assert result.clades[result.clades["size"] == 3].stability.tolist() == [1, 1]
    assert (result.networks.hub_move > 0).all() and result.baselines.r2.notna().all()
    drivers = result.explain(list(GRAPHS)[:3], patterns=100).to_frame()
    assert drivers.share.sum() == pytest.approx(1) and drivers.proteins[0]
    labels = pd.DataFrame({"network": list(GRAPHS), "model": [name[:-1] for name in GRAPHS]})
    row = motifkit.contrast(NETWORKS, metadata=labels, by="model", **options).to_frame().iloc[0]
    assert row.r2 > 0.5 and row.p == pytest.approx(0.1, abs=0.02)  # the least that six networks allow


@pytest.mark.parametrize("distance", DISTANCES)
def test_saved_profiles_give_the_same_result_and_serve_only_their_distance(cli, files, tmp_path, distance):
    saved, flags = tmp_path / "saved.json", ("--distance", distance, "--stability", 2, "--intervals")
    first = cli("compare", *files[2:5], *flags, "--save-profiles", saved)
    assert first.status == 0 and len(first.rows) == 3 and float(first.rows[0]["thinned_high"]) > 0
    assert cli("compare", saved, *flags).out == first.out
    assert cli("compare", saved, files[0], "--distance", distance).status == 0
    other = DISTANCES[DISTANCES.index(distance) - 1]
    refused = cli("compare", saved, "--distance", other)
    assert refused.status == 2 and f"--distance {other} --save-profiles" in refused.err


def test_the_report_names_the_distance_and_its_orbits(cli, files, tmp_path):
    done = cli("compare", *files[2:5], "--distance", "gdda", "--stability", 2, "-o", tmp_path / "out")
    assert done.status == 0
    page = (tmp_path / "out/report.html").read_text()
    assert "73 orbits of up to 5 vertices were counted exactly" in page and "normalized to" not in page
    assert pd.read_csv(tmp_path / "out/drivers.tsv", sep="\t").pattern.str.fullmatch(r"o\d+").all()
    assert cli("compare", tmp_path / "out/profiles", "--distance", "gdda").out == done.out


def test_the_command_gives_the_published_distances(cli, shared):
    folder = shared / "networks/netdist"
    with open(folder / "published.tsv") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["measure"] == "netdis-reference"]
    files = [folder / f"{name}.tsv" for name in ("EBV", "ECL", "HSV-1", "KSHV", "VZV")]
    done = cli(
        "compare", *files, "--distance", "netdis", "--reference", folder / "ER_1250_10_1.tsv", "--k", 3
    )
    found = {row["network"]: row for row in done.rows}
    pairs = [(float(found[r["network_a"]][r["network_b"]]), float(r["value"])) for r in rows if r["k"] == "3"]
    assert len(pairs) == 10 and np.allclose(*np.transpose(pairs), rtol=0, atol=1e-7)


@pytest.mark.parametrize("distance", DISTANCES[:3])
def test_networks_with_constant_orbits_have_a_distance_and_a_report(tmp_path, distance):
    pairs = nx.Graph([(0, 1), (2, 3)])
    result = motifkit.compare(
        {"pairs": pairs, "ring": nx.cycle_graph(9), "one": nx.path_graph(2)}, distance=distance
    )
    assert np.isfinite(result.distances).all(axis=None) and np.isfinite(result.frequencies).all(axis=None)
    result.save(tmp_path, figures=False)
    assert "nan" not in (tmp_path / "report.html").read_text().lower().split("<body>")[1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"distance": "gcd", "k": 9}, "needs no --k"),
        ({"distance": "gcd", "normalize": "ratio"}, "chooses its own counts"),
        ({"distance": "gdda", "samples": 10}, "counts exactly"),
        ({"distance": "gcd", "reference": NETWORKS[0]}, "is for --distance netdis"),
        ({"reference": NETWORKS[0]}, "is for --distance netdis"),
        ({"distance": "emd"}, "netemd"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(motifkit.MotifkitError, match=message):
        motifkit.compare(NETWORKS, **options)


def test_undefined_distances_and_damaged_files_are_refused(cli, tmp_path):
    with pytest.raises(motifkit.MotifkitError, match="clique has just the graphlets that are expected"):
        motifkit.compare({"clique": nx.complete_graph(8), "other": NETWORKS[0]}, distance="netdis")
    with pytest.raises(motifkit.MotifkitError, match="no interactions"):
        motifkit.compare([network_of(nx.empty_graph(4), "bare"), NETWORKS[0]], distance="gcd")
    motifkit.compare(NETWORKS[:2], distance="gcd", stability=0).save_profiles(path := tmp_path / "saved.json")
    document = json.loads(path.read_text())
    document["profiles"][0]["summaries"]["gcd 4"]["whole"][0]["correlations"].pop()
    path.write_text(json.dumps(document))
    refused = cli("compare", path, "--distance", "gcd")
    assert refused.status == 2 and "damaged" in refused.err


def test_the_reference_is_never_written_over(cli, files):
    before = files[0].read_text()
    done = cli("compare", *files[1:3], "--distance", "netdis", "--reference", files[0], "-o", files[0])
    assert done.status == 2 and files[0].read_text() == before


def test_a_near_tie_that_thinning_decides_is_not_passed_off_as_stable(shared):
    paths = [reference_network(shared, name) for name in ("ecoli", "yeast-apms", "worm")]
    tied = motifkit.compare(paths, distance="gcd", stability=10)
    distances = tied.to_frame().distance
    assert distances.max() < 1.06 * distances.min() and tied.stability[0] == 1
    assert "Do not trust the stability of ecoli + yeast-apms" in tied.thinned.caveats[0]


def test_a_clade_with_a_wide_gap_keeps_its_stability():
    result = motifkit.compare(NETWORKS[1:4], distance="gcd", stability=10)
    assert result.stability[0] == 1 and not result.thinned.caveats
