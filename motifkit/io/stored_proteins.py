"""The counts per protein in a stored profile. docs/profiles.md specifies them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from motifkit.io.output import json_value
from motifkit.profiles import Profile, column_of

_TABLES = {"count": "per_protein", "ci_low": "per_protein_low", "ci_high": "per_protein_high"}


def encode_per_protein(profile: Profile) -> dict[str, Any]:
    """The proteins, and a list over them for each row. Ends that equal the counts are left out."""
    counts: Any = profile.per_protein
    record: dict[str, Any] = {"proteins": list(counts.index)}
    for key, name in _TABLES.items():
        table = getattr(profile, name)
        if table is not None and (key == "count" or not table.equals(counts)):
            record[key] = [list(map(json_value, table[row].tolist())) for row in profile.names]
    return record


def decode_per_protein(record: Mapping[str, Any] | None, names: Sequence[str]) -> dict[str, Any]:
    """The inverse of ``encode_per_protein``, as arguments of ``Profile``."""
    if record is None:
        return {}
    import pandas as pd

    if not all(isinstance(name, str) for name in record["proteins"]):
        raise ValueError("a protein has no name")
    proteins, tables = pd.Index(record["proteins"], name="protein"), {}
    for key, field in _TABLES.items():
        columns = record.get(key, record["count"])
        fits = len(columns) == len(names) and all(len(column) == len(proteins) for column in columns)
        if not fits or not all(v is None or (type(v) in (int, float) and v >= 0) for c in columns for v in c):
            raise ValueError("its counts per protein do not fit its rows and proteins")
        values = (column_of([np.nan if value is None else value for value in column]) for column in columns)
        tables[field] = pd.DataFrame(dict(zip(names, values, strict=True)), proteins)
    return tables
