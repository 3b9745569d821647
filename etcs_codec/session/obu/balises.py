"""Balise telegrams gathered into group messages, and linking (3.4, 3.16.2, 3.17.3.5)."""

from typing import cast

from etcs_codec.codec.message import Message
from etcs_codec.codec.reading import attempt
from etcs_codec.codec.validation import first_fault
from etcs_codec.schema.node import Node, Packet
from etcs_codec.session.notices import GroupRejected
from etcs_codec.session.obu import acceptance, linking, mode_changes
from etcs_codec.session.obu.parts.information import Information
from etcs_codec.session.obu.parts.movement import AUTHORISED, FORWARDS
from etcs_codec.session.obu.parts.position import Reference
from etcs_codec.session.obu.radio import for_this_direction
from etcs_codec.session.obu.state import State
from etcs_codec.supervision.announcements import read_infill_reference
from etcs_codec.supervision.causes import Cause, Reason
from etcs_codec.supervision.linking import SERVICE_BRAKE
from etcs_codec.supervision.national_values import NationalValues
from etcs_codec.supervision.reported_errors import (
    LINKED_GROUP_ERROR,
    LINKING_ERROR,
    UNLINKED_GROUP_ERROR,
)
from etcs_codec.supervision.terms import (
    BOTH,
    NOT_LEADING,
    Mode,
    identity,
    label,
    parts,
    version_number,
)

BALISE_SPACING = 12.0  # at most, in a group (SUBSET-040 4.1.1.2)
_FITS_NONE, _FITS_ALL = 254, 255
_DEFAULT_INFORMATION, _NO_REACTION, _VERSION_ORDER, _REPOSITIONING = 254, 145, 2, 16
_TWIN = {0: 0, 1: +1, 2: -1, 3: 0}  # by M_DUP

Read = dict[int, tuple[Message, float]]  # by N_PIG, in the order of reading


def receive(state: State, data: bytes | None) -> None:
    """None is a balise that was detected, but gave no telegram."""
    major = data[0] >> 4 & 7 if data else None
    direction = AUTHORISED.get(state.mode)
    wrong_way = direction is not None and state.position.forwards != (direction == FORWARDS)
    if major == 0 or (wrong_way and state.position.speed):  # 3.14.3.6
        return
    if major and major > int(state.train.version[0]):
        state.notice(f"ignored: a balise of version {major}.x", "3.17.3.5")
        if state.level.supervised:
            mode_changes.trip(state, Cause(Reason.VERSION), "3.17.3.5")
        return
    telegram = attempt(data, "balise", None) if data else None
    if telegram and (not telegram.Q_UPDOWN or state.antenna.is_covered(telegram, state.log.now)):
        return
    group = identity(telegram.NID_C, telegram.NID_BG) if telegram else None
    passage = state.antenna.passage
    if passage and None not in (group, passage.group) and group != passage.group:
        _finish(state)
    if state.antenna.read(telegram, group, state.log.now, state.position.odometer):
        _finish(state)


def supervise(state: State) -> None:
    passage = state.antenna.passage
    if passage and abs(state.position.odometer - passage.last) > BALISE_SPACING:
        _finish(state)


def _finish(state: State) -> None:
    passage = state.antenna.finish()
    if passage.group is None:  # 3.16.2.2.1
        _reject(state, Cause(Reason.NO_TELEGRAM), UNLINKED_GROUP_ERROR)
        return
    read: Read = {telegram.N_PIG: (telegram, at) for telegram, at in passage.telegrams}
    order = list(read)
    rising = order[0] < order[-1] if len(order) > 1 else None
    nominal = None if rising is None else rising == state.position.forwards
    header, odometer = read[min(read)]
    odometer -= state.train.antenna
    used, fault = _message(state, passage.group, read)
    link = None
    repositions = nominal if any(_repositions(each, nominal) for each in used) else None
    if header.Q_LINK and linking.is_cross_talk(state, passage.group, odometer, repositions):
        return
    if header.Q_LINK and linking.is_used(state):
        link = linking.expected(state, passage.group, odometer, repositions)
        if link is None:
            return
        if fault:
            linking.lose(state, fault, LINKED_GROUP_ERROR)
            return
        state.antenna.find_link(state.track.pass_link())
        if nominal not in (None, link.nominal):
            state.sessions.report_error(LINKING_ERROR)
            mode_changes.trip(state, Cause(Reason.GROUP_WRONG_WAY, link.group), "3.4.4.4.7")
            return
        nominal = link.nominal
    elif fault or (nominal is None and header.N_TOTAL and _is_directional(used)):
        error = LINKED_GROUP_ERROR if header.Q_LINK else UNLINKED_GROUP_ERROR
        excused = len(read) <= header.N_TOTAL and any(_has(each, _NO_REACTION) for each in used)
        _reject(state, fault or Cause(Reason.GROUP_DIRECTION, passage.group), error, excused)
        return
    if link is None and header.Q_LINK:
        state.antenna.forget_linking()
    at = link.at if link and not link.is_repositioning else state.position.interval(odometer)[1]
    accuracy = link.accuracy if link else state.track.national.accuracy
    reference = Reference(
        passage.group, at, odometer, accuracy, nominal, forwards=state.position.forwards
    )
    _accept(state, reference, used, passage.began)


