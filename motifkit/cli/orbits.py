"""``motifkit orbits``."""


def command() -> None:
    """Not built yet.

    Example: motifkit orbits
    """
    raise NotImplementedError
