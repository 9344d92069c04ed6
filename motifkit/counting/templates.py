"""Counts given templates, each by the method that suits its shape."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from motifkit.colorcoding.shapes import has_cut_edge
from motifkit.counting.advice import advise
from motifkit.counting.methods import Counted, check_fits, count_templates, star_count
from motifkit.counting.profiling import make_profile
from motifkit.errors import MotifkitError, notice
from motifkit.io.reading import read_network
from motifkit.network import Network
from motifkit.options import Counting, Options, split_options
from motifkit.patterns import MAX_CYCLIC, Pattern, read_pattern
from motifkit.profiles import Profile, Row, exact_row
from motifkit.runtime.workers import Workers, open_workers

if TYPE_CHECKING:
    from motifkit.io.reading import NetworkSource
    from motifkit.patterns import PatternSource

Group = tuple[str, list[Pattern]]  # a route, and the templates that take it together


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
    # Whatever may be refused comes before anything that takes long. A search is sized up only as it starts.
    groups = sorted(
        group_patterns(network, patterns, counting, per_protein), key=lambda g: g[0] != "matching"
    )
    for route, group in groups[1:]:
        if route == "tables":
            check_fits(network, group, counting, per_protein)
    parts: list[Counted] = []
    with open_workers(counting) as workers:
        for route, group in groups:
            try:
                parts.append(_count_group(network, route, group, counting, workers, per_protein))
            except KeyboardInterrupt:
                if not parts:
                    raise
                break
            if parts[-1].details.get("stopped") == "interrupted":
                break
    if left := [pattern.name for _, group in groups[len(parts) :] for pattern in group]:
        notice(f"not counted: {', '.join(left)}")
    sources = tuple(pattern.source for pattern in patterns if pattern.source)
    result = make_profile(network, "template", _merge(parts, patterns), sources)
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


def group_patterns(
    network: Network, patterns: Sequence[Pattern], counting: Counting, per_protein: bool
) -> list[Group]:
    """Choose each template's route. Those of one size that go by ``tables`` share their colorings."""
    groups: dict[Any, Group] = {}
    for pattern in patterns:
        route = _route(network, pattern, counting, per_protein)
        key = (pattern.k, pattern.is_tree) if route == "tables" else pattern.name
        groups.setdefault(key, (route, []))[1].append(pattern)
    return list(groups.values())


def _route(network: Network, pattern: Pattern, counting: Counting, per_protein: bool) -> str:
    if pattern.k == 1 or pattern.k > len(network.proteins):
        return "trivial"
    if per_protein:
        if pattern.k > MAX_CYCLIC and not pattern.is_tree:
            raise MotifkitError(f"--per-protein takes cliques of up to {MAX_CYCLIC} vertices")
        return "tables"
    if pattern.is_tree:
        closed = not counting.wants_colorings and star_count(network, pattern) is not None
        return "star" if closed else "tables"
    if pattern.is_clique:
        return "cliques"
    return "tables" if counting.method != "exact" and has_cut_edge(pattern.edges) else "matching"


def _count_group(
    network: Network,
    route: str,
    group: list[Pattern],
    counting: Counting,
    workers: Workers,
    per_protein: bool,
) -> Counted:
    if route == "tables":
        return count_templates(network, group, counting, workers, per_protein=per_protein)
    (pattern,) = group
    proteins, table = len(network.proteins), None
    if route == "trivial":
        copies = proteins * (pattern.k == 1)
        table = np.full((1, proteins), float(pattern.k == 1)) if per_protein else None
    elif route == "star":
        copies = star_count(network, pattern) or 0
    elif route == "cliques":
        from motifkit.exact.cliques import count_cliques

        copies = count_cliques(network, pattern.k, workers)
    else:
        from motifkit.exact.matching import count_copies

        copies = count_copies(network, pattern, workers)
    if route in ("cliques", "matching") and counting.wants_colorings:
        notice(f"{pattern.name} has no cut edge, so it is counted exactly")
    return Counted([exact_row(pattern.name, pattern.edges, pattern.automorphisms, copies)], per_protein=table)


def _merge(parts: Sequence[Counted], patterns: Sequence[Pattern]) -> Counted:
    """The groups' rows in the order asked for. Templates that Ctrl-C left uncounted have no count."""
    if len(parts) == 1 and len(parts[0].rows) == len(patterns):
        return parts[0]
    rows = {row.name: row for part in parts for row in part.rows}
    unknown = (math.nan, math.nan, 0.0, math.nan, "partial")
    ordered = [
        rows.get(one.name) or Row(one.name, one.edges, one.automorphisms, *unknown) for one in patterns
    ]
    table = None
    if tables := [part.per_protein for part in parts if part.per_protein is not None]:
        columns = dict(zip(rows, np.vstack(tables), strict=True))
        table = np.array([columns.get(one.name, np.full(tables[0].shape[1], np.nan)) for one in patterns])
    # Sizes run separately. The record is that of the longest run, or of one that fell short.
    estimated = [part for part in parts if part.details]
    if not estimated:
        return Counted(ordered, per_protein=table)
    short = max(estimated, key=lambda part: (part.details["stopped"] != "error", part.details["colorings"]))
    return Counted(ordered, "color-coding", short.details, None, table)
