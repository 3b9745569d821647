"""What a recorded call shows. A `mark` is the reader's own note of a place and a time."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

from etcs_codec.airgap.euroradio.observer import Observation


@dataclass(frozen=True, slots=True)
class Notice:
    mark: Any
    from_caller: bool | None
    raw: bytes
    text: str


class Routine(Notice):
    """A step that every call has."""


class Repetition(Notice):
    """A frame was sent again. That is how HDLC recovers, and no fault."""


class Fault(Notice):
    """Something is lost, or against the protocol."""


class BadFrame(Fault):
    """A receiver would discard it."""


class Summary(Notice):
    """The last event of a call."""


@dataclass(frozen=True, slots=True)
class Delivered:
    """An SaPDU, or high-priority data. The messages of one `connection` share a system version."""

    mark: Any
    frame: Observation
    connection: Hashable


@dataclass(frozen=True, slots=True)
class SetUp:
    """The safe connection stands. `steps` has the mark of each step that was seen, in order."""

    mark: Any
    steps: Mapping[str, Any]


Event = Notice | Delivered | SetUp
