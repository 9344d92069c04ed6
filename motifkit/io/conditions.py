"""The conditions of ``--where``, which are parsed and never evaluated."""

from __future__ import annotations

import math
import operator
import re
from dataclasses import dataclass

from motifkit.errors import MotifkitError

ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_CONDITION = re.compile(r"""\s*("[^"]+"|'[^']+'|`[^`]+`|[^<>=!]+?)\s*(<=|>=|!=|==?|<|>)(?![<>=!])(.*)""")


@dataclass(frozen=True)
class Condition:
    """A column, one of = != < <= > >=, and a value."""

    column: str
    sign: str
    value: str

    def __str__(self) -> str:
        return f"{self.column}{self.sign}{self.value}"

    @property
    def number(self) -> float:
        """The value, or NaN if it is no number."""
        return _number(self.value)

    def equals(self, cell: str) -> bool:
        """Whether a cell has the value: as a number if both are numbers, else as text in any case."""
        return cell.strip().casefold() == self.value.casefold() or _number(cell) == self.number


def parse_condition(text: str) -> Condition:
    """Read a condition such as ``BFDR<=0.05``."""
    found = _CONDITION.fullmatch(text.replace("≤", "<=").replace("≥", ">="))
    if not found or not found[1].strip():
        raise MotifkitError(
            "--where is a column, one of = != < <= > >=, and a value, all in quotes: 'BFDR<=0.05'; "
            f"not {text!r}"
        )
    condition = Condition(_unquoted(found[1]), found[2].replace("==", "="), _unquoted(found[3].strip()))
    if condition.sign in ORDERS and math.isnan(condition.number):
        raise MotifkitError(
            f"--where {text!r} needs a number after {condition.sign}. For several conditions, repeat --where."
        )
    return condition


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'`" else text


def _number(text: str) -> float:
    plain = re.fullmatch(r"\s*[-+]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]+)?\s*", text)
    return float(text.replace(",", ".")) if plain else math.nan
