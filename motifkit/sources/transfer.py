"""Fetches an archive whole or not at all, and waits out passing failures."""

import gzip
import os
import zipfile
import zlib
from contextlib import suppress
from email.utils import mktime_tz, parsedate_tz
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from time import sleep, time

import requests

from motifkit.errors import MotifkitError, notice
from motifkit.runtime.progress import format_duration, progress

_TIMEOUT = 30  # seconds without an answer
_PAUSES = (0.5, 1, 2, 4)  # seconds before each further attempt
_LONGEST_PAUSE = 300
_LATER = "Try again later."


class _Failure(Exception):
    """An attempt failed. ``pause`` is the least wait before another, or None if another is of no use."""

    def __init__(self, cause: str, remedy: str, pause: float | None) -> None:
        self.cause, self.remedy, self.pause = cause, remedy, pause


def fetch(url: str, path: Path, name: str, if_absent: str) -> None:
    """Put a .gz or .zip file into the cache. Messages start with ``name``; a 404 ends with ``if_absent``."""
    for attempt in count():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with TemporaryDirectory(dir=path.parent) as folder:
                _attempt(url, partial := Path(folder, path.name), if_absent)
                return os.replace(partial, path)
        except _Failure as failure:
            if failure.pause is None or attempt == len(_PAUSES):
                raise MotifkitError(f"{name}: {failure.cause}. {failure.remedy}") from failure
            pause = max(failure.pause, _PAUSES[attempt])
            notice(f"{name}: {failure.cause}; trying again in {format_duration(pause)}")
            sleep(pause)
        except OSError as error:
            raise MotifkitError(
                f"cannot write to the cache {path.parent}: {error.strerror or error}. "
                "Set MOTIFKIT_CACHE to another folder."
            ) from error


def _attempt(url: str, partial: Path, if_absent: str) -> None:
    elsewhere = f"get that file elsewhere and put it in {partial.parents[1]}."
    try:
        with requests.get(url, stream=True, timeout=_TIMEOUT) as response:
            _check_status(response, url, if_absent)
            length = response.headers.get("Content-Length", "")
            total = int(length) if length.isdecimal() else 0
            with open(partial, "wb") as file, progress(partial.name) as report:
                for block in response.iter_content(1 << 16):
                    file.write(block)
                    report(done := file.tell(), max(total, done), f"{done / 1e6:,.0f} MB")
    except requests.RequestException as error:
        if isinstance(error, ValueError):
            raise _Failure(f"{url} is no address", "Check MOTIFKIT_MIRROR.", None) from error
        if "CERTIFICATE_VERIFY_FAILED" in str(error):
            remedy = f"Behind a proxy, set REQUESTS_CA_BUNDLE; or {elsewhere}"
            raise _Failure(f"the certificate of {url} is not trusted", remedy, None) from error
        remedy = f"Are you offline? Try again, or {elsewhere}"
        raise _Failure(f"cannot reach {url}, or the connection broke", remedy, 0) from error
    if not _is_sound(partial):
        with open(partial, "rb") as file:  # where no length is stated, a broken connection looks like the end
            cut_off = file.read(2) in (b"", b"\x1f\x8b", b"PK")
        cause = f"{url} gave a damaged file, or a web page in its place"
        raise _Failure(cause, _LATER, 0 if cut_off else None)


def _check_status(response: requests.Response, url: str, if_absent: str) -> None:
    if response.ok:
        return
    status, asked = response.status_code, response.headers.get("Retry-After", "").strip()
    cause, pause = f"the server answered {status} for {url}", 0.0
    if status not in (408, 429) and status < 500:
        raise _Failure(cause, if_absent if status == 404 else _LATER, None)
    with suppress(ValueError, OverflowError):
        pause = mktime_tz(date) - time() if (date := parsedate_tz(asked)) else float(int(asked))
    if pause > _LONGEST_PAUSE:
        raise _Failure(f"{cause}, and asks for a pause of {format_duration(pause)}", _LATER, None)
    raise _Failure(cause, _LATER, pause)


def _is_sound(path: Path) -> bool:
    """Whether a file is the whole archive that its name says. The databases give no checksums to pin."""
    with suppress(OSError, EOFError, zlib.error, zipfile.BadZipFile):
        if path.suffix == ".zip":
            with zipfile.ZipFile(path) as archive:
                return archive.testzip() is None
        with gzip.open(path) as file:
            return sum(map(len, iter(lambda: file.read(1 << 20), b""))) > 0
    return False
