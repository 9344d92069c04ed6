"""GraphML, streamed through defusedxml. networkx's reader expands entities and holds the whole tree."""

from __future__ import annotations

import re
from typing import Any

from motifkit.io.graphs.builder import GraphBuilder
from motifkit.io.parsed import Parsed
from motifkit.io.request import Request, brief
from motifkit.io.text import MAX_DEPTH, MAX_LINE, Text


def read_graphml(text: Text, request: Request) -> Parsed:
    """Nodes are named by their ids; by their ``name`` or ``label`` where the ids only number them."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import ParseError, XMLParser

    handler = _Handler(request)
    parser = XMLParser(target=handler, encoding="utf-8")
    try:
        for i, chunk in enumerate(text.chunks()):
            handler.quiet += len(chunk)
            parser.feed(chunk if i else chunk.lstrip())
            if handler.quiet > MAX_LINE:
                raise request.error(
                    f"has a tag or text past the limit of {MAX_LINE:,} characters. Shorten it."
                )
        parser.close()
    except DefusedXmlException as error:
        raise request.error("declares XML entities, which are not expanded. Remove its DOCTYPE.") from error
    except ParseError as error:
        cause = str(error).rpartition(": line")[0]
        raise request.error(
            f"is malformed or truncated XML ({cause}). Export it again.", error.position[0]
        ) from error
    graph = handler.graph
    if not all(re.fullmatch(r"n?\d+", identifier) for identifier in graph.labels):
        graph.labels = dict.fromkeys(graph.labels, "")
    return graph.finish(handler.directed)


class _Handler:
    """Takes the parser's events."""

    def __init__(self, request: Request) -> None:
        self.request, self.graph = request, GraphBuilder("graphml", request)
        self.directed, self.graphs = False, 0
        self.quiet = 0  # characters fed since the last tag
        self.keys: dict[str | None, str] = {}
        self.defaults: dict[str, str] = {}
        self.open: list[tuple[str, dict[str, str], dict[str, Any]]] = []  # tag, its attributes, its data
        self.text: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, self.quiet, self.text = tag.rpartition("}")[2], 0, []
        if not self.open and tag != "graphml":
            raise self.request.error(
                "is a web page, not a network. Download the data file itself."
                if tag.lower() == "html"
                else f"is XML (<{brief(tag)}>) but not GraphML. Export it as GraphML, PSI-MITAB or a table."
            )
        if len(self.open) == MAX_DEPTH:
            raise self.request.error(f"is nested deeper than the limit of {MAX_DEPTH}. Export it again.")
        if tag == "hyperedge":
            raise self.request.error("has hyperedges, which are no pairs. Expand them into edges first.")
        if tag == "key":
            self.keys[attributes.get("id")] = attributes.get("attr.name", attributes.get("id", ""))
        elif tag == "graph" and len(self.open) == 1:
            self.directed, self.graphs = attributes.get("edgedefault") == "directed", self.graphs + 1
            if self.graphs > 1:
                raise self.request.error("holds several graphs. Export each to a file of its own.")
        self.open.append((tag, attributes, {}))

    def data(self, text: str) -> None:
        self.text.append(text)

    def end(self, _: str) -> None:
        tag, attributes, data = self.open.pop()
        self.quiet = 0
        parent, inherited, values = self.open[-1] if self.open else ("", {}, {})
        if tag == "data":
            values[self.keys.get(attributes.get("key"), attributes.get("key", ""))] = "".join(self.text)
        elif tag == "default" and parent == "key" and inherited.get("for") == "edge":
            self.defaults[self.keys[inherited.get("id")]] = "".join(self.text)
        elif tag == "node" and parent == "graph":
            self.graph.node(attributes.get("id"), data.get("name") or data.get("label"))
        elif tag == "edge" and parent == "graph":
            mutual = {"true": False, "false": True}.get(attributes.get("directed", ""))
            self.graph.edge(attributes.get("source"), attributes.get("target"), self.defaults | data, mutual)
