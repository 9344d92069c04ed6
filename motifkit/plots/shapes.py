"""An axis of patterns, with each one's shape under its tick."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray

from motifkit.plots.style import INK, plain
from motifkit.profiles import Edges, Row

_PER_PANEL = 48
_MOST_PANELS = 12  # enough for the 551 treelets of 12 vertices
_STRIP_HEIGHT = 0.55  # inches, as are all lengths here


@dataclass(frozen=True)
class PatternAxis:
    """Patterns along x, wrapped into as many panels as their shapes need.

    Past 576 patterns there is one panel, and only some ticks have a shape.
    """

    rows: Sequence[Row]
    directed: bool = False
    most_panels: int = _MOST_PANELS

    @property
    def spans(self) -> list[range]:
        """The rows in each panel."""
        panels = math.ceil(len(self.rows) / _PER_PANEL)
        size = math.ceil(len(self.rows) / panels) if panels <= self.most_panels else len(self.rows)
        return [range(start, min(start + size, len(self.rows))) for start in range(0, len(self.rows), size)]

    @property
    def crowded(self) -> bool:
        """Whether there are too many patterns to mark each."""
        return len(self.spans[0]) > _PER_PANEL

    @property
    def width(self) -> float:
        """The figure's width."""
        return float(np.clip(1.2 + 0.4 * len(self.spans[0]), 6, 13))

    def height(self, stacked: int = 1) -> float:
        """The figure's height, with this many plots over each strip of shapes."""
        names = 0.065 * max(len(pattern_label(row)) for row in self.rows)
        return 0.4 + len(self.spans) * (stacked * self._plot_height(stacked) + _STRIP_HEIGHT + names + 0.15)

    def panels(self, figure: Figure, stacked: int = 1) -> list[tuple[range, list[Axes]]]:
        """Lay out the figure. Return each panel's rows, which are also its x values, and its empty plots."""
        heights = [*[self._plot_height(stacked)] * stacked, _STRIP_HEIGHT] * len(self.spans)
        grid = figure.subplots(len(heights), height_ratios=heights).reshape(len(self.spans), -1)
        size = len(self.spans[0])
        for span, (*plots, strip) in zip(self.spans, grid, strict=True):
            ticks = np.linspace(span[0], span[-1], min(len(span), _PER_PANEL)).round().astype(int)
            margin = size / (_PER_PANEL - 1) / 2 if self.crowded else 0.5
            for axes in (*plots, strip):
                axes.set_xlim(span[0] - margin, span[0] + size - 1 + margin)
            for axes in plots:
                axes.set_xticks([])
                axes.vlines(ticks, 0, 1, "#EEEEEE", lw=0.6, zorder=0, transform=axes.get_xaxis_transform())
                axes.grid(axis="y")
            self._draw_strip(strip, ticks, 2 * margin)
        return [(span, list(row[:-1])) for span, row in zip(self.spans, grid, strict=True)]

    def _plot_height(self, stacked: int) -> float:
        return (3.2 if len(self.spans) == 1 else 1.7) / math.sqrt(stacked)

    def _draw_strip(self, strip: Axes, ticks: NDArray[np.int_], step: float) -> None:
        cell = (self.width - 0.9) / min(len(self.spans[0]), _PER_PANEL)
        box = np.array([min(0.76 * cell, 0.42), 0.42])
        per_inch = np.array([step / cell, 1 / _STRIP_HEIGHT])
        points, segments = [], []
        for tick in ticks:
            if edges := self.rows[tick].edges:
                layout = _layout(edges)
                extent = np.maximum(np.ptp(layout, axis=0), 1e-9)
                # A long shape may be squeezed, but no shape is stretched to more than twice its proportions.
                scale = np.minimum(box / extent, 2 * (box / extent).min())
                scale[0] = scale.min()
                points.append(layout * scale * per_inch + (tick, 0.5))
                segments.append(points[-1][np.array(edges)])
        if points:
            lines = np.concatenate(segments)
            strip.add_collection(LineCollection(list(lines), colors=INK, linewidths=0.6), autolim=False)
            x, y = np.concatenate(points).T
            strip.scatter(x, y, s=3 if cell < 0.35 else 7, color=INK, linewidths=0)
            if self.directed:
                strip.add_collection(LineCollection(_arrowheads(lines, per_inch), colors=INK, linewidths=0.6))
        names = [pattern_label(self.rows[tick]) for tick in ticks]
        upright = 0.065 * max(map(len, names)) > cell
        strip.set_xticks(ticks, names, rotation=90 * upright, fontsize=7, fontfamily="DejaVu Sans Mono")
        strip.set(ylim=(0, 1), yticks=[], frame_on=False)
        strip.tick_params(length=0, pad=1)


