import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up import estimated, exact, random_counts
from support import reference_counts

import motifkit
from motifkit.profiles import Null


def shares(counts):
    return [count / sum(counts) for count in counts]


def centered(values):
    return [value - sum(values) / len(values) for value in values]


def naive_rgf(a, b):
    gaps = [
        abs(math.log10((x or 0.5) / sum(a)) - math.log10((y or 0.5) / sum(b))) if x or y else 0
        for x, y in zip(a, b, strict=True)
    ]
    return sum(gaps) / len(gaps)


def naive_jensen_shannon(f, g):
    terms = [
        p * math.log2(2 * p / (p + q)) for pair in zip(f, g, strict=True) for p, q in (pair, pair[::-1]) if p
    ]
    return math.sqrt(max(sum(terms) / 2, 0))


def naive_cosine(f, g):
    return 1 - sum(x * y for x, y in zip(f, g, strict=True)) / math.hypot(*f) / math.hypot(*g)


def naive_distance(normalize, distance, a, b):
    if distance == "rgf":
        return naive_rgf(a, b)
    f, g = (
        shares(counts) if normalize == "frequency" else centered([math.log10(n or 0.5) for n in counts])
        for counts in (a, b)
    )
    if distance == "correlation":
        return naive_cosine(centered(f), centered(g))
    return {"jensen-shannon": naive_jensen_shannon, "euclidean": math.dist, "cosine": naive_cosine}[distance](
        f, g
    )


MEASURES = [("frequency", "rgf"), ("frequency", "jensen-shannon")] + [
    (normalize, distance)
    for normalize in ("frequency", "log-ratio")
    for distance in ("euclidean", "cosine", "correlation")
]
COUNTS = st.lists(st.just(0) | st.integers(1, 10**6) | st.integers(10**20, 10**24), min_size=6, max_size=6)


@given(st.lists(COUNTS.filter(lambda counts: max(counts) > 1.01 * min(counts)), min_size=2, max_size=4))
def test_every_distance_equals_its_formula_zeros_included(table):
    profiles = [exact(f"n{i}", counts) for i, counts in enumerate(table)]
    for normalize, distance in MEASURES:
        matrix = motifkit.compare(profiles, normalize=normalize, distance=distance).distances.to_numpy()
        expected = [[naive_distance(normalize, distance, a, b) for b in table] for a in table]
        assert matrix == pytest.approx(np.array(expected), abs=1e-7)
        assert (matrix == matrix.T).all() and not matrix.diagonal().any()


def test_the_ratio_profile_is_taken_against_the_mean_of_the_rewirings():
    first = replace(exact("a", [30, 6, 9]), null=Null(30, np.array([[8.0, 6, 9], [12, 26, 9]])))
    second = replace(exact("b", [0, 5, 7]), null=Null(30, np.array([[4.0, 5, 7], [4, 5, 7]])))
    result = motifkit.compare([first, second], normalize="ratio")
    ratios = [[20 / 44, -10 / 26, 0], [-4 / 8, 0, 0]]
    assert result.normalized.to_numpy() == pytest.approx(np.array(ratios))
    assert result.distances.a.b == pytest.approx(math.dist(*ratios))
    # The counts are exact, but a mean of two rewirings is not.
    assert result.ci_low.a.b < result.distances.a.b < result.ci_high.a.b


def test_the_published_distances_follow_from_the_reference_counts(shared):
    def reference(name):
        counts = reference_counts(shared, name, 9)
        return exact(name, [counts[tree] for tree in exact(name, [1] * 47).names])

    names = ["ecoli", "yeast-apms", "yeast-lc", "worm", "human"]
    distances = motifkit.compare([reference(name) for name in names]).distances.round(2)
    assert distances.ecoli[["yeast-apms", "yeast-lc", "human"]].tolist() == [0.02, 0.15, 0.18]
    assert distances.worm[names[:3]].tolist() == [0.78, 0.79, 0.65]


@pytest.mark.parametrize("distance", ["rgf", "jensen-shannon", "correlation"])
def test_intervals_hold_the_true_distance_even_where_it_is_zero(distance):
    truths = [random_counts(seed % 3, 11) for seed in range(30)]
    estimates = [estimated(f"n{seed}", counts, 0.02, seed) for seed, counts in enumerate(truths)]
    result = motifkit.compare(estimates, distance=distance, resamples=200)
    pairs = result.to_frame()
    true = np.array([naive_distance("frequency", distance, a, b) for a, b in combinations(truths, 2)])
    held = (pairs.ci_low <= true + 1e-12) & (true <= pairs.ci_high)
    assert held[true < 1e-9].mean() >= 0.95 and held[true > 1e-9].mean() >= 0.95
    assert ((pairs.ci_high - pairs.ci_low) / pairs.distance)[true > 1e-9].max() < 0.3


def width(first, second):
    pair = motifkit.compare([first, second]).to_frame().iloc[0]
    return pair.ci_high - pair.ci_low


def test_intervals_scale_with_the_counting_error_and_vanish_without_it():
    other, counts = exact("b", random_counts(1)), random_counts(0)
    assert width(exact("a", counts), other) == 0
    narrow, wide = (width(estimated("a", counts, error, 0), other) for error in (0.001, 0.01))
    assert wide / narrow == pytest.approx(10, rel=0.1)


def test_error_that_all_rows_share_cancels_where_batches_show_it():
    profile = estimated("a", random_counts(0), 0.001, 0, shared_error=0.05)
    other = exact("b", random_counts(1))
    assert width(profile, other) < width(replace(profile, batches=None), other) / 10


def test_an_unseen_treelet_widens_the_interval_and_is_reported(caplog):
    profile, other = exact("a", [9000, 5000, 0]), exact("b", [9000, 5000, 100])
    unseen = replace(profile.rows[2], count=0.0, ci_high=3000.0, status="unseen")
    pair = motifkit.compare([replace(profile, rows=(*profile.rows[:2], unseen)), other]).to_frame().iloc[0]
    assert pair.ci_low == 0 < pair.distance
    assert "a: 1 treelets were never seen" in caplog.text


def test_counts_of_unknown_error_give_no_interval_and_no_support(caplog):
    profile = exact("a", random_counts(0))
    rows = [
        replace(row, stderr=math.nan, ci_low=0.0, ci_high=math.inf, status="imprecise")
        for row in profile.rows
    ]
    others = [exact(name, random_counts(seed)) for seed, name in enumerate("bc", start=1)]
    result = motifkit.compare([replace(profile, rows=tuple(rows)), *others])
    assert result.to_frame().ci_high.isna().tolist() == [True, True, False]
    assert np.isnan(result.support).all() and "):" in result.newick()
    assert "a has no error estimate" in caplog.text


def test_an_undefined_distance_is_refused():
    with pytest.raises(motifkit.MotifkitError, match="correlation distance is undefined for flat"):
        motifkit.compare([exact("a", [1, 2, 3]), exact("flat", [5, 5, 5])], distance="correlation")
