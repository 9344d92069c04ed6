"""Profiles as overlaid distributions."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator
from numpy.typing import NDArray

from motifkit.errors import MotifkitError
from motifkit.io.output import PathLike
from motifkit.plots.shapes import PatternAxis
from motifkit.plots.style import add_legend, drawing, legend_size, plain, series_style
from motifkit.profiles import Profile


def plot_profiles(profiles: Sequence[Profile], path: PathLike | None = None) -> Figure:
    """Draw profiles of one kind with their intervals, on a log scale, and save the figure if given a path.

    Treelets and graphlets are shown as relative frequencies, and templates as counts.
    """
    rows = {row.name: row for profile in profiles for row in profile.rows}
    if not rows:
        raise MotifkitError("there is nothing to plot: no pattern was found.")
    axis = PatternAxis(list(rows.values()), any(one.directed for one in profiles))
    names = [profile.network + " (partial)" * profile.partial for profile in profiles]
    series = [_values(profile, list(rows)) for profile in profiles]
    several, templates = len(profiles) > 1, profiles[0].kind == "template"
    height = axis.height() + several * legend_size(names, axis.width)[1]
    with drawing(axis.width, height, path, [file for one in profiles for file in one.sources]) as figure:
        panels = axis.panels(figure)
        for span, (axes,) in panels:
            shown = np.concatenate([values[:, span].ravel() for values in series])
            shown = shown[np.isfinite(shown) & (shown > 0)]
            bottom, top = (shown.min() / 2, shown.max() * 2) if len(shown) else (0.1, 1)
            axes.set(yscale="log", ylim=(bottom, top), ylabel="count" if templates else "relative frequency")
            if top / bottom > 100 or (len(panels) > 1 and top / bottom > 10):
                axes.yaxis.set_minor_locator(NullLocator())
            handles = []
            for index, values in enumerate(series):
                value, low, high = values[:, span]
                style = series_style(index) | {"markersize": 4 if len(profiles) < 10 else 2.5, "lw": 0.9}
                style |= {"linestyle": ""} if templates else {"marker": ""} if axis.crowded else {}
                x = np.array(span)
                handles += axes.plot(x, np.where(value > 0, value, np.nan), **style)
                axes.vlines(x, np.maximum(low, bottom), np.minimum(high, top), style["color"], lw=0.9)
                # A log scale has no place for zero, so it is marked on the axis.
                zeros = x[value == 0]
                axes.plot(
                    zeros,
                    np.full(len(zeros), bottom),
                    "v",
                    mfc="white",
                    c=style["color"],
                    ms=4,
                    clip_on=False,
                    in_layout=False,
                )
        zero = any((values[0] == 0).any() for values in series)
        what = "Induced" if profiles[0].kind == "graphlet" else "Non-induced"
        what += f" {profiles[0].kind}s" + (f" of {profiles[0].k} vertices" if profiles[0].k else "")
        panels[0][1][0].set_title(
            what + ("" if several else f" in {plain(names[0])}") + " (▽ none found)" * zero
        )
        if several:
            add_legend(figure, handles, names)
    return figure


def _values(profile: Profile, names: Sequence[str]) -> NDArray[np.float64]:
    """(3, names): the value and the ends of its interval."""
    known = {row.name: (row.count, row.ci_low, row.ci_high) for row in profile.rows}
    absent = np.nan if profile.kind == "template" else 0
    values = np.array([known.get(name, [absent] * 3) for name in names], np.float64).T
    return values if profile.kind == "template" else values / (values[0].sum() or 1)
