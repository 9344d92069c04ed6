"""``motifkit contrast``."""


def command() -> None:
    """Not built yet.

    Example: motifkit contrast
    """
    raise NotImplementedError
