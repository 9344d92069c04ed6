"""Takes the proteins of highest degree out of a network."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from motifkit.io.request import Request, listing
from motifkit.network import Network, build_network


def without_hubs(network: Network, request: Request) -> Network:
    """The network without the proteins that ``--drop-hubs`` counts. Their partners stay."""
    count, n = request.drop_hubs, len(network.proteins)
    if not count:
        return network
    if count >= n:
        raise request.error(f"has only {n:,} proteins, so --drop-hubs {count} leaves none. Lower it.")
    first, second = network.edges()
    # A hub has many partners, whichever way its arcs point.
    degrees = (build_network("", network.proteins, first, second) if network.directed else network).degrees
    hubs = np.argsort(-degrees, kind="stable")[:count]  # the names are sorted, so they break ties
    stays = np.ones(n, bool)
    stays[hubs] = False
    keep, position = stays[first] & stays[second], np.cumsum(stays) - 1
    named = listing((f"{network.proteins[i]} ({degrees[i]:,})" for i in hubs), 50)
    request.notice(
        f"dropped {count:,} hub{'s' * (count > 1)} with {len(keep) - int(keep.sum()):,} of "
        f"{len(keep):,} interactions: {named}"
    )
    filters = {**network.origin.filters, "drop_hubs": network.origin.filters.get("drop_hubs", 0) + count}
    return build_network(
        network.name,
        [network.proteins[i] for i in np.flatnonzero(stays).tolist()],
        position[first[keep]],
        position[second[keep]],
        directed=network.directed,
        origin=replace(network.origin, filters=filters),
    )
