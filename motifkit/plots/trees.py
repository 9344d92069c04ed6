"""Networks in the order of their tree: the dendrogram and the heat map."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray
from scipy.cluster.hierarchy import leaves_list

from motifkit.plots.groups import colors, key
from motifkit.plots.style import BLUE, INK, add_legend, drawing, legend_size, plain
from motifkit.runtime.files import PathLike

_MOST_ANNOTATED = 16  # networks whose distances fit in the heat map's cells
_FACT_WIDTH = 0.85  # inches


def plot_dendrogram(
    linkage: NDArray[np.float64],
    label: str,
    marks: Sequence[str],
    title: str,
    groups: pd.DataFrame,
    facts: pd.DataFrame,
    path: PathLike | None,
    inputs: Sequence[PathLike],
) -> Figure:
    """A tree with a mark for each row of its linkage, beside the networks' groups and other cells of text."""
    order = leaves_list(linkage)
    names, fills = [plain(name) for name in groups.index[order]], colors(groups).iloc[order]
    widths = [0.3 + 0.075 * max(map(len, names))]
    widths += [0.35 + 0.07 * min(24, max(map(len, [column, *groups[column]]))) for column in groups]
    starts, table_width = np.cumsum(widths), sum(widths) + _FACT_WIDTH * len(facts.columns)
    with drawing(4.7 + table_width, 1.1 + 0.24 * len(order), path, inputs) as figure:
        tree, table = figure.subplots(1, 2, width_ratios=[4.5, table_width], sharey=True)
        halo = [withStroke(linewidth=2, foreground="white")]
        for joint, mark in zip(_draw_tree(tree, linkage), marks, strict=True):
            if mark:
                text = tree.annotate(mark, joint, (-2, 1.5), textcoords="offset points", ha="right")
                text.set(size=7, color=BLUE, path_effects=halo, in_layout=False)
        tree.set_title(title, size=8, color="#555555")
        tree.set_xlabel(label)
        table.set(xlim=(0, table_width), xticks=[], frame_on=False)
        for row, name in enumerate(names):
            table.text(0.05, row, name, va="center", size=9, in_layout=False)
            if row % 2 == 0:
                table.axhspan(row - 0.5, row + 0.5, color="#F3F3F3", lw=0, zorder=0)
        for x, column in zip(starts, groups, strict=False):
            table.text(x - 0.05, -0.65, plain(column, 24), va="bottom", size=8)
            table.scatter(
                np.full(len(order), x), range(len(order)), 55, list(fills[column]), marker="s", lw=0
            )
            for row, cell in enumerate(groups[column].iloc[order]):
                table.text(x + 0.11, row, plain(cell, 24), va="center", size=8, in_layout=False)
        for place, column in enumerate(facts, start=1):
            x = starts[-1] + _FACT_WIDTH * place - 0.05
            table.text(x, -0.65, column.replace(" ", "\n"), ha="right", va="bottom", size=8)
            for row, cell in enumerate(facts[column].iloc[order]):
                table.text(x, row, cell, ha="right", va="center", size=8, in_layout=False)
    return figure


def plot_heatmap(
    distances: NDArray[np.float64],
    linkage: NDArray[np.float64],
    label: str,
    groups: pd.DataFrame,
    path: PathLike | None,
    inputs: Sequence[PathLike],
) -> Figure:
    """Square distances in the order of the tree, with a strip of colors for each column of groups."""
    order, fills = leaves_list(linkage), colors(groups)
    names = [plain(name) for name in groups.index[order]]
    annotated = len(order) <= _MOST_ANNOTATED
    side = max(2.2, len(order) * (0.42 if annotated else 0.19 if len(order) <= 60 else 0.11))
    margin, strips = 0.3 + 0.07 * max(map(len, names)), [0.18 * groups.shape[1]] * (groups.shape[1] > 0)
    entries = [one for c in groups for one in key(groups[c], list(fills[c]), ["s"] * len(order))]
    width = side + margin + 1.3 + sum(strips)
    below = legend_size([text for _, text in entries], width)[1] if entries else 0
    with drawing(width, side + margin + 0.6 + below, path, inputs) as figure:
        (*corners, scale), (tree, *strip, cells) = figure.subplots(
            2, 2 + len(strips), width_ratios=[1.2, *strips, side], height_ratios=[0.12, side]
        )
        _draw_tree(tree, linkage)
        for axes in (*corners, tree):
            axes.set_axis_off()
        for axes in strip:
            axes.imshow(
                [list(map(to_rgb, row)) for row in fills.to_numpy()[order]],
                aspect="auto",
                interpolation="none",
            )
            axes.set_xticks(range(groups.shape[1]), [plain(column, 16) for column in groups], rotation=90)
            axes.set(yticks=[], frame_on=False)
            axes.tick_params(length=0)
            add_legend(figure, [mark for mark, _ in entries], [text for _, text in entries])
        distances = distances[np.ix_(order, order)]
        largest = distances.max() or 1
        sns.heatmap(
            distances,
            ax=cells,
            cbar_ax=scale,
            cbar_kws={"orientation": "horizontal", "ticklocation": "top", "label": label},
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
