"""SIF: a protein, a kind of interaction and any number of partners on a line; or a protein alone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count, islice

from motifkit.io.parsed import Parsed, scored_graph
from motifkit.io.request import Request, listing
from motifkit.io.tables.cells import SPACES, Record, records
from motifkit.io.tables.columns import are_relations
from motifkit.io.tables.headings import protein_pairs
from motifkit.io.tables.sample import SAMPLE_ROWS, are_fractions, are_numbers
from motifkit.io.text import Text


def is_sif(text: Text, suffixed: bool) -> bool:
    """Whether the second cells say how the first and the third interact. Some .sif files are plain tables."""
    separator = _separator(text)
    lines = [line for _, line in islice(text.head_lines(), SAMPLE_ROWS) if not line.lstrip().startswith("#")]
    rows = [
        [c.strip('" ') for c in line.strip().split(None if separator == SPACES else "\t")] for line in lines
    ]
    links = [row for row in rows if len(row) > 2]
    if not links:
        return suffixed and all(len(row) == 1 and not set(row[0]) & {",", ";"} for row in rows)
    if any(map(protein_pairs, rows[:5])) or sum(len(row) == 2 for row in rows) > len(links):
        return False
    if not suffixed and any(len(row) == 1 and set(row[0]) & {",", ";", "|"} for row in rows):
        return False  # a table under a title
    sources, kinds, targets = ([row[i] for row in links] for i in range(3))
    if are_fractions([row[-1] for row in links]) or are_relations(targets):
        return False
    if are_relations(kinds) and not set(kinds) & {*sources, *targets}:
        # A column of numbers after the partners holds scores.
        return suffixed or are_numbers(targets) or not are_numbers(row[-1] for row in links if len(row) > 3)
    apart = not set(kinds) & {*sources, *targets}
    if suffixed:
        return apart or len(set(kinds)) == 1
    few = len(set(kinds)) <= len(links) / 3 and not are_numbers(kinds) and not are_numbers(targets)
    return apart and few and bool(set(sources) & set(targets))


def read_sif(text: Text, request: Request) -> Parsed:
    """Cells are apart by tabs if the first lines have any, so that names may hold spaces."""
    numbers: defaultdict[str, int] = defaultdict(count().__next__)
    first: list[int] = []
    second: list[int] = []
    separator = _separator(text)
    for number, cells in _rows(records(text.blocks(), separator, request)):
        if len(cells) == 1 and separator == "\t" and are_relations(cells[0].split()[1:2]):
            cells = cells[0].split()
        if len(cells) == 2:
            raise request.error(
                f"has two cells ({listing(cells)}), and SIF has one, or three or more. "
                "Add the partner, or give --format edgelist.",
                number,
            )
        source = numbers[cells[0]]
        for partner in filter(None, cells[2:]):
            first.append(source)
            second.append(numbers[partner])
    return scored_graph("sif", list(numbers), (first, second), None, False, request)


def _rows(rows: Iterable[Record]) -> Iterator[Record]:
    return (row for row in rows if not row[1][0].startswith("#"))


def _separator(text: Text) -> str:
    lines = (line.strip() for _, line in islice(text.head_lines(), 4 * SAMPLE_ROWS))
    return "\t" if any("\t" in line and line[0] != "#" for line in lines) else SPACES
