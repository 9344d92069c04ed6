"""Protein names: what is none, what to call a node, and what looks mangled."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from motifkit.io.request import Request, listing

# NA, null and the like are names of genes, and so are not here.
PLACEHOLDERS = frozenset(["", "-", "--", "---", "–", "—", ".", "?", "N/A", "n/a", "<NA>"]) | {
    "#N/A",
    "#NAME?",
    "#REF!",
    "#VALUE!",
    "#DIV/0!",
    "#NUM!",
}

# An accession of UniProt and what marks a part or a form of the protein.
ISOFORM = (
    r"((?:[\w/ -]+:)?(?:[OPQ][0-9][A-Z0-9]{3}[0-9]|[A-NR-Z][0-9](?:[A-Z][A-Z0-9]{2}[0-9]){1,2}))"
    r"(?:-[0-9]{1,3}|[-#:_]PRO_[0-9]+)+"
)
OTHER_MOLECULE = r"(?i:(?:chebi|chembl[ \w]*|pubchem[ \w-]*|drugbank):)"
RNA = r"(?i:(?:rnacentral|mirbase):|URS[0-9A-F]{10})"
COMPLEX = r"(?i:complex(?: ?portal)?:|(?:intact:)?CPX-[0-9])"
SUMMARY = re.compile(
    r"(?i)((grand |sub-?)?totals?|sum|summe|gesamt|mean|average|median|summary)"
    r"( (of )?(interactions|edges|pairs|rows|count|number\b.*)|(?<=total) .*)?"
    r"( ?[:=].*| \(?[\d,]+\b.*)?"
    r"|n ?= ?\d+|\(\d+ rows?\)|.* (sub)?total"
)

_MONTH = "(?:jan|feb|mar|mär|mrz|apr|may|mai|jun|jul|aug|sept?|oct|okt|nov|dec|dez)"
_MANGLED = re.compile(
    rf"""\n(
        \d\d?(?:[-/ ]|\.\ ?){_MONTH}\.?(?:[-/ ]\d{{2,4}})?
      | {_MONTH}[-/ ]\d\d
      | (?:\d{{4}}[-/]\d\d[-/]\d\d | \d\d?/\d\d?/\d{{2,4}} | \d\d?\.\d\d?\.\d{{4}})(?:[ T][\d:]+)?
      | \d[.,]\d\dE\+\d\d
    )(?=\n)""",
    re.IGNORECASE | re.VERBOSE,
)


def labeled(ids: Sequence[str], labels: Sequence[str], request: Request) -> list[str]:
    """A distinct name for each id: its label, with the id added where labels are shared."""
    names = [key if label in PLACEHOLDERS else label for key, label in zip(ids, labels, strict=True)]
    uses = Counter(names)
    if shared := sorted(name for name, count in uses.items() if count > 1):
        request.notice(
            f"different proteins share a name ({listing(shared, 3)}); they are kept apart as NAME (ID)"
        )
        names = [f"{name} ({key})" if uses[name] > 1 else name for key, name in zip(ids, names, strict=True)]
    return names if len(set(names)) == len(names) else list(ids)


def warn_of_names(proteins: Sequence[str], request: Request) -> None:
    """Point out names that may split one protein in two, or merge two into one."""
    text = "\n" + "\n".join(proteins) + "\n"
    mangled = _MANGLED.findall(text)
    # A date that has lost its format is a day number, which stands out only among names that are no numbers.
    days = re.findall(r"\n((?:3[6-9]|4[0-9])[0-9]{3})(?=\n)", text)
    if days and sum(map(str.isdigit, proteins)) == len(days) < len(proteins) / 2:
        mangled += days
    if mangled:
        request.notice(
            f"some names look like genes that a spreadsheet turned into dates or numbers "
            f"({listing(mangled, 5)}). They are read as they stand, and may merge different genes."
        )
    headings = re.findall(
        r"(?i)\n((?:protein|gene|node|interactor)[_ ]?[a-c0-3]|source|target|bait|prey)(?=\n)", text
    )
    if len(headings) == 2 and len(proteins) > 4:
        request.notice(f"{listing(headings)} are read as proteins. If they are a header, move it to the top.")
    if lists := re.findall(r"\n(\w[\w.:-]*+(?:[,;|]\w[\w.:-]*+)++)(?=\n)", text):
        request.notice(f"some names look like lists ({listing(lists, 3)}). Each is read as one protein.")
    floats = re.findall(r"\n([0-9]+)\.0(?=\n)", text)
    if floats and (twice := set(floats).intersection(proteins)):
        request.notice(f"names such as {min(twice)} and {min(twice)}.0 count as different proteins")
    if missing := re.findall(r"\n(NA|NaN|nan|NULL|null|None)(?=\n)", text):
        request.notice(f"{listing(missing)} is read as a protein. If it marks a gap, remove those rows.")
    if len(set(map(str.lower, proteins))) < len(proteins):
        uses = Counter(map(str.lower, proteins))
        alike = sorted((name for name in proteins if uses[name.lower()] > 1), key=str.lower)
        request.notice(
            f"{len(alike):,} names differ only by case ({listing(alike, 6)}). "
            "They count as different proteins, unless --merge case joins them."
        )
    if "isoforms" not in (request.merge or ()) and (forms := re.findall(rf"\n({ISOFORM})(?=\n)", text)):
        uses = Counter([*proteins, *(protein for _, protein in forms)])
        if apart := [form for form, protein in forms if uses[protein] > 1]:
            request.notice(
                f"isoforms and chains ({listing(apart, 3)}) count as proteins of their own, unless --merge "
                "isoforms joins them to their protein"
            )
    if others := re.findall(rf"\n((?:{OTHER_MOLECULE}|{COMPLEX}).*)", text):
        request.notice(
            f"some names look like chemicals or whole complexes ({listing(others, 3)}). Each is read as a "
            "protein; if that is not meant, remove those rows."
        )
    if totals := re.findall(r"(?i)\n((?:.* |sub-?)?total:?)(?=\n)", text):
        request.notice(f"{listing(totals, 3)} is read as a protein. If it marks a sum, remove those rows.")


def warn_of_encoding(proteins: Sequence[str], request: Request) -> None:
    """Say that a code page was assumed, if any name depends on it."""
    if example := next((name for name in proteins if not name.isascii()), None):
        request.notice(
            f"is not UTF-8, and was read as Windows-1252. If a name such as {listing([example])} is "
            "misspelled, save it as UTF-8; the counts are the same."
        )
