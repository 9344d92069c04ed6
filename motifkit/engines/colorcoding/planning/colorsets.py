"""Color sets as table columns.

A set is a bit mask. A table has one column for each set of one size, in ascending order of the masks.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray


def colorful_probability(k: int) -> float:
    """Chance that k given vertices all get different colors."""
    return math.factorial(k) / k**k


@cache
def subsets(colors: int, size: int) -> NDArray[np.int64]:
    """The sets of ``size`` out of ``colors`` colors, in column order."""
    masks = np.arange(1 << colors)
    return masks[np.bitwise_count(masks) == size]


def column_of(colors: int, size: int, masks: NDArray[np.int64]) -> NDArray[np.int64]:
    """The columns of the given sets."""
    return np.searchsorted(subsets(colors, size), masks)


@cache
def splits(colors: int, a: int, b: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Every way to split each set of a + b colors in two: the parts' masks, each of shape (sets, splits)."""
    whole = subsets(colors, a + b)
    members = np.nonzero(whole[:, None] >> np.arange(colors) & 1)[1].reshape(len(whole), a + b)
    chosen = subsets(a + b, a) >> np.arange(a + b)[:, None] & 1
    first = (1 << members) @ chosen
    return first, whole[:, None] ^ first


def columns_by_color(colors: int, size: int, present: bool) -> NDArray[np.int64]:
    """For each color, the columns of the sets that hold it, or of those that lack it."""
    holds = subsets(colors, size) >> np.arange(colors)[:, None] & 1
    return np.nonzero(holds == present)[1].reshape(colors, -1)
