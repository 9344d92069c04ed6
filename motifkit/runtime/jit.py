"""The one way to compile a kernel."""

import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event
from numba.core.runtime import rtsys

from motifkit.errors import notice
from motifkit.runtime.cache import cache_folder

F = TypeVar("F", bound=Callable[..., Any])

_CONFIG: Any = numba.config
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function on its first call: serial, without the GIL, and cached if a folder is writable."""
    compiled: Any = numba.njit(**_OPTIONS)(function)
    if not _CONFIG.DISABLE_JIT:
        # numba reads CACHE_DIR as caching is enabled, and raises if it finds no writable folder at all.
        configured, _CONFIG.CACHE_DIR = _CONFIG.CACHE_DIR, _cache_folder(function)
        with suppress(RuntimeError, OSError):
            compiled._cache = _Cache(function)  # as enable_caching does
        _CONFIG.CACHE_DIR = configured
    return cast(F, compiled)


def helper(function: F) -> F:
    """Compile a function that only kernels call. It has no Python entry, so it compiles faster."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
    return cast(F, numba.njit(**options)(function))


def _cache_folder(function: Callable[..., Any]) -> str:
    """A folder named for the other modules that the function's module takes compiled code from.

    numba notices a change only in a kernel's own file, so a changed helper elsewhere would go unseen.
    """
    sources = set()
    for value in function.__globals__.values():
        if isinstance(value, ModuleType):
            sources.add(value.__name__)
        elif type(value).__module__.startswith("numba"):
            sources.add(getattr(value, "__module__", ""))
    ours = sorted(name for name in sources - {function.__module__} if name.startswith("motifkit."))
    return str(cache_folder(Path(str(sys.modules[name].__file__)) for name in ours))


class _Cache(caching.FunctionCache):
    """Loads a kernel without preparing the compiler, which imports most of numba and scipy.linalg.

    That is a third of a short run, and numba does it by itself once there is something to compile.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Machine code needs only the symbols that these two define.
        rtsys.initialize(target_context)
        import_module("numba.cpython.hashing")
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


class _Announcer(event.Listener):
    """Says once per process why the run has paused."""

    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith("motifkit."):
            self.said = True
            notice("compiling kernels for this processor; this takes some seconds, and later runs reuse them")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
