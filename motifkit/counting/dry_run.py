"""What counting would take, without doing it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from motifkit.counting.methods import Template, exact_seconds, make_rule, wants_colorings
from motifkit.network import Network
from motifkit.options import Counting
from motifkit.runtime.memory import format_size, memory_limit
from motifkit.runtime.progress import format_duration

HEADER = ("network", "template", "method", "memory_bytes", "seconds_per_coloring", "max_colorings", "note")

Line = tuple[str, str, str, int | None, float | None, int | None, str]


def describe(
    network: Network, groups: Sequence[tuple[str, Sequence[Template]]], counting: Counting, per_protein: bool
) -> Iterator[Line]:
    """One line for each group of templates that are counted together. Times are for one core."""
    for route, templates in groups:
        names = [template.name for template in templates]
        label = ",".join(names) if len(names) <= 3 else f"{len(names):,} of {templates[0].k} vertices"
        if route != "tables":
            yield network.name, label, "exact", None, None, None, "needs no tables"
            continue
        rule = make_rule(network, templates, counting, per_protein)
        memory, seconds, limit = rule.task.memory(), rule.task.seconds, memory_limit(counting.memory)
        method, notes = "color-coding", [f"{format_size(memory)}, {format_duration(seconds)} per coloring"]
        if memory > limit and not counting.remote:
            notes.append(f"over the limit of {format_size(limit)}")
        if not (per_protein or wants_colorings(counting)):
            ceiling = float("inf") if counting.method == "exact" else rule.limit * seconds
            if (exact := exact_seconds(network, templates, ceiling)) < float("inf"):
                method = counting.method
                notes.append(f"{format_duration(exact)} for an exact count")
        yield network.name, label, method, memory, float(f"{seconds:.2g}"), rule.limit, "; ".join(notes)
