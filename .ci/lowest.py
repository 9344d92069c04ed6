"""Prints every run-time dependency in pyproject.toml, pinned to its lower bound."""

import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["distributed"]:
    versions, separator, marker = requirement.partition(";")
    if ">=" not in versions:
        sys.exit(f"pyproject.toml: give {requirement} a lower bound")
    print(versions.replace(">=", "==") + separator + marker)
