"""Profiles as overlaid distributions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator
from numpy.typing import NDArray

from motifkit.plots.shapes import PatternAxis
from motifkit.plots.style import GRAY, add_legend, drawing, legend_size, plain, series_style
from motifkit.profiles import Profile, patterns_of
from motifkit.runtime.files import PathLike

Style = dict[str, Any]


def plot_profiles(
    profiles: Sequence[Profile], path: PathLike | None = None, clusters: Sequence[int] | None = None
) -> Figure:
    """Draw profiles of one kind with their intervals, on a log scale, and save the figure if given a path.

    Treelets and graphlets are shown as relative frequencies, and templates as counts. Given each profile's
    cluster, the colors stand for the clusters.
    """
    names = list(dict.fromkeys(name for profile in profiles for name in profile.names))
    series = np.array([_values(profile, names) for profile in profiles])
    label = "count" if profiles[0].kind == "template" else "relative frequency"
    remark = " (▽ none found)" * bool((series[:, 0] == 0).any())
    with _overlay(profiles, clusters, remark, path) as (figure, panels, styles):
        for span, axes in panels:
            shown = series[:, :, span]
            shown = shown[np.isfinite(shown) & (shown > 0)]
            bottom, top = (shown.min() / 2, shown.max() * 2) if len(shown) else (0.1, 1)
            axes.set(yscale="log", ylim=(bottom, top), ylabel=label)
            if top / bottom > 100 or (len(panels) > 1 and top / bottom > 10):
                axes.yaxis.set_minor_locator(NullLocator())
            for (value, low, high), style in zip(series[:, :, span], styles, strict=True):
                axes.plot(span, np.where(value > 0, value, np.nan), **style)
                axes.vlines(span, np.maximum(low, bottom), np.minimum(high, top), style["color"], lw=0.9)
                if len(zeros := np.array(span)[value == 0]):
                    # A log scale has no place for zero, so it is marked on the axis.
                    mark = {
                        "mfc": "white",
                        "c": style["color"],
                        "ms": 4,
                        "clip_on": False,
                        "in_layout": False,
                    }
                    axes.plot(zeros, np.full(len(zeros), bottom), "v", **mark)
    return figure


def plot_ratios(
    profiles: Sequence[Profile],
    ratios: NDArray[np.float64],
    path: PathLike | None,
    clusters: Sequence[int] | None,
) -> Figure:
    """Draw each profile's ratios to its null model. The profiles have the same rows."""
    with _overlay(profiles, clusters, ", against rewired networks", path) as (figure, panels, styles):
        for span, axes in panels:
            axes.axhline(0, color=GRAY, lw=0.6)
            axes.set(ylim=(-1.05, 1.05), ylabel="ratio")
            for values, style in zip(ratios[:, span], styles, strict=True):
                axes.plot(span, values, **style)
    return figure


@contextmanager
def _overlay(
    profiles: Sequence[Profile], clusters: Sequence[int] | None, remark: str, path: PathLike | None
) -> Iterator[tuple[Figure, list[tuple[range, Axes]], list[Style]]]:
    """A figure with its title and legend, its empty panels, and a style for each profile."""
    first, rows = profiles[0], {row.name: row for profile in profiles for row in profile.rows}
    axis = PatternAxis(list(rows.values()), any(one.directed for one in profiles))
    names = [profile.network + " (partial)" * profile.partial for profile in profiles]
    common: Style = {"markersize": 4 if len(profiles) < 10 else 2.5, "lw": 0.9}
    common |= {"linestyle": ""} if first.kind == "template" else {"marker": ""} if axis.crowded else {}
    styles = [style | common for style in _styles(len(profiles), clusters)]
    title = f"{'Induced' if first.kind == 'graphlet' else 'Non-induced'} {patterns_of(first)}"
    title += f" in {plain(names[0])}" if len(names) == 1 else ""
    title += remark + "; colored by cluster" * (clusters is not None)
    height = axis.height() + (len(names) > 1) * legend_size(names, axis.width)[1]
    with drawing(axis.width, height, path, [file for one in profiles for file in one.sources]) as figure:
        panels = [(span, axes) for span, (axes,) in axis.panels(figure)]
        panels[0][1].set_title(title, wrap=True)
        if len(names) > 1:
            add_legend(figure, [Line2D([], [], **style) for style in styles], names)
        yield figure, panels, styles


def _styles(number: int, clusters: Sequence[int] | None) -> Iterator[Style]:
    members = Counter[int]()
    for index in range(number):
        if clusters is None:
            yield series_style(index)
        else:
            yield series_style(members[clusters[index]]) | {
                "color": series_style(clusters[index] - 1)["color"]
            }
            members[clusters[index]] += 1


def _values(profile: Profile, names: Sequence[str]) -> NDArray[np.float64]:
    """(3, names): the value and the ends of its interval."""
    known = {row.name: (row.count, row.ci_low, row.ci_high) for row in profile.rows}
    values = np.array([known.get(name, [np.nan] * 3) for name in names], np.float64).T
    return values if profile.kind == "template" else values / (profile.counts.sum() or 1)
