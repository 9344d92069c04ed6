"""What counting would take, without doing it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import pandas as pd

from motifkit.counting.methods import Template, check_exact, exact_seconds, make_rule, patience
from motifkit.network import Network
from motifkit.options import Counting
from motifkit.runtime.memory import format_size, memory_limit
from motifkit.runtime.progress import format_duration

_COLUMNS = ("network", "template", "method", "memory_bytes", "seconds_per_coloring", "max_colorings", "note")

Groups = Sequence[tuple[str, Sequence[Template]]]
_Line = tuple[str, str, str, int | None, float | None, int | None, str]


def describe(work: Sequence[tuple[Network, Groups]], counting: Counting, per_protein: bool) -> pd.DataFrame:
    """One row for each group of templates that are counted together. Times are for one core."""
    lines = [line for network, groups in work for line in _lines(network, groups, counting, per_protein)]
    return pd.DataFrame(lines, columns=_COLUMNS, dtype=object)


def _lines(network: Network, groups: Groups, counting: Counting, per_protein: bool) -> Iterator[_Line]:
    for route, templates in groups:
        names = [template.name for template in templates]
        label = ",".join(names) if len(names) <= 3 else f"{len(names):,} of {templates[0].k} vertices"
        if route != "tables":
            note = "a search, which is sized up as it starts" if route == "matching" else "needs no tables"
            yield network.name, label, "exact", None, None, None, note
            continue
        check_exact(templates[0].k, counting, per_protein)
        if counting.method == "exact":
            yield network.name, label, "exact", None, None, None, _exact_note(network, templates)
            continue
        rule = make_rule(network, templates, counting, per_protein)
        memory, seconds, limit = rule.task.memory(), rule.task.seconds, memory_limit(counting.memory)
        method, notes = "color-coding", [f"{format_size(memory)}, {format_duration(seconds)} per coloring"]
        if memory > limit and not counting.remote:
            notes.append(f"over the limit of {format_size(limit)}")
        if (turning := patience(templates, rule)) == 0:
            method, notes = "exact", [_exact_note(network, templates), f"color coding would take {notes[0]}"]
        elif turning < math.inf:
            notes.append(
                f"turns to an exact count if the colorings would take over {format_duration(turning)}"
            )
        yield network.name, label, method, memory, float(f"{seconds:.2g}"), rule.limit, "; ".join(notes)


def _exact_note(network: Network, templates: Sequence[Template]) -> str:
    seconds = exact_seconds(network, templates)
    return f"about {format_duration(seconds)}" if seconds < math.inf else "out of reach"
