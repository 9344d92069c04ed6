"""Colors, markers and legends for the labels that sort networks into groups."""

from __future__ import annotations

import pandas as pd
from matplotlib.lines import Line2D

from motifkit.plots.style import COLORS, MARKERS

UNLABELED = "#D9D9D9"

# Okabe and Ito's, then some that differ from them in lightness.
_COLORS = (*COLORS, "#999933", "#882255", "#A6761D", "#332288", "#44D7B6", "#F0E442")
_MOST_LISTED = 24


def colors(groups: pd.DataFrame) -> pd.DataFrame:
    """A color for each cell. A column goes on in the palette where the one before it stopped."""
    painted, used = {}, 0
    for column, labels in groups.items():
        palette = {level: _COLORS[(used + i) % len(_COLORS)] for i, level in enumerate(levels(labels))}
        painted[column] = [palette.get(label, UNLABELED) for label in labels]
        used += len(palette)
    return pd.DataFrame(painted, groups.index)


def markers(labels: pd.Series) -> list[str]:
    """A marker for each label."""
    shapes = {level: MARKERS[i % len(MARKERS)] for i, level in enumerate(levels(labels))}
    return [shapes.get(label, ".") for label in labels]


def levels(labels: pd.Series) -> list[str]:
    """The labels that occur, in an order that does not depend on the networks'."""
    return sorted(set(labels) - {""}, key=lambda level: (len(level) * level.startswith("cluster "), level))


def key(labels: pd.Series, fills: list[str], shapes: list[str]) -> list[tuple[Line2D, str]]:
    """A legend's entry for each label, given each network's color and marker."""
    looks = dict(zip(labels, zip(fills, shapes, strict=True), strict=True))
    return [
        (
            Line2D([], [], color=looks[level][0], marker=looks[level][1], linestyle="", ms=6),
            f"{labels.name}: " * bool(labels.name) + (level or "not given"),
        )
        for level in [*levels(labels), *[""] * ("" in looks)][:_MOST_LISTED]
    ]
