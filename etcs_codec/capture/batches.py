"""Reading a little ahead, since the processor runs a stage faster while it keeps at that one."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import Any, TypeVar

T = TypeVar("T")

_BATCH = 128


class TwoSteps:
    """A long function in two halves."""

    def __init__(self, first: Callable[[Any], Any], second: Callable[[Any], Any]) -> None:
        self.first, self.second = first, second

    def __call__(self, item: Any) -> Any:
        return self.second(self.first(item))

    def over(self, items: Iterable[Any]) -> Iterator[Any]:
        """As `map`, but a whole batch takes the first step before any takes the second."""
        return map(self.second, in_batches(map(self.first, items)))


def batches(items: Iterable[T], is_live: bool = False) -> Iterator[list[T]]:
    """The same items, and then any error. Those of a live stream are not held back."""
    items, size = iter(items), 1 if is_live else _BATCH
    while True:
        batch: list[T] = []
        try:
            batch += islice(items, size)
        except Exception:
            yield batch
            raise
        yield batch
        if len(batch) < size:
            return


def in_batches(items: Iterable[T]) -> Iterator[T]:
    """The items of `batches`, one by one."""
    return chain.from_iterable(batches(items))
