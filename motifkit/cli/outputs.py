"""Checks a command's destinations before the work starts."""

import os
from collections.abc import Sequence
from pathlib import Path

from motifkit.errors import MotifkitError
from motifkit.io.output import TABLE_SUFFIXES
from motifkit.plots import FIGURE_SUFFIXES
from motifkit.runtime.files import check_output


def check_outputs(
    inputs: Sequence[str],
    *,
    tables: Sequence[Path | None] = (),
    plot: Path | None = None,
    others: Sequence[Path | None] = (),
) -> None:
    """Refuse a destination that is an input, has the wrong suffix, or is named twice."""
    kinds = ((tables, TABLE_SUFFIXES), ([plot], FIGURE_SUFFIXES), (others, None))
    seen = set()
    for path, suffixes in ((path, suffixes) for paths, suffixes in kinds for path in paths if path):
        check_output(path, suffixes, inputs)
        if os.path.realpath(path) in seen:
            raise MotifkitError(f"{path} is named for two outputs. Give each its own file.")
        seen.add(os.path.realpath(path))
