"""What a stored profile holds for judging a comparison. docs/profiles.md specifies it."""

from __future__ import annotations

import base64
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifkit.profiles import VARIANTS


def decode_variants(record: Mapping[str, Any], rows: int) -> dict[str, NDArray[np.float64]]:
    """The counts in each known kind of variant."""
    tables = {kind: np.array(record[kind], np.float64) for kind in VARIANTS if kind in record}
    for kind, table in tables.items():
        fits = table.shape == tables.get(kind.removesuffix("_null"), np.zeros(0)).shape
        if not (fits and table.shape[1:] == (rows,) and np.isfinite(table).all() and (table >= 0).all()):
            raise ValueError(f"its {kind} counts do not fit its rows")
    return tables


def decode_summaries(record: Mapping[str, Any]) -> dict[str, dict[str, list[Any]]]:
    """What the orbit distances need. A distance checks the numbers when it uses them."""
    for name, own in record.items():
        listed = [one for some in own.values() for one in some if one is not None]
        if (
            not own["whole"]
            or not own["whole"][0]
            or any(f"{s['distance']} {s['k']}" != name for s in listed)
        ):
            raise ValueError(f"its counts for {name} are not of that distance")
    return {name: {kind: list(some) for kind, some in own.items()} for name, own in record.items()}


def decode_sketch(provenance: Mapping[str, Any]) -> NDArray[np.uint32]:
    """The sample of the interactions, which is empty if the profile has none."""
    return np.frombuffer(base64.b64decode(provenance.get("sketch") or "", validate=True), "<u4")


def check_provenance(provenance: Mapping[str, Any]) -> None:
    """Raise ``ValueError`` if a figure that an analysis computes with is damaged."""
    sizes = ("proteins", "interactions", "max_degree", "clustering")
    for name in ("colorings", "samples", "confidence", *sizes):
        if not isinstance(value := provenance.get(name) or 0, Real) or not 0 <= float(value) < np.inf:
            raise ValueError(f"its {name} is not a number")
    if not isinstance(provenance.get("hub") or "", str):
        raise ValueError("its hub is not a name")
    if not isinstance(provenance.get("filters") or {}, dict):
        raise ValueError("its filters have no names")
    degrees = np.array(provenance.get("degrees") or [[], []], np.int64)
    if degrees.ndim != 2 or len(degrees) != 2 or (degrees < 0).any():
        raise ValueError("its degrees are not two lists of whole numbers")
    if (np.diff(decode_sketch(provenance).astype(np.int64)) <= 0).any():
        raise ValueError("its sketch is out of order")
