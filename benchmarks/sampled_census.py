"""The sampled census: its speed beside BLANT, and how often its intervals hold the exact count.

    python benchmarks/sampled_census.py [speed] [coverage] [--blant FOLDER]

FOLDER holds a built BLANT with its tables for k=7. It gets as many samples as fill the time that motifkit
takes on one thread, start-up left out for both.
"""

import argparse
import logging
import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from measuring import SHARED, print_table, run_motifkit, seconds

import motifkit
import treelets
from motifkit.patterns.names import RARE

Rows = Iterator[tuple[object, ...]]

K, YEAST = 7, SHARED / "networks/biogrid/yeast.el.xz"
SMALL = ("paper/yeast-lc.tsv", "paper/ecoli.tsv", "paper/yeast-apms.tsv", "biogrid/worm.el.xz")


def blant(folder: Path, edges: Path, method: str, samples: int) -> tuple[float, int]:
    """Its seconds, and the graphlets that it saw."""
    command = ["./blant", "-k", str(K), "-s", method, "-n", str(samples), "-t", "1", "-mf", edges]
    said: list[str] = []
    taken = seconds(lambda: said.append(subprocess.check_output(command, cwd=folder, text=True)))
    return taken, sum(float(line.split()[0]) > 0 for line in said[0].splitlines())


def speed(arguments: argparse.Namespace) -> Rows:
    network, samples = motifkit.read_network(YEAST), 1_000_000
    census = partial(motifkit.census, network, k=K, method="sampling", threads=1)
    rows = census().rows
    common = [row for row in rows if row.count > RARE * sum(row.count for row in rows)]
    worst = max(max(row.ci_high / row.count - 1, 1 - row.ci_low / row.count) for row in common)
    print(f"{len(common)} graphlets are over 1 in 10,000, and the widest of their intervals is {worst:.1%}.")
    for k in (K, K + 1):
        _, done = (run_motifkit("census", YEAST, "--k", k, "--method", "sampling") for _ in range(2))
        print(f"The whole command at k={k} takes {done.seconds:.1f} s and {done.peak / 1e6:.0f} MB.")
    yield f"k={K}, one thread", "Seconds", "Draws a second", "Graphlets seen"
    taken, rate = (
        seconds(census),
        samples * len(list(treelets.generate(K))) / seconds(partial(census, samples=samples)),
    )
    yield "motifkit", f"{taken:.1f}", f"{rate:,.0f}", sum(row.count > 0 for row in rows)
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(edges := Path(folder, "yeast.el"), np.column_stack(network.edges()), "%d")
        for method in ("EBE", "MCMC", "NBE") if arguments.blant else ():
            opening, trial = (blant(arguments.blant, edges, method, n)[0] for n in (1000, 101_000))
            rate = 100_000 / (trial - opening)
            whole, seen = blant(arguments.blant, edges, method, int(rate * taken))
            yield f"BLANT, {method}", f"{whole - opening:.1f}", f"{rate:,.0f}", seen


def coverage(_: argparse.Namespace) -> Rows:
    yield "k=6", "Intervals", "That hold"
    for file in SMALL:
        network = motifkit.read_network(SHARED / "networks" / file)
        truth = motifkit.census(network, k=6).counts
        held = [
            row.ci_low <= count <= row.ci_high
            for seed in range(40)
            for row, count in zip(
                motifkit.census(network, k=6, method="sampling", seed=seed).rows, truth, strict=True
            )
            if row.status != "exact"
        ]
        yield network.name, f"{len(held):,}", f"{np.mean(held):.1%}"


def main() -> None:
    parts = {"speed": speed, "coverage": coverage}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--blant", type=Path)
    arguments = parser.parse_args()
    logging.getLogger("motifkit").setLevel(logging.ERROR)
    for name in arguments.parts or parts:
        rows = parts[name](arguments)
        print_table([str(cell) for cell in next(rows)], rows)


if __name__ == "__main__":
    main()
