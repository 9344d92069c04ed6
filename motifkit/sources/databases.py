"""Gets an organism's network from STRING or BioGRID."""

from __future__ import annotations

import logging
import os
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from motifkit.errors import MotifkitError, notice
from motifkit.io.organisms import ORGANISMS, find_organism
from motifkit.io.reading import read_network
from motifkit.io.request import make_request
from motifkit.network import Network
from motifkit.options.reading import ReadingOptions
from motifkit.runtime.progress import Report, progress

STRING_RELEASE = "12.0"
BIOGRID_RELEASE = "4.4.246"
STRING_MIN_SCORE = 0.7  # what STRING calls high confidence

CITATIONS = {
    "string": f"STRING {STRING_RELEASE} (CC BY 4.0). Please cite: Szklarczyk et al., The STRING database in "
    "2023, Nucleic Acids Research 51, D638-D646.",
    "biogrid": f"BioGRID {BIOGRID_RELEASE} (MIT license). Please cite: Oughtred et al., "
    "The BioGRID database, Protein Science 30, 187-200 (2021).",
}
_TIMEOUT = 30  # seconds without an answer


class Order(NamedTuple):
    """Where a network is, and how it is to be read."""

    name: str
    database: str
    url: str
    options: ReadingOptions


def download(
    organism: str | int,
    *,
    database: str = "string",
    min_score: float | None = None,
    include_genetic: bool = False,
) -> Network:
    """Get an organism's physical interactions from a pinned release of STRING or BioGRID.

    ``organism`` is a common name, a species name or a taxon id. STRING's links are kept from ``min_score``
    up, by default 0.7. The database's file is cached, so only the first call needs a connection.
    """
    order = make_order(organism, database, min_score, include_genetic)
    network = fetch_network(order)
    notice(f"the data is from {CITATIONS[order.database]}")
    return network


def make_order(organism: str | int, database: str, min_score: float | None, include_genetic: bool) -> Order:
    """Check what is asked for, before anything is fetched."""
    database = str(database).lower()
    if database not in CITATIONS:
        raise MotifkitError(f"--database is string or biogrid, not {database!r}")
    known = find_organism(organism)
    if known is None and not (database == "string" and re.fullmatch("[1-9][0-9]{0,8}", str(organism))):
        raise MotifkitError(
            f"no organism is known as {organism!r}. Choose one of {', '.join(o.name for o in ORGANISMS)}; "
            "STRING also takes any of its taxon ids."
        )
    name = f"{known.name if known else organism}-{database}"
    request = make_request(name, False, {"min_score": min_score, "include_genetic": include_genetic})
    options: ReadingOptions
    if known is not None and database == "biogrid":
        request.refuse("BioGRID, which has no common score", "min_score")
        release = BIOGRID_RELEASE
        url = (
            "https://downloads.thebiogrid.org/Download/BioGRID/Release-Archive/"
            f"BIOGRID-{release}/BIOGRID-ORGANISM-{release}.tab3.zip"
        )
        member = f"BIOGRID-ORGANISM-{known.biogrid_name}-{release}.tab3.txt"
        options = {"member": member, "taxon": known.biogrid_taxon, "include_genetic": include_genetic}
    else:
        request.refuse("STRING's physical links", "include_genetic")
        if min_score is not None and not 0 <= min_score <= 1000:
            raise request.error(f"--min-score for STRING is 0 to 1, or 0 to 1000; not {min_score:g}")
        links = f"protein.physical.links.v{STRING_RELEASE}"
        taxon = known.string_taxon if known else organism
        url = f"https://stringdb-downloads.org/download/{links}/{taxon}.{links}.txt.gz"
        options = {"min_score": STRING_MIN_SCORE if min_score is None else min_score}
    if mirror := os.environ.get("MOTIFKIT_MIRROR"):
        url = mirror.rstrip("/") + urlsplit(url).path
    options["format"] = database
    return Order(name, database, url, options)


def fetch_network(order: Order) -> Network:
    """Read the order's file from the cache, after fetching it if it is not there."""
    path = _fetch(order)
    network = read_network(path, name=order.name, **order.options)
    release = STRING_RELEASE if order.database == "string" else BIOGRID_RELEASE
    origin = replace(network.origin, filters={**network.origin.filters, "release": release})
    return replace(network, origin=origin)


def _fetch(order: Order) -> Path:
    import platformdirs
    import pooch
    import requests

    folder = Path(os.environ.get("MOTIFKIT_CACHE") or platformdirs.user_cache_path("motifkit") / "networks")
    name = order.url.rpartition("/")[2]

    def fetch_whole(url: str, target: str, _: object) -> None:
        with progress(name) as report:
            pooch.HTTPDownloader(_Bar(report), 1 << 16, timeout=_TIMEOUT)(url, target, None)
        if not _is_sound(target, name):  # pooch then caches nothing
            raise MotifkitError(f"{url} gave a damaged file, or a web page in its place. Try again later.")

    log = pooch.get_logger()
    level = log.level
    log.setLevel(logging.WARNING)
    try:
        return Path(pooch.retrieve(order.url, None, name, folder, downloader=fetch_whole))
    except requests.HTTPError as error:
        status = error.response.status_code if error.response is not None else None
        remedy = "Try again later."
        if status == 404 and order.database == "string":
            remedy = "Check the taxon id: STRING files some species under a strain's."
        raise MotifkitError(
            f"{order.name}: the server answered {status} for {order.url}. {remedy}"
        ) from error
    except requests.RequestException as error:
        raise MotifkitError(
            f"{order.name}: cannot reach {order.url}, or the connection broke. Are you offline? "
            f"Try again, or get that file elsewhere and put it in {folder}."
        ) from error
    except OSError as error:
        raise MotifkitError(
            f"cannot write to the cache {folder}: {error.strerror or error}. "
            "Set MOTIFKIT_CACHE to another folder."
        ) from error
    finally:
        log.setLevel(level)


def _is_sound(path: str, name: str) -> bool:
    """Whether a file is the whole archive that its name says. The databases give no checksums to pin."""
    import gzip
    import zipfile
    import zlib

    with suppress(OSError, EOFError, zlib.error, zipfile.BadZipFile):
        if name.endswith(".zip"):
            with zipfile.ZipFile(path) as archive:
                return archive.testzip() is None
        with gzip.open(path) as file:
            return sum(map(len, iter(lambda: file.read(1 << 20), b""))) > 0
    return False


@dataclass
class _Bar:
    """motifkit's progress bar, with the methods that pooch calls."""

    report: Report
    total: int = 0
    done: int = 0

    def update(self, size: int) -> None:
        self.done += size
        self.report(self.done, max(self.total, self.done), f"{self.done / 1e6:,.0f} MB")

    def reset(self) -> None:
        self.done = 0

    def close(self) -> None:
        pass
