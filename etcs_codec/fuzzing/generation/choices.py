"""Where the walk takes its decisions from."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from etcs_codec.schema.catalogue import Definition

T = TypeVar("T")
Point = tuple[Definition, str]  # a place in a layout: the path has no indices


class Choices:
    """`below(n)` gives a number from 0 to n - 1, as `Random.randrange` does.

    A lower number always means something simpler, which is what lets Hypothesis shrink.
    """

    def __init__(self, below: Callable[[int], int]) -> None:
        self._below = below

    def below(self, count: int) -> int:
        return self._below(count) if count > 1 else 0

    def unit(self, make: Callable[[], T]) -> T:
        """Marks the choices of one packet or item, which a shrinker can then drop together."""
        return make()

    def pick(
        self, point: Point, landmarks: Sequence[int], size: int = 0, nth: Callable[[int], int] = int
    ) -> int:
        """One of the `size` values that `nth` gives, or, just as often, one of the landmarks."""
        if size <= len(landmarks):
            return landmarks[self.below(len(landmarks))]
        index = self.below(2 * size)
        return nth(index) if index < size else landmarks[(index - size) * len(landmarks) // size]
