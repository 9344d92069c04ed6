"""Joins what several runs have counted."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from motifkit.engines.interface import Counted, Template
from motifkit.profiles import Row

# Why a run stopped, from what a reader least needs to know to what they most do.
_STOPS = ("error", "guarantee", "samples", "colorings", "budget", "interrupted")


def combine(templates: Sequence[Template], parts: Sequence[Counted]) -> Counted:
    """A row for each template, from the last part that has one. Without one, it has no count."""
    found = {row.name: (p, i) for p, part in enumerate(parts) for i, row in enumerate(part.rows)}
    places = [found.get(one.name) for one in templates]
    if places == [(len(parts) - 1, i) for i in range(len(parts[-1].rows))]:
        return parts[-1]
    unknown = (math.nan, math.nan, 0.0, math.nan, "partial")
    rows = [
        parts[place[0]].rows[place[1]] if place else Row(one.name, one.edges, one.automorphisms, *unknown)
        for one, place in zip(templates, places, strict=True)
    ]
    used = [parts[p] for p in sorted({place[0] for place in places if place})]
    if (first := used[0].per_protein) is None:
        return Counted(rows, _details(used))
    tables = np.full((3, len(rows), first.shape[1]), math.nan, object)
    for at, place in enumerate(places):
        if place:
            counts: Any = parts[place[0]].per_protein
            ends = parts[place[0]].protein_ends
            tables[0, at] = counts[place[1]]
            tables[1:, at] = counts[place[1]] if ends is None else ends[:, place[1]]
    return Counted(rows, _details(used), None, tables[0], tables[1:])


def _details(parts: Sequence[Counted]) -> dict[str, Any]:
    """The record of each method's longest run, and the most telling reason to stop."""
    records = sorted(
        (part.details for part in parts if part.details),
        key=lambda record: (record.get("colorings", 0), record.get("samples", 0)),
    )
    details = {name: value for record in records for name, value in record.items()}
    return details and details | {"stopped": max((record["stopped"] for record in records), key=_STOPS.index)}
