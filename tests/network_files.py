"""Writes networks as other programs do, for the tests of reading."""

import bz2
import csv
import gzip
import io
import json
import lzma
import zipfile
from html import escape

import igraph
import networkx as nx
import pandas as pd
import scipy.io

from motifkit import read_network


def reader_in(folder):
    def reader(content, file="net.txt", **options):
        (folder / file).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_network(folder / file, **options)

    return reader


def pairs(network):
    """A Network's interactions by name: sorted pairs, or arcs if it is directed."""
    return {(network.proteins[u], network.proteins[v]) for u, v in zip(*network.edges(), strict=True)}


def undirected(edges):
    return {tuple(sorted(edge[:2])) for edge in edges}


def table(rows, separator="\t", **dialect):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator, lineterminator="\n", **dialect).writerows(rows)
    return buffer.getvalue()


BIOGRID_HEADER = [
    "#BioGRID Interaction ID",
    *(
        f"{column} Interactor {side}"
        for column in ("Entrez Gene", "BioGRID ID", "Systematic Name", "Official Symbol", "Synonyms")
        for side in "AB"
    ),
    *("Experimental System", "Experimental System Type", "Author", "Publication Source"),
    *("Organism ID Interactor A", "Organism ID Interactor B", "Throughput", "Score"),
]


def biogrid_row(a, b, kind="physical", taxa=(9606, 9606), ids=None, system="PCA", paper="-"):
    ids = ids or [int.from_bytes(name.encode()) for name in (a, b)]
    return [
        1,
        "-",
        "-",
        *ids,
        "-",
        "-",
        a,
        b,
        "-",
        "-",
        system,
        kind,
        "-",
        paper,
        *taxa,
        "Low Throughput",
        "-",
    ]


def biogrid(rows):
    return table([BIOGRID_HEADER, *rows])


def mitab_row(
    a,
    b,
    width=42,
    taxa=(9606, 9606),
    negative="false",
    kind="MI:0326",
    score="-",
    how="MI:0915",
    method="-",
    paper="-",
):
    cells = [a, b, *["-"] * 44]
    cells[6], cells[8] = method, paper
    cells[9:12] = *(f"taxid:{taxon}(some species)" for taxon in taxa), f'psi-mi:"{how}"(a term)'
    cells[14], cells[35] = score, negative
    cells[20:22] = 'psi-mi:"MI:0326"(protein)', f'psi-mi:"{kind}"(a term)'
    return "\t".join(cells[:width]) + "\n"


def _graph(edges):
    graph = nx.Graph()
    graph.add_edges_from(edges, weight=0.5)
    return graph


def _by_networkx(write, **options):
    def writer(edges):
        write(_graph(edges), buffer := io.BytesIO(), **options)
        return buffer.getvalue().decode()

    return writer


def _numbered(edges):
    names = sorted({name for edge in edges for name in edge})
    return names, [(names.index(a), names.index(b)) for a, b in edges]


def _leda(edges):
    names, links = _numbered(edges)
    lines = [
        "LEDA.GRAPH",
        "string",
        "short",
        "-2",
        len(names),
        *(f"|{{{name}}}|" for name in names),
        len(links),
    ]
    return "".join(f"{line}\n" for line in [*lines, *(f"{u + 1} {v + 1} 0 |{{}}|" for u, v in links)])


def _cx(edges):
    names, links = _numbered(edges)
    return json.dumps(
        [
            {"edges": [{"@id": i, "s": u, "t": v} for i, (u, v) in enumerate(links)]},
            *({"nodes": [{"@id": i, "n": name}]} for i, name in enumerate(names)),
            {"edgeAttributes": [{"po": i, "n": "score", "v": "0.5"} for i in range(len(links))]},
        ]
    )


def _cx2(edges):
    names, links = _numbered(edges)
    declared = {"nodes": {"name": {"a": "short"}}, "edges": {"score": {"d": "double", "v": 0.5}}}
    return json.dumps(
        [
            {"CXVersion": "2.0"},
            {"attributeDeclarations": [declared]},
            {"nodes": [{"id": i, "v": {"short": name}} for i, name in enumerate(names)]},
            {"edges": [{"id": i, "s": u, "t": v} for i, (u, v) in enumerate(links)]},
        ],
        indent=1,
    )


