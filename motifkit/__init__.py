"""Count treelets and other motifs in protein interaction networks, and compare the networks.

The names in ``__all__`` are the public interface. The submodules are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from motifkit.errors import MotifkitError
from motifkit.version import __version__

if TYPE_CHECKING:
    from motifkit.analysis.comparison import compare
    from motifkit.analysis.contrasts import contrast
    from motifkit.analysis.null_model import significance
    from motifkit.analysis.subsampling import robustness
    from motifkit.counting.graphlets import census
    from motifkit.counting.occurrences import find
    from motifkit.counting.orbits import orbits
    from motifkit.counting.profiling import profile
    from motifkit.counting.templates import count
    from motifkit.counting.trusses import truss
    from motifkit.io.reading import info, read_network
    from motifkit.io.stored import load_profile
    from motifkit.network import Network
    from motifkit.profiles import Profile
    from motifkit.sources.databases import download
    from motifkit.sources.models import generate

__all__ = [
    "MotifkitError",
    "Network",
    "Profile",
    "__version__",
    "census",
    "compare",
    "contrast",
    "count",
    "download",
    "find",
    "generate",
    "info",
    "load_profile",
    "orbits",
    "profile",
    "read_network",
    "robustness",
    "significance",
    "truss",
]

# Each is imported on first use, so that importing motifkit loads no numba, pandas or plotting.
_MODULES = {
    "Network": "network",
    "Profile": "profiles",
    "census": "counting.graphlets",
    "compare": "analysis.comparison",
    "count": "counting.templates",
    "contrast": "analysis.contrasts",
    "orbits": "counting.orbits",
    "find": "counting.occurrences",
    "download": "sources.databases",
    "generate": "sources.models",
    "info": "io.reading",
    "load_profile": "io.stored",
    "profile": "counting.profiling",
    "read_network": "io.reading",
    "robustness": "analysis.subsampling",
    "significance": "analysis.null_model",
    "truss": "counting.trusses",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'motifkit' has no attribute {name!r}")
    return getattr(import_module(f"motifkit.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
