"""Reads an edge table from text."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from itertools import islice

from motifkit.io.parsed import Parsed
from motifkit.io.request import Request, brief, listing
from motifkit.io.tables.cells import Shape, batches, find_separator, records
from motifkit.io.tables.columns import refuse_matrix, refuse_profile
from motifkit.io.tables.rows import Collector
from motifkit.io.tables.sample import SAMPLE_ROWS, Sample, find_table, is_comment, is_number
from motifkit.io.tables.schemas import Schema, find_schema, is_mitab_row
from motifkit.io.text import Text

MAX_COLUMNS = 16_384
_MAX_CHANCE = 100  # up to this many rows, a first row may give their number by chance
_SEPARATORS = {"tsv": "\t", "csv": ","}


def read_table(text: Text, request: Request, separator: str | None = None) -> Parsed:
    """Settle the layout from the first rows, then stream all of them through it."""
    lines = list(islice((e for e in text.head_lines() if not e[1].lstrip().startswith(("#", "%"))), 100))
    separator = separator or _separator(lines, request)
    top, size = [], 0
    for record in records(text.head_blocks(), separator, request):
        top.append(record)
        if (size := size + (not is_comment(record[1]))) == SAMPLE_ROWS:
            break
    if not top:
        raise request.error("is empty, or starts with thousands of empty rows. Check how it was saved.")
    for number, cells in top:
        if len(cells) > MAX_COLUMNS:
            raise request.error(
                f"has more than the limit of {MAX_COLUMNS:,} columns, as an adjacency matrix might. "
                "Put one interaction on each line.",
                number,
            )
    for _, cells in top[:5]:
        refuse_profile(cells, request)
    rows = [record for record in top if not is_comment(record[1])]
    if rows and is_mitab_row(rows[0][1]):
        sample = Sample([], [cells for _, cells in rows], rows[0][0], rows[0][0])
    else:
        complete = text.complete and size < SAMPLE_ROWS
        refuse_matrix([cells for _, cells in rows], complete, request)
        quoted = (
            bool(lines) and lines[-1][1].startswith('"') and any(e[1].startswith('"') for e in lines[:-1])
        )
        sample = find_table(top, separator, quoted, request)
        if sample.titles:
            refuse_matrix([cells for _, cells in rows[sample.titles :]], complete, request)
        if not sample.header and separator != "\t" and request.columns is None:
            sample = _without_strays(sample)
    schema = find_schema(sample, request)
    collector = Collector(schema, sample, request)
    needed = collector.wanted if schema.format != "edgelist" else schema.columns
    width = _width(sample, schema, separator, request)
    one_word = separator == "\t" and not any(" " in cell for row in sample.rows for cell in row)
    shape = Shape(separator, sample.start, width, max(needed) + 1, sample.header, schema.comments, one_word)
    parsed = collector.collect(batches(text.blocks(), shape, collector.wanted, collector.dropped, request))
    if not sample.header and request.header is None and _gives_size(sample.rows[0], parsed):
        raise request.error(
            f"the first row ({listing(sample.rows[0])}) seems to count the proteins and the interactions. "
            "Give --header to skip it, or --no-header to keep it.",
            sample.line,
        )
    return parsed


def _gives_size(row: list[str], parsed: Parsed) -> bool:
    """Whether a first row is the ``n m`` with which many programs start an edge list."""
    below = len(parsed.first) - 1
    if below <= _MAX_CHANCE or row[1:] != [str(below)] or not re.fullmatch("[0-9]{1,12}", row[0]):
        return False
    return int(row[0]) >= len(parsed.proteins) - 2


def _separator(lines: list[tuple[int, str]], request: Request) -> str:
    found = find_separator([line for _, line in lines])
    if request.format in _SEPARATORS and (request.format, found) != ("csv", ";"):
        return _SEPARATORS[request.format]
    if found is None and any(line.strip("\t;, ") for _, line in lines):
        number, line = lines[0]
        raise request.error(
            f"has only one column ({brief(line.strip())}). A network needs two proteins on each row, "
            "apart by a tab, comma, semicolon or space.",
            number,
        )
    return found or ","


def _width(sample: Sample, schema: Schema, separator: str, request: Request) -> int | None:
    """The most cells that a row may have. More suggest a separator inside a name, which shifts the rest."""
    ragged = not sample.header or separator == "\t" or all(len(row) > sample.width for row in sample.rows)
    return None if schema.format == "mitab" or (ragged and request.columns is not None) else sample.width


def _without_strays(sample: Sample) -> Sample:
    """The sample without the few rows that have extra words, so that each is refused with its line."""
    usual = Counter(map(len, sample.rows)).most_common(1)[0][0]
    rows = [row for row in sample.rows if all(not cell or is_number(cell) for cell in row[usual:])]
    return replace(sample, rows=rows) if usual > 1 else sample