def _reject(state: State, cause: Cause, error: int, excused: bool = False) -> None:
    """3.16.2.4.4 and 3.16.2.5.1."""
    state.sessions.report_error(error)
    state.log.add(GroupRejected(cause, clause="3.16.2.4"))
    if not excused and state.mode not in (Mode.TR, Mode.PT, *NOT_LEADING):
        mode_changes.react(state, SERVICE_BRAKE, cause, "3.16.2.4.4")


def _has(telegram: Message, number: int) -> bool:
    return any(number == packet.NID_PACKET for packet in telegram.packets)


def _repositions(telegram: Message, nominal: bool | None) -> bool:
    packets = (each for each in telegram.packets if each.NID_PACKET == _REPOSITIONING)
    return any(each.Q_DIR in (BOTH, nominal) for each in packets)


def _is_directional(telegrams: list[Message]) -> bool:
    packets = (packet for telegram in telegrams for packet in telegram.packets)
    return any(vars(each).get("Q_DIR", BOTH) != BOTH and each.NID_PACKET != 44 for each in packets)


def _message(state: State, group: int, read: Read) -> tuple[list[Message], Cause | None]:
    """The telegrams that make the group's message, and what is wrong with it (3.16.2.4)."""
    telegrams = {position: telegram for position, (telegram, _) in read.items()}
    twins = {position: position + _TWIN[each.M_DUP] for position, each in telegrams.items()}
    used = dict(telegrams)
    for position, twin in twins.items():
        if twin != position and position in used and twin in used:  # 3.16.2.4.8
            only_twin_is_default = _has(used[twin], _DEFAULT_INFORMATION) and not _has(
                used[position], _DEFAULT_INFORMATION
            )
            del used[twin if only_twin_is_default else position]
    own = version_number(state.train.version)
    counters = {each.M_MCOUNT for each in used.values()} - {_FITS_ALL}
    faults = [
        Cause(Reason.GROUP_INCONSISTENT, group, fault)
        for each in telegrams.values()
        if (fault := first_fault(each, own < each.M_VERSION))
    ]
    total, *other_totals = {each.N_TOTAL for each in telegrams.values()}
    if other_totals or max(telegrams) > total:
        faults.append(Cause(Reason.GROUP_SIZE, group))
    if set(range(total + 1)) - {*twins, *twins.values()}:
        faults.append(Cause(Reason.GROUP_INCOMPLETE, group))
    if len(counters) > 1 or _FITS_NONE in counters:
        faults.append(Cause(Reason.GROUP_COUNTERS, group))
    return list(used.values()), faults[0] if faults else None


def _accept(state: State, reference: Reference, used: list[Message], time: float) -> None:
    if state.mode is Mode.SB and not state.modes.desk_open:
        return
    packets = [packet for telegram in used for packet in telegram.packets]
    crossing = reference.nominal
    if state.mode in (Mode.SH, Mode.SL) and crossing is not None:  # 3.6.3.1.3.1
        crossing = crossing == reference.forwards
    keyed: list[tuple[str, Node]] = [(f"P{packet.NID_PACKET}", packet) for packet in packets]
    items = for_this_direction(state, keyed, crossing)
    split = next((index for index, (key, _) in enumerate(items) if key == "P136"), len(items))
    items, infill = items[:split], items[split:]
    country = parts(reference.group)[0]
    state.antenna.enter_country(country)
    if used[0].Q_LINK:
        state.position.add(reference)
        if state.reports.at_groups:
            state.sessions.report_to_all()
    major = max(telegram.M_VERSION >> 4 for telegram in used)  # 3.17.2
    countries = state.track.national.countries
    abroad = bool(countries) and country not in countries
    ordered = (item.M_VERSION >> 4 for key, item in items if key == f"P{_VERSION_ORDER}")
    state.data.operate(next(ordered, major if abroad else max(major, state.data.operated)))
    listed = state.modes.listed_groups.get(state.mode)
    if unlisted := listed is not None and reference.group not in listed:
        cause = Cause(Reason.GROUP_NOT_LISTED, reference.group)
        mode_changes.trip_unless_overriding(state, cause, "4.6.3")
    before = state.track.national
    least, version = state.position.front()[0], used[0].version
    information = Information(None, reference, time, items, least, version)
    acceptance.evaluate(state, information)
    if infill:
        signal = read_infill_reference(cast(Packet, infill[0][1]), reference.group)
        acceptance.evaluate(state, information._replace(items=infill, infill=signal))
    if state.mode in (Mode.SR, Mode.SH) and (unlisted or any(map(_ends_override, items))):
        state.modes.end_override()  # only now, so that it covers the whole group (5.8.4.2)
    if abroad and state.track.national is before:
        state.track.use_values(NationalValues())
        state.notice("default values apply", "3.18.2.5")
    if any(_has(telegram, _DEFAULT_INFORMATION) for telegram in used):
        state.notice(f"group {label(reference.group)} gives default information", "3.16.2.4.9")


def _ends_override(item: tuple[str, Node]) -> bool:
    """An order to stop in Staff Responsible or in Shunting, or one to proceed (5.8.4.1 d, e)."""
    values = vars(item[1])
    return 0 in (values.get("Q_SRSTOP"), values.get("Q_ASPECT")) or bool(values.get("V_MAIN"))
