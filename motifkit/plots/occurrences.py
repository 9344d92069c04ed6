"""Occurrences of a template, each with its proteins' names."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import NDArray
from seaborn import color_palette

from motifkit.network import Network
from motifkit.patterns.pattern import Pattern
from motifkit.plots.shapes import _layout
from motifkit.plots.style import GRAY, INK, add_legend, drawing, legend_size, plain
from motifkit.runtime.files import PathLike

_LONGEST_NAME, _LETTER = 22, 0.068  # letters, and inches for each


def plot_occurrences(
    network: Network,
    pattern: Pattern,
    rows: NDArray[Any],
    protein: int | None = None,
    path: PathLike | None = None,
    inputs: Iterable[PathLike] = (),
) -> Figure:
    """One panel for each row, all laid out alike. ``protein`` is in bold."""
    names = {v: plain(network.proteins[v], _LONGEST_NAME) for v in np.unique(rows).tolist()}
    box = np.array([_LETTER * max(map(len, names.values())) + 0.2, 0.3])
    points = _points(pattern, box)
    half = np.abs(points).max(axis=0) + box / 2 + 0.15
    columns = min(len(rows), max(1, math.ceil(math.sqrt(1.5 * len(rows) * half[1] / half[0]))))
    labels = [label for label in dict.fromkeys(pattern.labels) if label]
    colors = dict(zip(labels, color_palette("pastel", len(labels)), strict=True))
    legend = [*labels, "edge of the template", "other interaction"]
    width, lines = max(2 * half[0] * columns, 5), math.ceil(len(rows) / columns)
    height = 2 * half[1] * lines + 0.45 + legend_size(legend, width)[1]
    with drawing(width, height, path, inputs) as figure:
        axes = figure.subplots()
        axes.set_axis_off()
        axes.set(xlim=(-half[0], half[0] * (2 * columns - 1)), ylim=(half[1] * (1 - 2 * lines), half[1]))
        axes.set_title(f"{plain(pattern.name, 50)} in {plain(network.name)}")
        for i, row in enumerate(rows.tolist()):
            places = points + 2 * half * (i % columns, -(i // columns))
            others = [pair for pair in _interactions(network, row) if pair not in pattern.edges]
            for pairs, color, thickness, dashes in ((others, GRAY, 0.6, ":"), (pattern.edges, INK, 1, "-")):
                segments = [places[list(pair)] for pair in pairs]
                thickness *= min(1, 8 / pattern.k) if pattern.is_clique else 1
                axes.add_collection(LineCollection(segments, colors=color, lw=thickness, linestyles=dashes))
            for v, (x, y) in enumerate(places):
                fill = colors.get(pattern.labels[v] if pattern.labels else "", "white")
                chosen = row[v] == protein
                frame = {"boxstyle": "round,pad=0.25", "fc": fill, "ec": INK, "lw": 1.4 if chosen else 0.4}
                weight = "bold" if chosen else "normal"
                axes.text(x, y, names[row[v]], ha="center", va="center", size=7, weight=weight, bbox=frame)
        handles: list[Artist] = [Patch(facecolor=colors[label]) for label in labels]
        handles += [Line2D([], [], color=INK), Line2D([], [], color=GRAY, linestyle=":")]
        add_legend(figure, handles, legend)
    return figure


def _points(pattern: Pattern, box: NDArray[np.float64]) -> NDArray[np.float64]:
    """The vertices' places in inches, around the origin and far enough apart for boxes of this size."""
    if pattern.k == 1:
        return np.zeros((1, 2))
    points = _layout(pattern.edges) if not pattern.is_clique else np.zeros((pattern.k, 2))
    if np.ptp(points[:, 0]) < 1e-6 and pattern.k > 2:  # on a line, other interactions would be hidden
        turns = np.argsort(np.argsort(points[:, 1], kind="stable")) * 2 * np.pi / pattern.k
        points = np.column_stack([np.sin(turns), np.cos(turns)])
    elif pattern.k == 2:
        points = np.array([[0.0, 1], [0, -1]])
    gaps = np.array([np.abs(a - b) for a, b in combinations(points, 2)]) / np.maximum(box, (0.5, 0.4))
    points = points / max(gaps.max(axis=1).min(), 0.05)
    return points - (points.min(axis=0) + points.max(axis=0)) / 2


def _interactions(network: Network, row: list[int]) -> list[tuple[int, int]]:
    """The pairs of vertices whose proteins interact."""
    partners = [set(network.indices[network.indptr[v] : network.indptr[v + 1]].tolist()) for v in row]
    return [(u, v) for u, v in combinations(range(len(row)), 2) if row[v] in partners[u]]
