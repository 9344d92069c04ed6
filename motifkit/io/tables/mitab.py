"""The cells of PSI-MITAB: fields apart by ``|``, each ``database:value(text)``, with any part in quotes."""

from __future__ import annotations

import math
import re

from motifkit.io import psimi
from motifkit.io.names import COMPLEX, OTHER_MOLECULE, RNA

_FIELD = re.compile(r'(?:"(?:\\.|[^"\\])*+"?|[^|])++')
_IDENTIFIER = re.compile(r'(?:"(?:\\.|[^"\\])*+"?|[^(])*+')
GENETIC_NAMES = re.compile(
    r"(?i)genetic(?!s)|\(sensu |epista[st]|suppress(ion|ive)|enhancement|phenotyp(e result|ic )|random spore"
    r"|(synthetic|dosage) (lethal|growth|rescue|haplo|phenotype|sick)|synt (lethal|growth)"
)
# An author's score has a scale of its own, and iRefIndex's three count publications and their sizes.
_NO_SCORES = re.compile(r"author|\A(lpr|hpr|np)\Z")


def is_mitab_row(cells: list[str]) -> bool:
    """Whether a row is an interaction in PSI-MITAB, which needs no header."""
    return (
        len(cells) >= 11
        and all(cell == "-" or cell.replace('"', "").startswith("taxid:") for cell in cells[9:11])
        and any(":" in cell for cell in (*cells[:2], cells[9]))
    )


def name(cell: str) -> str:
    """One of an interactor's identifiers, the same whatever their order. DIP's own is on all its rows."""
    ids = [_IDENTIFIER.findall(field)[0].replace('"', "").strip() for field in _fields(cell)]
    best = min(
        ids, key=lambda one: (not one.startswith(("DIP-", "dip:")), "uniprot" not in one, not one, one)
    )
    return "" if best.endswith(":-") else best


def score(cell: str) -> float:
    """The MI score, or else the first number that is a score on a common scale."""
    pattern = r"(?:([^:]*):)?\s*(-?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)\s*(?:\(.*)?"
    found = (re.fullmatch(pattern, field.replace('"', "").strip().lower()) for field in _fields(cell))
    scores = [(one[1] or "", float(one[2])) for one in found if one and not _NO_SCORES.search(one[1] or "")]
    return min(scores, key=lambda one: "miscore" not in one[0], default=("", math.nan))[1]


def taxon(cell: str) -> str:
    """The organism's id; empty if unknown."""
    return ["", *re.findall(r"taxid:(\d+)", cell.replace('"', ""))][-1]


def is_negative(cell: str) -> bool:
    """Whether the row says that the two do not interact."""
    return cell.strip('" ').lower() in ("true", "yes", "1")


def only_genetic(cell: str) -> bool:
    """Whether all of a row's types, or all its methods, are genetic. DIP lists one for each experiment."""
    genetic = psimi.GENETIC_TYPES | psimi.GENETIC_METHODS
    return all(genetic.intersection(psimi.terms(one)) or GENETIC_NAMES.search(one) for one in _fields(cell))


def only_rna_methods(cell: str) -> bool:
    """Whether all of a row's methods detect RNA."""
    return all(psimi.RNA_METHODS.intersection(psimi.terms(one)) for one in _fields(cell))


def is_rna_type(cell: str) -> bool:
    """Whether an interactor's type is an RNA."""
    named = re.search(r"(?i)rna\"?\)|(?<!deoxy)ribonucleic", cell)
    return bool(named or psimi.RNA_TYPES.intersection(psimi.terms(cell)))


def is_other_type(cell: str) -> bool:
    """Whether an interactor's type is given, and is not protein, peptide, RNA or complex."""
    known = re.search(r"MI:032[67]|\(\"?(protein|peptide)\"?\)|\A(protein|peptide)\Z", cell)
    return cell.strip() not in ("", "-") and not (known or is_rna_type(cell) or is_complex_type(cell))


def is_complex_type(cell: str) -> bool:
    """Whether an interactor's type is a complex."""
    return bool(re.search(r"MI:031[456]|MI:0233|MI:1302|complex", cell))


def is_rna(identifier: str) -> bool:
    """Whether an identifier is from a database of RNA."""
    return bool(re.match(RNA, identifier.replace('"', "").strip()))


def is_other_molecule(identifier: str) -> bool:
    """Whether an identifier is from a database of chemicals."""
    return bool(re.match(OTHER_MOLECULE, identifier.replace('"', "").strip()))


def is_complex(identifier: str) -> bool:
    """Whether an identifier stands for a whole complex."""
    return bool(re.match(COMPLEX, identifier.replace('"', "").strip()))


def _fields(cell: str) -> list[str]:
    return (_FIELD.findall(cell) if '"' in cell else cell.split("|")) or [""]
