"""How long `motifkit compare` takes, and how many edge swaps a rewiring needs.

    python benchmarks/comparing.py speed  [--networks ../shared/networks]
    python benchmarks/comparing.py mixing [--networks ../shared/networks]

`speed` times whole commands, start-up included, once the kernels are compiled. `mixing` times nothing.
"""

import argparse
import logging
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import motifkit
from motifkit.analysis.rewiring import rewire
from motifkit.engines.graphs.transitivity import transitivity

SAVED = 200
MODELS = ("duplication-divergence", "preferential-attachment", "geometric", "erdos-renyi")
MIXED = ("paper/yeast-apms.tsv", "paper/human.tsv", "biogrid/yeast.el.xz")
SWAPS = (0, 1, 3, 10, 30, 100)
REWIRINGS = 5


def seconds(*arguments: object) -> float:
    start = time.perf_counter()
    command = [sys.executable, "-m", "motifkit", "compare", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def speed(networks: Path) -> None:
    organisms = sorted((networks / "biogrid").glob("*.el.xz"))
    print("| `motifkit compare` of | Seconds |\n| --- | --- |")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        saved = [folder / f"{seed}.json" for seed in range(SAVED)]
        for seed, path in enumerate(saved):
            network = motifkit.generate(MODELS[seed % 4], proteins=200, seed=seed, name=path.stem)
            motifkit.profile(network, colorings=64).save(path)
        motifkit.profile(network, method="exact")  # compiles the other method's kernels
        what = f"{SAVED} saved color-coded profiles, k=9, 500 resamples"
        print(f"| {what} | {seconds(*saved):.1f} |", flush=True)
        taken = seconds(*saved, "-o", folder / "saved", "--no-figures")
        print(f"| the same with `-o DIR --no-figures` | {taken:.1f} |", flush=True)
        if organisms:
            taken = seconds(*organisms, "-o", folder / "organisms")
            print(f"| {len(organisms)} BioGRID networks, k=9, with figures and report | {taken:.0f} |")
        else:
            print(f"There are no networks in {networks / 'biogrid'}.", file=sys.stderr)


def measures(original: motifkit.Network, network: motifkit.Network) -> tuple[float, float, float]:
    kept = original.to_scipy().multiply(network.to_scipy()).sum() / 2 / original.interactions
    return kept, transitivity(network), motifkit.profile(network, k=5, method="exact").counts[0]


def mixing(networks: Path) -> None:
    print(f"| Network | Swaps per interaction | {' | '.join(map(str, SWAPS))} |")
    print("| --- " * (2 + len(SWAPS)) + "|")
    random = np.random.default_rng(0)
    for file in MIXED:
        network = motifkit.read_network(networks / file)
        runs = [[measures(network, rewire(network, n, random)) for _ in range(REWIRINGS)] for n in SWAPS]
        means = np.mean(runs, axis=1).T
        means[2] /= means[2, 0]
        labels = ("original interactions", "clustering coefficient", "paths of 5 vertices, relative")
        for first, label, row in zip((file.split(".")[0], "", ""), labels, means, strict=True):
            print(f"| {first} | {label} | {' | '.join(f'{value:.3f}' for value in row)} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("table", choices=["speed", "mixing"], nargs="?", default="speed")
    parser.add_argument(
        "--networks", type=Path, default=Path(__file__).resolve().parents[2] / "shared/networks"
    )
    arguments = parser.parse_args()
    logging.disable()
    {"speed": speed, "mixing": mixing}[arguments.table](arguments.networks)
