"""Flags that compare, contrast, significance and robustness share."""

from typing import Annotated

import typer

Size = Annotated[
    int | None,
    typer.Option("--k", "-k", metavar="K", help="Vertices per pattern; 9 for treelets, 4 for graphlets."),
]
Counts = Annotated[str, typer.Option(metavar="NAME", help="treelets, or graphlets for an induced census.")]
Directed = Annotated[bool, typer.Option("--directed", help="Keep the direction of edges; for graphlets.")]
Swaps = Annotated[int, typer.Option(metavar="N", help="Edge swaps to try per interaction in each rewiring.")]

DISTANCE_HELP = "rgf (mean |log10 f - log10 g|), jensen-shannon, euclidean, cosine or correlation."
METADATA_HELP = "A table whose first column names the networks, and whose others label them."

Inputs = Annotated[
    list[str], typer.Argument(metavar="INPUT", help="Networks, saved profiles and folders, or - for stdin.")
]
SharedCounts = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="treelets or graphlets; by default as in the saved profiles."),
]
Names = Annotated[str | None, typer.Option(metavar="A,B,...", help="A name for each input.")]
Normalize = Annotated[
    str, typer.Option(metavar="NAME", help="frequency, log-ratio, or ratio against rewired networks.")
]
Distance = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help=f"{DISTANCE_HELP} By default rgf for frequencies, else euclidean. Or gcd, gdda, netemd or "
        "netdis, which count orbits.",
    ),
]
Reference = Annotated[
    str | None, typer.Option(metavar="INPUT", help="The network or profile that sets what netdis expects.")
]
Rewirings = Annotated[
    int, typer.Option(metavar="N", help="Rewirings of each network, for --normalize ratio.")
]
Within = Annotated[
    str | None, typer.Option(metavar="COLUMN", help="Shuffle labels only among networks that agree in this.")
]


def split_names(names: str | None) -> list[str] | None:
    """The value of --names."""
    return None if names is None else [name.strip() for name in names.split(",")]
