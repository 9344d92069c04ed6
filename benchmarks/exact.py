"""Time and peak memory of exact profiles, against the predicted time.

    python benchmarks/exact.py [NETWORK...] [--k 9] [--threads 2]

Without networks, it takes data/human.tsv. Each network is counted in a process of its own, after a count on
a tiny one has planned the trees and loaded the kernels. A last table gives those fixed costs.
"""

import argparse
import json
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HUMAN = Path(__file__).resolve().parents[1] / "data" / "human.tsv"
MEMORY = 4 * 10**9
HEADER = "| Network | Proteins | Interactions | Top degree | Seconds | CPU seconds | Predicted | Peak MB |"


def peak_bytes() -> int:
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return 1024 * int(found[1]) if found else resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def measure(paths: list[Path], k: int, threads: int) -> dict[str, object]:
    import motifkit
    import treelets
    from motifkit.engines.homomorphisms.engine import count_trees, predicted_seconds
    from motifkit.network import Network, build_network
    from motifkit.runtime.workers import Threads

    trees = list(treelets.generate(k))

    def timed(network: Network) -> tuple[float, float]:
        wall, cpu = time.perf_counter(), time.process_time()
        count_trees(network, trees, Threads(threads), MEMORY)
        return time.perf_counter() - wall, time.process_time() - cpu

    ring = build_network("ring", [str(i) for i in range(12)], range(12), [*range(1, 12), 0])
    figures: dict[str, object] = {"first": timed(ring)[0], "later": min(timed(ring)[0] for _ in range(20))}
    for network in map(motifkit.read_network, paths):
        seconds, cpu = timed(network)
        figures["row"] = (
            f"| {network.name} | {len(network.proteins):,} | {network.interactions:,} "
            f"| {network.degrees.max():,} | {seconds:.2f} | {cpu:.2f} "
            f"| {predicted_seconds(network, trees):.2f} | {peak_bytes() / 1e6:,.0f} |"
        )
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("networks", nargs="*", type=Path)
    parser.add_argument("--k", type=int, default=9)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--child", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.child:
        print(json.dumps(measure(arguments.networks, arguments.k, arguments.threads)))
        return
    command = [sys.executable, __file__, "--child", f"--k={arguments.k}", f"--threads={arguments.threads}"]
    with tempfile.TemporaryDirectory() as cache:

        def run(*paths: Path) -> dict[str, float]:
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            return json.loads(subprocess.check_output([*command, *paths], env=environment))

        cold, warm = run(), run()
        print(HEADER)
        print("| --- |" + " ---: |" * 7)
        for path in arguments.networks or [HUMAN]:
            print(run(path)["row"], flush=True)
    print("\n| A count on a ring of 12 proteins | Seconds |\n| --- | ---: |")
    print(f"| The first after installing, which compiles the kernels | {cold['first']:.1f} |")
    print(f"| The first in a process, which plans the trees and loads the kernels | {warm['first']:.2f} |")
    print(f"| Each later one | {warm['later']:.4f} |")


if __name__ == "__main__":
    main()
