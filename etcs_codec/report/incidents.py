"""The incidents at the head of the page, each linked to its records."""

from collections.abc import Mapping
from typing import NamedTuple

from etcs_codec.analysis.incidents.export import circumstances, headline
from etcs_codec.analysis.incidents.incident import Incident, Kind
from etcs_codec.analysis.incidents.review import Review
from etcs_codec.text import printable

_GRAVE = (Kind.TRIP, Kind.MISSING_BRAKE, Kind.BRAKE_FAILURE)


class Listed(NamedTuple):
    """`record` and `evidence` are indices of the page's records."""

    record: int
    kind: str
    is_grave: bool
    headline: str
    text: str
    circumstances: str
    evidence: list[int]


def listed_incidents(review: Review, indices: Mapping[int, int]) -> list[Listed]:
    """In the order of their records. `indices` go by the `id` of a record."""

    def listed(incident: Incident) -> Listed:
        return Listed(
            indices[id(incident.record)],
            incident.kind,
            incident.kind in _GRAVE,
            headline(incident),
            printable(incident.text),
            printable("; ".join(circumstances(incident))),
            sorted({indices[id(each)] for each in incident.evidence}),
        )

    return sorted(map(listed, review.incidents), key=lambda each: each.record)
