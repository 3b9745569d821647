"""The incidents at the head of the page, each linked to its records."""

from collections.abc import Iterable
from typing import NamedTuple

from etcs_codec.analysis.incidents.export import circumstances, headline
from etcs_codec.analysis.incidents.incident import Incident, Kind
from etcs_codec.analysis.incidents.review import Review
from etcs_codec.capture.record import Record
from etcs_codec.text import printable

_GRAVE = (Kind.TRIP, Kind.MISSING_BRAKE, Kind.BRAKE_FAILURE)


class Listed(NamedTuple):
    """`record` and `evidence` are indices of the page's records."""

    record: int
    kind: str
    is_grave: bool
    headline: str
    text: str
    incident: Incident
    evidence: list[int]

    @property
    def circumstances(self) -> str:
        return printable("; ".join(circumstances(self.incident)))


def listed_incidents(review: Review, records: Iterable[tuple[int, Record]]) -> list[Listed]:
    """In the order of their records, each of which comes with its index."""
    indices = {id(record): index for index, record in records} if review.incidents else {}

    def listed(incident: Incident) -> Listed:
        return Listed(
            indices[id(incident.record)],
            incident.kind,
            incident.kind in _GRAVE,
            headline(incident),
            printable(incident.text),
            incident,
            sorted({indices[id(each)] for each in incident.evidence}),
        )

    return sorted(map(listed, review.incidents), key=lambda each: each.record)
