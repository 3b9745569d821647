"""Which items of two lists belong together."""

from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")
Link = tuple[int | None, int | None]  # a place in each list; None for an item that only one has


def align(
    old: Sequence[T], new: Sequence[T], changes: Callable[[T, T], float], gap: Callable[[T], float]
) -> list[Link]:
    """The cheapest way from one to the other (Needleman-Wunsch), without what starts or ends both.

    difflib would do for equal items, but cannot tell a changed item from a new one beside it.
    """
    start, old_end, new_end = 0, len(old), len(new)
    while start < min(old_end, new_end) and old[start] == new[start]:
        start += 1
    while start < min(old_end, new_end) and old[old_end - 1] == new[new_end - 1]:
        old_end, new_end = old_end - 1, new_end - 1
    old_gaps, new_gaps = [*map(gap, old)], [*map(gap, new)]
    # For the rest of both lists from each pair of places: its cost, and its first link.
    best: dict[tuple[int, int], tuple[float, Link]] = {}
    for i in range(old_end, start - 1, -1):
        for j in range(new_end, start - 1, -1):
            ways: list[tuple[float, Link]] = []
            if i < old_end and j < new_end:
                ways.append((best[i + 1, j + 1][0] + changes(old[i], new[j]), (i, j)))
            if i < old_end:
                ways.append((best[i + 1, j][0] + old_gaps[i], (i, None)))
            if j < new_end:
                ways.append((best[i, j + 1][0] + new_gaps[j], (None, j)))
            best[i, j] = min(ways, key=lambda way: way[0], default=(0, (None, None)))
    links, i, j = [], start, start
    while (i, j) != (old_end, new_end):
        links.append(link := best[i, j][1])
        i, j = i + (link[0] is not None), j + (link[1] is not None)
    return links
