"""Reading a little ahead, since the processor runs a stage faster while it keeps at that one."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")

_BATCH = 64


def in_batches(items: Iterable[T]) -> Iterator[T]:
    """The same items, and then any error. Not for a live stream, which this would hold back."""
    items = iter(items)
    while True:
        batch: list[T] = []
        try:
            batch += islice(items, _BATCH)
        except Exception:
            yield from batch
            raise
        yield from batch
        if len(batch) < _BATCH:
            return
