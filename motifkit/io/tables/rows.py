"""Filters a table's rows and numbers their proteins, a batch at a time."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import compress, count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifkit.io.names import PLACEHOLDERS, labeled
from motifkit.io.parsed import Parsed, passing
from motifkit.io.request import Request, brief, listing
from motifkit.io.tables.cells import Batch
from motifkit.io.tables.packed import Numbering, distinct, texts
from motifkit.io.tables.sample import Sample
from motifkit.io.tables.schemas import Schema, split_edge_name

_MEDIUM_CONFIDENCE = 0.4  # STRING's own default
_WRAPPED = re.compile(r"""'(.*)'|="(.*)"|“(.*)”""")


class Collector:
    """Keeps two integers for each row that passes, and the text of each distinct cell once."""

    def __init__(self, schema: Schema, sample: Sample, request: Request) -> None:
        self.schema, self.sample, self.request = schema, sample, request
        self.dropped: Counter[str] = Counter({"title": sample.titles})
        self.least = self._least_score()
        self.numbering = Numbering()  # of cells, or of (cell, label)
        self.ends: tuple[list[NDArray[np.int32]], ...] = ([], [])
        self.cross_species = 0
        self.organisms: set[str] = set()
        self.low_confidence = False
        self.best = -np.inf

    @property
    def wanted(self) -> set[int]:
        """The columns that a batch must have."""
        scored = self.least is not None or self.schema.scale is not None
        return self.schema.columns | (
            {self.schema.score} if scored and self.schema.score is not None else set()
        )

    def collect(self, batches: Iterable[Batch]) -> Parsed:
        """Read all the rows."""
        for batch in batches:
            self._add(self._filtered(batch))
        self._check_filters()
        proteins, first, second = self._named()
        schema = self.schema
        used = [*dict.fromkeys(schema.ends), *([] if self.least is None else [schema.score])]
        columns = tuple(self.sample.heading(i) for i in used if i is not None)
        parsed = Parsed(schema.format, proteins, first, second, self.dropped, columns)
        parsed.cross_species = self.cross_species
        if schema.scale and self.least is not None:
            parsed.filters["min_score"] = self.least / schema.scale
        if self.low_confidence:
            self.request.notice(
                "includes STRING's low-confidence links. --min-score 0.4 keeps those of medium confidence "
                "and above, and 0.7 those of high."
            )
        return parsed

    def _least_score(self) -> float | None:
        least, scale = self.request.min_score, self.schema.scale
        if least is None or scale is None:
            return least
        if not 0 <= least <= 1000:
            raise self.request.error(f"--min-score for STRING is 0 to 1, or 0 to 1000; not {least:g}")
        return round(least * 1000 if least <= 1 else least, 9) / (1000 // scale)

    def _filtered(self, batch: Batch) -> Batch:
        schema, request = self.schema, self.request
        for rule in schema.rules:
            batch = self._without(batch, self._map(rule.applies, batch, rule.column, bool), rule.reason)
        if request.taxa is not None and schema.taxa is not None:
            first, second = (self._map(schema.taxon_of, batch, i, object).tolist() for i in schema.taxa)
            self.organisms.update(first, second)
            other = [
                a not in request.taxa or b not in request.taxa for a, b in zip(first, second, strict=True)
            ]
            batch = self._without(batch, np.array(other, bool), "other organism")
        if schema.score is not None and self.least is not None:
            scores = self._map(schema.score_of, batch, schema.score, float)
            self.best = np.fmax.reduce(scores, initial=self.best)
            batch = batch.subset(passing(scores, self.least, self.dropped))
        elif schema.score is not None and schema.scale and not self.low_confidence:
            scores = self._map(schema.score_of, batch, schema.score, float)
            self.low_confidence = bool((scores < _MEDIUM_CONFIDENCE * schema.scale).any())
        # STRING links no two organisms.
        if request.taxa is None and schema.taxa is not None and schema.scale is None:
            first, second = (self._map(schema.taxon_of, batch, i, object).tolist() for i in schema.taxa)
            self.cross_species += sum(
                a != b and a.isdigit() and b.isdigit() for a, b in zip(first, second, strict=True)
            )
        return batch

    def _map(self, function: Callable[[str], Any], batch: Batch, column: int, kind: type) -> NDArray[Any]:
        """A function of each cell in a column, worked out once for each distinct cell."""
        cells, positions = distinct(batch.columns[column])
        values: NDArray[Any] = np.empty(len(cells), kind)
        for i, cell in enumerate(cells):
            try:
                values[i] = function(cell)
            except ValueError as error:
                raise self.request.error(
                    f"column {brief(self.sample.heading(column))} holds {brief(cell)!r}, which is not "
                    f"{'a number' if kind is float else error}. Correct it, or give other --columns.",
                    int(batch.lines[np.argmax(positions == i)]),
                ) from error
        return values[positions]

    def _without(self, batch: Batch, unwanted: NDArray[np.bool_], reason: str) -> Batch:
        self.dropped[reason] += int(unwanted.sum())
        return batch.subset(~unwanted)

    def _add(self, batch: Batch) -> None:
        ends, labels, size = self.schema.ends, self.schema.labels, len(batch.lines)
        for side, numbered in enumerate(self.ends):
            cells = batch.columns[ends[side]]
            if ends[0] == ends[1]:
                cells = [pair[side] for pair in self._map(split_edge_name, batch, ends[0], object)]
            if labels is None:
                numbered.append(self.numbering.of_column(cells))
            else:
                pairs = zip(texts(cells), texts(batch.columns[labels[side]]), strict=True)
                numbered.append(self.numbering.of_each(pairs, size))

    def _check_filters(self) -> None:
        if self.numbering.numbers:
            return
        if self.dropped["no score"] and not self.dropped["low score"]:
            raise self.request.error("has no scores for --min-score to filter by. Drop it.")
        if self.dropped["low score"]:
            raise self.request.error(
                f"no row reaches --min-score: the best score is {self.best:g}. Lower it."
            )
        if self.dropped["other organism"]:
            organisms = listing(sorted(self.organisms - {""}))
            raise self.request.error(f"no row lies within --taxon. The file's organisms are {organisms}.")
        if self.dropped["genetic"]:
            raise self.request.error("has only genetic interactions. To read them, give --include-genetic.")

    def _named(self) -> tuple[list[str], NDArray[np.int32], NDArray[np.int32]]:
        """The proteins of the rows that name two, and those rows."""
        label_of: dict[str, str] = {}
        if self.schema.labels is None:
            ids = list(map(self._name, self.numbering.numbers))
        else:
            pairs = [(self._name(cell), self._name(label)) for cell, label in self.numbering.numbers]
            ids = [identifier or label for identifier, label in pairs]
            label_of = dict(sorted((pair for pair in pairs if all(pair)), reverse=True))
        position: defaultdict[str, int] = defaultdict(count().__next__)
        position[""]  # a placeholder is number 0
        merged = np.fromiter(map(position.__getitem__, ids), np.int32, len(ids))
        first, second = (merged[np.concatenate([*side, merged[:0]])] for side in self.ends)
        for side in self.ends:
            side.clear()
        if not merged.all():
            named = (first > 0) & (second > 0)
            self.dropped["missing name"] += len(named) - int(named.sum())
            first, second = first[named], second[named]
        stays = np.zeros(len(position), bool)
        stays[first] = stays[second] = True
        proteins = list(compress(position, stays.tolist()))
        if self.schema.labels is not None:
            proteins = labeled(proteins, [label_of.get(one, "") for one in proteins], self.request)
        renumbered = np.cumsum(stays, dtype=np.int32) - 1
        return proteins, renumbered[first], renumbered[second]

    def _name(self, cell: str) -> str:
        """The protein in a cell; empty for a placeholder."""
        name = (cell if cell.isascii() else unicodedata.normalize("NFC", cell).replace("\u200b", "")).strip()
        if (
            name.endswith(("'", '"', "”"))
            and self.schema.name_of is str
            and (inner := _WRAPPED.fullmatch(name))
        ):
            name = inner[inner.lastindex or 0]
        if "\n" in name:
            raise self.request.error(f"the name {brief(name)!r} spans lines. Check the quotes around it.")
        return "" if name in PLACEHOLDERS else self.schema.name_of(name)
