"""A progress bar on stderr, where that is a terminal."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, Protocol

from motifkit.runtime.workers import inside_task

_displays: list[Any] = []  # the one live display, which nested bars share


class Report(Protocol):
    """Moves a progress bar."""

    def __call__(self, done: float, total: float, note: str = "") -> None: ...


def format_duration(seconds: float) -> str:
    """A rough length of time for people."""
    for unit, length in (("years", 31_557_600), ("days", 86_400), ("h", 3600), ("min", 60), ("s", 1)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.1f} s" if seconds >= 0.1 else f"{seconds * 1000:.2g} ms"


def printable(text: str) -> str:
    """Text with its control characters spelled out, so that a name cannot steer the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


@contextmanager
def progress(title: str) -> Iterator[Report]:
    """Show a bar with the time left while the block runs. Inside a task, and off a terminal, show nothing."""
    if inside_task() or not (sys.stderr and sys.stderr.isatty()):
        yield lambda done, total, note="": None
        return
    with ExitStack() as stack:
        if not _displays:
            _displays.append(stack.enter_context(_display()))
            stack.callback(_displays.clear)
        display = _displays[0]
        task = display.add_task(printable(title), total=None, note="")
        stack.callback(display.remove_task, task)
        first: list[tuple[float, float]] = []  # the rate is taken from here on, which leaves out compilation

        def report(done: float, total: float, note: str = "") -> None:
            now = time.monotonic()
            if not first and done:
                first.append((now, done))
            if first and done > first[0][1] and now - first[0][0] > 0.3:
                left = (now - first[0][0]) / (done - first[0][1]) * max(total - done, 0)
                note = f"{note}{', ' if note else ''}{format_duration(max(left, 0.1))} left"
            display.update(task, completed=done, total=total, note=note)

        yield report


def _display() -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(bar_width=20),
        TextColumn("{task.fields[note]}", markup=False),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
    )
