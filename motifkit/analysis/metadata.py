"""The table that labels the networks, such as by organism and assay."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from motifkit.analysis.inputs import Input, listed, name_of, source_path
from motifkit.errors import MotifkitError, notice
from motifkit.io.annotations import read_annotations

_MISSING = {"", "-", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "?"}
_MOST_CHOSEN = 6


def read_metadata(source: Any, inputs: Sequence[Input], *, complete: bool) -> pd.DataFrame:
    """A row for each input, found by its name or its file's. A missing label is "".

    An input that has no row is refused if the table must be ``complete``, and is otherwise named.
    """
    table = read_annotations(source, header=True)
    where = str(source) if isinstance(source, str | Path) else "the metadata"
    if len(table.columns) < 2:
        raise MotifkitError(f"{where} has one column. Follow the networks' names with a column of labels.")
    table = table.drop_duplicates().set_index(table.columns[0])
    keys, known = [], set(table.index)
    for one in inputs:
        spellings = [name_of(one), *([path, Path(path).name] if (path := source_path(one)) else [])]
        keys.append(next((spelling for spelling in spellings if spelling in known), None))
    if twice := sorted(set(table.index[table.index.duplicated()]).intersection(keys)):
        raise MotifkitError(f"{where} has different rows for {listed(twice)}. Keep one for each network.")
    if lacking := [name_of(one) for one, key in zip(inputs, keys, strict=True) if key is None]:
        message = (
            f"{where} has no row for {listed(lacking, len(lacking))}. Its first column must name the "
            f"networks, and has {listed(table.index, 3)}. Add the rows, or match the names with --names."
        )
        if complete or len(lacking) == len(inputs):
            raise MotifkitError(message)
        notice(message)
    rows = [[""] * table.shape[1] if key is None else table.loc[key].tolist() for key in keys]
    cells = [["" if cell in _MISSING else cell for cell in row] for row in rows]
    return pd.DataFrame(cells, pd.Index(map(name_of, inputs), name="network"), table.columns, dtype=object)


def labels_of(metadata: pd.DataFrame, column: str, flag: str) -> pd.Series:
    """One column, which the option ``flag`` named."""
    if column not in metadata.columns:
        raise MotifkitError(
            f"{flag} {column}: the metadata has no such column. It has {listed(metadata.columns, 20)}."
        )
    return metadata[column]


def warn_of_labels(labels: pd.Series) -> None:
    """Name the networks without a label, and labels that are probably not meant as they will be read."""
    if len(blank := labels.index[labels == ""]):
        notice(f"no {labels.name} is given for {listed(blank, len(blank))}; left out of its contrast")
    levels = pd.Series(labels[labels != ""].unique())
    if len(alike := levels[levels.str.casefold().duplicated(keep=False)]):
        notice(f"{labels.name}: {listed(alike)} differ only by case, and are taken for different groups")
    if len(levels) > 4 and _numeric(levels):
        notice(f"{labels.name} holds numbers, and each of its {len(levels)} values is taken for a group")


def grouping_columns(metadata: pd.DataFrame, besides: str | None) -> list[str]:
    """The columns that sort most networks into a few groups, or else the first column."""
    chosen = []
    for column, labels in metadata.items():
        given = labels[labels != ""]
        few = 2 <= given.nunique() <= max(2, len(given) * 2 / 3) and 2 * len(given) > len(labels)
        if few and column != besides and not (given.nunique() > 4 and _numeric(given)):
            chosen.append(str(column))
    return chosen[:_MOST_CHOSEN] or [metadata.columns[0]]


def _numeric(labels: pd.Series) -> bool:
    return bool(pd.to_numeric(labels, errors="coerce").notna().all())