def _xgmml(edges):
    names, links = _numbered(edges)
    nodes = "".join(f'<node id="{i}" label="{escape(name)}"/>\n' for i, name in enumerate(names))
    rows = "".join(
        f'<edge source="{u}" target="{v}"><att name="score" value="0.5"/></edge>' for u, v in links
    )
    return f'<graph xmlns="http://www.cs.rpi.edu/XGMML">{nodes}{rows}</graph>'


def _r(separator, corner):
    def writer(edges):
        rows = [[*corner, "from", "to"], *([str(i), *edge] for i, edge in enumerate(edges, 1))]
        return table(rows, separator, quoting=csv.QUOTE_ALL)

    return writer


def _scored(header, score, separator):
    return lambda edges: table([*header, *([*edge, score] for edge in edges)], separator)


WRITERS = {
    "tsv": table,
    "csv": lambda edges: table([("Bait", "Prey"), *edges], ","),
    "spaces": lambda edges: table(edges, " "),
    "semicolons": _scored([("Title",), (), ("Gene A", "Gene B", "score")], "0,5", ";"),
    "triples": _scored([], "0.5", "\t"),
    "pandas": lambda edges: pd.DataFrame(edges).to_csv(),
    "write.csv": _r(",", [""]),
    "write.table": _r(" ", []),
    "networkx": _by_networkx(nx.write_edgelist),
    "cytoscape": lambda edges: table(
        [("SUID", "interaction", "name"), *((i, "pp", f"{a} (pp) {b}") for i, (a, b) in enumerate(edges))],
        ",",
    ),
    "string": _scored([("protein1", "protein2", "combined_score")], 500, " "),
    "biogrid": lambda edges: biogrid(biogrid_row(*edge) for edge in edges),
    "mitab": lambda edges: "".join(mitab_row(*edge) for edge in edges),
    "sif": lambda edges: "".join(f"{a}\tpp\t{b}\n" for a, b in edges),
    "graphml": _by_networkx(nx.write_graphml),
    "gml": _by_networkx(nx.write_gml),
    "pajek": _by_networkx(nx.write_pajek),
    "leda": _leda,
    "cx": _cx,
    "cx2": _cx2,
    "xgmml": _xgmml,
    "cyjs": lambda edges: json.dumps(nx.cytoscape_data(_graph(edges))),
    "node-link": lambda edges: json.dumps(nx.node_link_data(_graph(edges), edges="edges")),
    "dot": lambda edges: "graph {\n" + "".join(f'"{a}" -- "{b}" [weight=0.5];\n' for a, b in edges) + "}\n",
    "adjlist": lambda edges: "#\n# GMT Thu\n#\n" + "\n".join(nx.generate_adjlist(_graph(edges))),
    "matrix": lambda edges: nx.to_pandas_adjacency(_graph(edges)).to_csv(),
}


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


PACKINGS = {
    "plain": bytes,
    "gzip": lambda data: gzip.compress(data, mtime=0),
    "bz2": lambda data: bz2.compress(data, 1),
    "xz": lambda data: lzma.compress(data, preset=0),
    "zip": lambda data: zipped(net=data),
    "gzip in zip": lambda data: zipped(net=gzip.compress(data, mtime=0)),
}


def matrix_market(matrix, **options):
    scipy.io.mmwrite(buffer := io.BytesIO(), matrix, **options)
    return buffer.getvalue()


def workbook(sheets):
    with pd.ExcelWriter(buffer := io.BytesIO(), engine="openpyxl") as book:
        for name, rows in sheets.items():
            pd.DataFrame(rows).to_excel(book, sheet_name=name, index=False, header=False)
    return buffer.getvalue()


def by_igraph(edges, format, path):
    igraph.Graph.TupleList(edges).write(str(path), format)
    return path
