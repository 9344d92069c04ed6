"""The reading options, and how a methods paragraph words them."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypedDict


class ReadingOptions(TypedDict, total=False):
    """How to read a network file; see docs/formats.md."""

    format: str | None
    columns: str | Sequence[str | int] | None
    min_score: float | None
    taxon: int | str | None
    include_genetic: bool
    member: str | None
    header: bool | None
    drop_hubs: int | None
    where: str | Sequence[str] | None
    assay: str | Sequence[str] | None
    publication: int | str | Sequence[int | str] | None
    include_rna: bool
    merge: str | Sequence[str] | None
    complexes: str | None


# Why a format's own rules drop a row, and what such rows are.
DEFAULT_RULES = {
    "genetic": "genetic interactions",
    "RNA": "interactions with RNA",
    "negative": "pairs marked as not interacting",
    "not a protein": "interactors other than proteins",
    "complex": "nodes that stand for whole complexes",
    "not physical": "relations other than physical interaction",
}
_MERGES = {
    "isoforms": "isoforms and chains joined to their protein",
    "case": "names that differ only by case joined",
}
_EXPANSIONS = {
    "matrix": "all pairs of their members (matrix model)",
    "spoke": "pairs of their bait or first member with each other member (spoke model)",
}


def _joined(values: Any, word: str = "and", wording: Mapping[str, str] | None = None) -> str:
    texts = [str(value) for value in (values if isinstance(values, list | tuple) else [values])]
    texts = [(wording or {}).get(text, text) for text in texts]
    return f" {word} ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


# In the order in which the filters apply.
_PHRASES: dict[str, Callable[[Any], str]] = {
    "release": lambda release: f"release {release}",
    "member": lambda member: f"read from {member}",
    "default_rules": lambda reasons: f"without {_joined(reasons, 'or', DEFAULT_RULES)}",
    "include_genetic": lambda _: "genetic interactions included",
    "include_rna": lambda _: "interactions with RNA included",
    "assay": lambda assays: f"only interactions detected by {_joined(assays, 'or')} methods",
    "publication": lambda papers: f"only interactions from publication {_joined(papers, 'or')}",
    "where": lambda conditions: f"only rows with {_joined(conditions)}",
    "taxon": lambda taxa: f"only interactions within NCBI taxon {_joined(taxa, 'or')}",
    "min_score": lambda score: f"only interactions that score at least {score}",
    "complexes": lambda model: f"complexes expanded into {_joined(model, wording=_EXPANSIONS)}",
    "merge": lambda kinds: _joined(kinds, wording=_MERGES),
    "drop_hubs": lambda n: f"the {'protein' if n == 1 else f'{n} proteins'} of highest degree removed",
}


def describe_filters(filters: Mapping[str, Any]) -> str:
    """A network's filters in plain English: clauses apart by semicolons, or "" if it has none."""
    given = {name: value for name, value in filters.items() if value is not None and value is not False}
    known = [phrase(given[name]) for name, phrase in _PHRASES.items() if name in given]
    return "; ".join(known + [f"{name} {value}" for name, value in given.items() if name not in _PHRASES])
