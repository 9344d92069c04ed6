"""``motifkit profile``."""

from typing import Annotated, Any

import typer

from motifkit.cli.counting import DryRun, PerProtein, check_outputs, deliver
from motifkit.cli.options import COUNTING, READING, NetworksArgument, Output, Plot, with_options
from motifkit.cli.printing import emit
from motifkit.errors import notice


@with_options(READING)
@with_options(COUNTING)
def command(
    networks: NetworksArgument,
    k: Annotated[int, typer.Option("--k", "-k", help="The treelets' number of vertices, 2 to 16.")] = 9,
    output: Output = None,
    plot: Plot = None,
    per_protein: PerProtein = None,
    dry_run: DryRun = False,
    **options: Any,
) -> None:
    """Count the non-induced copies of every tree of k vertices, with error bars.

    Example: motifkit profile human.tsv --k 9 -o human.json --plot human.png
    """
    from motifkit.counting.profiling import profiles, read_networks
    from motifkit.options import split_options

    check_outputs(networks, output, plot, per_protein, options["checkpoint"])
    reading, counting = split_options(options)
    read = read_networks(networks, k, reading)
    if dry_run:
        import treelets
        from motifkit.counting.dry_run import describe

        groups = [("tables", list(treelets.generate(k)))]
        emit(describe([(one, groups) for one in read], counting, per_protein is not None), output, networks)
        return
    done = []
    try:
        for profile in profiles(read, k, counting, per_protein is not None):
            done.append(profile)
    finally:
        # What has finished outlasts Ctrl-C, and the refusal of a later network.
        if done and len(done) < len(read):
            notice(f"not counted: {', '.join(one.name for one in read[len(done) :])}")
        if done:
            deliver(done, output, plot, per_protein)
