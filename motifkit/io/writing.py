"""Writes a network as an edge table."""

from __future__ import annotations

import gzip
import io
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from motifkit.errors import MotifkitError
from motifkit.io.output import PathLike, atomic_path, check_output, write_rows
from motifkit.network import Network

HEADER = ("protein_a", "protein_b")
_SUFFIXES = (".tsv", ".csv", ".tsv.gz", ".csv.gz")


def check_network_output(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> Path:
    """Refuse a destination that a network cannot be written to."""
    path = check_output(path, inputs=inputs)
    if not path.name.lower().endswith(_SUFFIXES):
        raise MotifkitError(f"{path}: the suffix picks the format. Use one of {', '.join(_SUFFIXES)}.")
    return path


def write_network(network: Network, path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    """Write the interactions as .tsv or .csv, perhaps gzipped. Proteins without partners have no row."""
    name = check_network_output(path, inputs).name.lower()
    blocks = edge_text(network, "," if name.removesuffix(".gz").endswith(".csv") else "\t")
    with atomic_path(path) as temporary, open(temporary, "wb") as file:
        # With no name and no time in the gzip header, the same network gives the same bytes.
        with gzip.GzipFile("", "wb", 1, file, mtime=0) if name.endswith(".gz") else file as target:
            for block in blocks:
                target.write(block.encode())


def edge_text(network: Network, separator: str = "\t") -> Iterator[str]:
    """The edge table in blocks of rows. Each name is quoted and guarded once, not once per row."""
    buffer = io.StringIO()
    write_rows(buffer, HEADER, ([protein] for protein in network.proteins), separator)
    header, *cells, _ = buffer.getvalue().split("\n")
    yield header + "\n"
    left, right = (np.array([cell + end for cell in cells], object) for end in (separator, "\n"))
    first, second = network.edges()
    for start in range(0, len(first), 1 << 16):
        rows = slice(start, start + (1 << 16))
        yield "".join(np.column_stack([left[first[rows]], right[second[rows]]]).ravel().tolist())
