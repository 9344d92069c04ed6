"""What the benchmarks of color coding share: clocks, child processes, the peers' formats and tables."""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from motifkit import Network

SHARED = Path(__file__).resolve().parents[2] / "shared"

# A child's peak memory starts from its parent's, so a small process stands between.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:])
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(status)
"""


@dataclass(frozen=True)
class Process:
    """A finished program."""

    seconds: float
    peak: int  # bytes
    output: str


def run(*command: object, environment: Mapping[str, str] = {}) -> Process:
    """Run a program to its end."""
    done = subprocess.run(
        [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)],
        env=os.environ | dict(environment),
        capture_output=True,
        text=True,
    )
    if done.returncode:
        sys.exit(f"{command[0]} failed: {done.stderr[-500:]}")
    output, _, last = done.stdout.rstrip().rpartition("\n")
    return Process(float(last.split()[0]), 1024 * int(last.split()[1]), f"{output}\n{done.stderr}")


def run_motifkit(*arguments: object, environment: Mapping[str, str] = {}) -> Process:
    """Run a motifkit command."""
    return run(sys.executable, "-m", "motifkit", *arguments, environment=environment)


def seconds(function: Callable[[], object]) -> float:
    """The time of one call."""
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


def write_graph(path: Path, vertices: int, edges: np.ndarray) -> None:
    """Write a network or a template as SubGraph2Vec and FASCIA read it."""
    np.savetxt(path, edges, "%d", header=f"{vertices}\n{len(edges)}", comments="")


def run_peer(
    peer: str, binary: Path, network: Network, templates: Iterable[Sequence[tuple[int, int]]]
) -> list[tuple[float, int]]:
    """For each tree, the time that the peer prints for one coloring on one thread, and its peak memory."""
    figures = []
    with tempfile.TemporaryDirectory() as folder:
        graph, template = Path(folder, "network.graph"), Path(folder, "template.graph")
        write_graph(graph, len(network.proteins), np.column_stack(network.edges()))
        arguments = {
            # One coloring, one thread, text input, pruned, with SpMM and its own CSC kernel.
            "SubGraph2Vec": (graph, template, 1, 1, 0, 0, 1, 1, 1),
            "FASCIA": ("-g", graph, "-t", template, "-i", 1, "-r", "-v"),
        }[peer]
        for edges in templates:
            write_graph(template, len(edges) + 1, np.array(edges))
            done = run(binary, *arguments, environment={"OMP_NUM_THREADS": "1"})
            figures.append(
                (float(re.findall(r"Time for count[^:]*:\s*([\d.]+)", done.output)[-1]), done.peak)
            )
    return figures


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as it comes."""
    print("\n| " + " | ".join(header) + " |\n| --- |" + " ---: |" * (len(header) - 1))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