def draw_shape(axes: Axes, row: Row, directed: bool) -> None:
    """One pattern, lying on its side, to fill a small plot. Vertices in its label ``marked`` are rings."""
    axes.set_axis_off()
    if row.edges:
        points = _layout(row.edges)[:, ::-1]
        points = points / np.abs(points).max() * 0.4
        lines = points[np.array(row.edges)]
        heads = _arrowheads(lines, np.full(2, 2.0)) if directed else []
        axes.add_collection(LineCollection([*lines, *heads], colors=INK, linewidths=0.9))
        axes.scatter(points[:, 0], points[:, 1], s=14, color=INK, linewidths=0)
        if marked := row.labels.get("marked"):
            x, y = points[[int(vertex) for vertex in marked.split(",")]].T
            axes.scatter(x, y, s=60, color="white", edgecolors=INK, linewidths=1.4, zorder=3)
        axes.margins(0.15)
        axes.set_aspect("equal", adjustable="datalim")


def pattern_label(row: Row) -> str:
    """What a figure calls a pattern."""
    return plain(row.labels.get("usual_name") or row.name, 24)


def _arrowheads(lines: NDArray[np.float64], per_inch: NDArray[np.float64]) -> list[NDArray[np.float64]]:
    along = (lines[:, 1] - lines[:, 0]) / per_inch
    tips = lines[:, 0] + 0.85 * along * per_inch
    along *= 0.045 / np.linalg.norm(along, axis=1, keepdims=True)
    across = along[:, ::-1] * (0.45, -0.45)
    barbs = [tips - (along + side * across) * per_inch for side in (1, -1)]
    return list(np.stack([barbs[0], tips, barbs[1]], axis=1))


@lru_cache(maxsize=2048)
def _layout(edges: Edges) -> NDArray[np.float64]:
    """Each vertex's position, around the origin and with the shape's long axis upright."""
    graph = nx.empty_graph(max(map(max, edges)) + 1)
    graph.add_edges_from(edges)
    places = _tree_layout(graph) if nx.is_tree(graph) else _cyclic_layout(graph)
    points = np.array([places[vertex] for vertex in graph])
    points -= points.mean(axis=0)
    points = points @ np.linalg.eigh(points.T @ points)[1]
    if (points[:, 1] ** 3).sum() < 0:
        points[:, 1] *= -1
    return points - (points.min(axis=0) + points.max(axis=0)) / 2


def _cyclic_layout(graph: nx.Graph) -> dict[int, NDArray[np.float64]]:
    """Kamada and Kawai's layout. It keeps the crossings that it starts with, so it starts with few."""

    def crossings(order: list[int]) -> int:
        chords = [sorted((order.index(u), order.index(v))) for u, v in graph.edges]
        return sum(a < c < b < d for a, b in chords for c, d in chords)

    orders = [list(nx.dfs_preorder_nodes(graph, start)) for start in graph]
    order = min(orders, key=crossings) if len(graph) <= 10 else orders[0]
    return nx.kamada_kawai_layout(graph, pos=nx.circular_layout(order))


def _tree_layout(tree: nx.Graph) -> dict[int, NDArray[np.float64]]:
    """The equal-angle layout: each branch has a wedge in proportion to its leaves, so no edges cross."""
    root = nx.center(tree)[0]
    children = nx.dfs_successors(tree, root)
    leaves: dict[int, int] = {}
    for vertex in nx.dfs_postorder_nodes(tree, root):
        leaves[vertex] = sum(leaves[child] for child in children.get(vertex, ())) or 1
    per_leaf = 2 * math.pi / leaves[root]
    places, wedges = {root: np.zeros(2)}, {root: 0.0}
    for vertex in nx.dfs_preorder_nodes(tree, root):
        start = wedges[vertex]
        for child in children.get(vertex, ()):
            angle = start + per_leaf * leaves[child] / 2
            places[child], wedges[child] = (
                places[vertex] + np.array([math.cos(angle), math.sin(angle)]),
                start,
            )
            start += per_leaf * leaves[child]
    return places
