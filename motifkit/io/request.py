"""What a reader is asked for: the source's label and the validated reading options."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from motifkit.errors import MotifkitError, notice
from motifkit.io.conditions import Condition, parse_condition
from motifkit.io.evidence import Assays, find_assays, publications
from motifkit.io.organisms import ORGANISMS, find_organism, taxa_of
from motifkit.options.checks import flag, whole_number
from motifkit.options.reading import ReadingOptions

# What only a table of interactions can honor.
GRAPH_LACKS = (
    *("columns", "header", "taxon", "include_genetic", "include_rna", "complexes"),
    *("assay", "assays", "publication", "publications"),
)


@dataclass(frozen=True)
class Request:
    """One source to read. Every message about it goes through here, and so names it."""

    label: str
    directed: bool = False
    format: str | None = None  # as files.format_named spells it
    columns: tuple[str | int, ...] | None = None  # text is a column's name if there is one, else its number
    min_score: float | None = None
    taxa: frozenset[str] | None = None
    include_genetic: bool = False
    member: str | None = None
    header: bool | None = None
    drop_hubs: int | None = None
    where: tuple[Condition, ...] | None = None
    assay: Assays | None = None
    publication: tuple[str, ...] | None = None
    include_rna: bool = False
    merge: tuple[str, ...] | None = None
    complexes: str | None = None
    assays: bool = False  # whether to note each row's assay, for a listing
    publications: bool = False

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
    hubs, model, format = options.get("drop_hubs"), options.get("complexes"), options.get("format")
    assays, kinds = _several("assay", options.get("assay"), ","), _several("merge", options.get("merge"), ",")
    cited = _several("publication", options.get("publication"))
    papers = tuple(paper for text in cited for paper in publications(text) or [text])
    return Request(
        label,
        directed,
        format,
        _columns(options.get("columns")),
        None if score is None else float(score),
        _taxa(options.get("taxon")),
        bool(options.get("include_genetic")),
        None if member is None else str(member),
        header,
        None if hubs is None else whole_number("drop_hubs", hubs, 0),
        tuple(map(parse_condition, _several("where", options.get("where")))) or None,
        find_assays(assays) if assays else None,
        papers or None,
        bool(options.get("include_rna")),
        tuple(sorted({_choice("merge", kind, "isoforms", "case") for kind in kinds})) or None,
        None if model is None else _choice("complexes", model, "matrix", "spoke"),
    )


def listing(names: Iterable[object], most: int = 12) -> str:
    """Some of a file's texts, short enough for a message."""
    texts = list(map(str, names))
    return ", ".join(map(brief, texts[:most])) + (", ..." if len(texts) > most else "")


def brief(text: str) -> str:
    """One of a file's texts, short enough for a message."""
    return text if len(text) <= 70 else text[:67] + "..."


def _several(option: str, asked: Any, separator: str | None = None) -> tuple[str, ...]:
    """The values of an option that may be repeated."""
    values = [] if asked is None else list(asked) if isinstance(asked, list | tuple | set) else [asked]
    if not all(isinstance(value, str | Integral) and not isinstance(value, bool) for value in values):
        raise MotifkitError(f"{flag(option)} is text, or a list of texts; not {brief(repr(asked))}")
    parts = (
        part for value in values for part in (str(value).split(separator) if separator else [str(value)])
    )
    return tuple(dict.fromkeys(map(str.strip, parts)))


def _choice(option: str, asked: Any, *choices: str) -> str:
    if str(asked).lower() not in choices:
        raise MotifkitError(f"{flag(option)} is {' or '.join(choices)}; not {asked!r}")
    return str(asked).lower()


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
