"""The census: exact counts of induced connected subgraphs."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, Unpack

from motifkit.counting.offers import offer
from motifkit.counting.provenance import provenance
from motifkit.engines.interface import Job
from motifkit.errors import MotifkitError
from motifkit.io.reading import NetworkSource, read_network
from motifkit.io.templates import PatternSource, read_pattern
from motifkit.network import Network
from motifkit.options.checks import whole_number
from motifkit.options.counting import Counting
from motifkit.options.reading import ReadingOptions
from motifkit.patterns.canonical import Graphlet, all_graphlets, graphlet_of
from motifkit.patterns.names import labels
from motifkit.patterns.pattern import Pattern
from motifkit.profiles import Profile, exact_row
from motifkit.runtime.checkpoint import Entry
from motifkit.runtime.pool import open_workers
from motifkit.runtime.workers import Workers

DEFAULT_K, MAX_K, MAX_DIRECTED_K, MAX_PATTERN = 4, 7, 4, 9


def census(
    network: NetworkSource,
    *,
    k: int | None = None,
    patterns: Iterable[PatternSource] | None = None,
    directed: bool = False,
    threads: int | None = None,
    scheduler: str | None = None,
    client: Any = None,
    **options: Unpack[ReadingOptions],
) -> Profile:
    """Count the induced copies of every connected graph of k vertices, or of the given patterns.

    ``k`` is 4 by default, and goes from 3 to 7, or to 4 if ``directed``. ``patterns`` is a list of names,
    files, networkx graphs or edge lists, each of up to 9 vertices.
    """
    counting = Counting(threads=threads, scheduler=scheduler, client=client)
    if patterns is None:
        given, chosen = [], _every_graphlet(DEFAULT_K if k is None else k, directed)
    elif k is not None:
        raise MotifkitError("--k counts every graphlet of a size, and --pattern only those named. Give one.")
    else:
        given = _read_patterns(patterns, directed)
        chosen = _classes(given)
    read = read_network(network, directed=directed, **options)
    with open_workers(counting) as workers:
        profile = _profile(read, chosen, workers)
    return replace(profile, sources=(*profile.sources, *(one.source for one in given if one.source)))


def census_network(network: Network, k: int, workers: Workers) -> Profile:
    """The census of every graphlet of k vertices, directed if the network is."""
    return _profile(network, _every_graphlet(k, network.directed), workers)


def _every_graphlet(k: int, directed: bool) -> Mapping[Graphlet, Mapping[str, str]]:
    high = MAX_DIRECTED_K if directed else MAX_K
    if whole_number("k", k, 3) > high:
        raise MotifkitError(
            f"--k goes up to {high} in a{' directed' * directed} census, not {k}. Chosen patterns may have "
            f"{MAX_PATTERN} vertices: motifkit census NETWORK --pattern PATTERN"
        )
    return _listing(int(k), directed)


@cache
def _listing(k: int, directed: bool) -> Mapping[Graphlet, Mapping[str, str]]:
    """The graphlets with their labels: in Przulj's order where it reaches, else by edges and then by code."""
    named = {graphlet: labels(graphlet) for graphlet in all_graphlets(k, directed)}
    order = sorted(named, key=lambda one: (int(named[one]["przulj"][1:] or 0), len(one.edges), one.code))
    return {graphlet: named[graphlet] for graphlet in order}


def _read_patterns(sources: Any, directed: bool) -> list[Pattern]:
    alone = isinstance(sources, str | os.PathLike) or hasattr(sources, "edges")
    patterns = [read_pattern(source, directed=directed) for source in ([sources] if alone else sources)]
    if not patterns:
        raise MotifkitError("the list of patterns is empty. Name at least one, or give k.")
    for pattern in patterns:
        if not 2 <= pattern.k <= MAX_PATTERN:
            raise MotifkitError(
                f"pattern {pattern.name} has {pattern.k} vertices, and a census takes 2 to {MAX_PATTERN}. "
                "For non-induced copies, use: motifkit count"
            )
    return patterns


def _classes(patterns: Sequence[Pattern]) -> Mapping[Graphlet, Mapping[str, str]]:
    """The patterns' graphlets with their labels. Patterns of one shape share a row."""
    names: dict[Graphlet, dict[str, None]] = {}
    for pattern in patterns:
        names.setdefault(graphlet_of(pattern.k, pattern.edges, pattern.directed), {})[pattern.name] = None
    return {graphlet: labels(graphlet) | {"pattern": ",".join(names[graphlet])} for graphlet in names}


def _profile(network: Network, chosen: Mapping[Graphlet, Mapping[str, str]], workers: Workers) -> Profile:
    counts: dict[Graphlet, int] = {}
    sizes = sorted({graphlet.k for graphlet in chosen}, reverse=True)  # what is out of reach is refused first
    for k in sizes:
        group = tuple(graphlet for graphlet in chosen if graphlet.k == k)
        job = Job(network, group, Counting(), induced=True)
        found = offer("exact", job).count(workers, Entry(), math.inf)
        counts |= {graphlet: int(row.count) for graphlet, row in zip(group, found.rows, strict=True)}
    rows = tuple(
        exact_row(graphlet.name, graphlet.edges, graphlet.symmetry.order, counts[graphlet], **names)
        for graphlet, names in chosen.items()
    )
    return Profile(
        network.name,
        "graphlet",
        sizes[0] if len(sizes) == 1 else None,
        rows,
        provenance(network, "exact"),
        sources=(network.origin.path,) if network.origin.path else (),
    )
