"""``motifkit compare``."""

from pathlib import Path
from typing import Annotated, Any

import typer

from motifkit.cli.analysis_options import DISTANCE_HELP, Directed, Size, Swaps
from motifkit.cli.counting_options import COUNTING
from motifkit.cli.options import with_options
from motifkit.cli.outputs import check_outputs
from motifkit.cli.printing import emit
from motifkit.cli.reading_options import READING
from motifkit.errors import notice
from motifkit.io.output import TABLE_SUFFIXES


@with_options(COUNTING)
@with_options(READING)
def command(
    inputs: Annotated[
        list[str], typer.Argument(metavar="INPUT", help="Networks and saved profiles, or - for stdin.")
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="DIR",
            help="Write tables, tree, figures, profiles and report.html here. A name that ends in .tsv, "
            ".csv or .json gets the printed table alone.",
        ),
    ] = None,
    figures: Annotated[bool, typer.Option(help="Whether -o includes figures.")] = True,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the dendrogram to a .png, .pdf or .svg file.")
    ] = None,
    intervals: Annotated[
        bool, typer.Option("--intervals", help="Print each pair with its interval, not the matrix.")
    ] = False,
    k: Size = None,
    counts: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="treelets or graphlets; by default as in the saved profiles."),
    ] = None,
    directed: Directed = False,
    names: Annotated[str | None, typer.Option(metavar="A,B,...", help="A name for each input.")] = None,
    normalize: Annotated[
        str, typer.Option(metavar="NAME", help="frequency, log-ratio, or ratio against rewired networks.")
    ] = "frequency",
    distance: Annotated[
        str | None,
        typer.Option(metavar="NAME", help=f"{DISTANCE_HELP} By default rgf for frequencies, else euclidean."),
    ] = None,
    linkage: Annotated[
        str, typer.Option(metavar="NAME", help="average, complete, single, weighted or ward.")
    ] = "average",
    clusters: Annotated[
        int | None, typer.Option(metavar="N", help="Cut the tree into N clusters, shown in a last column.")
    ] = None,
    resamples: Annotated[
        int, typer.Option(metavar="N", help="Draws of the counting error, for intervals and support.")
    ] = 500,
    replicates: Annotated[
        int, typer.Option(metavar="N", help="Rewirings of each network, for --normalize ratio.")
    ] = 20,
    swaps: Swaps = 30,
    **options: Any,
) -> None:
    """Measure the distances between networks' profiles, and cluster the networks.

    Example: motifkit compare human.tsv yeast.json worm.json -o results
    """
    from motifkit.analysis.comparison import compare
    from motifkit.report.folder import check_folder, labeled

    to_file = output is not None and output.suffix.lower() in TABLE_SUFFIXES and not output.is_dir()
    file, folder = (output, None) if to_file else (None, output)
    check_outputs(inputs, tables=[file], plot=plot, others=[options["checkpoint"]])
    if folder is not None:
        check_folder(folder, inputs)
    result = compare(
        inputs,
        k=k,
        counts=counts,
        directed=directed,
        names=None if names is None else [name.strip() for name in names.split(",")],
        normalize=normalize,
        distance=distance,
        linkage=linkage,
        clusters=clusters,
        resamples=resamples,
        replicates=replicates,
        swaps=swaps,
        **options,
    )
    table = result.to_frame() if intervals else labeled(result.distances)
    if clusters and not intervals:
        table.insert(
            len(table.columns), "cluster", result.clusters(clusters).to_numpy(), allow_duplicates=True
        )
    emit(table, file, inputs, str(result))
    if folder is not None:
        result.save(folder, figures=figures)
        notice(f"wrote {folder / 'report.html'}")
    if plot is not None:
        result.plot(plot)
