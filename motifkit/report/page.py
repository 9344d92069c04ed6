"""A comparison as one HTML page that needs no other file and no network."""

from __future__ import annotations

import base64
from collections.abc import Mapping
from importlib.resources import files
from typing import TYPE_CHECKING

import jinja2
import numpy as np
from scipy.cluster.hierarchy import leaves_list

from motifkit.analysis.distances import DISTANCES, NORMALIZATIONS
from motifkit.profiles import Profile, patterns_of
from motifkit.version import __version__

if TYPE_CHECKING:
    from motifkit.analysis.comparison import Comparison

# The title and the format of each column of ``Comparison.networks``.
FACTS = {
    "proteins": ("proteins", "{:,.0f}"),
    "interactions": ("interactions", "{:,.0f}"),
    "mean_degree": ("mean degree", "{:.1f}"),
    "max_degree": ("largest degree", "{:,.0f}"),
    "clustering": ("clustering coefficient", "{:.3f}"),
    "cluster": ("cluster", "{:.0f}"),
}

_MOST_PAIRS = 1000


def report_html(result: Comparison, images: Mapping[str, bytes]) -> str:
    """The page, with these PNG images of the figures in it."""
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["number"] = lambda value, pattern="{:.4f}": (
        "–" if np.isnan(value) else pattern.format(value)
    )
    template = environment.from_string((files(__package__) / "report.html.jinja").read_text(encoding="utf-8"))
    order, facts = leaves_list(result.linkage), result.networks
    pairs = result.to_frame().sort_values("distance", kind="stable")
    return template.render(
        result=result,
        images={kind: base64.b64encode(image).decode() for kind, image in images.items()},
        columns={column: FACTS[column] for column in facts.columns},
        networks=[(facts.iloc[index], _how_counted(result.profiles[index])) for index in order],
        pairs=list(pairs.head(_MOST_PAIRS).itertuples()),
        all_pairs=len(pairs),
        methods=_methods(result),
    )


def _how_counted(profile: Profile) -> str:
    statuses = [row.status for row in profile.rows]
    if set(statuses) == {"exact"}:
        return "exactly"
    colorings = profile.provenance.get("colorings")
    parts = [f"{colorings:,} colorings" if isinstance(colorings, int) else "estimated"]
    reach = np.max(
        [
            max(row.ci_high - row.count, row.count - row.ci_low) / row.count
            for row in profile.rows
            if row.count
        ]
    )
    parts.append(f"within {reach:.1%}" if np.isfinite(reach) else "error unknown")
    parts += [f"{statuses.count(status)} {status}" for status in ("unseen", "partial") if status in statuses]
    return ", ".join(parts)


def _methods(result: Comparison) -> str:
    """A paragraph for a paper, true to what was done."""
    first, settings = result.profiles[0], result.settings
    estimated = sum(any(row.status != "exact" for row in profile.rows) for profile in result.profiles)
    exact = len(result.profiles) - estimated
    how = f"counted exactly in {exact} and estimated by color coding in {estimated} of the"
    if not (exact and estimated):
        how = f"{'counted exactly' if exact else 'estimated by color coding'} in"
    patterns = f"{len(first.rows)} {'directed ' * first.directed}{patterns_of(first)}"
    copies = "Non-induced copies of all" if first.kind == "treelet" else "Induced copies of"
    sentences = [
        f"{copies} {patterns} were {how} {len(result.profiles)} networks.",
        f"Counts were normalized to {NORMALIZATIONS[settings['normalize']]}.",
    ]
    nulls = [profile.null for profile in result.profiles if profile.null and settings["normalize"] == "ratio"]
    if nulls:
        replicates, swaps = _span([len(null.counts) for null in nulls]), _span([null.swaps for null in nulls])
        sentences.append(
            f"Each network was rewired {replicates} times, by {swaps} attempted edge swaps per interaction."
        )
    sentences.append(f"The distance between two networks was {DISTANCES[settings['distance']]}.")
    logarithms = settings["distance"] == "rgf" or settings["normalize"] == "log-ratio"
    if logarithms and not all(profile.counts.all() for profile in result.profiles):
        sentences.append("Under a logarithm, a count of zero was taken as half a copy.")
    sentences.append(f"The networks were clustered with {settings['linkage']} linkage.")
    if estimated or nulls:
        sentences.append(
            f"Conservative {settings['confidence'] * 100:g}% intervals for the distances, and each clade's "
            f"support, came from {settings['resamples']} resamples of the counting error"
            f"{' and of the null means' * bool(nulls)} (seed {settings['seed']})."
        )
    sentences.append(f"The comparison was made with motifkit {__version__}.")
    return " ".join(sentences)


def _span(values: list[int]) -> str:
    return str(values[0]) if len(set(values)) == 1 else f"{min(values)} to {max(values)}"
