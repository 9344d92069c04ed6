import errno
import json
import os
import shutil
from pathlib import Path

import networkx as nx
import pytest
from killing import kill_once_saved, saved_runs

import motifkit
from motifkit import MotifkitError
from motifkit.engines.colorcoding.coloring.tables import Engine
from motifkit.runtime import checkpoint

VERSION_1 = Path(__file__).parents[1] / "data" / "checkpoint-v1.json"
COLORS = ("--k", 6, "--method", "color-coding", "--threads", 1)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(nx.karate_club_graph(), "a.txt", data=False)
    nx.write_edgelist(nx.barabasi_albert_graph(60, 2, seed=1), "b.txt", data=False)
    nx.write_edgelist(nx.gnm_random_graph(50, 150, seed=1), "c.txt", data=False)


@pytest.fixture
def colorings(monkeypatch):
    """Counts the colorings that are run, and crashes at the one numbered ``crash``. Every unit is saved."""

    class Seen:
        count, crash, error = 0, None, RuntimeError

    def colorful(engine, colors, real=Engine.colorful):
        Seen.count += 1
        if Seen.count == Seen.crash:
            raise Seen.error
        return real(engine, colors)

    monkeypatch.setattr(Engine, "colorful", colorful)
    monkeypatch.setattr(checkpoint.Entry, "due", lambda entry: entry.path is not None)
    monkeypatch.setattr(os, "fsync", lambda file: None)
    monkeypatch.setattr("motifkit.engines.colorcoding.estimate.placement._CHUNK_SECONDS", 1e-9)
    return Seen


def test_a_run_killed_with_sigkill_resumes_to_the_result_of_an_unbroken_one(cli):
    command = ("profile", "a.txt", *COLORS, "--colorings", 4000)
    unbroken = cli(*command)
    kill_once_saved(command, "run.json")
    assert 0 < saved_runs("run.json")[0]["state"]["tally"]["units"] < 4000
    resumed = cli(*command, "--checkpoint", "run.json")
    assert "resuming from run.json" in resumed.err
    assert resumed.out == unbroken.out != ""


@pytest.mark.parametrize("error", [RuntimeError, KeyboardInterrupt])
@pytest.mark.parametrize("crash", [20, 40, 300])  # in the pilot, in the first block, and in a later one
def test_the_stopping_rule_ends_a_resumed_run_where_it_ends_an_unbroken_one(colorings, crash, error):
    options = {"k": 7, "method": "color-coding", "error": 0.04, "threads": 1}
    unbroken = motifkit.profile("a.txt", **options)
    total = unbroken.provenance["colorings"]
    assert unbroken.provenance["independent"] < total / 40  # it turned to blocks
    colorings.count, colorings.crash, colorings.error = 0, crash, error
    if error is KeyboardInterrupt:
        assert motifkit.profile("a.txt", checkpoint="run.json", **options).partial
    else:
        with pytest.raises(error):
            motifkit.profile("a.txt", checkpoint="run.json", **options)
    resumed = motifkit.profile("a.txt", checkpoint="run.json", **options)
    assert resumed.rows == unbroken.rows
    assert resumed.provenance["colorings"] == total


def test_a_finished_run_is_not_repeated_and_a_tighter_error_continues_it(colorings):
    options = {"k": 6, "method": "color-coding", "threads": 1}
    loose = motifkit.profile("a.txt", error=0.15, checkpoint="run.json", **options)
    colorings.count = 0
    assert motifkit.profile("a.txt", error=0.15, checkpoint="run.json", **options).rows == loose.rows
    assert colorings.count == 0
    tight = motifkit.profile("a.txt", error=0.08, checkpoint="run.json", **options)
    added = tight.provenance["colorings"] - loose.provenance["colorings"]
    assert 0 < added <= colorings.count <= added + 3  # a few run ahead
    assert tight.rows == motifkit.profile("a.txt", error=0.08, **options).rows


def test_counts_per_protein_resume(colorings):
    options = {"k": 5, "colorings": 30, "per_protein": True, "threads": 1}
    colorings.crash = 12
    with pytest.raises(RuntimeError):
        motifkit.profile("a.txt", checkpoint="run.json", **options)
    resumed = motifkit.profile("a.txt", checkpoint="run.json", **options)
    assert resumed.per_protein.equals(motifkit.profile("a.txt", **options).per_protein)


