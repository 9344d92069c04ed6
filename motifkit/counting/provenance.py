"""What a profile records beside its counts."""

from typing import Any

from motifkit.engines.graphs.transitivity import transitivity
from motifkit.network import Network
from motifkit.version import __version__


def provenance(network: Network, method: str, **details: Any) -> dict[str, Any]:
    """What a stored profile records of its network and of how it was made."""
    return {
        "motifkit": __version__,
        "method": method,
        **details,
        "digest": network.digest,
        "format": network.origin.format,
        "columns": list(network.origin.columns),
        "filters": dict(network.origin.filters),
        "directed": network.directed,
        "proteins": len(network.proteins),
        "interactions": network.interactions,
        "max_degree": int(network.degrees.max(initial=0)),
        "clustering": None if network.directed else transitivity(network),
    }
