"""What a link tells its user. A `reason` is a pair of codes from SUBSET-037-2 6.3.3.5."""

from dataclasses import dataclass

from etcs_codec.airgap.euroradio.identity import Identity
from etcs_codec.errors import EtcsError


@dataclass(frozen=True, slots=True)
class Connected:
    """Messages may be sent. `peer` has proved its identity, if MACs are checked.

    On a bare link it is None.
    """

    peer: Identity | None


@dataclass(frozen=True, slots=True)
class Received:
    """An application message that passed every check."""

    message: bytes


@dataclass(frozen=True, slots=True)
class ErrorReport:
    """Something was wrong with the ALE packet `raw`, and the connection goes on."""

    reason: tuple[int, int]
    text: str
    raw: bytes


@dataclass(frozen=True, slots=True)
class Disconnected:
    """The last event. `by_peer` tells whether the other end released the connection."""

    reason: tuple[int, int]
    text: str
    by_peer: bool = False

    def __str__(self) -> str:
        who = "released by the peer: " if self.by_peer else ""
        return f"{who}{self.text} (reason {self.reason[0]}/{self.reason[1]})"


Event = Connected | Received | ErrorReport | Disconnected


class DisconnectedError(EtcsError):
    """The connection could not be set up, or is over; `event` says why."""

    def __init__(self, event: Disconnected) -> None:
        super().__init__(event)
        self.event = event
