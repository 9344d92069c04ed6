"""Flags that compare, significance and robustness share."""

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
