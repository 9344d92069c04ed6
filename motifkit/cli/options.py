"""Flags that several commands share."""

import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from motifkit.options import Counting, flag

F = TypeVar("F", bound=Callable[..., None])

NetworkArgument = Annotated[str, typer.Argument(metavar="NETWORK", help="A network file, or - for stdin.")]
NetworksArgument = Annotated[
    list[str], typer.Argument(metavar="NETWORK", help="Network files, or - for stdin.")
]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write the result to a .tsv, .csv or .json file."),
]
Plot = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Draw the result to a .png, .pdf or .svg file.")
]

# name: (type, default, metavar, help)
Group = Mapping[str, tuple[Any, Any, str | None, str]]

READING: Group = {
    "format": (str | None, None, "NAME", "The file's format, if it is not to be recognized by content."),
    "columns": (
        str | None,
        None,
        "A,B",
        "The two protein columns, then optionally a score, by name or number.",
    ),
    "min_score": (float | None, None, "SCORE", "Drop interactions that score less."),
    "taxon": (str | None, None, "ID", "Keep only interactions within this organism."),
    "include_genetic": (bool, False, None, "Keep BioGRID's genetic interactions too."),
    "member": (str | None, None, "NAME", "The file to read in a zip archive, or the sheet in a workbook."),
    "header": (bool | None, None, None, "Whether a table's first row names its columns."),
}
COUNTING: Group = {
    "method": (str, Counting.method, "NAME", "auto, color-coding or exact."),
    "error": (float, Counting.error, "SHARE", "Run until every interval is within this share of its count."),
    "confidence": (float, Counting.confidence, "SHARE", "How often an interval holds the true count."),
    "colorings": (int | None, None, "N", "Run exactly N colorings, with no stopping rule."),
    "max_colorings": (
        int | None,
        None,
        "N",
        "Give up on --error after N colorings, not at the default budget.",
    ),
    "guarantee": (bool, False, None, "Use the worst-case number of colorings and a median of means."),
    "seed": (int, Counting.seed, "N", "The same seed gives the same result."),
    "threads": (int | None, None, "N", "Threads to use; by default one per core."),
    "memory": (
        str | None,
        None,
        "SIZE",
        "A limit for the tables, such as 4GB; by default most of what is free.",
    ),
    "scheduler": (str | None, None, "ADDRESS", "Run on your Dask cluster; 'local' starts one."),
    "checkpoint": (Path | None, None, "FILE", "Save progress here, and resume from it."),
}


def with_options(group: Group, *only: str) -> Callable[[F], F]:
    """Give a command a group's flags, or only the named ones. Their values arrive in its ``**options``."""
    panel = "Reading" if group is READING else "Counting"

    def decorate(command: F) -> F:
        signature = inspect.signature(command)
        parameters = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
        for name in only or group:
            kind, default, metavar, text = group[name]
            spelling = f"{flag(name)}/--no-{name}" if kind == bool | None else flag(name)
            option = typer.Option(spelling, metavar=metavar, help=text, rich_help_panel=panel)
            annotation = Annotated[kind, option]  # type: ignore[valid-type]
            parameters.append(
                inspect.Parameter(
                    name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
                )
            )
            command.__annotations__[name] = annotation
        command.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        return command

    return decorate
