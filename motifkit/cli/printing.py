"""Results on stdout: a readable table on a terminal, TSV anywhere else."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

from motifkit.errors import notice
from motifkit.io.output import write_rows, write_table
from motifkit.runtime.files import PathLike

if TYPE_CHECKING:
    import pandas as pd

    from motifkit.profiles import Profile


def emit(frame: pd.DataFrame, output: Path | None, inputs: Iterable[PathLike] = (), title: str = "") -> None:
    """Write a frame to ``-o FILE`` if that was given, and print it otherwise."""
    if output is None:
        print_rows([str(name) for name in frame.columns], frame.itertuples(index=False, name=None), title)
    else:
        write_table(frame, output, inputs)


def print_profiles(profiles: Sequence[Profile]) -> None:
    """Print profiles and say how they were counted: on a terminal a table for each, and else one for all."""
    tables = [
        {
            name: cells.tolist() if hasattr(cells, "tolist") else cells
            for name, cells in one._columns().items()
        }
        for one in profiles
    ]
    if sys.stdout.isatty():
        for i, (profile, table) in enumerate(zip(profiles, tables, strict=True)):
            del table["network"], table["copies"]
            print(end="\n" * (i > 0))
            print_rows(list(table), zip(*table.values(), strict=True), str(profile))
        return
    header = list(dict.fromkeys(chain(*tables)))
    rows = (
        [table[name][i] if name in table else "" for name in header]
        for table in tables
        for i in range(len(table["network"]))
    )
    print_rows(header, rows)
    for profile in profiles:
        notice(str(profile))


def print_rows(header: Sequence[str], rows: Iterable[Sequence[Any]], title: str = "") -> None:
    """Print rows as they come. The title shows only on a terminal."""
    with closable_stdout():
        if sys.stdout.isatty():
            _print_aligned(header, iter(rows), title)
        else:
            write_rows(sys.stdout, header, rows)


@contextmanager
def closable_stdout() -> Iterator[None]:
    """A reader that has seen enough, such as ``head``, is no error."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="backslashreplace")
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise


def _print_aligned(header: Sequence[str], rows: Iterator[Sequence[Any]], title: str) -> None:
    from motifkit.runtime.progress import printable

    def cells(row: Sequence[Any]) -> list[str]:
        return [printable(value) if isinstance(value, str) else _number(value) for value in row]

    # The first rows set the widths, so that a long listing starts at once.
    head = list(islice(rows, 5000))
    widths = [max(map(len, column)) for column in zip(*map(cells, [header, *head]), strict=True)]
    pads = [str.ljust if isinstance(value, str) else str.rjust for value in (head[0] if head else header)]
    if title:
        print(printable(title), end="\n\n")
    for row in chain([header, ["-" * width for width in widths]], head, rows):
        print(
            "  ".join(
                pad(cell, width) for pad, cell, width in zip(pads, cells(row), widths, strict=True)
            ).rstrip()
        )


def _number(value: Any) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, Integral):
        return f"{value:,}"
    if abs(value) < 1e4:
        return f"{value:.4g}"
    return f"{value:,.0f}" if abs(value) < 1e7 else f"{value:.3e}"
