"""Compares networks by their profiles: distances with intervals, and a tree with support."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.cluster.hierarchy import fcluster
from scipy.cluster.hierarchy import linkage as linkage_matrix
from scipy.spatial.distance import squareform

from motifkit.analysis.clustering import LINKAGES, clades, to_newick
from motifkit.analysis.counter import make_counter
from motifkit.analysis.distances import Measure, Table, make_measure
from motifkit.analysis.inputs import (
    Input,
    aligned,
    check_direction,
    read_inputs,
    shared_patterns,
    with_distinct_names,
    with_names,
)
from motifkit.analysis.null_model import with_null
from motifkit.analysis.resampling import ProfileModel
from motifkit.errors import MotifkitError, notice
from motifkit.network import Network
from motifkit.options.checks import whole_number
from motifkit.options.counting import Counting, Options, split_options
from motifkit.profiles import Profile, html_table, patterns_of
from motifkit.runtime.files import PathLike
from motifkit.runtime.pool import open_workers
from motifkit.runtime.progress import progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from motifkit.io.reading import NetworkSource

_DRAWS_AT_ONCE = 50
_MOST_ORDERED = 500  # ordering the leaves takes cubic time


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What ``compare`` found. Every table lists the networks in the order given."""

    profiles: tuple[Profile, ...]
    distances: pd.DataFrame  # square, labeled by network, as are the ends of the intervals
    ci_low: pd.DataFrame
    ci_high: pd.DataFrame
    normalized: pd.DataFrame  # networks by patterns: the vectors that were compared
    linkage: NDArray[np.float64]  # scipy's linkage matrix
    support: NDArray[np.float64]  # for each of its rows, the share of resamples that have that clade
    settings: Mapping[str, Any]  # normalize, distance, linkage, clusters, resamples, confidence, seed

    @property
    def sources(self) -> tuple[str, ...]:
        """The files that were read, which will not be written over."""
        return tuple(source for profile in self.profiles for source in profile.sources)

    @property
    def frequencies(self) -> pd.DataFrame:
        """Networks by patterns: the relative frequencies."""
        counts = np.array([profile.counts for profile in self.profiles])
        return pd.DataFrame(
            counts / counts.sum(axis=1, keepdims=True), self.normalized.index, self.normalized.columns
        )

    @property
    def networks(self) -> pd.DataFrame:
        """Each network's size, degrees and clustering coefficient, which a profile from a table lacks."""
        known = ["proteins", "interactions", "max_degree", "clustering"]
        frame = pd.DataFrame([dict(one.provenance) for one in self.profiles], self.distances.index, known)
        frame = frame.apply(pd.to_numeric, errors="coerce").astype(float)
        ends = 1 if self.profiles[0].directed else 2
        frame.insert(2, "mean_degree", ends * frame.interactions / frame.proteins)
        if frame.proteins.notna().all():
            frame = frame.astype(dict.fromkeys(known[:3], int))
        return (
            frame.assign(cluster=self.clusters(self.settings["clusters"]))
            if self.settings["clusters"]
            else frame
        )

    def clusters(self, number: int) -> pd.Series:
        """Cut the tree into this many clusters (fewer if branches tie), numbered from 1."""
        labels = fcluster(self.linkage, whole_number("clusters", number, 1, len(self.profiles)), "maxclust")
        return pd.Series(pd.factorize(labels)[0] + 1, self.distances.index, name="cluster")

    def newick(self) -> str:
        """The tree, with each clade's support in percent."""
        return to_newick(self.linkage, list(self.distances.index), self.support.tolist())

    def to_frame(self) -> pd.DataFrame:
        """One row per pair: ``network_a network_b distance ci_low ci_high``."""
        names, pairs = self.distances.index, np.triu_indices(len(self.profiles), 1)
        tables = {"distance": self.distances, "ci_low": self.ci_low, "ci_high": self.ci_high}
        columns = {name: table.to_numpy()[pairs] for name, table in tables.items()}
        return pd.DataFrame({"network_a": names[pairs[0]], "network_b": names[pairs[1]], **columns})

    def plot(self, path: PathLike | None = None, *, kind: str = "dendrogram") -> Figure:
        """Draw a ``dendrogram``, ``heatmap``, ``ordination`` or ``distributions``, and save it if asked."""
        from motifkit.report.figures import FIGURES

        if kind not in FIGURES:
            raise MotifkitError(f"kind is one of {', '.join(FIGURES)}, not {kind!r}")
        return FIGURES[kind](self, path)

    def save(self, folder: PathLike, *, figures: bool = True) -> None:
        """Write the tables, the tree, the profiles, the figures and ``report.html`` into a folder."""
        from motifkit.report.folder import save_comparison

        save_comparison(self, folder, figures)

    def __str__(self) -> str:
        first, settings = self.profiles[0], self.settings
        return (
            f"{len(self.profiles)} networks by their {patterns_of(first)}: "
            f"{settings['distance']} distance, {settings['normalize']} normalization"
        )

    def __repr__(self) -> str:
        return f"<Comparison of {self}>"

    def _repr_html_(self) -> str:
        return html_table(
            str(self), self.distances.rename_axis(None), index=True, max_rows=20, number="{:.3f}"
        )


