"""``motifkit count``."""

from typing import Annotated, Any

import typer

from motifkit.cli.counting import DryRun, PerProtein, deliver
from motifkit.cli.counting_options import COUNTING
from motifkit.cli.options import NetworkArgument, Output, Plot, with_options
from motifkit.cli.outputs import check_outputs
from motifkit.cli.printing import emit
from motifkit.cli.reading_options import READING

Templates = Annotated[
    list[str],
    typer.Argument(
        metavar="TEMPLATE",
        help="A treelet's name, path:K, star:K, cycle:K, clique:K, triangle, or an edge-list file.",
    ),
]


@with_options(READING)
@with_options(COUNTING)
def command(
    network: NetworkArgument,
    templates: Templates,
    output: Output = None,
    plot: Plot = None,
    per_protein: PerProtein = None,
    dry_run: DryRun = False,
    **options: Any,
) -> None:
    """Count the non-induced copies of given trees (up to 20 vertices) or other templates (up to 10).

    Example: motifkit count human.tsv path:12 triangle
    """
    from motifkit.counting.templates import count, make_jobs, read_patterns

    check_outputs(
        [network, *templates], tables=[output, per_protein], plot=plot, others=[options["checkpoint"]]
    )
    if dry_run:
        from motifkit.counting.dry_run import describe
        from motifkit.io.reading import read_network
        from motifkit.options.counting import split_options

        reading, counting = split_options(options)
        patterns, read = read_patterns(templates), read_network(network, **reading)
        emit(
            describe(make_jobs(read, patterns, counting, per_protein is not None)),
            output,
            [network, *templates],
        )
        return
    deliver(
        [count(network, *templates, per_protein=per_protein is not None, **options)],
        output,
        plot,
        per_protein,
    )
