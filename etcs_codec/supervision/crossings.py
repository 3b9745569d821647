"""Level crossings that are not protected (3.12.5, 5.16)."""

from typing import NamedTuple

from etcs_codec.schema.node import Packet
from etcs_codec.supervision import announcements
from etcs_codec.supervision.terms import metres


class Crossing(NamedTuple):
    """Its start is an end of authority until it is `opened`; from there its speed holds."""

    start: float
    end: float
    speed: float
    stop_from: float | None  # where the stopping area begins, if the train must stop
    opened: float | None = None


def read_crossing(packet: Packet, origin: float) -> Crossing | None:
    """Packet 88; None if the crossing is protected."""
    if not packet.Q_LXSTATUS:
        return None
    _, start, end = announcements.read_crossing(packet, origin)
    stop_from = start - metres(packet, packet.L_STOPLX) if packet.Q_STOPLX else None
    return Crossing(start, end, 5 * packet.V_LX, stop_from)
