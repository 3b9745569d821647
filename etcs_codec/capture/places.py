"""Where along its run each record was made, for the tables.

The analysis works that out. It stands on a higher floor, and so registers itself here.
"""

from collections.abc import Callable, Iterable, Iterator

from etcs_codec.capture.record import Record

# The flag says that the records come straight from a reader, and so hold raw values alone.
Locator = Callable[[Iterable[Record], bool], Iterator[Record]]

LOCATORS: list[Locator] = []


def located(records: Iterable[Record], are_raw: bool = False) -> Iterator[Record]:
    """The same records, each with its `run_place`."""
    (locate,) = LOCATORS
    return locate(records, are_raw)
