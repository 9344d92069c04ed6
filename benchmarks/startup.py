"""A short command from start to exit, against a script that only loads one cached numba function.

python benchmarks/startup.py [NETWORK] [--repeats 11]
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
from measuring import SHARED, print_table, run

SCRIPT = """
import numba
import numpy as np

@numba.njit(cache=True)
def total(values):
    return values.sum()

total(np.ones(3))
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("network", nargs="?", type=Path, default=SHARED / "networks/biogrid/worm.el.xz")
    parser.add_argument("--repeats", type=int, default=11)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        (script := Path(folder, "script.py")).write_text(SCRIPT)
        commands = {
            "One cached numba function": [script],
            f"`motifkit profile {arguments.network.name}`": ["-m", "motifkit", "profile", arguments.network],
            "`motifkit --version`": ["-m", "motifkit", "--version"],
        }
        # In turns, so that noise hits all alike. The first round fills the caches, bytecode included.
        environment = {"PYTHONDONTWRITEBYTECODE": ""}
        rounds = [
            [run(sys.executable, *command, environment=environment).seconds for command in commands.values()]
            for _ in range(1 + arguments.repeats)
        ]
    times = np.median(rounds[1:], axis=0)
    rows = [(name, f"{t:.2f}", f"{t / times[0]:.2f}") for name, t in zip(commands, times, strict=True)]
    print_table((f"Median of {arguments.repeats}", "Seconds", "Times the script's"), rows)


if __name__ == "__main__":
    main()
