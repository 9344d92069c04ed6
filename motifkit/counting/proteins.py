"""Finds a protein by the name that a user gives."""

from difflib import get_close_matches

from motifkit.errors import MotifkitError
from motifkit.network import Network

_SUGGESTIONS = 5


def find_protein(network: Network, name: object) -> int:
    """The protein's vertex number. Only the exact name is taken; any other is refused with the nearest."""
    name = str(name)
    if name in network.proteins:
        return network.proteins.index(name)
    spellings: dict[str, list[str]] = {}
    for protein in network.proteins:
        spellings.setdefault(protein.casefold(), []).append(protein)
    asked = name.strip().casefold()
    # A name is often part of the file's longer one, as P04637 is of uniprotkb:P04637.
    within = sorted((one for one in spellings if asked in one), key=len) if asked else []
    close = dict.fromkeys([*within[: _SUGGESTIONS - 2], *get_close_matches(asked, spellings, _SUGGESTIONS)])
    nearest = [protein for one in close for protein in spellings[one]][:_SUGGESTIONS]
    lead, names = (
        ("The nearest names are", nearest) if nearest else ("Its names look like", network.proteins[:3])
    )
    raise MotifkitError(
        f"{network.name} has no protein named {name!r}. {lead} {', '.join(map(repr, names))}."
    )
