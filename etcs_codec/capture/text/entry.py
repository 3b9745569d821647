"""What the stages of the text reader hand to each other."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from etcs_codec.capture.pcap.network import Segment
from etcs_codec.capture.text.parties import NOBODY, Parties
from etcs_codec.errors import EtcsError

Item = bytes | str | EtcsError
"""Bytes, text that may still give some, or the reason why there are none."""
Rows = Mapping[int, int]
"""The numbers of lines, by the offsets of their first bytes."""


@dataclass(slots=True)
class Entry:
    """The data of a log line, a row, an element or a dump, with what the text says about it."""

    line: int
    items: Sequence[Item]
    fields: dict[str, str] = field(default_factory=dict)
    """Text by its role, as in `names`."""
    parties: Parties | None = None
    """None leaves them to `fields`."""
    notes: tuple[str, ...] = ()
    rows: Rows | None = None
    """Of data over several lines, and of what is left of such data after damage."""
    tcp: Segment | None = None
    """The header of the segment that carried the data."""


def failure(line: int, error: EtcsError) -> Entry:
    return Entry(line, [error], {}, NOBODY)
