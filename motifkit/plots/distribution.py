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
                # Among thousands, only the intervals that reach beyond their dots are worth their time.
                wide = high > low * (1.1 if style.get("rasterized") else 0)
                ends = np.maximum(low, bottom)[wide], np.minimum(high, top)[wide]
                axes.vlines(
                    np.array(span)[wide], *ends, style["color"], lw=0.9, rasterized=style.get("rasterized")
                )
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


def plot_pattern_map(
    profiles: Sequence[Profile], values: NDArray[np.float64], label: str, path: PathLike | None
) -> Figure:
    """Networks by patterns as colors around zero, for more patterns than overlaid lines can show."""
    rows = profiles[0].rows
    # Patterns with like degrees have like counts, so in this order neighbors blend without loss.
    degrees = [sorted(Counter(v for edge in row.edges for v in edge).values(), reverse=True) for row in rows]
    order = sorted(range(len(rows)), key=degrees.__getitem__)
    axis = PatternAxis([rows[place] for place in order], profiles[0].directed, most_panels=1)
    tall, reach = max(1.2, 0.17 * len(profiles)), np.quantile(np.abs(values), 0.99) or 1
    with drawing(axis.width, tall + 2.7, path, [file for one in profiles for file in one.sources]) as figure:
        ((_, (axes,)),) = axis.panels(figure)
        axes.get_gridspec().set_height_ratios([tall, 0.55])  # type: ignore[union-attr]
        limits = axes.get_xlim()
        image = axes.imshow(values[:, order], "RdBu_r", vmin=-reach, vmax=reach, aspect="auto", zorder=3)
        image.set_interpolation("nearest")
        axes.set_yticks(range(len(profiles)), [plain(profile.network) for profile in profiles], size=8)
        axes.set(xlim=limits, frame_on=False)
        axes.grid(False)
        axes.set_title(f"{len(rows):,} {patterns_of(profiles[0])}, by their degrees; some are drawn below")
        figure.colorbar(
            image, ax=axes, location="top", shrink=0.3, aspect=30, anchor=(1, 0), label=label, extend="both"
        )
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
    if axis.crowded:  # lines between thousands of points would fill the plot
        common |= {"linestyle": "", "marker": ".", "markersize": 2, "mew": 0, "rasterized": True}
    elif first.kind == "template":
        common["linestyle"] = ""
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
