"""Recognizes a file's format by its content, and hands it to that format's reader."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from importlib import import_module
from typing import Any

from motifkit.io.containers import Content, open_content
from motifkit.io.names import warn_of_encoding
from motifkit.io.parsed import Parsed
from motifkit.io.request import GRAPH_FORMATS, Request
from motifkit.io.tables.delimited import read_table
from motifkit.io.text import Text, decode

# Each is imported when needed, to keep the start of a run short.
_READERS = {
    "sif": ("sif", "read_sif"),
    "graphml": ("graphml", "read_graphml"),
    "gml": ("gml", "read_gml"),
    "pajek": ("numbered", "read_pajek"),
    "leda": ("numbered", "read_leda"),
    "mtx": ("numbered", "read_matrix_market"),
    "cx": ("cx", "read_cx"),
    "cx2": ("cx", "read_cx"),
}
_COMMENTS = r"(?:\s*+[#%].*+)*+\s*+"
_MARKS = {
    "mtx": r"(?i)\s*%%?MatrixMarket",
    "graphml": r"(?i)\s*<(\?xml|!--|!doctype|html|(\w+:)?graphml|graph\s|gexf|entrySet)",
    "cx": r'\s*(\{\s*["}]|\[\s*[\[{\]])',
    "leda": _COMMENTS + r"LEDA\.GRAPH",
    "pajek": rf"(?i){_COMMENTS}\*(network|vertices)\b",
    "gml": rf'{_COMMENTS}(?:(?!graph\b)[A-Za-z]++[ \t]++(?:"[^"]*+"|[\d.]++){_COMMENTS}){{0,9}}graph\s*\[',
}
_OTHERS = {
    r"\s*(strict\s+)?(di)?graph\b[^\n{]{0,200}\{": "a Graphviz drawing",
    r">.*\n[A-Za-z*]{20,}\n": "a FASTA file of sequences",
}


def source_label(source: Any) -> str:
    """What messages call a path or an open file."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    label = os.fsdecode(name) if name and isinstance(name, str | os.PathLike) else "network"
    return "stdin" if label in ("-", "<stdin>") else label


@contextmanager
def open_text(source: Any, request: Request) -> Iterator[tuple[Text, Content]]:
    """The text of a path, of an open file, or of stdin for ``-``. A workbook's is tab-separated."""
    with open_content(source, request) as content:
        chunks: Any
        if content.workbook:
            from motifkit.io.tables.workbook import sheet_text

            if request.format in GRAPH_FORMATS:
                raise request.error(f"is an Excel workbook, not {request.format}. Drop --format.")
            chunks = sheet_text(content.file, request)
        elif request.format == "xlsx":
            raise request.error("is not an Excel workbook. Drop --format.")
        else:
            chunks = decode(content, request)
        with closing(chunks):
            yield Text(chunks, request), content


def read_file(source: Any, request: Request) -> Parsed:
    """Read a path, an open file, or stdin for ``-``."""
    with open_text(source, request) as (text, content):
        if content.workbook:
            parsed = read_table(text, request, "\t")
            parsed.format = parsed.format.replace("edgelist", "xlsx")
        else:
            parsed = _reader(text, content.name, request)(text, request)
    if text.legacy:
        warn_of_encoding(parsed.proteins, request)
    return parsed


def _reader(text: Text, name: str, request: Request) -> Callable[[Text, Request], Parsed]:
    format = request.format or _recognize(text, name, request)
    if format not in GRAPH_FORMATS:
        return read_table
    request.refuse(f"the {format} format", "columns", "header", "taxon", "include_genetic")
    module, function = _READERS[format]
    return getattr(import_module(f"motifkit.io.graphs.{module}"), function)


def _recognize(text: Text, name: str, request: Request) -> str:
    from motifkit.io.graphs.sif import is_sif

    for format, mark in _MARKS.items():
        if re.match(mark, text.head):
            return format
    for mark, kind in _OTHERS.items():
        if re.match(mark, text.head):
            raise request.error(f"is {kind}, not a network in a known format. Give an edge table.")
    tabular = request.columns is not None or request.header is not None
    return "sif" if not tabular and is_sif(text, name.lower().endswith(".sif")) else "edgelist"
