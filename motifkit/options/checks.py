"""Spells options as flags, and checks their values."""

from numbers import Integral
from typing import Any

from motifkit.errors import MotifkitError


def flag(name: str) -> str:
    """An option's spelling on the command line."""
    return "--" + name.replace("_", "-")


def whole_number(name: str, value: Any, low: int, high: int | None = None) -> int:
    """Return an option's value if it is an integer in range, and refuse it otherwise."""
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not whole or value < low or (high is not None and value > high):
        span = f"of at least {low}" if high is None else f"from {low} to {high}"
        raise MotifkitError(f"{flag(name)} is a whole number {span}, not {value!r}")
    return int(value)
