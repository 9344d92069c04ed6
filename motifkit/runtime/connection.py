"""Connects to the user's Dask scheduler, or starts a cluster on loopback."""

from __future__ import annotations

import logging
import signal
import sys
import tempfile
from contextlib import ExitStack
from importlib.machinery import ModuleSpec
from typing import TYPE_CHECKING, Any

from motifkit.errors import MotifkitError, logger
from motifkit.runtime.memory import memory_limit
from motifkit.runtime.remote import OVERHEAD, USABLE
from motifkit.runtime.workers import local_threads

if TYPE_CHECKING:
    from distributed import Client

    from motifkit.options import Counting

_CONNECT_SECONDS = 5

# Even without a dashboard, Dask serves HTTP pages, among them a proxy. A local cluster has no use for any.
_LOCAL_SETTINGS = {
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.worker.profile.enabled": False,
}


def connect(counting: Counting, stack: ExitStack) -> tuple[Client, int | None]:
    """A client, and the options' limit on each worker's tables. ``stack`` closes what was opened."""
    try:
        from distributed import Client
    except ImportError:
        raise MotifkitError(
            "a cluster needs Dask, which is not installed. Get it with: pip install 'motifkit[distributed]'"
        ) from None
    if counting.client is not None:
        client = counting.client
        if not isinstance(client, Client):
            raise MotifkitError(
                f"client is a distributed.Client, not {client!r}. For an address, use scheduler."
            )
        if client.asynchronous or client.status != "running":
            raise MotifkitError("the Dask client is closed or asynchronous. Open an ordinary one.")
        return client, counting.memory
    if counting.scheduler == "local":
        workers = local_threads(counting.threads).slots
        memory = max(memory_limit(counting.memory) // workers, 1)
        cluster = local_cluster(stack, workers, int((memory + OVERHEAD) / USABLE) + 2)
        client = stack.enter_context(Client(cluster, set_as_default=False))
        client.run(_join_terminal)
        return client, memory
    return _dial(counting.scheduler, stack), counting.memory


def local_cluster(stack: ExitStack, workers: int, limit: int, threads: int = 1) -> Any:
    """Worker processes of at most ``limit`` bytes each, on loopback and with no dashboard."""
    import dask
    from distributed import LocalCluster

    # A spawned process runs the main script again, unless it goes by this name. The workers need none of it.
    main = sys.modules["__main__"]
    stack.callback(setattr, main, "__spec__", getattr(main, "__spec__", None))
    main.__spec__ = ModuleSpec("__main__", None)
    folder = tempfile.TemporaryDirectory(
        prefix="motifkit-", dir=dask.config.get("temporary-directory", None), ignore_cleanup_errors=True
    )
    stack.enter_context(dask.config.set(_LOCAL_SETTINGS))
    cluster = LocalCluster(
        n_workers=workers,
        threads_per_worker=threads,
        memory_limit=limit,
        local_directory=stack.enter_context(folder),
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    )
    stack.callback(cluster.close)
    return cluster


def _dial(address: Any, stack: ExitStack) -> Client:
    from distributed import Client
    from distributed.comm import get_address_host_port

    try:
        # Given no address, Dask would start a cluster of its own.
        host, _ = get_address_host_port(address, strict=False)
    except (ValueError, TypeError, NotImplementedError):
        host = None
    if not host:
        raise MotifkitError(f"--scheduler is 'local' or an address such as tcp://host:8786, not {address!r}")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # whatever listens there may answer anything
        raise MotifkitError(
            f"cannot reach a Dask scheduler at {address} ({error.__cause__ or error}). Check the address and "
            "that the scheduler is running, or use --scheduler local."
        ) from error
    stack.callback(client.close)
    return client


def _join_terminal() -> None:
    """Make a local worker leave Ctrl-C to the client, and give its notices as the client does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("motifkit: %(message)s"))
    logger.addHandler(handler)
