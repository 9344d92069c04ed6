"""What a distance is made of: the baselines that explain it, and the patterns that drive it."""

from __future__ import annotations

from collections.abc import Sequence
from textwrap import fill
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator
from numpy.typing import NDArray

from motifkit.plots.shapes import draw_shape, pattern_label
from motifkit.plots.style import BLUE, GRAY, VERMILION, add_legend, drawing
from motifkit.profiles import Row
from motifkit.runtime.files import PathLike


class Cloud(NamedTuple):
    """Pairs of networks, by a baseline's distance and by the comparison's."""

    title: str
    label: str
    x: NDArray[np.float64]
    y: NDArray[np.float64]


def plot_baselines(
    clouds: Sequence[Cloud], label: str, path: PathLike | None, inputs: Sequence[PathLike]
) -> Figure:
    """A scatter plot for each baseline."""
    with drawing(9, 3.1, path, inputs) as figure:
        panels = figure.subplots(1, len(clouds), sharey=True)
        for axes, cloud in zip(panels, clouds, strict=True):
            few = len(cloud.x) < 50
            look = {"s": 22 if few else 7, "alpha": 0.9 if few else 0.4, "rasterized": len(cloud.x) > 2000}
            axes.scatter(cloud.x, cloud.y, color=BLUE, linewidths=0, clip_on=False, **look)
            axes.set(title=cloud.title, xlabel=cloud.label, xlim=(0, 1.05 * cloud.x.max(initial=0) or 1))
        top = max(cloud.y.max(initial=0) for cloud in clouds)
        panels[0].set(ylabel=label, ylim=(0, 1.05 * top or 1))
    return figure


def plot_drivers(
    table: pd.DataFrame,
    rows: Sequence[Row],
    directed: bool,
    sides: tuple[str, str],
    unit: str,
    scale: str,
    path: PathLike | None,
    inputs: Sequence[PathLike],
) -> Figure:
    """Each pattern's shape over its value on both sides. ``table`` has ``share``, ``in_a`` and ``in_b``."""
    n, values = len(rows), table[["in_a", "in_b"]].to_numpy()
    looks: list[dict[str, Any]] = [{"color": VERMILION, "marker": "o"}, {"color": BLUE, "marker": "s"}]
    with drawing(max(6, 1.2 + 1.25 * n), 4.2, path, inputs) as figure:
        grid = figure.add_gridspec(2, n, height_ratios=[1, 2.2])
        for place, (row, share) in enumerate(zip(rows, table.share, strict=True)):
            draw_shape(shape := figure.add_subplot(grid[0, place]), row, directed)
            shape.set_title(f"{100 * share:.2g}%" if share < 0.995 else "100%", loc="center")
        axes = figure.add_subplot(grid[1, :])
        absent = (values == 0) & (scale == "frequency")
        if scale == "frequency":
            # A log scale has no place for zero, so it is marked below all the rest.
            values = np.where(absent, values[~absent].min() / 10, values)
            axes.set_yscale("log")
            if values.max() > 30 * values.min():
                axes.yaxis.set_minor_locator(NullLocator())
        axes.vlines(range(n), values[:, 0], values[:, 1], GRAY, lw=1)
        for side, look in enumerate(looks):
            axes.plot(values[:, side], linestyle="", ms=7, **look)
        for place, side in np.argwhere(absent):
            axes.annotate("none", (place, values[place, side]), (7, -3), textcoords="offset points", size=8)
        axes.set_xticks(range(n), map(pattern_label, rows), size=8, family="DejaVu Sans Mono")
        axes.set(
            xlim=(-0.5, n - 0.5), ylabel="relative frequency" if scale == "frequency" else fill(scale, 26)
        )
        axes.margins(y=0.12)
        axes.grid(axis="y")
        figure.suptitle(f"The {unit}s with the largest shares of the distance", x=0.01, ha="left", size=10)
        add_legend(figure, [Line2D([], [], linestyle="", **look) for look in looks], sides, longest=80)
    return figure
