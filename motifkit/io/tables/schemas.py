"""What the columns mean in the tables that databases and programs write. docs/formats.md lists them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from motifkit.io.output import unguard
from motifkit.io.parsed import parse_score
from motifkit.io.request import Request
from motifkit.io.tables.columns import named_columns, protein_columns, score_column
from motifkit.io.tables.headings import key, protein_pairs
from motifkit.io.tables.sample import Sample, are_numbers, is_number

_MITAB_COLUMNS = {
    "taxidinteractora": 9,
    "taxidinteractorb": 10,
    "interactiontypes": 11,
    "confidencevalues": 14,
    "typesinteractora": 20,
    "typesinteractorb": 21,
    "negative": 35,
}


class Rule(NamedTuple):
    """Drops the rows for whose cell in a column ``applies`` is true."""

    reason: str
    column: int
    applies: Callable[[str], bool]


@dataclass(frozen=True)
class Schema:
    """How a row becomes an interaction. Each function takes one cell, and raises ValueError for a bad one."""

    format: str
    ends: tuple[int, int]  # the same column twice where one cell names both proteins
    name_of: Callable[[str], str] = str
    labels: tuple[int, int] | None = None  # readable names for the identifiers in ``ends``
    score: int | None = None
    score_of: Callable[[str], float] = parse_score
    scale: int | None = None  # STRING's top score in this file: 1 or 1000
    taxa: tuple[int, int] | None = None
    taxon_of: Callable[[str], str] = str.strip  # empty if unknown
    rules: tuple[Rule, ...] = ()
    comments: bool = True

    @property
    def columns(self) -> set[int]:
        """The columns that every row must have."""
        return {*self.ends, *(self.labels or ()), *(self.taxa or ()), *(rule.column for rule in self.rules)}


def find_schema(sample: Sample, request: Request) -> Schema:
    """The table's schema: a known one if it fits, changed by ``--columns``."""
    named = named_columns(sample, request)
    schema = None
    if request.format in _KNOWN:
        schema = _KNOWN[request.format](sample)
        if schema is None:
            raise request.error(
                f"lacks the columns of the {request.format} format. Drop --format, or give --columns instead."
            )
    elif request.format != "edgelist":
        schema = next(filter(None, (known(sample) for known in _KNOWN.values())), None)
    if schema is None:
        schema = _plain(sample, (named[0], named[1]) if named else None, request)
    elif named:
        schema = replace(schema, ends=(named[0], named[1]), labels=None)
    if len(named) == 3 and named[2] != schema.score:
        scale = schema.scale and _string_scale(sample.column(named[2]))
        schema = replace(schema, score=named[2], scale=scale)
    if request.include_genetic:
        if not any(rule.reason == "genetic" for rule in schema.rules):
            request.refuse("a table that does not mark genetic interactions", "include_genetic")
        schema = replace(schema, rules=tuple(rule for rule in schema.rules if rule.reason != "genetic"))
    if schema.taxa is None:
        request.refuse("a table that gives no organisms", "taxon")
    if schema.score is None and request.min_score is not None:
        raise request.error(
            "BioGRID's scores are each study's own, so --min-score cannot compare them. To filter anyway, "
            "give --columns 4,5,Score."
            if schema.format == "biogrid"
            else "has no column that is plainly a score, for --min-score to filter by. Drop it, or name the "
            "score last in --columns, for example: --columns 1,2,3"
        )
    return schema


def split_edge_name(cell: str) -> tuple[str, str]:
    """The proteins in Cytoscape's name for an edge, ``A (interacts with) B``."""
    parts = re.split(r" \([^()]*\) ", cell)
    if len(parts) != 2:
        raise ValueError("an edge's name, such as A (pp) B")
    return parts[0], parts[1]


def _find(sample: Sample, *names: str) -> int | None:
    keys = [key(heading) for heading in sample.header]
    return next((keys.index(name) for name in names if name in keys), None)


