"""Writes occurrences as they come: as a table, or as the network that they make up."""

from __future__ import annotations

import io
import json
import shutil
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifkit.errors import MotifkitError
from motifkit.io.output import TABLE_SUFFIXES, write_rows
from motifkit.network import Network
from motifkit.patterns.pattern import Pattern
from motifkit.runtime.files import PathLike, atomic_path, check_output
from motifkit.runtime.memory import format_size
from motifkit.runtime.progress import printable

OCCURRENCE_SUFFIXES = (*TABLE_SUFFIXES, ".graphml", ".sif")


@dataclass(frozen=True)
class Occurrences:
    """Rows of proteins, one on each of a template's vertices. They can be gone through only once."""

    network: Network
    pattern: Pattern
    blocks: Iterable[NDArray[Any]]  # each (rows, k)
    size: float  # the rows to expect
    inputs: tuple[str, ...] = ()

    @property
    def header(self) -> list[str]:
        """The table's columns."""
        return ["network", "template", *(f"v{v}" for v in range(self.pattern.k))]

    def rows(self) -> Iterator[list[str]]:
        """The table's cells."""
        names = np.array(self.network.proteins, object)
        for block in self.blocks:
            yield from ([self.network.name, self.pattern.name, *row] for row in names[block].tolist())

    def text(self, separator: str = "\t") -> Iterator[str]:
        """The table in blocks of lines. Each name is quoted and guarded once, not once per row."""

        def line(*cells: str) -> str:
            write_rows(buffer := io.StringIO(), cells, (), separator)
            return buffer.getvalue()[:-1]

        yield line(*self.header) + "\n"
        lead, n = line(self.network.name, self.pattern.name), len(self.network.proteins)
        cells, known = np.empty(n, object), np.zeros(n, bool)
        for block in self.blocks:
            for protein in np.unique(block[~known[block]]).tolist():
                cells[protein], known[protein] = separator + line(self.network.proteins[protein]), True
            table = np.empty((len(block), self.pattern.k + 2), object)
            table[:, 0], table[:, 1:-1], table[:, -1] = lead, cells[block], "\n"
            yield "".join(table.ravel().tolist())


def write_occurrences(found: Occurrences, path: PathLike) -> None:
    """Write a .tsv, .csv or .json table, or a .graphml or .sif network."""
    suffix = check_output(path, OCCURRENCE_SUFFIXES, found.inputs).suffix.lower()
    if suffix in TABLE_SUFFIXES:
        row = len(found.network.name + found.pattern.name) + 2 * found.pattern.k  # at the least
        if found.size * row > shutil.disk_usage(Path(path).parent).free:
            raise MotifkitError(
                f"{path} would take over {format_size(int(found.size * row))}, which the disk does not have. "
                "Ask for some with --n, or narrow them down with --protein, --induced or labels."
            )
    lines = {".json": _json, ".graphml": _graphml, ".sif": _sif}.get(suffix)
    with (
        atomic_path(path, found.inputs) as temporary,
        open(temporary, "w", encoding="utf-8", errors="backslashreplace", newline="") as file,
    ):
        file.writelines(lines(found) if lines else found.text("," if suffix == ".csv" else "\t"))


def _json(found: Occurrences) -> Iterator[str]:
    header = found.header
    yield "["
    for i, row in enumerate(found.rows()):
        yield f"{',' * (i > 0)}\n {json.dumps(dict(zip(header, row, strict=True)))}"
    yield "\n]\n"


def _union(found: Occurrences) -> tuple[NDArray[Any], Counter[tuple[int, int]]]:
    """How often each protein is on each vertex, and how often each interaction is on an edge."""
    n, k = len(found.network.proteins), found.pattern.k
    places, pairs = np.zeros((n, k), np.int64), Counter[tuple[int, int]]()
    edges = np.array(found.pattern.edges, np.int64).reshape(-1, 2)
    for block in found.blocks:
        np.add.at(places, (block, np.arange(k)), 1)
        for start in range(0, len(block), 1024):
            ends = np.sort(block[start : start + 1024, edges]).astype(np.int64)
            keys, uses = np.unique(ends[..., 0] * n + ends[..., 1], return_counts=True)
            pairs.update({divmod(key, n): use for key, use in zip(keys.tolist(), uses.tolist(), strict=True)})
    return places, pairs


def _sif(found: Occurrences) -> Iterator[str]:
    """Tabs part the cells, so that a name may hold spaces."""
    (places, pairs), names = _union(found), found.network.proteins
    if found.pattern.k == 1:
        yield from (f"{printable(names[v])}\t\n" for v in np.flatnonzero(places))
    yield from (f"{printable(names[u])}\tpp\t{printable(names[v])}\n" for u, v in sorted(pairs))


def _graphml(found: Occurrences) -> Iterator[str]:
    import networkx as nx

    (places, pairs), labels = _union(found), found.pattern.labels
    graph = nx.Graph(name=printable(f"{found.pattern.name} in {found.network.name}"))
    names = {v: printable(found.network.proteins[v]) for v in np.flatnonzero(places.any(axis=1)).tolist()}
    for protein, name in names.items():
        vertices = np.flatnonzero(places[protein])
        graph.add_node(name, name=name, occurrences=int(places[protein].sum()))
        graph.nodes[name]["vertices"] = ",".join(f"v{v}" for v in vertices)
        if labels:
            graph.nodes[name]["roles"] = printable(",".join(sorted({labels[v] for v in vertices} - {""})))
    for (u, v), uses in sorted(pairs.items()):
        graph.add_edge(names[u], names[v], interaction="pp", occurrences=uses)
    yield '<?xml version="1.0" encoding="utf-8"?>\n'
    yield from (f"{line}\n" for line in nx.generate_graphml(graph, named_key_ids=False))
