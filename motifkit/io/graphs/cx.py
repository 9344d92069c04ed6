"""CX and CX2, the JSON of NDEx and Cytoscape."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from motifkit.io.graphs.builder import GraphBuilder
from motifkit.io.parsed import Parsed
from motifkit.io.request import Request


def from_cx(fragments: list[Any], request: Request) -> Parsed:
    """Nodes are named by their name, or else by what they represent, or else by their id."""
    aspects: defaultdict[str, list[Any]] = defaultdict(list)
    for fragment in fragments:
        for name, elements in fragment.items():
            aspects[name] += elements if isinstance(elements, list) else [elements]
    if any(status.get("success") is False for status in aspects["status"]):
        raise request.error("says that its export failed, so it may be incomplete. Export it again.")
    return (_second if "CXVersion" in aspects else _first)(aspects, request).finish(directed=True)


def _first(aspects: dict[str, list[Any]], request: Request) -> GraphBuilder:
    if len(aspects["cySubNetworks"]) > 1:
        raise request.error("holds a collection of networks. Export one network alone.")
    graph = GraphBuilder("cx", request)
    attributes: defaultdict[Any, dict[str, Any]] = defaultdict(dict)
    for attribute in aspects["edgeAttributes"]:
        for edge in attribute["po"] if isinstance(attribute["po"], list) else [attribute["po"]]:
            attributes[edge][attribute["n"]] = attribute.get("v")
    for node in aspects["nodes"]:
        graph.node(node["@id"], node.get("n") or node.get("r"))
    for edge in aspects["edges"]:
        graph.edge(
            edge["s"],
            edge["t"],
            ({"interaction": edge["i"]} if "i" in edge else {}) | attributes.get(edge.get("@id"), {}),
        )
    return graph


def _second(aspects: dict[str, list[Any]], request: Request) -> GraphBuilder:
    def values(element: dict[str, Any], kind: str) -> dict[str, Any]:
        """An element's attributes under their full names, with the declared defaults."""
        given = element.get("v") or {}
        return given | {
            name: given.get(how.get("a", name), given.get(name, how.get("v")))
            for name, how in declared.get(kind, {}).items()
        }

    graph = GraphBuilder("cx2", request)
    declared = {kind: names for one in aspects["attributeDeclarations"] for kind, names in one.items()}
    for node in aspects["nodes"]:
        named = values(node, "nodes")
        graph.node(node["id"], named.get("name") or named.get("n") or named.get("represents"))
    for edge in aspects["edges"]:
        graph.edge(edge["s"], edge["t"], values(edge, "edges"))
    return graph
