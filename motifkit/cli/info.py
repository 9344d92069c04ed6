"""``motifkit info``."""

from typing import Any, cast

from motifkit.cli.options import NetworksArgument, Output, with_options
from motifkit.cli.printing import print_rows
from motifkit.cli.reading_options import READING
from motifkit.io.output import TABLE_SUFFIXES, write_table
from motifkit.options.reading import ReadingOptions
from motifkit.runtime.files import check_output


@with_options(READING)
def command(networks: NetworksArgument, output: Output = None, **options: Any) -> None:
    """Show what was understood of network files: format, size, columns used and rows dropped.

    Example: motifkit info 9606.protein.links.v12.0.txt.gz --min-score 0.7
    """
    from motifkit.io.folders import expand_folders
    from motifkit.io.reading import INFO_COLUMNS, info, info_row

    networks = expand_folders(networks)
    if output is None:
        print_rows(INFO_COLUMNS, [info_row(network, cast(ReadingOptions, options)) for network in networks])
    else:
        check_output(output, TABLE_SUFFIXES, networks)
        write_table(info(networks, **options), output, networks)
