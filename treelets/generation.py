"""Every treelet of a size, in listing order, one at a time."""

import operator
from collections.abc import Iterator

from treelets.treelet import Treelet, check_size, name_of


def generate(k: int) -> Iterator[Treelet]:
    """Yield each tree of k vertices once: by falling diameter, then by name, from the path to the star."""
    k = operator.index(k)
    check_size(k)
    if k <= 2:
        return iter([Treelet(name_of(range(k)))])
    return (
        Treelet(name_of(depths)) for diameter in range(k - 1, 1, -1) for depths in _sequences(k, diameter)
    )


def _sequences(k: int, diameter: int) -> Iterator[list[int]]:
    """The names' depth sequences for one diameter, ascending.

    Seen from a center, the first branch reaches the radius. The second reaches the radius too if the
    diameter is even, and one level less if it is odd.
    """
    radius, second = (diameter + 1) // 2, diameter // 2
    depths = list(range(radius + 1))
    latest = list(range(radius + 1))  # where each open vertex starts, by depth

    def extend(latest: list[int], twins: list[int], split: int) -> Iterator[list[int]]:
        # twins[d]: where the open vertex at depth d's elder sibling starts, while the two are still equal
        # (else 0). A branch may not exceed its elder sibling. split: where the second branch starts.
        at = len(depths)
        if at == k:
            if split and (diameter % 2 == 0 or _first_center_wins(depths, split)):
                yield depths
            return
        if not split and k - at < second:
            return
        low, high = 1, min(depths[-1] + 1, second if split else radius)
        if split and at - split < second:
            low = depths[-1] + 1
        for depth in range(1, len(latest)):
            if twins[depth]:
                high = min(high, depths[twins[depth] + at - latest[depth]])
        for depth in range(low, high + 1):
            tied = [
                twin if twin and depths[twin + at - latest[d]] == depth else 0
                for d, twin in enumerate(twins[:depth])
            ]
            elder = latest[depth] if depth < len(latest) else 0
            depths.append(depth)
            yield from extend([*latest[:depth], at], [*tied, elder], split or (at if depth == 1 else 0))
            depths.pop()

    return extend(latest, [0] * len(latest), 0)


def _first_center_wins(depths: list[int], split: int) -> bool:
    """Whether the half below the root's first child is at least as great as the root's own half."""
    return [depth - 1 for depth in depths[2:split]] >= depths[split:]