def _pair(sample: Sample, *patterns: str, sides: str = "ab") -> tuple[int, int] | None:
    for pattern in patterns:
        first, second = (_find(sample, pattern.format(side)) for side in sides)
        if first is not None and second is not None:
            return first, second
    return None


def _plain(sample: Sample, ends: tuple[int, int] | None, request: Request) -> Schema:
    edge = _find(sample, "sharedname", "name")
    cytoscape = _find(sample, "interaction", "sharedinteraction") is not None and not protein_pairs(
        sample.header
    )
    if ends is None and cytoscape and edge is not None and all(" (" in cell for cell in sample.column(edge)):
        return Schema("edgelist", (edge, edge), score=score_column(sample, (edge,)))
    ends = ends or protein_columns(sample, request)
    schema = Schema("edgelist", ends, score=score_column(sample, ends))
    if sample.header[:2] == ["protein_a", "protein_b"]:  # motifkit's own
        return replace(schema, name_of=unguard, comments=sample.header[2:] != ["truss"])
    if schema.score is not None and all(cell.startswith("{") for cell in sample.column(schema.score)):
        return replace(schema, score_of=_weight)
    return schema


def _weight(attributes: str) -> float:
    """The weight in the dict that networkx writes."""
    found = re.search(r"'(?:weight|score|combined_score)': (?:np\.\w+\()?([^,})]+)", attributes)
    return parse_score(found[1]) if found else math.nan


def _string(sample: Sample) -> Schema | None:
    ids = _pair(sample, "node{}stringid", "node{}externalid", sides="12") or _pair(sample, "stringid{}")
    ends = _pair(sample, "protein{}", "node{}", sides="12") or _pair(sample, "preferredname{}")
    score = _find(sample, "combinedscore", *(["score"] if ids else []))
    if ends is None or score is None:
        return None
    taxa = ids or ends
    return Schema(
        "string",
        ids or ends,
        labels=ends if ids else None,
        score=score,
        scale=_string_scale(sample.column(score)),
        taxa=taxa if all(map(_string_taxon, sample.column(taxa[0]))) else None,
        taxon_of=_string_taxon,
    )


def _string_scale(scores: list[str]) -> int:
    positive = [score for cell in scores if is_number(cell) and (score := parse_score(cell)) > 0]
    return 1000 if 2 * sum(score > 1 for score in positive) > len(positive) else 1


def _string_taxon(identifier: str) -> str:
    taxon, dot, _ = identifier.strip().partition(".")
    return taxon if dot and taxon.isdigit() else ""


def _biogrid(sample: Sample) -> Schema | None:
    if not sample.header and sample.width >= 24 and {*sample.column(12)} <= {"physical", "genetic"}:
        ids, symbols, kind, taxa = (3, 4), (7, 8), 12, (15, 16)  # as grep leaves it, without its header
        return Schema("biogrid", ids, labels=symbols, taxa=taxa, rules=(Rule("genetic", kind, _is_genetic),))
    labels = _pair(sample, "officialsymbolinteractor{}")
    ends = _pair(sample, "biogrididinteractor{}", "entrezgeneinteractor{}") or labels
    if ends is None or (system := _find(sample, "experimentalsystemtype")) is None:
        return None
    return Schema(
        "biogrid",
        ends,
        labels=labels,
        taxa=_pair(sample, "organismidinteractor{}", "organisminteractor{}"),
        rules=(Rule("genetic", system, _is_genetic),),
    )


def _is_genetic(kind: str) -> bool:
    if kind.strip().lower() not in ("physical", "genetic"):
        raise ValueError("physical or genetic")
    return kind.strip().lower() == "genetic"


def is_mitab_row(cells: list[str]) -> bool:
    """Whether a row is an interaction in PSI-MITAB, which needs no header."""
    return (
        len(cells) >= 11
        and all(cell == "-" or cell.startswith("taxid:") for cell in cells[9:11])
        and any(":" in cell for cell in (*cells[:2], cells[9]))
    )


