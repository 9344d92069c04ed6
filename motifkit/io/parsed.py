"""What every reader hands back, and the score filter that they share."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifkit.io.names import PLACEHOLDERS
from motifkit.io.request import Request

_NO_VALUE = PLACEHOLDERS | {"NA", "NaN", "nan", "None", "null", "NULL"}


@dataclass
class Parsed:
    """The rows that a reader kept, with self-loops and duplicates still among them."""

    format: str
    proteins: Sequence[str]  # distinct
    first: NDArray[np.integer]  # positions in ``proteins``
    second: NDArray[np.integer]
    dropped: Counter[str] = field(default_factory=Counter)
    columns: tuple[str, ...] = ()
    filters: dict[str, Any] = field(default_factory=dict)
    cross_species: int = 0
    tags: NDArray[np.integer] | None = None  # for a listing, each row's position in ``tag_cells``
    tag_cells: Sequence[str] = ()

    def without(self, unwanted: NDArray[np.bool_], reason: str, renumber: bool = True) -> Parsed:
        """The other rows, with these tallied."""
        keep, dropped = ~unwanted, self.dropped + Counter({reason: int(unwanted.sum())})
        tags = None if self.tags is None else self.tags[keep]
        rest = replace(self, first=self.first[keep], second=self.second[keep], dropped=dropped, tags=tags)
        return rest.renumbered() if renumber else rest

    def renumbered(self) -> Parsed:
        """The same rows, with only the proteins that they name."""
        stays = np.zeros(len(self.proteins), bool)
        stays[self.first] = stays[self.second] = True
        position = np.cumsum(stays, dtype=np.int32) - 1
        proteins = list(compress(self.proteins, stays.tolist()))
        return replace(self, proteins=proteins, first=position[self.first], second=position[self.second])


class Span:
    """The range of the numbers that a threshold has met."""

    def __init__(self) -> None:
        self.low, self.high, self.whole = math.inf, -math.inf, True

    def __str__(self) -> str:
        return f"{self.low:g} to {self.high:g}" if self.low <= self.high else "no numbers"

    def add(self, numbers: NDArray[np.float64]) -> None:
        """Take in more, passing over NaN."""
        self.low = np.fmin.reduce(numbers, initial=self.low)
        self.high = np.fmax.reduce(numbers, initial=self.high)
        self.whole = self.whole and not (np.floor(numbers) < numbers).any()

    def check(self, sign: str, limit: float, option: str, request: Request) -> None:
        """Point out a threshold that seems meant for another scale."""
        if sign.startswith("<"):
            idle = odd = self.low <= self.high <= 1 < limit
        else:
            idle = 0 < limit <= self.low and self.high > 1
            odd = (idle and (limit < 1 or self.low >= 2 * limit)) or (
                0 < limit < 1 and self.whole and self.high >= 10
            )
        if odd:
            request.notice(
                f"{option} removes {'nothing' if idle else 'only what is under 1'}, as the values run "
                f"from {self}. If it was meant for another scale, give it on theirs."
            )


def is_blank(cell: str) -> bool:
    """Whether a cell that should hold a number says that there is none."""
    return cell.strip() in _NO_VALUE


def parse_score(cell: str) -> float:
    """A number with a decimal point or comma; NaN if there is none. Raises ValueError for other text."""
    try:
        return float(cell)
    except ValueError:
        return math.nan if is_blank(cell) else float(cell.strip("' ").replace(",", ".").replace("−", "-"))


def score_names(names: Iterable[str]) -> list[str]:
    """The columns or attributes that are most plainly a score."""
    names = list(names)
    for pattern in (
        r"combined.?score|\A(stringdb::)?score\Z",
        "score|weight|confidence|probability",
        r"\Avalue\Z",
    ):
        if found := [name for name in names if re.search(pattern, name, re.IGNORECASE)]:
            return found
    return []


def passing(scores: NDArray[np.float64], least: float, dropped: Counter[str]) -> NDArray[np.bool_]:
    """Which rows score at least this much. The others are added to ``dropped``."""
    dropped["no score"] += int(np.isnan(scores).sum())
    dropped["low score"] += int((scores < least).sum())
    return scores >= least


def scored_graph(
    format: str,
    proteins: Sequence[str],
    ends: tuple[Any, Any],
    scores: Any,
    mutual: Any,
    request: Request,
    *,
    declared: bool = False,
    chosen: NDArray[np.bool_] | None = None,
) -> Parsed:
    """The result for a source that lists its proteins. Each stays, unless a filter cuts it off.

    ``mutual`` marks the pairs that have no direction; where arcs are asked for, such a pair is two.
    ``declared`` proteins count whatever their names; ``chosen`` marks the pairs that meet ``--where``.
    """
    first, second = (np.asarray(side, np.int64) for side in ends)
    mutual = np.broadcast_to(np.asarray(mutual, bool), first.shape)
    dropped: Counter[str] = Counter()
    stays = np.array([bool(name) if declared else name not in PLACEHOLDERS for name in proteins], bool)
    keep = stays[first] & stays[second]
    dropped["missing name"] = len(keep) - int(keep.sum())
    if chosen is not None:
        dropped["unmet condition"] = int((keep & ~chosen).sum())
        keep &= chosen
    if request.min_score is not None:
        if scores is None or np.isnan(scores := np.asarray(scores, np.float64)).all():
            raise request.error("has no scores or weights for --min-score to filter by. Drop it.")
        (span := Span()).add(scores[keep])
        span.check(">=", request.min_score, f"--min-score {request.min_score:g}", request)
        keep[keep] = passing(scores[keep], request.min_score, dropped)
    if request.min_score is not None or request.where:
        stays[first] = stays[second] = False
        stays[first[keep]] = stays[second[keep]] = True
    position = np.cumsum(stays) - 1
    first, second, mutual = position[first[keep]], position[second[keep]], mutual[keep]
    if request.directed and (both := mutual & (first != second)).any():
        request.notice("has undirected interactions; each is read as two arcs")
        first, second = np.concatenate([first, second[both]]), np.concatenate([second, first[both]])
    return Parsed(format, [proteins[i] for i in np.flatnonzero(stays).tolist()], first, second, dropped)
