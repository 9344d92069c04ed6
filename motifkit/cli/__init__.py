"""The command line: one module per command, each of which parses, calls the API and prints."""

import gc
import logging
import os
import sys
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from motifkit.errors import MotifkitError, logger
from motifkit.version import __version__

COMMANDS = (
    "profile",
    "compare",
    "contrast",
    "significance",
    "robustness",
    "count",
    "find",
    "census",
    "orbits",
    "truss",
    "info",
    "treelets",
    "download",
    "generate",
)


def _app(arguments: list[str]) -> typer.Typer:
    """The program. Where the arguments name a command, the others are neither imported nor built."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback(context_settings={"help_option_names": ["-h", "--help"]})(_root)
    for name in [name for name in arguments[:1] if name in COMMANDS] or COMMANDS:
        app.command(name, no_args_is_help=name != "treelets")(import_module(f"motifkit.cli.{name}").command)
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(f"motifkit {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Count treelets and other motifs in protein interaction networks, and compare the networks.

    Example: motifkit profile human.tsv --k 9
    """


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _say(record.getMessage())


def _say(message: str) -> None:
    # sys.stderr is looked up each time, as a live progress bar replaces it.
    shown = "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in message)
    print(f"motifkit: {shown}", file=sys.stderr)


def run(arguments: list[str] | None = None) -> int:
    """Run one command and return its exit status: 2 for bad input or usage, 130 after Ctrl-C."""
    notices = _Notices()
    logger.addHandler(notices)
    try:
        _app(sys.argv[1:] if arguments is None else arguments)(arguments, prog_name="motifkit")
    except SystemExit as ended:
        return int(ended.code or 0)
    except MotifkitError as error:
        _say(str(error))
        return 2
    except MemoryError:
        _say("ran out of memory. Close other programs, or lower --memory, --threads or --k.")
        return 2
    except OSError as error:
        _say(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        return 2
    except KeyboardInterrupt:
        return 130
    finally:
        logger.removeHandler(notices)
    return 0


def main() -> NoReturn:
    """The ``motifkit`` program."""
    # Imports make some 100,000 lasting objects. Searching them for garbage, as they come and again at exit,
    # would take longer than many a count.
    gc.set_threshold(200_000)
    status = run()
    gc.freeze()
    if status == 130:
        _say("interrupted")
        # A normal exit would wait for any thread that is still compiling.
        sys.stdout.flush()
        os._exit(status)
    sys.exit(status)