def compare(
    sources: Iterable[NetworkSource | Profile] | Mapping[str, NetworkSource | Profile] | PathLike,
    *,
    k: int | None = None,
    counts: str | None = None,
    directed: bool = False,
    names: Sequence[str] | None = None,
    normalize: str = "frequency",
    distance: str | None = None,
    linkage: str = "average",
    clusters: int | None = None,
    resamples: int = 500,
    replicates: int = 20,
    swaps: int = 30,
    **options: Unpack[Options],
) -> Comparison:
    """Measure the distances between networks, and cluster them.

    ``sources`` is any mix of networks, profiles and files of either, or a mapping from names to them.
    Networks are counted as the profiles were, or else by ``counts``: ``treelets`` (k is 9 by default) or
    ``graphlets`` (4), which may be ``directed``.

    ``normalize`` is ``frequency``, ``log-ratio``, or ``ratio`` against ``replicates`` rewirings of ``swaps``
    steps per interaction. ``distance`` is ``rgf``, ``jensen-shannon``, ``euclidean``, ``cosine`` or
    ``correlation``. Intervals and support come from ``resamples`` draws of the counting error. With
    ``clusters``, the result's ``networks`` and figures show that many flat clusters. See docs/comparing.md.
    """
    reading, counting = split_options(options)
    measure = make_measure(normalize, distance)
    if linkage not in LINKAGES:
        raise MotifkitError(f"--linkage is one of {', '.join(LINKAGES)}, not {linkage!r}")
    resamples = whole_number("resamples", resamples, 20)
    rewiring = whole_number("replicates", replicates, 2), whole_number("swaps", swaps, 1)
    inputs = read_inputs(sources, directed, reading)
    if len(inputs) < 2:
        raise MotifkitError(
            f"compare needs two or more networks or profiles, and got {len(inputs)}. For one, use profile."
        )
    inputs = with_distinct_names(inputs) if names is None else with_names(inputs, names)
    if clusters is not None:
        clusters = whole_number("clusters", clusters, 1, len(inputs))
    profiles = aligned(
        _profiles(inputs, counts, k, directed, counting, rewiring if normalize == "ratio" else None)
    )
    settings = {
        "normalize": normalize,
        "distance": measure.distance,
        "linkage": linkage,
        "clusters": clusters,
        "resamples": resamples,
        "confidence": counting.confidence,
        "seed": counting.seed,
    }
    return _compare_profiles(profiles, measure, settings)


