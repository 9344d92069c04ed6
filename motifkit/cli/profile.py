"""``motifkit profile``."""

from typing import Annotated, Any

import typer

from motifkit.cli.counting import DryRun, PerProtein, check_outputs, deliver
from motifkit.cli.options import COUNTING, READING, NetworksArgument, Output, Plot, with_options
from motifkit.cli.printing import print_rows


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
        from motifkit.counting.dry_run import HEADER, describe

        groups = [("tables", list(treelets.generate(k)))]
        print_rows(
            HEADER, [line for one in read for line in describe(one, groups, counting, bool(per_protein))]
        )
        return
    done = profiles(read, k, counting, per_protein is not None)
    deliver(done, output, plot, per_protein)
    if len(done) < len(read):
        raise KeyboardInterrupt
