"""Flags that several commands share."""

import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypeVar

import typer

from motifkit.options.checks import flag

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


class Group(NamedTuple):
    """Flags that the help lists together."""

    panel: str
    flags: Mapping[str, tuple[Any, Any, str | None, str]]  # name: (type, default, metavar, help)


def with_options(group: Group, *only: str) -> Callable[[F], F]:
    """Give a command a group's flags, or only the named ones. Their values arrive in its ``**options``."""

    def decorate(command: F) -> F:
        signature = inspect.signature(command)
        parameters = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
        for name in only or group.flags:
            kind, default, metavar, text = group.flags[name]
            spelling = f"{flag(name)}/--no-{name}" if kind == bool | None else flag(name)
            option = typer.Option(spelling, metavar=metavar, help=text, rich_help_panel=group.panel)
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
