"""Level transitions, track conditions, level crossings and infill, as the track announces them."""

from typing import NamedTuple

from etcs_codec.schema.node import Packet
from etcs_codec.supervision.terms import FAR, Level, identity, metres, parts

RADIO_HOLE = 4  # M_TRACKCOND


class LevelOrder(NamedTuple):
    """`levels` are in order of priority (5.10.2)."""

    at: float
    levels: tuple[Level, ...]
    is_conditional: bool
    is_immediate: bool
    acknowledge_from: tuple[float, ...]  # for each level, unless it is immediate


class Area(NamedTuple):
    """A track condition with its M_TRACKCOND, or a level crossing with its NID_LX."""

    number: int
    start: float
    end: float


def read_level_order(packet: Packet, origin: float) -> LevelOrder:
    """Packet 41, or the conditional packet 46. An order for "now" stands at `origin`."""
    levels = tuple(Level(each.M_LEVELTR, vars(each).get("NID_NTC")) for each in packet.levels)
    distance = vars(packet).get("D_LEVELTR", FAR)
    at = origin if distance == FAR else origin + metres(packet, distance)
    starts = (at - metres(packet, each.L_ACKLEVELTR) for each in packet.levels if distance != FAR)
    return LevelOrder(at, levels, packet.NID_PACKET == 46, distance == FAR, tuple(starts))


def read_conditions(packet: Packet, origin: float) -> list[Area]:
    """Packet 68 or 206. Each distance runs from the start of the condition before (3.6.3.2.4)."""
    areas = []
    for each in vars(packet).get("conditions", ()):
        origin += metres(packet, each.D_TRACKCOND)
        kind = each.M_TRACKCOND if packet.NID_PACKET == 68 else each.M_TRACKCONDBC
        areas.append(Area(kind, origin, origin + metres(packet, each.L_TRACKCOND)))
    return areas


def read_traction_change(packet: Packet, origin: float) -> float:
    """Packet 39 or 239."""
    return origin + metres(packet, packet.D_TRACTION)


def read_crossing(packet: Packet, origin: float) -> Area:
    """Packet 88."""
    start = origin + metres(packet, packet.D_LX)
    return Area(packet.NID_LX, start, start + metres(packet, packet.L_LX))


def read_infill_reference(packet: Packet, sender: int) -> int:
    """Packet 136: the group at the next main signal."""
    return identity(packet.NID_C if packet.Q_NEWCOUNTRY else parts(sender)[0], packet.NID_BG)
