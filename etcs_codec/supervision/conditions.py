"""The track conditions that take a special brake away (3.12.1, 3.13.2.3.4)."""

from typing import NamedTuple

from etcs_codec.schema.node import Packet
from etcs_codec.supervision.announcements import read_conditions
from etcs_codec.supervision.braking.train import SpecialBrake
from etcs_codec.supervision.terms import metres

# By M_TRACKCOND. Powerless sections count, and the eddy current brake is lost for both its uses.
_LOST = {
    **dict.fromkeys((3, 6, 9), SpecialBrake.REGENERATIVE),
    **dict.fromkeys((7, 10), SpecialBrake.EDDY_CURRENT),
    8: SpecialBrake.MAGNETIC_SHOE,
}


class Inhibition(NamedTuple):
    start: float
    end: float
    brake: SpecialBrake


def read_inhibitions(packet: Packet, origin: float) -> tuple[float, list[Inhibition]]:
    """Packet 68: from where it replaces older conditions, and those that concern the brakes."""
    if packet.Q_TRACKINIT:
        return origin + metres(packet, packet.D_TRACKINIT), []
    areas = read_conditions(packet, origin)
    lost = [Inhibition(start, end, _LOST[kind]) for kind, start, end in areas if kind in _LOST]
    return areas[0].start, lost