def _profiles(
    inputs: Sequence[Input],
    counts: str | None,
    k: int | None,
    directed: bool,
    counting: Counting,
    rewiring: tuple[int, int] | None,
) -> list[Profile]:
    """Count the networks among the inputs, with a null model if given its replicates and swaps."""
    saved = [one for one in inputs if isinstance(one, Profile)]
    counts, k = shared_patterns(saved, counts, k)
    check_direction(saved, directed if len(saved) < len(inputs) else directed or None)
    if rewiring and (bare := [profile.network for profile in saved if profile.null is None]):
        raise MotifkitError(
            f"--normalize ratio needs rewired networks, and the profile of {bare[0]} has none. Give the "
            "network itself, or a profile from: motifkit significance NETWORK --save-profile FILE.json"
        )
    if len(saved) == len(inputs):
        return saved
    if chosen := [one.network for one in saved if "pattern" in one.rows[0].labels]:
        raise MotifkitError(
            f"{chosen[0]} is a census of chosen patterns. Count the same ones in the networks with census "
            "--pattern, and compare the saved results."
        )
    counter = make_counter(counts, k, directed, counting)
    profiles = []
    with open_workers(counting) as workers, progress("networks") as report:
        for done, one in enumerate(inputs):
            report(done, len(inputs), f"{done + 1} of {len(inputs)}")
            if isinstance(one, Network):
                one = (
                    with_null(counter, one, *rewiring, workers) if rewiring else counter.profile(one, workers)
                )
                if rewiring and one.null and len(one.null.counts) < rewiring[0]:
                    raise KeyboardInterrupt
            profiles.append(one)
    return profiles


def _compare_profiles(
    profiles: Sequence[Profile], measure: Measure, settings: Mapping[str, Any]
) -> Comparison:
    names = pd.Index([profile.network for profile in profiles], name="network")
    models = [ProfileModel(profile, against_null=measure.normalize == "ratio") for profile in profiles]
    values = np.array([model.values for model in models])
    if (flat := np.isnan(measure.between(values, values).diagonal())).any():
        raise MotifkitError(
            f"the {measure.distance} distance is undefined for {names[flat][0]}, whose normalized counts are "
            "all the same. Use --distance euclidean."
        )
    _warn_of_weak_counts(profiles)
    condensed = measure.among(values)
    distances = squareform(condensed)
    tree = linkage_matrix(condensed, settings["linkage"], optimal_ordering=len(names) <= _MOST_ORDERED)
    moves, support = _resample(models, measure, tree, settings)
    # By the triangle inequality, a distance is off by no more than its two profiles are.
    reach = np.array([np.quantile(own + moves, settings["confidence"], axis=1) for own in moves])
    np.fill_diagonal(reach, 0)
    roots = distances ** (1 / measure.power)
    ends = [
        np.where(reach == 0, distances, np.maximum(roots + side * reach, 0) ** measure.power)
        for side in (-1, 1)
    ]
    square, low, high = (pd.DataFrame(table, names, names.rename(None)) for table in (distances, *ends))
    normalized = pd.DataFrame(measure.normalized(values), names, list(profiles[0].names))
    return Comparison(tuple(profiles), square, low, high, normalized, tree, support, settings)


def _resample(
    models: Sequence[ProfileModel], measure: Measure, tree: Table, settings: Mapping[str, Any]
) -> tuple[Table, NDArray[np.float64]]:
    """How far each profile moves in each resample, on the metric scale, and the support of each clade."""
    if all(model.exact for model in models):
        return np.zeros((len(models), 1)), np.ones(len(tree))
    random, resamples = np.random.default_rng(settings["seed"]), settings["resamples"]
    moves, found, trees = [], Counter[int](), 0
    for done in range(0, resamples, _DRAWS_AT_ONCE):
        draws = np.array([model.draw(min(_DRAWS_AT_ONCE, resamples - done), random) for model in models])
        moves.append(
            [measure.between(model.values[None], own)[0] for model, own in zip(models, draws, strict=True)]
        )
        for values in draws.swapaxes(0, 1):
            if np.isfinite(distances := measure.among(values)).all():
                found.update(clades(linkage_matrix(distances, settings["linkage"])))
                trees += 1
    support = np.array([found[clade] for clade in clades(tree)]) / (trees or np.nan)
    return np.concatenate(moves, axis=1) ** (1 / measure.power), support


def _warn_of_weak_counts(profiles: Sequence[Profile]) -> None:
    for profile in profiles:
        if any(row.count and np.isnan(row.stderr) for row in profile.rows):
            notice(
                f"{profile.network} has no error estimate, so its distances have no intervals and the tree "
                "has no support. Count it again with more --colorings, and keep the stderr column."
            )
        if unseen := sum(row.count == 0 and row.ci_high != 0 for row in profile.rows):
            notice(
                f"{profile.network}: {unseen} {profile.kind}s were never seen and count as absent, which can "
                "inflate its distances. Count it with more colorings."
            )
