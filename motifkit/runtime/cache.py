"""The folder that holds compiled kernels, and other work that depends on nothing but the code."""

import hashlib
import os
import pickle
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import platformdirs

from motifkit.runtime.files import atomic_path

T = TypeVar("T")


def cache_folder(sources: Iterable[Path]) -> Path:
    """A folder named for the contents of source files, so that what it holds cannot go stale."""
    digest = hashlib.sha256()
    for source in sources:
        with suppress(OSError):
            digest.update(source.read_bytes())
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_path("motifkit") / "kernels"
    return Path(base, digest.hexdigest()[:12])


def remembered(sources: Iterable[Path], key: str, compute: Callable[[], T]) -> T:
    """What an earlier process computed for this key with these sources, or else a fresh result."""
    path = cache_folder(sources) / f"{hashlib.sha256(key.encode()).hexdigest()}.pickle"
    with suppress(Exception):  # absent, or written with another numpy
        stored = path.read_bytes()
        if hashlib.sha256(stored[32:]).digest() == stored[:32]:
            return pickle.loads(stored[32:])
    value = compute()
    with suppress(OSError, ValueError):  # nowhere to write
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_path(path) as temporary:
            stored = pickle.dumps(value)
            temporary.write_bytes(hashlib.sha256(stored).digest() + stored)
    return value
