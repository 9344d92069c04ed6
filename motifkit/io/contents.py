"""Lists the assays or the publications in a file, each with the size of its part of the network."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from motifkit.io.evidence import FAMILIES, find_assays, methods, publications
from motifkit.io.merging import merged_names
from motifkit.io.parsed import Parsed
from motifkit.io.request import Request
from motifkit.network import Network

ASSAY_COLUMNS = ("network", "assay", "id", "family", "proteins", "interactions")
PUBLICATION_COLUMNS = ("network", "publication", "proteins", "interactions")


def contents(network: Network, parsed: Parsed, request: Request) -> list[tuple[str | int, ...]]:
    """Rows for ``ASSAY_COLUMNS`` or ``PUBLICATION_COLUMNS``, the largest first."""
    assert parsed.tags is not None
    position = {name: i for i, name in enumerate(network.proteins)}
    numbers = np.array(
        [position.get(name, -1) for name in merged_names(parsed.proteins, request.merge or ())]
    )
    low, high = np.sort([numbers[parsed.first], numbers[parsed.second]], axis=0)
    order = np.flatnonzero(low >= 0)  # the others lost a hub
    order = order[np.argsort(parsed.tags[order], kind="stable")]
    tags, starts = np.unique(parsed.tags[order], return_index=True)
    parts: defaultdict[str, list[NDArray[np.intp]]] = defaultdict(list)
    shown: dict[str, tuple[str, ...]] = {}
    for tag, rows in zip(tags.tolist(), np.split(order, starts[1:]), strict=False):
        cell = parsed.tag_cells[tag]
        for name, cells in (_assays(cell) if request.assays else _publications(cell)).items():
            parts[name].append(rows)
            shown[name] = max(cells, shown.get(name, cells))
    found = []
    for name, some in parts.items():
        u, v = (side[np.concatenate(some)] for side in (low, high))
        pairs = np.unique((u * len(position) + v)[u != v])
        found.append((-len(pairs), shown[name], len(np.union1d(u, v))))
    return [(network.name, *cells, proteins, -size) for size, cells, proteins in sorted(found)]


def _assays(cell: str) -> dict[str, tuple[str, ...]]:
    found: dict[str, tuple[str, ...]] = {}
    for name, term in methods(cell) or [("", None)]:
        identifier = "" if term is None else f"MI:{term:04}"
        cited = f"{identifier}({name})"
        family = next((one for one in FAMILIES if find_assays((one,)).match(cited)), "")
        found[identifier if identifier and identifier in cell else name] = name, identifier, family
    return found


def _publications(cell: str) -> dict[str, tuple[str, ...]]:
    """A study has other ids beside PubMed's, and is listed once."""
    cited = publications(cell)
    return {one: (one,) for one in [one for one in cited if one.isdigit()] or cited[:1] or [""]}
