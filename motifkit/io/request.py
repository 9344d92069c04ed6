"""What a reader is asked for: the source's label and the validated reading options."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

from motifkit.errors import MotifkitError, notice
from motifkit.io.organisms import ORGANISMS, find_organism, taxa_of
from motifkit.options.checks import flag, whole_number
from motifkit.options.reading import ReadingOptions

TABLE_FORMATS = ("edgelist", "tsv", "csv", "xlsx", "string", "biogrid", "mitab", "hippie", "hint", "bioplex")
GRAPH_FORMATS = ("sif", "graphml", "gml", "pajek", "leda", "mtx", "cx", "cx2")
_ALIASES = {
    "tab2": "biogrid",
    "tab3": "biogrid",
    "psimitab": "mitab",
    "matrixmarket": "mtx",
    "net": "pajek",
    "gw": "leda",
}


@dataclass(frozen=True)
class Request:
    """One source to read. Every message about it goes through here, and so names it."""

    label: str
    directed: bool = False
    format: str | None = None
    columns: tuple[str | int, ...] | None = None  # text is a column's name if there is one, else its number
    min_score: float | None = None
    taxa: frozenset[str] | None = None
    include_genetic: bool = False
    member: str | None = None
    header: bool | None = None
    drop_hubs: int | None = None

    def error(self, problem: str, line: int | None = None) -> MotifkitError:
        """The refusal to raise."""
        return MotifkitError(f"{self.label}{'' if line is None else f', line {line}'}: {problem}")

    def notice(self, message: str) -> None:
        """Tell the user something about the source."""
        notice(f"{self.label}: {message}")

    def refuse(self, what: str, *options: str) -> None:
        """Refuse any of these options that was given, as ``what`` cannot honor it."""
        for option in options:
            value = getattr(self, "taxa" if option == "taxon" else option)
            if value is not None and (value is not False or option == "header"):
                spelling = "--no-header" if value is False else flag(option)
                raise self.error(f"{spelling} does not apply to {what}. Drop it.")


def make_request(label: str, directed: bool, options: ReadingOptions) -> Request:
    """Validate the reading options."""
    if unknown := options.keys() - ReadingOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    score, member, header = options.get("min_score"), options.get("member"), options.get("header")
    if score is not None and not (isinstance(score, Real) and math.isfinite(score)):
        raise MotifkitError(f"--min-score is a number, such as 0.7; not {score!r}")
    if header is not None and not isinstance(header, bool):
        raise MotifkitError(f"header is True or False, not {header!r}")
    hubs = options.get("drop_hubs")
    return Request(
        label,
        directed,
        _format(options.get("format")),
        _columns(options.get("columns")),
        None if score is None else float(score),
        _taxa(options.get("taxon")),
        bool(options.get("include_genetic")),
        None if member is None else str(member),
        header,
        None if hubs is None else whole_number("drop_hubs", hubs, 0),
    )


def listing(names: Iterable[object], most: int = 12) -> str:
    """Some of a file's texts, short enough for a message."""
    texts = list(map(str, names))
    return ", ".join(map(brief, texts[:most])) + (", ..." if len(texts) > most else "")


def brief(text: str) -> str:
    """One of a file's texts, short enough for a message."""
    return text if len(text) <= 70 else text[:67] + "..."


def _format(asked: str | None) -> str | None:
    if asked is None:
        return None
    name = re.sub(r"[\W_]", "", str(asked).lower())
    name = _ALIASES.get(name, name)
    if name not in TABLE_FORMATS + GRAPH_FORMATS:
        raise MotifkitError(f"--format is one of {', '.join(TABLE_FORMATS + GRAPH_FORMATS)}; not {asked!r}")
    return name


def _columns(asked: Any) -> tuple[str | int, ...] | None:
    if asked is None:
        return None
    columns = [part.strip() for part in asked.split(",")] if isinstance(asked, str) else asked
    if not isinstance(columns, Sequence) or len(columns) not in (2, 3) or "" in columns:
        raise MotifkitError(
            "--columns is the two protein columns and perhaps a score, by name or by number from 1, "
            f"such as bait,prey or 1,3,5; not {asked!r}"
        )
    return tuple(columns)


def _taxa(asked: int | str | None) -> frozenset[str] | None:
    if asked is None:
        return None
    if number := re.fullmatch(r"(?:taxid:)?([1-9][0-9]{0,8})", str(asked).strip()):
        return frozenset([number[1]])
    if organism := find_organism(asked):
        return taxa_of(organism)
    names = ", ".join(organism.name for organism in ORGANISMS)
    raise MotifkitError(f"--taxon is an NCBI taxon id, such as 9606, or one of {names}; not {asked!r}")
