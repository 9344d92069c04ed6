"""The network that every counting method takes."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from motifkit.runtime.workers import Reused

if TYPE_CHECKING:
    import networkx as nx
    from scipy.sparse import csr_array


@dataclass(frozen=True)
class Origin:
    """What was understood of a network's source."""

    format: str = "memory"
    columns: tuple[str, ...] = ()
    filters: Mapping[str, Any] = field(default_factory=dict)  # JSON values; stored in provenance
    self_loops: int = 0
    duplicates: int = 0
    dropped: Mapping[str, int] = field(default_factory=dict)  # other dropped rows, by reason
    path: str | None = None  # absolute; guards the input against being overwritten, and is never stored
    cross_species: int = 0  # rows that join two organisms, and were kept


@dataclass(frozen=True, eq=False, repr=False)
class Network(Reused):
    """An immutable simple graph. Get one from ``motifkit.read_network``.

    Vertex i is ``proteins[i]``. The names are sorted, so nothing depends on the order of a file's rows.
    """

    name: str
    proteins: tuple[str, ...]
    indptr: NDArray[np.int64]  # (n + 1,) CSR row starts
    indices: NDArray[np.int32]  # ascending within a row; out-neighbors if directed, else both directions
    directed: bool = False
    origin: Origin = field(default_factory=Origin)

    def __post_init__(self) -> None:
        self.indptr.flags.writeable = self.indices.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        # Rebuilding keeps the arrays read-only, which is part of their type for a compiled kernel.
        return Network, (self.name, self.proteins, self.indptr, self.indices, self.directed, self.origin)

    def __repr__(self) -> str:
        return f"<Network {self.name!r}: {len(self.proteins):,} proteins, {self.interactions:,} interactions>"

    @property
    def interactions(self) -> int:
        """The number of edges, or of arcs if directed."""
        return len(self.indices) // (1 if self.directed else 2)

    @property
    def degrees(self) -> NDArray[np.int64]:
        """Each protein's number of partners, or its out-degree if directed."""
        return np.diff(self.indptr)

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the protein names and the interactions."""
        digest = hashlib.sha256(json.dumps([self.directed, self.proteins]).encode())
        digest.update(self.indptr.astype("<i8", copy=False).data)
        digest.update(self.indices.astype("<i4", copy=False).data)
        return f"sha256:{digest.hexdigest()}"

    def edges(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """Each interaction once, as sorted arrays of vertex numbers: low and high, or source and target."""
        rows = np.repeat(np.arange(len(self.proteins), dtype=np.int32), self.degrees)
        keep = slice(None) if self.directed else rows < self.indices
        return rows[keep], self.indices[keep]

    def to_scipy(self, dtype: Any = np.float64) -> csr_array:
        """The adjacency matrix, in the order of ``proteins``."""
        from scipy.sparse import csr_array

        n = len(self.proteins)
        indptr = self.indptr.astype(np.int32 if len(self.indices) < 2**31 else np.int64)
        return csr_array((np.ones(len(self.indices), dtype), self.indices.copy(), indptr), shape=(n, n))

    def to_networkx(self) -> nx.Graph:
        """The network with the protein names as nodes."""
        import networkx as nx

        graph = nx.DiGraph(name=self.name) if self.directed else nx.Graph(name=self.name)
        graph.add_nodes_from(self.proteins)
        graph.add_edges_from((self.proteins[u], self.proteins[v]) for u, v in zip(*self.edges(), strict=True))
        return graph


def build_network(
    name: str,
    proteins: Sequence[str],
    first: ArrayLike,
    second: ArrayLike,
    *,
    directed: bool = False,
    origin: Origin | None = None,
) -> Network:
    """Make a network from distinct names and pairs of positions in them.

    Self-loops and duplicates are dropped and added to the origin's tallies. Every protein stays, with or
    without partners.
    """
    n = len(proteins)
    order = sorted(range(n), key=proteins.__getitem__)
    # A pair is one integer, with the first protein in its high half. Most networks need only 32 bits.
    shift = 16 if n < 1 << 16 else 32
    kind: Any = np.uint32 if shift == 16 else np.uint64
    rank = np.empty(n, np.uint32)
    rank[order] = np.arange(n)
    u, v = (rank[ends] if len(ends) else rank[:0] for ends in map(np.asarray, (first, second)))
    rows = len(u)
    if not directed:
        u, v = np.minimum(u, v), np.maximum(u, v)
    keys = u.astype(kind)
    keys <<= shift
    keys |= v
    keys = keys[u != v]
    del u, v
    keys.sort()
    pairs, fresh = len(keys), np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=fresh[1:])
    keys = keys[fresh]
    origin = origin or Origin()
    origin = replace(
        origin,
        self_loops=origin.self_loops + rows - pairs,
        duplicates=origin.duplicates + pairs - len(keys),
    )
    if not directed:
        keys = np.concatenate([keys, keys << shift | keys >> shift])
        keys.sort()
    indptr = np.searchsorted(keys, np.arange(n + 1, dtype=kind) << shift).astype(np.int64)
    keys &= (1 << shift) - 1
    return Network(name, tuple(proteins[i] for i in order), indptr, keys.astype(np.int32), directed, origin)
