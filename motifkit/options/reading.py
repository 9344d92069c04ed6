"""The reading options."""

from collections.abc import Sequence
from typing import TypedDict


class ReadingOptions(TypedDict, total=False):
    """How to read a network file; see docs/formats.md."""

    format: str | None
    columns: str | Sequence[str | int] | None
    min_score: float | None
    taxon: int | str | None
    include_genetic: bool
    member: str | None
    header: bool | None
