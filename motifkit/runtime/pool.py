"""Opens the workers that the options ask for."""

from collections.abc import Iterator
from contextlib import contextmanager

from motifkit.runtime.workers import Resources, Workers, local_threads


@contextmanager
def open_workers(resources: Resources) -> Iterator[Workers]:
    """Local threads, or a Dask cluster."""
    if not resources.remote:
        yield local_threads(resources.threads)
        return
    from motifkit.runtime.cluster import open_cluster

    with open_cluster(resources) as cluster:
        yield cluster
