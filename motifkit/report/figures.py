"""The figures of a comparison."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox
from numpy.typing import NDArray
from scipy.cluster.hierarchy import leaves_list

from motifkit.analysis.clustering import percent, principal_coordinates
from motifkit.plots.distribution import plot_profiles, plot_ratios
from motifkit.plots.style import BLUE, COLORS, GRAY, INK, drawing, plain, series_style
from motifkit.report.page import FACTS
from motifkit.runtime.files import PathLike

if TYPE_CHECKING:
    from motifkit.analysis.comparison import Comparison

_MOST_ANNOTATED = 16  # networks whose distances fit in the heat map's cells
_MOST_LABELED = 60  # points in the ordination
_MOST_COLORED = 10  # overlaid networks that can each be followed by color and marker


def plot_dendrogram(result: Comparison, path: PathLike | None = None) -> Figure:
    """The tree with its support, beside the properties of the networks that might explain it."""
    order = leaves_list(result.linkage)
    facts = result.networks.iloc[order].dropna(axis=1, how="all")
    names = [plain(name) for name in facts.index]
    name_width, column_width = 0.3 + 0.075 * max(map(len, names)), 0.85
    table_width = name_width + column_width * len(facts.columns)
    with drawing(4.2 + table_width, 1.1 + 0.24 * len(order), path, result.sources) as figure:
        tree, table = figure.subplots(1, 2, width_ratios=[4, table_width], sharey=True)
        _mark_support(tree, _draw_tree(tree, result.linkage)[:-1], result.support[:-1])
        tree.set_xlabel(f"{_distance_label(result)}, {result.settings['linkage']} linkage")
        table.set(xlim=(0, table_width), xticks=[], frame_on=False)
        for row, name in enumerate(names):
            table.text(0.05, row, name, va="center", size=9)
            if row % 2 == 0:
                table.axhspan(row - 0.5, row + 0.5, color="#F3F3F3", lw=0)
        for place, column in enumerate(facts.columns, start=1):
            title, pattern = FACTS[column]
            x = name_width + column_width * place - 0.05
            table.text(x, -0.65, title.replace(" ", "\n"), ha="right", va="bottom", size=8)
            for row, value in enumerate(facts[column]):
                table.text(
                    x, row, "" if np.isnan(value) else pattern.format(value), ha="right", va="center", size=8
                )
    return figure


def plot_heatmap(result: Comparison, path: PathLike | None = None) -> Figure:
    """The distances, in the order of the tree."""
    order = leaves_list(result.linkage)
    names = [plain(name) for name in result.distances.index[order]]
    annotated = len(order) <= _MOST_ANNOTATED
    side = max(2.2, len(order) * (0.42 if annotated else 0.19 if len(order) <= 60 else 0.11))
    margin = 0.3 + 0.07 * max(map(len, names))
    with drawing(side + margin + 1.3, side + margin + 0.6, path, result.sources) as figure:
        (corner, scale), (tree, cells) = figure.subplots(
            2, 2, width_ratios=[1.2, side], height_ratios=[0.12, side]
        )
        corner.set_axis_off()
        _draw_tree(tree, result.linkage)
        tree.set_axis_off()
        distances = result.distances.to_numpy()[np.ix_(order, order)]
        largest = distances.max() or 1
        sns.heatmap(
            distances,
            ax=cells,
            cbar_ax=scale,
            cbar_kws={"orientation": "horizontal", "ticklocation": "top", "label": _distance_label(result)},
            cmap="mako",
            vmin=0,
            vmax=largest,
            annot=annotated,
            fmt=f".{min(4, max(2, 1 - math.floor(math.log10(largest))))}f",
            annot_kws={"size": 8 if largest >= 0.01 else 7},
            xticklabels=False,
            yticklabels=False,
            rasterized=not annotated,
        )
        ticks, size = np.arange(len(order)) + 0.5, 8.5 if len(order) <= 60 else 6
        cells.yaxis.tick_right()
        cells.set_xticks(ticks, names, rotation=90, size=size)
        cells.set_yticks(ticks, names, rotation=0, size=size)
        cells.tick_params(length=0)
    return figure


def plot_ordination(result: Comparison, path: PathLike | None = None) -> Figure:
    """The networks as points whose distances are as near to the true ones as a plane allows."""
    points, shares = principal_coordinates(result.distances.to_numpy())
    clusters = result.clusters(result.settings["clusters"] or 1).to_numpy()
    width = 6.5 if len(points) <= 20 else 10
    with drawing(width, 0.7 * width, path, result.sources) as figure:
        axes = figure.subplots()
        for number in range(1, clusters.max() + 1):
            style = series_style(number - 1)
            style.update(linestyle="", mec="white", mew=0.5, ms=6)
            axes.plot(*points[clusters == number].T, label=f"cluster {number}", **style)
        axes.margins(0.2)
        axes.set_aspect("equal", adjustable="datalim")
        axes.set(xlabel=f"coordinate 1 ({shares[0]:.0%})", ylabel=f"coordinate 2 ({shares[1]:.0%})")
        axes.set_title(f"Principal coordinates of the {_distance_label(result)}")
        if clusters.max() > 1:
            figure.legend(loc="outside lower center", ncols=min(clusters.max(), 5))
        if len(points) <= _MOST_LABELED:
            figure.draw_without_rendering()
            _label_points(axes, points, [plain(name, 28) for name in result.distances.index])
    return figure


def plot_distributions(result: Comparison, path: PathLike | None = None) -> Figure:
    """The profiles, or their ratios, overlaid. Where networks outnumber colors, a color is a cluster."""
    order, clusters = np.arange(len(result.profiles)), None
    if len(order) > _MOST_COLORED:
        order = leaves_list(result.linkage)
        clusters = result.clusters(result.settings["clusters"] or len(COLORS)).iloc[order].tolist()
    profiles = [result.profiles[index] for index in order]
    if result.settings["normalize"] == "ratio":
        return plot_ratios(profiles, result.normalized.to_numpy()[order], path, clusters)
    return plot_profiles(profiles, path, clusters)


FIGURES: dict[str, Callable[[Comparison, PathLike | None], Figure]] = {
    "dendrogram": plot_dendrogram,
    "heatmap": plot_heatmap,
    "ordination": plot_ordination,
    "distributions": plot_distributions,
}


def _distance_label(result: Comparison) -> str:
    normalize = result.settings["normalize"]
    return f"{result.settings['distance']} distance" + (
        "" if normalize == "frequency" else f" of {normalize}s"
    )


def _draw_tree(axes: Axes, linkage: NDArray[np.float64]) -> list[tuple[float, float]]:
    """Draw a tree with its root at the left and its leaves at y = 0, 1, ... Return where each row joins."""
    leaves = len(linkage) + 1
    nodes = [(0.0, float(row)) for row in np.argsort(leaves_list(linkage))]
    brackets = []
    for left, right, height, _ in linkage:
        first, second = nodes[int(left)], nodes[int(right)]
        brackets.append([first, (height, first[1]), (height, second[1]), second])
        nodes.append((height, (first[1] + second[1]) / 2))
    axes.add_collection(LineCollection(brackets, colors=INK, linewidths=1, clip_on=False), autolim=False)
    axes.set(xlim=(1.04 * linkage[:, 2].max() or 1, 0), ylim=(leaves - 0.5, -0.5), yticks=[])
    axes.spines["left"].set_visible(False)
    return nodes[leaves:]


def _mark_support(axes: Axes, joints: Sequence[tuple[float, float]], support: NDArray[np.float64]) -> None:
    """A dot on each clade that every resample has, and the percentage on the others."""
    halo = [withStroke(linewidth=2, foreground="white")]
    for joint, share in zip(joints, support, strict=True):
        if share == 1:
            axes.plot(*joint, "o", color=INK, ms=3, clip_on=False)
        elif share < 1:
            text = axes.annotate(percent(share), joint, (-2, 1.5), textcoords="offset points", ha="right")
            text.set(size=7, color=BLUE, path_effects=halo)
    if np.isfinite(support).any():
        axes.set_title("Support in % (● 100); it ignores errors in the networks", size=8, color="#555555")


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
