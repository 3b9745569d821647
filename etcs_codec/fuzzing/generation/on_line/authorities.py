"""The packets of an authority over the line, in the many forms that the language allows."""

from collections.abc import Collection

from etcs_codec.fuzzing.generation.composing import Misfit
from etcs_codec.fuzzing.generation.on_line.situation import Situation
from etcs_codec.fuzzing.generation.walk import pinnable
from etcs_codec.language.packets import TRACK
from etcs_codec.schema.meaning import Distance
from etcs_codec.schema.node import Node, Packet
from etcs_codec.session.line import Signal
from etcs_codec.session.rbc.route import LONGEST, route_to
from etcs_codec.supervision.terms import BOTH

ROOM = 100  # metres ahead of the train, so that no reaction depends on its braking model
_MOST_SECTIONS = 3
_TIMEOUTS = 120, 1022  # seconds; none ends while a case is played


def end_of_authority(situation: Situation, room: float = ROOM) -> Signal:
    """A signal or any other place in the RBC's area, never beyond a signal at stop."""
    line, front = situation.line, situation.front
    at_stop = (each.at for each in line.signals if each.at > front and not each.clear)
    farthest = min(*at_stop, situation.area.end, line.end, situation.lrbg.at + LONGEST)
    nearest = front + situation.doubt + room
    signals = [each for each in line.signals if nearest <= each.at <= farthest]
    if signals and situation.choices.below(2):
        return signals[situation.choices.below(len(signals))]
    return Signal("", situation.between(nearest, farthest))


def authority(situation: Situation, end: Signal, shift: int = 0) -> list[Packet]:
    """Packet 15 first, in metres from `shift` beyond the LRBG."""
    origin = situation.lrbg._replace(at=situation.lrbg.at + shift)
    route = route_to(situation.line, origin.at, end)
    most = situation.front + situation.doubt
    if any(each.speed is None and each.start <= most for each in route.stretches):
        raise Misfit("the train stands in an On Sight area")
    if not route.fits(origin.at):
        raise Misfit("one message cannot describe so much of the line")
    first, *rest = route.packets(origin, situation.version)
    _divide(situation, first)
    rest = [each for each in rest if each.NID_PACKET != 5 or situation.wants(5)]
    if all(each.NID_PACKET != 65 for each in rest) and situation.wants(65):
        rest.append(restriction(situation, origin.at, end.at))
    return [first, *(rest.pop(situation.choices.below(left)) for left in range(len(rest), 0, -1))]


def restriction(situation: Situation, origin: float, end: float) -> Packet:
    start = situation.between(situation.front, end - 1)
    return Packet(
        65,
        Q_DIR=int(situation.lrbg.nominal),
        Q_SCALE=1,
        NID_TSR=situation.free("NID_TSR"),
        D_TSR=round(start - origin),
        L_TSR=situation.between(1, end - start),
        Q_FRONT=situation.choices.below(2),
        V_TSR=situation.free("V_TSR"),
    )


def varied(situation: Situation, packets: list[Packet]) -> list[Packet]:
    """Each at any scale that keeps its distances exact. Some hold for both directions."""
    for packet in packets:
        elements = pinnable(TRACK.numbered(packet.NID_PACKET)[-1], "3.0").items()
        names = [n for n, each in elements if isinstance(getattr(each, "meaning", None), Distance)]
        distances = _distances(packet, names)
        metres = [vars(node)[name] for node, name in distances]
        scales = [1] + [0] * (10 * max(metres) <= LONGEST) + [2] * all(m % 10 == 0 for m in metres)
        packet.Q_SCALE = scales[situation.choices.below(len(scales))]
        for node, name in distances:
            vars(node)[name] = vars(node)[name] * 10 // 10**packet.Q_SCALE
        if not situation.choices.below(4):
            packet.Q_DIR = BOTH
    return packets


def _distances(node: Node, names: Collection[str]) -> list[tuple[Node, str]]:
    lists = (value for value in vars(node).values() if isinstance(value, list))
    inner = [each for items in lists for item in items for each in _distances(item, names)]
    return [(node, name) for name in vars(node) if name in names] + inner


def _divide(situation: Situation, packet: Packet) -> None:
    """Into sections, some of which have a timer."""
    for _ in range(situation.choices.below(_MOST_SECTIONS + 1)):
        length = situation.between(1, packet.L_ENDSECTION // 2)
        section = Node(L_SECTION=length, Q_SECTIONTIMER=situation.choices.below(2))
        if section.Q_SECTIONTIMER:
            section.T_SECTIONTIMER = situation.between(*_TIMEOUTS)
            section.D_SECTIONTIMERSTOPLOC = situation.between(0, length)
        packet.sections.append(section)
        packet.L_ENDSECTION -= length
