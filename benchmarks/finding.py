"""The time to find occurrences, after reading and start-up.

python benchmarks/finding.py [NETWORK] [--k 9] [--n 1000]
"""

import argparse
import logging
from functools import partial
from statistics import median

from measuring import SHARED, print_table, seconds

import motifkit
import treelets


def main() -> None:
    """Draw from every tree of one size: anywhere, and around the protein with most partners."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", nargs="?", default=SHARED / "networks" / "paper" / "human.tsv")
    parser.add_argument("--k", type=int, default=9)
    parser.add_argument("--n", type=int, default=1000)
    arguments = parser.parse_args()
    logging.getLogger("motifkit").setLevel(logging.ERROR)
    network, trees = motifkit.read_network(arguments.network), list(treelets.generate(arguments.k))
    hub = network.proteins[network.degrees.argmax()]

    def find(tree: treelets.Treelet, **options: object) -> None:
        frame = motifkit.find(network, tree, n=arguments.n, threads=1, **options)
        assert len(frame) == arguments.n and frame.attrs["uniform"], tree.name

    def row(title: str, **options: object) -> tuple[str, ...]:
        times = {tree.name: seconds(partial(find, tree, **options)) for tree in trees}
        slowest = max(times, key=times.__getitem__)
        return title, f"{median(times.values()):.2f}", f"{times[slowest]:.2f}", slowest

    find(trees[0])  # loads the kernels
    cases = {"anywhere": {}, "`--protein`, the top hub": {"protein": hub}}
    rows = (row(title, **options) for title, options in cases.items())
    print_table(["Occurrences", "Median seconds", "Most", "Slowest tree"], rows)


if __name__ == "__main__":
    main()
