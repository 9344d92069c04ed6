"""Joins names that stand for one protein, as ``--merge`` asks."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from motifkit.io.names import ISOFORM
from motifkit.io.request import Request
from motifkit.network import Network, build_network


def merged_names(proteins: Sequence[str], kinds: Collection[str]) -> list[str]:
    """What each protein is called once merged. Of spellings that differ by case, the first in order stays."""
    names = list(proteins)
    if "isoforms" in kinds:
        isoform = re.compile(ISOFORM, re.IGNORECASE if "case" in kinds else 0)
        names = [found[1] if (found := isoform.fullmatch(name)) else name for name in names]
    if "case" in kinds:
        spelling = {name.lower(): name for name in sorted(names, reverse=True)}
        names = [spelling[name.lower()] for name in names]
    return names


def merged(network: Network, request: Request) -> Network:
    """The network with such names joined. The self-loops and duplicates that this makes are tallied."""
    if not request.merge:
        return network
    names = merged_names(network.proteins, request.merge)
    position = {name: i for i, name in enumerate(dict.fromkeys(names))}
    if len(position) < len(names):
        request.notice(f"--merge made {len(position):,} proteins of {len(names):,} names")
    numbers = np.array([position[name] for name in names], np.int64)
    kinds = sorted({*network.origin.filters.get("merge", ()), *request.merge})
    origin = replace(network.origin, filters={**network.origin.filters, "merge": kinds})
    first, second = (numbers[side] for side in network.edges())
    return build_network(
        network.name, list(position), first, second, directed=network.directed, origin=origin
    )
