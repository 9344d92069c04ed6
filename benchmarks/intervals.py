"""How often the intervals hold the exact count, and how many colorings they take.

    python benchmarks/intervals.py [coverage] [blocks] [--minutes 1]

`coverage` runs the default stopping rule with many seeds on each case, for about so many minutes. The counts
that it compares with are the tables in ../shared/reference, or exact counts where there is no table.
"""

import argparse
import csv
import itertools
import logging
import time
from collections.abc import Iterator

import networkx as nx
import numpy as np
from measuring import SHARED, print_table

import motifkit
import treelets
from motifkit.engines.colorcoding.estimate.placement import place
from motifkit.engines.colorcoding.planning.colorings import Design
from motifkit.engines.colorcoding.planning.task import make_task
from motifkit.runtime.workers import local_threads

Rows = Iterator[tuple[object, ...]]

FILES = {name: f"paper/{name}.tsv" for name in ("human", "ecoli", "yeast-apms", "yeast-lc")}
FILES["worm"] = "biogrid/worm.el.xz"


def cases() -> Iterator[tuple[motifkit.Network, int, dict[str, int]]]:
    for table in sorted((SHARED / "reference").glob("*.tsv")):
        name, k = table.stem.split(".k")
        with open(table) as file:
            counts = {row["treelet"]: int(row["count"]) for row in csv.DictReader(file, delimiter="\t")}
        yield motifkit.read_network(SHARED / "networks" / FILES[name], name=name), int(k), counts
    # Few proteins and two dominant hubs, where the estimates are furthest from normal.
    for k in (5, 6):
        network = motifkit.read_network(nx.karate_club_graph(), name="karate club")
        yield network, k, {row.name: row.count for row in motifkit.profile(network, k=k, method="exact").rows}


def coverage(arguments: argparse.Namespace) -> Rows:
    yield "Network", "k", "Seeds", "Median colorings", "Intervals that hold", "Estimates within 1%"
    totals = []
    for network, k, counts in cases():
        if arguments.k and k not in arguments.k:
            continue
        runs, end = [], time.monotonic() + 60 * arguments.minutes
        for seed in itertools.takewhile(lambda _, end=end: time.monotonic() < end, itertools.count()):
            profile = motifkit.profile(network, k=k, method="color-coding", seed=seed)
            rows = [(row, counts[row.name]) for row in profile.rows if row.status != "exact"]
            held = np.mean([row.ci_low <= count <= row.ci_high for row, count in rows])
            near = np.mean([abs(row.count / count - 1) <= 0.01 for row, count in rows])
            runs.append((profile.provenance["colorings"], held, near))
        totals += runs
        colorings, held, near = np.transpose(runs)
        yield network.name, k, len(runs), f"{np.median(colorings):,.0f}", _mean(held), f"{near.mean():.1%}"
    _, held, near = np.transpose(totals)
    yield "All runs", "", f"{len(totals):,}", "", _mean(held), f"{near.mean():.1%}"


def _mean(shares: np.ndarray) -> str:
    """With its standard error over seeds, since the rows of one run hit or miss together."""
    return f"{shares.mean():.1%} ± {shares.std() / np.sqrt(max(len(shares) - 1, 1)):.1%}"


def blocks(_: argparse.Namespace) -> Rows:
    yield "Colorings for 1%, by the worst treelet's variance", "Independent", "In blocks", "Gain"
    for name, file in FILES.items():
        network = motifkit.read_network(SHARED / "networks" / file)
        task = make_task(network, [tree.edges for tree in treelets.generate(9)])
        runner, needs = place(task, local_threads(None), 4 * 10**9, 10**6), []
        for design, units in ((Design(9, 0), 4000), (Design(9, 0, blocks=True), 200)):
            units //= 4 if name == "human" else 1
            size = design.size(0)
            results = np.array(list(runner(design, itertools.product(range(units), range(size)))))
            means = results.reshape(units, size, -1).mean(1)
            needs.append(size * ((196 * means.std(0, ddof=1) / means.mean(0)) ** 2).max())
        yield name, f"{needs[0]:,.0f}", f"{needs[1]:,.0f}", f"{needs[0] / needs[1]:.1f}×"


def main() -> None:
    parts = {"coverage": coverage, "blocks": blocks}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--minutes", type=float, default=1)
    parser.add_argument("--k", type=int, nargs="+", help="only the cases of these sizes")
    arguments = parser.parse_args()
    logging.getLogger("motifkit").setLevel(logging.ERROR)
    for name in arguments.parts or parts:
        rows = parts[name](arguments)
        print_table([str(cell) for cell in next(rows)], rows)


if __name__ == "__main__":
    main()
