"""Trees of networks: their clades, their Newick text, and a map of the distances."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from motifkit.runtime.progress import printable

LINKAGES = ("average", "complete", "single", "weighted", "ward")


def clades(linkage: NDArray[np.float64]) -> list[int]:
    """The leaves that each row of a linkage matrix joins, as bits."""
    sets = [1 << leaf for leaf in range(len(linkage) + 1)]
    for left, right in linkage[:, :2].astype(int).tolist():
        sets.append(sets[left] | sets[right])
    return sets[len(linkage) + 1 :]


def members(clade: int) -> list[int]:
    """The leaves in a clade."""
    return [leaf for leaf in range(clade.bit_length()) if clade >> leaf & 1]


def deepest_split(linkage: NDArray[np.float64]) -> list[list[int]]:
    """The leaves on each side of the root, the fewer first."""
    nodes = [1 << leaf for leaf in range(len(linkage) + 1)] + clades(linkage)
    return sorted((members(nodes[int(child)]) for child in linkage[-1, :2]), key=len)


def to_newick(linkage: NDArray[np.float64], names: Sequence[str], support: Sequence[float]) -> str:
    """A tree in which the path between two leaves is as long as the distance at which they join."""
    nodes = [(_quoted(name), 0.0) for name in names]
    for row, ((left, right, height, _), share) in enumerate(zip(linkage, support, strict=True)):
        children = (nodes[int(left)], nodes[int(right)])
        branches = ",".join(f"{text}:{(height - below) / 2:.8g}" for text, below in children)
        label = "" if np.isnan(share) or row == len(linkage) - 1 else percent(share)
        nodes.append((f"({branches}){label}", height))
    return nodes[-1][0] + ";"


def percent(share: float) -> str:
    """Support as a whole number, rounded down so that 100 means every resample."""
    return str(int(100 * share + 1e-9))


def principal_coordinates(distances: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Classical scaling: (networks, 2) coordinates, and each axis's share of the positive eigenvalues."""
    centered = -0.5 * distances**2
    centered -= centered.mean(axis=0)
    centered -= centered.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(centered)
    values = np.where(values > 1e-12 * values[-1], values, 0)[::-1]
    points = vectors[:, ::-1][:, :2] * np.sqrt(values[:2])
    # An eigenvector's sign is arbitrary; fixing it keeps the figure the same everywhere.
    points *= np.where(points[np.abs(points).argmax(axis=0), [0, 1]] < 0, -1, 1)
    return points, values[:2] / (values.sum() or 1)


def _quoted(name: str) -> str:
    # Outside quotes, Newick reads an underscore as a space.
    return name if re.fullmatch(r"[A-Za-z0-9.-]+", name) else "'" + printable(name).replace("'", "''") + "'"
