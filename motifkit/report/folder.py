"""Writes everything about a comparison into a folder."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from motifkit.errors import MotifkitError, notice
from motifkit.io.output import TABLE_SUFFIXES, write_table
from motifkit.io.stored import holds_profiles, save_profiles
from motifkit.plots import FIGURE_SUFFIXES
from motifkit.profiles import Profile
from motifkit.report.page import report_html
from motifkit.runtime.files import PathLike, atomic_path, check_output, write_text

if TYPE_CHECKING:
    import pandas as pd

    from motifkit.analysis.comparison import Comparison

_TABLES = ("distances", "intervals", "frequencies", "normalized", "networks")
_FIGURES = ("dendrogram", "heatmap", "ordination", "distributions")
_PICTURES = tuple(f"{kind}.{format}" for kind in _FIGURES for format in ("png", "pdf"))
_FILES = (*(f"{table}.tsv" for table in _TABLES), *_PICTURES, "tree.nwk", "report.html")


def check_folder(folder: PathLike, inputs: Iterable[PathLike]) -> Path:
    """Refuse a folder that cannot be written, or in which a result would replace an input."""
    folder, inputs = Path(folder), list(inputs)
    if folder.suffix.lower() in (*TABLE_SUFFIXES, *FIGURE_SUFFIXES, ".html", ".nwk") and not folder.is_dir():
        raise MotifkitError(
            f"{folder} is named like a file, and a comparison is saved as a folder, with the report, the "
            f"tree and the figures in it. Name one, such as {folder.with_suffix('')}."
        )
    nearest = next(
        path for path in (folder / "profiles", folder, *folder.absolute().parents) if path.exists()
    )
    if not nearest.is_dir():
        raise MotifkitError(f"{nearest} is a file, and compare writes a folder. Choose another name.")
    if not os.access(nearest, os.W_OK):
        raise MotifkitError(f"{nearest}: no permission to write there. Choose another place.")
    if folder.is_dir():
        for name in _FILES:
            check_output(folder / name, inputs=inputs)
    return folder


def labeled(table: pd.DataFrame) -> pd.DataFrame:
    """A table with the networks' names as its first column, even if one of them is named ``network``."""
    return table.reset_index(allow_duplicates=True)


def save_comparison(result: Comparison, folder: PathLike, figures: bool) -> None:
    """Write the profiles first, since they took the longest, and the report last."""
    inputs = result.sources
    folder = check_folder(folder, inputs)
    try:
        (folder / "profiles").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise MotifkitError(f"{folder}: cannot create it: {error.strerror}. Choose another place.") from error
    for profile, path in _profile_paths(result.profiles, folder / "profiles", inputs):
        save_profiles([profile], path)
    for name in _TABLES:
        table = result.to_frame() if name == "intervals" else labeled(getattr(result, name))
        write_table(table, folder / f"{name}.tsv", inputs)
    write_text(result.newick() + "\n", folder / "tree.nwk", inputs)
    if not figures and any((folder / name).exists() for name in _PICTURES):
        notice(f"the figures in {folder} are from an earlier comparison")
    images = {kind: _save_figure(result, kind, folder) for kind in _FIGURES if figures}
    write_text(report_html(result, images), folder / "report.html", inputs)


def _save_figure(result: Comparison, kind: str, folder: Path) -> bytes:
    """Write a figure in both formats, and return the PNG."""
    from motifkit.plots.style import render

    figure = result.plot(kind=kind)
    for format in ("pdf", "png"):
        render(figure, image := io.BytesIO(), format)
        with atomic_path(folder / f"{kind}.{format}", result.sources) as temporary:
            temporary.write_bytes(image.getvalue())
    return image.getvalue()


def _profile_paths(
    profiles: Sequence[Profile], folder: Path, inputs: Iterable[str]
) -> Iterator[tuple[Profile, Path]]:
    """A file of its own for each profile that did not come from this folder, even where case is ignored."""
    folder = folder.resolve()
    taken = {str(Path(source).resolve()).casefold() for source in inputs}
    for profile in profiles:
        if any(
            Path(source).resolve().parent == folder and holds_profiles(source) for source in profile.sources
        ):
            continue
        stem = re.sub(r"[^\w.-]+", "_", profile.network).lstrip(".")[:50] or "network"
        paths = (folder / f"{stem}{f'-{number}' * (number > 1)}.json" for number in count(1))
        path = next(path for path in paths if str(path.resolve()).casefold() not in taken)
        taken.add(str(path.resolve()).casefold())
        yield profile, path
