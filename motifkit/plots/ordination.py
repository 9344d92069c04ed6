"""Networks as points in a plane."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from motifkit.plots.groups import colors, key, markers
from motifkit.plots.style import BLUE, GRAY, add_legend, drawing, plain
from motifkit.runtime.files import PathLike

_MOST_LABELED = 60


def plot_ordination(
    points: NDArray[np.float64],
    shares: NDArray[np.float64],
    label: str,
    groups: pd.DataFrame,
    path: PathLike | None,
    inputs: Sequence[PathLike],
) -> Figure:
    """Principal coordinates. The first column of groups gives the colors, and the second the markers."""
    fills, shapes, entries = [BLUE] * len(points), ["o"] * len(points), []
    if groups.shape[1]:
        first, last = groups.iloc[:, 0], groups.iloc[:, :2].iloc[:, -1]
        fills, shapes = list(colors(groups).iloc[:, 0]), markers(last)
        entries = key(first, fills, shapes)
        if groups.shape[1] > 1:
            entries = key(first, fills, ["o"] * len(points)) + key(last, [GRAY] * len(points), shapes)
    width = 6.5 if len(points) <= 20 else 10
    with drawing(width, 0.7 * width, path, inputs) as figure:
        axes = figure.subplots()
        for (fill, shape), own in pd.DataFrame(points).groupby([np.array(fills), np.array(shapes)]):
            axes.plot(own[0], own[1], color=fill, marker=shape, linestyle="", mec="white", mew=0.5, ms=7)
        axes.margins(0.2)
        axes.set_aspect("equal", adjustable="datalim")
        axes.set(xlabel=f"coordinate 1 ({shares[0]:.0%})", ylabel=f"coordinate 2 ({shares[1]:.0%})")
        axes.set_title(f"Principal coordinates of the {label}")
        if entries:
            add_legend(figure, [mark for mark, _ in entries], [text for _, text in entries])
        if len(points) <= _MOST_LABELED:
            figure.draw_without_rendering()
            _label_points(axes, points, [plain(name, 28) for name in groups.index])
    return figure


def _label_points(axes: Axes, points: NDArray[np.float64], names: Sequence[str]) -> None:
    """Put each name at the nearest place that is free, with a line to its point if that is far."""
    pixels, unit = axes.transData.transform(points), axes.figure.dpi / 72
    taken = [Bbox([pixel - 4 * unit, pixel + 4 * unit]) for pixel in pixels]
    angles = np.radians([0, 180, 90, 270, 45, 135, 225, 315, 20, 160, 200, 340, 70, 110, 250, 290])
    places = [(reach, np.array([math.cos(a), math.sin(a)])) for reach in range(6, 150, 8) for a in angles]
    for point, pixel, name in zip(points, pixels, names, strict=True):
        text = axes.annotate(
            name, point, (0, 0), textcoords="offset points", size=8, ha="center", va="center"
        )
        text.set_in_layout(False)
        half = np.array(text.get_window_extent().size) / 2 + unit
        for reach, toward in places:
            edge = pixel + toward * reach * unit
            center = edge + half * np.clip(1.5 * toward, -1, 1)
            box = Bbox([center - half, center + half])
            if axes.bbox.count_contains(box.get_points()) == 2 and not box.count_overlaps(taken):
                break
        taken.append(box)
        text.set_position((center - pixel) / unit)
        if reach > 6:
            line = axes.transData.inverted().transform([pixel, edge])
            axes.add_collection(LineCollection([line], colors=GRAY, linewidths=0.4, zorder=1), autolim=False)
