"""The figures of a network against its random variants: significance and robustness."""

from __future__ import annotations

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter

from motifkit.plots.shapes import PatternAxis
from motifkit.plots.style import BLUE, GRAY, INK, VERMILION, add_legend, drawing, plain, series_style
from motifkit.profiles import Profile, patterns_of
from motifkit.runtime.files import PathLike

_MOST_LINEAR = 100  # a larger z would flatten the other bars


def plot_significance(profile: Profile, table: pd.DataFrame, level: float, path: PathLike | None) -> Figure:
    """Each pattern's ratio and z as bars, colored where q is at most ``level``."""
    axis = PatternAxis(profile.rows, profile.directed)
    colors = np.where(table.q > level, "#BDBDBD", np.where(table.ratio > 0, VERMILION, BLUE))
    with drawing(axis.width, axis.height(stacked=2) + 0.3, path, profile.sources) as figure:
        panels = axis.panels(figure, stacked=2)
        for span, plots in panels:
            for axes, column in zip(plots, ("ratio", "z"), strict=True):
                values = table[column].to_numpy()[span]
                if axis.crowded:
                    axes.vlines(span, 0, values, list(colors[span]), lw=0.5, rasterized=True)
                else:
                    axes.bar(span, values, 0.7, color=colors[span], lw=0, zorder=2)
                axes.axhline(0, color=INK, lw=0.6, zorder=3)
                axes.set_ylabel(column)
                if np.nanmax(np.abs(table[column]), initial=0) > _MOST_LINEAR:
                    axes.set_yscale("symlog", linthresh=1, linscale=0.5)
                # Where the rewirings all agree, any other count is infinitely many deviations away.
                for x in np.array(span)[np.isnan(values) & (not axis.crowded)]:
                    axes.text(x, 0, "∞" if table.ratio[x] > 0 else "−∞", ha="center", va="bottom")
        panels[0][1][0].set_title(f"{plain(profile.network)} against {profile.null}")
        labels = [f"more (q ≤ {level})", f"fewer (q ≤ {level})", "not significant"]
        add_legend(figure, [Patch(color=color) for color in (VERMILION, BLUE, "#BDBDBD")], labels)
    return figure


def plot_robustness(profile: Profile, samples: pd.DataFrame, distance: str, path: PathLike | None) -> Figure:
    """The mean distance at each coverage with one standard deviation, and every replicate as a dot."""
    with drawing(6, 3.8, path, profile.sources) as figure:
        axes = figure.subplots()
        for index, (removed, part) in enumerate(samples.dropna(subset="distance").groupby("removed")):
            style = series_style(index)
            sns.lineplot(
                part,
                x="coverage",
                y="distance",
                errorbar="sd",
                legend=False,
                label=f"{removed} removed",
                ax=axes,
                **style,
            )
            axes.scatter(
                part.coverage,
                part.distance,
                6,
                style["color"],
                marker=style["marker"],
                alpha=0.5,
                linewidths=0,
            )
        noise = samples.groupby("coverage").noise.mean()
        if (noise > 0).any():
            axes.plot(noise.index, noise, ":", marker="_", color=GRAY, label="counting error alone")
        if axes.lines:
            add_legend(figure, *axes.get_legend_handles_labels())
        axes.invert_xaxis()
        axes.xaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:g}%"))
        axes.set_xticks(noise.index[:: 1 + len(noise) // 11])
        axes.set(xlabel="coverage", ylabel=f"{distance} distance from the whole network", ylim=(0, None))
        axes.set_title(f"{plain(profile.network)}: {patterns_of(profile)}, mean ± SD")
        axes.grid(axis="y")
    return figure
