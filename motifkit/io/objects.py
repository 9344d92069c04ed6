"""Reads networkx graphs, DataFrames and sparse matrices. None of their libraries is imported to tell them."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from motifkit.errors import MotifkitError
from motifkit.io.graphs.builder import edge_scores
from motifkit.io.parsed import Parsed, scored_graph
from motifkit.io.request import Request
from motifkit.io.tables.cells import Batch
from motifkit.io.tables.columns import PROFILE_REFUSAL, refuse_profile
from motifkit.io.tables.rows import Collector
from motifkit.io.tables.sample import SAMPLE_ROWS, Sample
from motifkit.io.tables.schemas import find_schema

_TABLE_OPTIONS = ("columns", "taxon", "include_genetic")


def read_object(source: Any, request: Request) -> Parsed:
    """Read a network that is in memory."""
    for module, kinds, read in (
        ("networkx", ["Graph"], _graph),
        ("pandas", ["DataFrame"], _frame),
        ("scipy.sparse", ["sparray", "spmatrix"], _matrix),
    ):
        if any(isinstance(source, getattr(sys.modules.get(module), kind, ())) for kind in kinds):
            request.refuse("a network in memory", "member", "header", *(["format"] * (read is not _frame)))
            return read(source, request)
    if type(source).__name__ == "Profile":
        raise request.error(PROFILE_REFUSAL)
    raise MotifkitError(
        "a network is a path, a Network, a networkx graph, a DataFrame of pairs or a scipy sparse matrix; "
        f"not {type(source).__name__}"
    )


def _graph(graph: Any, request: Request) -> Parsed:
    request.refuse("a networkx graph", *_TABLE_OPTIONS)
    names = [str(node) for node in graph]
    if len(set(names)) < len(names):
        raise request.error(
            "has different nodes that read the same as text, such as 1 and '1'. Relabel them."
        )
    position = {node: i for i, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    first, second = ([position[edge[side]] for edge in edges] for side in (0, 1))
    scores = None if request.min_score is None else edge_scores([edge[2] for edge in edges], request)
    return scored_graph("networkx", names, (first, second), scores, not graph.is_directed(), request)


def _matrix(matrix: Any, request: Request) -> Parsed:
    request.refuse("a matrix", *_TABLE_OPTIONS)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise request.error(f"an adjacency matrix is square, and this one has the shape {matrix.shape}.")
    matrix = matrix.tocsr(copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    if np.iscomplexobj(matrix.data) or np.isnan(matrix.data).any():
        raise request.error("the matrix holds NaN or complex values. Make them 0 or a real score.")
    entries = matrix.tocoo()
    # A symmetric matrix gives each interaction twice by nature, and that is no duplicate.
    symmetric = not request.directed and (matrix != matrix.T).nnz == 0
    keep = entries.row <= entries.col if symmetric else slice(None)
    names = [str(i) for i in range(matrix.shape[0])]
    return scored_graph(
        "sparse", names, (entries.row[keep], entries.col[keep]), entries.data[keep], False, request
    )


def _frame(frame: Any, request: Request) -> Parsed:
    header = [str(name) for name in frame.columns]
    refuse_profile(header, request)
    if frame.empty:
        raise request.error("the DataFrame is empty. Give one with two proteins on each row.")
    if request.columns is None and _is_adjacency(frame):
        raise request.error(
            "the DataFrame looks like an adjacency matrix, not a list of interactions. Pass "
            "networkx.from_pandas_adjacency(frame); or, if it is such a list, give columns=."
        )
    top = [column_texts(frame.iloc[:SAMPLE_ROWS, i]) for i in range(len(header))]
    sample = Sample(header, [list(row) for row in zip(*top, strict=True)])
    collector = Collector(find_schema(sample, request), sample, request)

    def batches() -> Iterator[Batch]:
        for start in range(0, len(frame), 1 << 16):
            part = frame.iloc[start : start + (1 << 16)]
            lines = np.arange(start + 1, start + len(part) + 1)
            yield Batch(lines, {i: column_texts(part.iloc[:, i]) for i in collector.wanted})

    parsed = collector.collect(batches())
    parsed.format = parsed.format.replace("edgelist", "dataframe")
    if parsed.dropped["missing name"]:
        request.notice("some names are missing. pandas reads the gene NA so, unless keep_default_na=False.")
    return parsed


def _is_adjacency(frame: Any) -> bool:
    if len(frame) != len(frame.columns) or set(frame.index) != set(frame.columns):
        return False
    numeric = all(dtype.kind in "biuf" for dtype in frame.dtypes)
    return numeric and (len(frame) > 2 or list(frame.columns) != [0, 1])


def column_texts(column: Any) -> list[str]:
    """A column as cells. One missing value turns pandas's integers into floats, so 7.0 is 7."""
    values = column.to_numpy() if column.dtype == np.float32 else column.tolist()
    return [
        "" if missing else str(int(value) if isinstance(value, float) and value.is_integer() else value)
        for value, missing in zip(values, column.isna().tolist(), strict=True)
    ]
