"""The one way from a file or an object to a Network."""

from __future__ import annotations

import gzip
import lzma
import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

from motifkit.errors import MotifkitError
from motifkit.network import Network, Origin, build_network
from motifkit.options import ReadingOptions

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    from scipy.sparse import sparray, spmatrix

NetworkSource: TypeAlias = "str | os.PathLike[str] | Network | nx.Graph | pd.DataFrame | sparray | spmatrix"


def read_network(
    source: NetworkSource,
    *,
    name: str | None = None,
    directed: bool = False,
    **options: Unpack[ReadingOptions],
) -> Network:
    """Read a network from a file, a networkx graph, a DataFrame or a sparse matrix."""
    given: Any = source
    if isinstance(source, Network):
        if source.directed == directed:
            return source if name is None else replace(source, name=name)
        u, v = source.to_scipy().nonzero()
        made = build_network(name or source.name, source.proteins, u, v, directed=directed)
        return replace(made, origin=source.origin)
    origin, default, nodes = Origin(), "network", []
    if isinstance(source, str | os.PathLike):
        path = Path(source)
        try:
            data = sys.stdin.buffer.read() if source == "-" else path.read_bytes()
        except OSError as error:
            raise MotifkitError(f"{path}: {error.strerror}. Check the name.") from error
        if path.suffix in (".gz", ".xz"):
            data = (gzip.decompress if path.suffix == ".gz" else lzma.decompress)(data)
            default = Path(path.stem).stem
        else:
            default = path.stem
        pairs = [line.split()[:2] for line in data.decode().splitlines() if line.strip() and line[0] != "#"]
        if pairs and pairs[0][0].lower().startswith("protein"):
            del pairs[0]
        origin = Origin("edgelist", ("1", "2"), path=str(path.absolute()))
    elif hasattr(source, "adj"):
        nodes, default = [str(node) for node in given], given.name or default
        pairs = [
            [str(u), str(v)]
            for u in given
            for v in given[u]
            if directed or given.is_directed() or str(u) <= str(v)
        ]
    elif hasattr(source, "iloc"):
        pairs = given.iloc[:, :2].astype(str).to_numpy().tolist()
    else:
        nodes = [str(i) for i in range(given.shape[0])]
        pairs = [[str(u), str(v)] for u, v in zip(*given.nonzero(), strict=True)]
    index = {node: i for i, node in enumerate(nodes)}
    ends = [index.setdefault(protein, len(index)) for pair in pairs for protein in pair]
    return build_network(
        name or default, list(index), ends[::2], ends[1::2], directed=directed, origin=origin
    )
