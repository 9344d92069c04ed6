"""``motifkit find``."""


def command() -> None:
    """Not built yet.

    Example: motifkit find
    """
    raise NotImplementedError
