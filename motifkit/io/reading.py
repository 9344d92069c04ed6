"""The one way from a file or an object to a Network."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

from motifkit.io.files import read_file, source_label
from motifkit.io.folders import expand_folders, is_one_source
from motifkit.io.hubs import without_hubs
from motifkit.io.names import warn_of_names
from motifkit.io.parsed import Parsed
from motifkit.io.request import Request, make_request
from motifkit.network import Network, Origin, build_network
from motifkit.options.reading import ReadingOptions

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    from scipy.sparse import sparray, spmatrix

NetworkSource: TypeAlias = "str | os.PathLike[str] | Network | nx.Graph | pd.DataFrame | sparray | spmatrix"

INFO_COLUMNS = (
    "network",
    "format",
    "proteins",
    "interactions",
    "max_degree",
    "self_loops",
    "duplicates",
    "columns",
    "dropped",
    "cross_species",
)
_SUFFIXES = re.compile(
    r"(?i)(?<=.)(\.(gz|bgz|bz2|xz|zip|tsv|csv|txt|tab[23]?|dat|el|edges?|edgelist|ncol|xls[xm]|(psi)?mitab\d*"
    r"|sif|graphml|xml|gml|net|paj|gw|leda|lgr|mtx|mmio|cx2?|json))+\Z"
)


def read_network(
    source: NetworkSource,
    *,
    name: str | None = None,
    directed: bool = False,
    **options: Unpack[ReadingOptions],
) -> Network:
    """Read a network from a file (``"-"`` is stdin), a networkx graph, a DataFrame or a sparse matrix.

    A file's format is recognized by its content. Self-loops, duplicates and filtered rows are dropped and
    reported. ``directed`` keeps each row as an arc from its first protein to its second. docs/formats.md
    describes the formats and the options: ``format``, ``columns``, ``min_score``, ``taxon``,
    ``include_genetic``, ``member`` and ``header``.
    """
    if isinstance(source, Network):
        request = make_request(source.name, directed, options)
        request.refuse("a Network, which has been read already", "columns", "header", "format", "member")
        request.refuse("a Network, which keeps only the pairs", "min_score", "taxon", "include_genetic")
        return without_hubs(_converted(source, name or source.name, directed), request)
    if (named := isinstance(source, str | os.PathLike)) or hasattr(source, "read"):
        label = source_label(source)
        request = make_request(label, directed, options)
        parsed = read_file(source, request)
        stored = source != "-" if named else os.path.isfile(label)
        name = name or _SUFFIXES.sub("", os.path.basename(label))
        return _finished(name, parsed, request, os.path.abspath(label) if stored else None)
    from motifkit.io.objects import read_object

    name = name or (str(getattr(source, "name", "")) if hasattr(type(source), "adj") else "") or "network"
    request = make_request(name, directed, options)
    return _finished(name, read_object(source, request), request, None)


def info(
    networks: NetworkSource | Iterable[NetworkSource], **options: Unpack[ReadingOptions]
) -> pd.DataFrame:
    """What was understood of each network: its format and size, the columns used and the rows dropped."""
    import pandas as pd

    sources: Any = [networks] if is_one_source(networks) else networks
    rows = [info_row(source, options) for source in expand_folders(sources)]
    return pd.DataFrame(rows, columns=list(INFO_COLUMNS))


def info_row(source: NetworkSource, options: ReadingOptions) -> tuple[str | int, ...]:
    """One network's values for ``INFO_COLUMNS``."""
    network = read_network(source, **options)
    origin = network.origin
    return (
        network.name,
        origin.format,
        len(network.proteins),
        network.interactions,
        int(network.degrees.max(initial=0)),
        origin.self_loops,
        origin.duplicates,
        ", ".join(origin.columns),
        ", ".join(f"{reason}: {rows}" for reason, rows in origin.dropped.items()),
        origin.cross_species,
    )


def _converted(network: Network, name: str, directed: bool) -> Network:
    if network.directed == directed:
        return network if name == network.name else replace(network, name=name)
    first, second = network.edges()
    if directed:
        first, second = replace(network, directed=True).edges()
    made = build_network(name, network.proteins, first, second, directed=directed)
    return replace(made, origin=network.origin)


def _finished(name: str, parsed: Parsed, request: Request, path: str | None) -> Network:
    dropped = dict(sorted((+parsed.dropped).items()))
    if not parsed.proteins or (dropped.get("low score") and not len(parsed.first)):
        raise request.error(
            f"has no interactions left after dropping {_tally(dropped)}. Check the file and the options."
            if dropped
            else "is empty: it holds no proteins."
        )
    filters = {
        "min_score": request.min_score,
        "taxon": request.taxa and sorted(map(int, request.taxa)),
        "include_genetic": request.include_genetic or None,
        "member": request.member,
    }
    filters = {option: value for option, value in filters.items() if value is not None} | parsed.filters
    origin = Origin(
        parsed.format, parsed.columns, filters, dropped=dropped, path=path, cross_species=parsed.cross_species
    )
    network = build_network(
        name, parsed.proteins, parsed.first, parsed.second, directed=request.directed, origin=origin
    )
    dropped = {"self-loop": network.origin.self_loops, "duplicate": network.origin.duplicates} | dropped
    if any(dropped.values()):
        request.notice(f"dropped {_tally(dropped)}")
    if parsed.cross_species:
        request.notice(
            f"kept {_rows(parsed.cross_species)} of cross-species interactions; --taxon keeps one organism"
        )
    warn_of_names(network.proteins, request)
    return without_hubs(network, request)


def _tally(dropped: dict[str, int]) -> str:
    reasons = ", ".join(f"{reason}: {rows:,}" for reason, rows in dropped.items() if rows)
    return f"{_rows(sum(dropped.values()))} ({reasons})"


def _rows(count: int) -> str:
    return f"{count:,} row{'s' * (count != 1)}"
