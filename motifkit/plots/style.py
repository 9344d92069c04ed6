"""What all figures share: the look, the colors, and safe text and files."""

from __future__ import annotations

import io
import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

import matplotlib
import seaborn as sns
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from motifkit.errors import notice
from motifkit.plots import FIGURE_SUFFIXES
from motifkit.runtime.files import PathLike, atomic_path, check_output
from motifkit.runtime.progress import printable

# Okabe and Ito's colors, which stay apart under the common kinds of color blindness, without their yellow.
BLUE, VERMILION, GRAY, INK = "#0072B2", "#D55E00", "#8C8C8C", "#262626"
COLORS = (BLUE, VERMILION, "#009E73", "#CC79A7", "#E69F00", "#56B4E9", INK)
MARKERS = "os^DvPX<>*"  # 10 and 7 share no factor, so 70 series differ in color or marker
_DASHES = ("-", "--", ":", "-.")
_MISSING_GLYPH = r"Glyph \d+ .*missing from"


class DisplayedFigure(Figure):
    """A figure that Jupyter shows although pyplot, with its global state, does not know of it."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        render(self, buffer, "png", dpi=90)
        return buffer.getvalue()


@contextmanager
def drawing(
    width: float, height: float, path: PathLike | None, inputs: Iterable[PathLike] = ()
) -> Iterator[Figure]:
    """A figure of this size in inches to draw on, which is then saved if there is a path."""
    inputs = list(inputs)
    if path is not None:
        check_output(path, FIGURE_SUFFIXES, inputs)
    look = {
        **sns.axes_style("ticks"),
        **sns.plotting_context("paper"),
        "font.family": "DejaVu Sans",  # comes with matplotlib, so every machine draws the same
        "text.usetex": False,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlelocation": "left",
        "grid.color": "#E8E8E8",
        "legend.frameon": False,
    }
    with matplotlib.rc_context(look), warnings.catch_warnings():
        warnings.filterwarnings("ignore", _MISSING_GLYPH)
        figure = DisplayedFigure((width, height), layout="constrained")
        yield figure
    if path is not None:
        with atomic_path(path, inputs) as temporary, open(temporary, "wb") as file:
            render(figure, file, temporary.suffix[1:].lower())


def render(figure: Figure, file: IO[bytes], format: str, dpi: float = 200) -> None:
    """Write a figure, with no date in it, so that the same result gives the same bytes."""
    undated: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    dpi = min(dpi, math.sqrt(4e7 / figure.get_size_inches().prod()))
    with (
        matplotlib.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "motifkit"}),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.filterwarnings("always", _MISSING_GLYPH)
        figure.savefig(file, format=format, dpi=dpi, metadata=undated.get(format))
    for message in {str(warning.message) for warning in caught if "Glyph" not in str(warning.message)}:
        notice(message)
    if any("Glyph" in str(warning.message) for warning in caught):
        notice("the figure's font lacks some letters of a name, and shows boxes for them")


def plain(text: str, longest: int = 40) -> str:
    """A user's text, shortened, in a form that matplotlib will not read as mathematics."""
    text = printable(text)
    if len(text) > longest:
        text = f"{text[: longest // 2]}…{text[1 - longest // 2 :]}"
    return text.replace("$", r"\$")


def series_style(index: int) -> dict[str, Any]:
    """The color, marker and dashes of the series with this number."""
    return {
        "color": COLORS[index % len(COLORS)],
        "marker": MARKERS[index % len(MARKERS)],
        "linestyle": _DASHES[index // len(COLORS) % len(_DASHES)],
    }


def legend_size(names: Sequence[str], width: float, longest: int = 40) -> tuple[int, float]:
    """The columns and the height in inches of a legend under a figure of this width."""
    columns = max(
        1, min(len(names), int(width / (0.75 + 0.08 * max(len(plain(name, longest)) for name in names))))
    )
    return columns, 0.1 + 0.19 * math.ceil(len(names) / columns)


def add_legend(figure: Figure, handles: Sequence[Artist], names: Sequence[str], longest: int = 40) -> None:
    """Put a legend under the figure."""
    columns, _ = legend_size(names, figure.get_figwidth(), longest)
    legend = figure.legend(handles, ["-"] * len(names), loc="outside lower center", ncols=columns)
    # Set afterward, since a legend may leave out a label that starts with an underscore.
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(plain(name, longest))
