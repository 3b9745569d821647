"""What the balise group of a level 1 signal sends, by its aspect and by those ahead."""

from collections.abc import Collection, Iterable
from itertools import islice

from etcs_codec.codec.building import balise
from etcs_codec.codec.message import encode
from etcs_codec.errors import EtcsError
from etcs_codec.schema.node import Packet
from etcs_codec.session.line import Group, Line, Signal
from etcs_codec.session.rbc.route import ends_ahead, level_order, route_to
from etcs_codec.supervision.terms import label, parts

SIGNALS_AHEAD = 2  # an authority ends at the first of them that is at stop, or else at the last
_STOP_IF_IN_STAFF_RESPONSIBLE = 137
_RESTRICTIONS_BY_BALISE = 127  # the higher values of NID_TSR belong to an RBC (7.5.1.99)


def telegrams(line: Line, group: Group, at_stop: Collection[str]) -> list[bytes]:
    """By N_PIG."""
    signal = line.signal_of.get(group.link.group)
    if signal is None:
        return list(group.telegrams)
    direction = int(group.link.nominal)
    if signal.group == group.link.group:
        counter, packets = _aspect(line, signal, at_stop, direction)
    elif signal.name in at_stop:
        counter, packets = 0, []
    else:
        counter, packets = _aspect(line, signal, at_stop, direction)
        nid_c, nid_bg = parts(signal.group or 0)
        packets.insert(0, Packet(136, Q_DIR=direction, Q_NEWCOUNTRY=1, NID_C=nid_c, NID_BG=nid_bg))
    return fill(group, [*group.packets, *packets], counter)


def fill(group: Group, packets: Iterable[Packet], counter: int = 255) -> list[bytes]:
    """Each balise takes as many packets as it can, in the order in which the train reads them."""
    nid_c, nid_bg = parts(group.link.group)
    count, waiting, filled = len(group.telegrams), list(packets), {}
    header = {"NID_C": nid_c, "NID_BG": nid_bg, "N_TOTAL": count - 1, "M_MCOUNT": counter}
    for position in range(count)[:: 1 if group.link.nominal else -1]:
        for taken in range(len(waiting), -1, -1):
            values = header | {"N_PIG": position, "Q_LINK": int(group.linked)}
            try:
                telegram = balise(group.version, **values, packets=waiting[:taken], size="long")
                filled[position] = encode(telegram)
            except EtcsError:
                continue
            del waiting[:taken]
            break
    if waiting:
        raise EtcsError(
            f"packet {waiting[0].NID_PACKET} finds no room in group {label(group.link.group)}; "
            "give the group more balises, or the route fewer groups, speeds or gradients"
        )
    return [filled[position] for position in range(count)]


def signals_ahead(line: Line, signal: Signal) -> list[Signal]:
    return list(islice((each for each in line.signals if each.at > signal.at), SIGNALS_AHEAD))


def _aspect(
    line: Line, signal: Signal, at_stop: Collection[str], direction: int
) -> tuple[int, list[Packet]]:
    """M_MCOUNT, which tells the aspects apart, and the packets."""
    assert signal.group is not None
    link, version = line.links[signal.group], line.group_of[signal.group].version
    if signal.name in at_stop:
        order = route_to(line, link.at, Signal("", link.at + 1)).packets(link, version)[0]
        stop = Packet(_STOP_IF_IN_STAFF_RESPONSIBLE, Q_DIR=direction, Q_SRSTOP=0)
        return 0, [_level_1(order, 0, L_ENDSECTION=0), stop]
    ends = [*ends_ahead(signals_ahead(line, signal), at_stop)] or [Signal("", line.end)]
    routes = [route_to(line, link.at, end) for end in ends]
    routes = [route for route in routes if route.fits(link.at)]
    if not routes:
        raise EtcsError(f"one authority cannot hold the route beyond signal {signal.name}")
    authority, *packets = routes[-1].packets(link, version)
    ahead = (each for each in line.transitions if link.at < each.at <= routes[-1].end.at)
    packets += [level_order(each, link) for each in islice(ahead, 1)]
    for packet in (authority, *packets):
        packet.Q_DIR = direction
        if packet.NID_PACKET == 65:
            packet.NID_TSR %= _RESTRICTIONS_BY_BALISE
    return len(routes), [_level_1(authority, signal.speed), *packets]


def _level_1(authority: Packet, speed: float, **changes: int) -> Packet:
    values = {name: value for name, value in vars(authority).items() if name != "NID_PACKET"}
    return Packet(12, **values | changes, V_MAIN=int(speed // 5))
