"""The track and the target of a case, from a message that holds a movement authority."""

from dataclasses import replace

from etcs_codec.analysis.curves.case import Case
from etcs_codec.codec.message import Message
from etcs_codec.errors import EtcsError
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.announcements import read_inhibitions
from etcs_codec.supervision.authority import read_authority
from etcs_codec.supervision.braking.in_force import ReleaseBy, Supervision
from etcs_codec.supervision.mrsp import most_restrictive
from etcs_codec.supervision.national_values import is_valid_now, read_national_values
from etcs_codec.supervision.profiles import read_gradients, read_restriction, read_speeds
from etcs_codec.supervision.supervisor import end_of
from etcs_codec.supervision.terms import BOTH, INFINITY, REVERSE, metres

_LEVEL_1_AUTHORITY, _AUTHORITY, _INFILL = 12, 15, 136
# Packets that may change the curves on board, and do not here.
_LEFT_OUT = {
    13: "the Staff Responsible distance",
    51: "the axle load speed profile",
    52: "the permitted braking distance",
    80: "the mode profile",
    88: "a level crossing",
    206: "track conditions",
}


def with_authority(case: Case, message: Message) -> Case:
    """Places count from the message's reference balise group, in the authority's direction."""
    if case.has_track or case.supervision.end:
        raise EtcsError("the authority gives the track and the target, so the file may not")
    notes = [str(message.assumed)] if message.assumed else []
    given, packets = _authority_with_packets(message, notes)
    origin = metres(message, message.D_REF) if "D_REF" in vars(message) else 0
    origin *= -1 if given.Q_DIR == REVERSE else 1

    model, length = case.supervision.model, case.supervision.model.train.length
    is_level_1 = given.NID_PACKET == _LEVEL_1_AUTHORITY
    limits = [(-INFINITY, INFINITY, 5.0 * given.V_MAIN)] if is_level_1 else []
    restrictions, default_gradient = [], None
    for packet in packets:
        match packet.NID_PACKET:
            case 3 if is_valid_now(packet) or not packet.D_VALIDNV:
                national = read_national_values(packet, model.national, packets)
                model = replace(model, national=national)
            case 3:
                notes.append("packet 3 is left out: its national values apply only further on")
            case 21:
                model = replace(model, gradients=read_gradients(packet, origin))
            case 27:
                limits += read_speeds(packet, origin).limits(length)
                if any(speed.categories for speed in packet.speeds):
                    notes.append("packet 27: the speeds for train categories are left out")
            case 65:
                restrictions.append(read_restriction(packet, origin))
            case 68:
                lost = ((each.start, each.brake) for each in read_inhibitions(packet, origin)[1])
                model = replace(model, inhibitions=(*model.inhibitions, *lost))
            case 71 if not packet.M_ADHESION:
                start = origin + metres(packet, packet.D_ADHESION)
                area = start, start + metres(packet, packet.L_ADHESION)
                model = replace(model, slippery=(*model.slippery, area))
            case 141:
                default_gradient = packet.G_TSR if packet.Q_GDIR else -packet.G_TSR
            case number if number in _LEFT_OUT:
                notes.append(f"packet {number} is left out: {_LEFT_OUT[number]}")

    authority = read_authority(given, None, origin, 0)
    end = end_of(authority, is_level_1)
    if not model.gradients.steps or model.gradients.end < authority.supervised_location:
        notes.append("the track is taken as level where the message gives no gradient")
    if all(packet.NID_PACKET != 27 for packet in packets):
        notes.append("the message has no static speed profile")
    if end.release_speed is ReleaseBy.ON_BOARD:
        notes.append("the release speed is for the reference balise group; a later one raises it")
    steps = most_restrictive([*limits, *(each.limit(length) for each in restrictions)])
    mrsp = [(step.at, step.value) for step in steps]
    if len(mrsp) > 1 and mrsp[1][0] <= origin:  # nothing is known of the track in rear
        mrsp[:2] = [(-INFINITY, mrsp[1][1])]
    starts = tuple(each.start for each in restrictions)
    supervision = Supervision(model, tuple(mrsp), end, INFINITY, starts, default_gradient)
    return replace(case, supervision=supervision, reference=0.0, notes=tuple(notes))


def _authority_with_packets(message: Message, notes: list[str]) -> tuple[Packet, list[Packet]]:
    """The first authority, and the packets that hold for its direction and its reference."""
    packets = [each for each in vars(message).get("packets", ()) if "Q_DIR" in vars(each)]
    found = [each for each in packets if each.NID_PACKET in (_LEVEL_1_AUTHORITY, _AUTHORITY)]
    if not found:
        raise EtcsError("the message holds no movement authority (packet 12 or 15)")
    given = found[0]
    if len(found) > 1:
        notes.append(f"the message holds {len(found)} authorities; this is the first")
    if given.NID_PACKET == _LEVEL_1_AUTHORITY and not given.V_MAIN:
        raise EtcsError("V_MAIN is 0, which orders a train trip; there is nothing to brake for")
    direction = given.Q_DIR
    if direction == BOTH:
        direction = next((each.Q_DIR for each in packets if each.Q_DIR != BOTH), BOTH)
    parts: list[list[Packet]] = [[]]
    for packet in packets:
        if packet.Q_DIR in (direction, BOTH):
            parts += [[]] * (packet.NID_PACKET == _INFILL)
            parts[-1].append(packet)
    part = next(part for part in parts if any(packet is given for packet in part))
    if part is not parts[0]:
        notes.append("this is infill: places count from the group that packet 136 names")
    elif len(parts) > 1:
        notes.append("the infill after packet 136 is left out")
    return given, part