@pytest.mark.parametrize("command", ["profile", "compare"])
def test_several_networks_share_one_file(cli, colorings, command):
    command = (command, "a.txt", "b.txt", "c.txt", *COLORS, "--colorings", 40)
    unbroken = cli(*command)
    colorings.count, colorings.crash = 0, 51
    with pytest.raises(RuntimeError):
        cli(*command, "--checkpoint", "run.json")
    assert [run["state"]["tally"]["units"] for run in saved_runs("run.json")] == [40, 10]
    colorings.count, colorings.crash = 0, None
    assert cli(*command, "--checkpoint", "run.json").out == unbroken.out != ""
    assert colorings.count == 70
    assert cli("profile", "c.txt", *command[4:], "--checkpoint", "run.json").status == 0
    assert colorings.count == 70
    assert len(saved_runs("run.json")) == 3


def test_a_finished_exact_count_is_kept(cli, monkeypatch):
    command = ("profile", "a.txt", "--k", 5, "--method", "exact", "--checkpoint", "run.json")
    first = cli(*command)
    monkeypatch.setattr("motifkit.engines.homomorphisms.engine.count_trees", None)
    assert cli(*command).out == first.out != ""


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("profile b.txt --k 6 --colorings 20", "another network"),
        ("profile a.txt --k 5 --colorings 20", "another k"),
        ("profile a.txt --k 6 --colorings 20 --seed 1", "another seed"),
        ("count a.txt path:6 --colorings 20", "another template"),
        ("profile a.txt --k 6 --colorings 10", "another --colorings"),
        ("profile a.txt --k 6 --guarantee", "--guarantee"),
        ("profile a.txt --k 6 --colorings 20 --per-protein p.tsv", "--per-protein"),
    ],
)
def test_the_checkpoint_of_another_run_is_refused_and_kept(cli, command, cause):
    cli("profile", "a.txt", "--k", 6, "--colorings", 20, "--checkpoint", "run.json")
    before = Path("run.json").read_bytes()
    outcome = cli(*command.split(), "--checkpoint", "run.json")
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
    assert Path("run.json").read_bytes() == before


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: text[: len(text) // 2], "is damaged"),
        (lambda text: text.replace('"units": 20', '"units": 21'), "is damaged"),
        (lambda text: text.replace('"version": 1', '"version": 3'), "newer motifkit"),
        (lambda text: "my notes", "not a motifkit checkpoint"),
        (lambda text: "[1, 2]", "not a motifkit checkpoint"),
    ],
)
def test_a_file_that_is_no_sound_checkpoint_is_refused_and_kept(spoil, cause):
    Path("run.json").write_text(text := spoil(VERSION_1.read_text()))
    with pytest.raises(MotifkitError, match=cause):
        motifkit.profile("a.txt", k=5, colorings=20, checkpoint="run.json")
    assert Path("run.json").read_text() == text


@pytest.mark.parametrize(
    ("path", "cause"),
    [("a.txt", "is an input"), ("b.txt", "not a motifkit"), ("no/run.json", "does not exist")],
)
def test_a_bad_destination_is_refused_before_the_work(colorings, path, cause):
    with pytest.raises(MotifkitError, match=cause):
        motifkit.profile("a.txt", k=5, colorings=20, checkpoint=path)
    assert colorings.count == 0


def test_a_full_disk_costs_neither_the_earlier_file_nor_the_run(cli, colorings, monkeypatch):
    command = ("profile", "a.txt", *COLORS, "--colorings")
    cli(*command, 10, "--checkpoint", "run.json")
    before, files, unbroken = Path("run.json").read_bytes(), set(os.listdir()), cli(*command, 20)

    def write_half(path, text, **_):
        path.write_bytes(text[: len(text) // 2].encode())
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "write_text", write_half)
    outcome = cli(*command, 20, "--checkpoint", "run.json")
    assert (outcome.status, outcome.out) == (0, unbroken.out)
    assert outcome.err.count("No space left") == 1
    assert cli(*command, 20, "--checkpoint", "new.json").status == 2
    assert (Path("run.json").read_bytes(), set(os.listdir())) == (before, files)


def test_a_version_1_file_resumes(colorings):
    shutil.copy(VERSION_1, "run.json")
    sums = json.loads(VERSION_1.read_text())["runs"][0]["state"]["tally"]["sums"]
    stored = motifkit.profile("a.txt", k=5, colorings=20, checkpoint="run.json")
    assert [row.count for row in stored.rows[:2]] == [total / 20 for (total,) in sums[:2]]
    assert colorings.count == 0
    assert motifkit.profile("a.txt", k=5, colorings=25, checkpoint="run.json").provenance["colorings"] == 25
    assert colorings.count == 5
