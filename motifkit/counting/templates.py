"""Counts given templates, each by the method that suits its shape."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from motifkit.counting.advice import advise
from motifkit.counting.combining import combine
from motifkit.counting.methods import check_fits, count_job
from motifkit.counting.profiling import make_profile
from motifkit.engines.dense.engine import star_count
from motifkit.engines.interface import Counted, Job
from motifkit.errors import MotifkitError, notice
from motifkit.io.reading import read_network
from motifkit.io.templates import read_pattern
from motifkit.network import Network
from motifkit.options.counting import Counting, Options, split_options
from motifkit.patterns.pattern import Pattern, has_cut_edge
from motifkit.profiles import Profile
from motifkit.runtime.pool import open_workers

if TYPE_CHECKING:
    from motifkit.io.reading import NetworkSource
    from motifkit.io.templates import PatternSource


def count(
    network: NetworkSource,
    *templates: PatternSource,
    per_protein: bool = False,
    name: str | None = None,
    **options: Unpack[Options],
) -> Profile:
    """Count the non-induced copies of trees of up to 20 vertices, and of other templates of up to 10.

    A template is a name (of a treelet, or ``path:K``, ``star:K``, ``cycle:K``, ``clique:K``, ``triangle``),
    an edge-list file, a ``Treelet``, a networkx graph or a list of vertex pairs. The rest is as in
    ``profile``.
    """
    reading, counting = split_options(options)
    patterns = read_patterns(templates)
    network = read_network(network, name=name, **reading)
    jobs = make_jobs(network, patterns, counting, per_protein)
    # Whatever may be refused comes before anything that takes long. A search is sized up only as it starts.
    jobs.sort(key=lambda job: job.trees or job.per_protein)
    for job in jobs[1:]:
        check_fits(job)
    parts: list[Counted] = []
    with open_workers(counting) as workers:
        for job in jobs:
            try:
                parts.append(count_job(job, workers))
            except KeyboardInterrupt:
                if not parts:
                    raise
                break
            if parts[-1].details.get("stopped") == "interrupted":
                break
    if left := [pattern.name for job in jobs[len(parts) :] for pattern in job.templates]:
        notice(f"not counted: {', '.join(left)}")
    sources = tuple(pattern.source for pattern in patterns if pattern.source)
    result = make_profile(network, "template", combine(patterns, parts), sources)
    advise(result)
    return result


def read_patterns(templates: Sequence[Any]) -> list[Pattern]:
    """Read the templates, of which there must be some, with different names. One list may hold them all."""
    if len(templates) == 1 and isinstance(templates[0], list | tuple) and not _is_edge_list(templates[0]):
        templates = templates[0]
    patterns: dict[str, Pattern] = {}
    for pattern in map(read_pattern, templates):
        if not _same_shape(patterns.setdefault(pattern.name, pattern), pattern):
            raise MotifkitError(f"two different templates are named {pattern.name}. Rename one.")
    if not patterns:
        raise MotifkitError("give at least one template, such as path:7")
    return list(patterns.values())


def _same_shape(first: Pattern, second: Pattern) -> bool:
    if first.edges == second.edges:
        return True
    import networkx as nx

    return nx.is_isomorphic(nx.Graph(first.edges), nx.Graph(second.edges))


def _is_edge_list(items: Sequence[Any]) -> bool:
    return bool(items) and all(
        isinstance(item, list | tuple) and all(map(np.isscalar, item)) for item in items
    )


def make_jobs(
    network: Network, patterns: Sequence[Pattern], counting: Counting, per_protein: bool
) -> list[Job]:
    """Trees of one size share a job, and so their tables. For color coding, so do templates with cycles."""
    coloring = counting.wants_colorings or bool(counting.max_colorings)
    groups: dict[Any, list[Pattern]] = {}
    for pattern in patterns:
        if pattern.is_tree:
            alone = star_count(network, pattern) is not None and not counting.wants_colorings
        else:
            alone = not (coloring and (per_protein or has_cut_edge(pattern.edges)))
        key = pattern.name if alone else (pattern.k, pattern.is_tree)
        groups.setdefault(key, []).append(pattern)
    return [Job(network, group, counting, per_protein) for group in groups.values()]
