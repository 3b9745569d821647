"""Level transitions, track conditions, level crossings, infill and lists of balise groups."""

from typing import NamedTuple

from etcs_codec.schema.node import Packet
from etcs_codec.supervision.braking.train import SpecialBrake
from etcs_codec.supervision.terms import FAR, Level, identity, metres, parts

RADIO_HOLE = 4  # M_TRACKCOND
# The track conditions that take a special brake away (3.12.1, 3.13.2.3.4), by M_TRACKCOND.
# Powerless sections count, and the eddy current brake is lost for both its uses.
_LOST = {
    **dict.fromkeys((3, 6, 9), SpecialBrake.REGENERATIVE),
    **dict.fromkeys((7, 10), SpecialBrake.EDDY_CURRENT),
    8: SpecialBrake.MAGNETIC_SHOE,
}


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


class Crossing(NamedTuple):
    """Its start is an end of authority until it is `opened`; from there its speed holds."""

    start: float
    end: float
    speed: float
    stop_from: float | None  # where the stopping area begins, if the train must stop
    opened: float | None = None


def read_unprotected_crossing(packet: Packet, origin: float) -> Crossing | None:
    """Packet 88 (3.12.5, 5.16); None if the crossing is protected."""
    if not packet.Q_LXSTATUS:
        return None
    _, start, end = read_crossing(packet, origin)
    stop_from = start - metres(packet, packet.L_STOPLX) if packet.Q_STOPLX else None
    return Crossing(start, end, 5 * packet.V_LX, stop_from)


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


def read_listed_groups(packet: Packet | None, reference: int) -> set[int] | None:
    """Packet 49 or 63."""
    if packet is None:
        return None
    groups, country = set(), parts(reference)[0]
    for group in packet.groups:
        country = group.NID_C if group.Q_NEWCOUNTRY else country
        groups.add(identity(country, group.NID_BG))
    return groups
