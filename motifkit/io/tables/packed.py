"""Splits regular blocks and numbers their cells with numpy, making no Python string for most cells."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import count
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# Short cells are packed as UTF-8, padded with NUL to a multiple of 8 bytes. A text holds no NUL of its own.
Column: TypeAlias = list[str] | NDArray[np.bytes_]

_MAX_PACKED = 64
_MASKS = (255 * np.tri(_MAX_PACKED + 1, _MAX_PACKED, -1, np.uint8)).view(np.uint64)  # row i keeps i bytes
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_CACHE_BYTES = 1 << 27


def split_block(
    block: str, separator: str, wanted: Collection[int], width: int | None
) -> dict[int, Column] | None:
    """The wanted columns, if all lines have the same number of cells and nothing lies past ``width``."""
    data = block.encode() + bytes(_MAX_PACKED)
    codes = np.frombuffer(data, np.uint8)
    is_end = codes == ord("\n")
    rows = np.count_nonzero(is_end)
    is_end |= codes == ord(separator)
    ends = np.flatnonzero(is_end)
    cells, odd = divmod(len(ends), rows)
    if odd or cells <= max(wanted) or (codes[ends[cells - 1 :: cells]] != ord("\n")).any():
        return None
    lengths = np.diff(ends, prepend=-1).reshape(rows, cells) - 1
    starts = ends.reshape(rows, cells) - lengths
    if width is not None and lengths[:, width:].any():
        return None
    # A run of spaces is one separator, and a row of bare separators is no row.
    if not (lengths.all() if separator == " " else lengths[:, 0].all() or lengths.any(axis=1).all()):
        return None
    return {i: _column(data, starts[:, i], lengths[:, i]) for i in wanted}


def _column(data: bytes, starts: NDArray[np.intp], lengths: NDArray[np.intp]) -> Column:
    words = max(1, -(-int(lengths.max()) // 8))
    if 8 * words > _MAX_PACKED:
        return [
            data[at : at + size].decode() for at, size in zip(starts.tolist(), lengths.tolist(), strict=True)
        ]
    windows = np.ndarray((len(data) - _MAX_PACKED,), f"S{8 * words}", data, strides=(1,))
    packed = windows[starts]
    packed.view(np.uint64)[:] &= _MASKS[:, :words].take(lengths, axis=0).ravel()
    return packed


def texts(column: Column) -> list[str]:
    """A column's cells."""
    return column if isinstance(column, list) else list(map(bytes.decode, column.tolist()))


def distinct(column: Column) -> tuple[list[str], NDArray[np.integer]]:
    """A column's distinct cells, and each row's position among them."""
    if isinstance(column, list) or column.itemsize > 8:
        numbering = Numbering()
        positions = numbering.of_each(texts(column), len(column))
        return list(numbering.numbers), positions
    values, inverse = np.unique(column.view(np.uint64), return_inverse=True)
    return texts(values.view("S8")), inverse


class Numbering:
    """Numbers cells from 0 as they first appear.

    A dict holds the truth. Before it stands a direct-mapped cache that numpy can search: a row holds a packed
    cell and its number plus 1, and a hit is confirmed by comparing the whole cell.
    """

    def __init__(self) -> None:
        self.numbers: defaultdict[Any, int] = defaultdict(count().__next__)
        self._cache = np.zeros((0, 1), np.uint64)

    def of_each(self, keys: Iterable[Any], size: int) -> NDArray[np.int32]:
        """The numbers of ``size`` keys."""
        return np.fromiter(map(self.numbers.__getitem__, keys), np.int32, size)

    def of_column(self, column: Column) -> NDArray[np.int32]:
        """The numbers of a column's cells."""
        if isinstance(column, list):
            return self.of_each(column, len(column))
        # In parts, since a cell misses the cache all through the part where it first appears.
        parts = np.array_split(column, len(column) // 4096 + 1)
        return np.concatenate([self._of_packed(part) for part in parts])

    def _of_packed(self, column: NDArray[np.bytes_]) -> NDArray[np.int32]:
        words = max(column.itemsize // 8, self._cache.shape[1] - 1)
        bits = min(
            (8 * len(self.numbers) + 100_000).bit_length(),
            (_CACHE_BYTES // 8 // (words + 1)).bit_length() - 1,
        )
        if self._cache.shape[1] <= words or len(self._cache) < 1 << bits:
            self._cache = np.zeros((1 << bits, words + 1), np.uint64)
        keys = column.astype(f"S{8 * words}", copy=False).view(np.uint64).reshape(-1, words)
        hashes = np.zeros(len(keys), np.uint64)
        for word in keys.T:
            hashes = (hashes ^ word) * _MIXER
            hashes ^= hashes >> np.uint64(32)
        slots = (hashes * _MIXER >> np.uint64(64 - bits)).view(np.int64)
        found = self._cache.take(slots, axis=0)
        missed = found[:, -1] == 0
        for i in range(words):
            missed |= found[:, i] != keys[:, i]
        numbers = found[:, -1].astype(np.int32) - 1
        rows = np.flatnonzero(missed)
        numbers[rows] = self.of_each(texts(column[rows]), len(rows))
        self._cache[slots[rows]] = np.column_stack([keys[rows], numbers[rows].astype(np.uint64) + 1])
        return numbers