def _mitab(sample: Sample) -> Schema | None:
    width = max(map(len, sample.rows))
    if any(map(is_mitab_row, sample.rows[:10])):
        at = {name: i for name, i in _MITAB_COLUMNS.items() if i < width}
    else:  # a spreadsheet's columns may have been moved
        at = {name: found for name in _MITAB_COLUMNS if (found := _find(sample, name)) is not None}
    ends = _pair(sample, "idsinteractor{}", "idinteractor{}") or (
        (0, 1) if at.get("taxidinteractora") == 9 else None
    )
    if ends is None or not at:
        return None
    tests = (
        ("negative", "negative", lambda cell: cell.strip().lower() in ("true", "yes")),
        ("not a protein", "typesinteractora", _other_type),
        ("not a protein", "typesinteractorb", _other_type),
        ("genetic", "interactiontypes", _only_genetic),
    )
    rules = [Rule(reason, at[name], applies) for reason, name, applies in tests if name in at]
    taxa = at.get("taxidinteractora", -1), at.get("taxidinteractorb", -1)
    return Schema(
        "mitab",
        ends,
        name_of=_mitab_name,
        score=at.get("confidencevalues"),
        score_of=_mitab_score,
        taxa=None if -1 in taxa else taxa,
        taxon_of=lambda cell: ["", *re.findall(r"taxid:(\d+)", cell)][-1],
        rules=(*rules, *(Rule("not a protein", i, _other_database) for i in ends)),
    )


def _only_genetic(types: str) -> bool:
    """Whether all of a row's interaction types are genetic. DIP lists one for each experiment."""
    return all(re.search(r"(?i)genetic|\(sensu |MI:0208", one) for one in types.split("|"))


def _other_type(cell: str) -> bool:
    """Whether an interactor's type is given, and is neither protein nor peptide."""
    return cell.strip() not in ("", "-") and not re.search(r"MI:032[67]|\((protein|peptide)\)", cell)


def _other_database(identifier: str) -> bool:
    return bool(
        re.match(r"(?i)\s*(chebi|chembl[ \w]*|pubchem[ \w]*|drugbank|rnacentral|mirbase):", identifier)
    )


def _mitab_name(cell: str) -> str:
    """One of an interactor's identifiers, the same whatever their order. DIP's own is on all its rows."""
    ids = [re.sub(r"\(.*", "", one).strip() for one in cell.split("|")]
    name = min(
        ids, key=lambda one: (not one.startswith(("DIP-", "dip:")), "uniprot" not in one, not one, one)
    )
    return "" if name.endswith(":-") else name


def _mitab_score(cell: str) -> float:
    scores = re.findall(r"(?:\A|\|)(?:([^:|]*):)?(-?[\d.]+(?:[eE][-+]?\d+)?)(?=[(|]|\Z)", cell.strip())
    if preferred := [value for kind, value in scores if "miscore" in kind.lower()]:
        return float(preferred[0])
    # An author's score has a scale of its own.
    return next((float(value) for kind, value in scores if "author" not in kind.lower()), math.nan)


def _hippie(sample: Sample) -> Schema | None:
    if (
        sample.header
        or sample.width not in (5, 6)
        or not all(are_numbers(sample.column(i)) for i in (1, 3, 4))
    ):
        return None
    if not any("_HUMAN" in cell for cell in sample.column(0)):
        return None
    return Schema("hippie", (1, 3), labels=(0, 2), score=4)


def _hint(sample: Sample) -> Schema | None:
    ends = _pair(sample, "uniprot{}")
    marked = any(key(heading).startswith("pmidmethodquality") for heading in sample.header)
    return Schema("hint", ends) if ends and marked else None


def _bioplex(sample: Sample) -> Schema | None:
    ends, score = _pair(sample, "gene{}"), _find(sample, "pinteraction", "pint")
    if ends is None or score is None:
        return None
    return Schema("bioplex", ends, labels=_pair(sample, "symbol{}"), score=score)


_KNOWN = {
    "mitab": _mitab,
    "biogrid": _biogrid,
    "string": _string,
    "bioplex": _bioplex,
    "hint": _hint,
    "hippie": _hippie,
}
