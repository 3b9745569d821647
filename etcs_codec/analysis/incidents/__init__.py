"""What happened to the trains in a recording, and why."""

from collections.abc import Iterable, Iterator
from itertools import repeat

from etcs_codec.analysis.incidents.casebook import Case
from etcs_codec.analysis.incidents.finder import Finder
from etcs_codec.analysis.incidents.incident import Incident
from etcs_codec.capture.record import Record

__all__ = ["Incident", "find_incidents"]


def find_incidents(records: Iterable[Record]) -> Iterator[Incident]:
    """The incidents in the order in which they begin. Each source is a recording of its own."""
    finder = Finder()
    yield from map(Case.incident, finder.take(zip(records, repeat(None))))
    yield from map(Case.incident, finder.finish())
