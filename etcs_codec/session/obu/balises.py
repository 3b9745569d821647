"""Balise telegrams gathered into group messages, and linking (3.4, 3.16.2, 3.17.3.5)."""

from etcs_codec.codec.message import Message
from etcs_codec.codec.reading import attempt
from etcs_codec.schema.node import Node
from etcs_codec.session.consistency import inconsistency
from etcs_codec.session.obu import acceptance, modes, sending
from etcs_codec.session.obu.position import Reference
from etcs_codec.session.obu.radio import for_this_direction
from etcs_codec.session.obu.state import Information, NationalValues, Passage, State
from etcs_codec.supervision.linking import SERVICE_BRAKE, Link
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
_WINDOW_MARGIN = 1.3  # 3.16.2.3.1.1
_FITS_NONE, _FITS_ALL = 254, 255
_DEFAULT_INFORMATION, _NO_REACTION, _VERSION_ORDER = 254, 145, 2
_TWIN = {0: 0, 1: +1, 2: -1, 3: 0}  # by M_DUP
_MOST_TELEGRAMS = 16

Read = dict[int, tuple[Message, float]]  # by N_PIG, in the order of reading


def receive(state: State, data: bytes | None) -> None:
    """None is a balise that was detected, but gave no telegram."""
    major = data[0] >> 4 & 7 if data else None
    if major == 0:
        return
    if major and major > int(state.train.version[0]):
        state.notice(f"ignored: a balise of version {major}.x", "3.17.3.5")
        if state.level.supervised:
            modes.trip(state, "trackside version not supported", "3.17.3.5")
        return
    telegram = attempt(data, "balise", None) if data else None
    if telegram and not telegram.Q_UPDOWN:
        return
    group = identity(telegram.NID_C, telegram.NID_BG) if telegram else None
    if state.passage and None not in (group, state.passage.group) and group != state.passage.group:
        _finish(state)
    passage = state.passage = state.passage or Passage(began=state.now)
    passage.last = state.position.odometer
    if telegram is None:
        passage.unreadable = True
        return
    passage.group = group
    passage.telegrams.append((telegram, passage.last))
    first, count = passage.telegrams[0][0].N_PIG, len(passage.telegrams)
    at_end = (telegram.N_TOTAL if first < telegram.N_PIG else 0) == telegram.N_PIG
    if not telegram.N_TOTAL or (at_end and first != telegram.N_PIG) or count >= _MOST_TELEGRAMS:
        _finish(state)


def supervise(state: State) -> None:
    passage = state.passage
    if passage and abs(state.position.odometer - passage.last) > BALISE_SPACING:
        _finish(state)
    while _is_linking(state):
        link = state.links[0]
        antenna = state.front()[0] - state.train.antenna
        being_read = state.passage and state.passage.group == link.group
        if being_read or antenna <= link.at + link.accuracy + _WINDOW_MARGIN:
            return
        state.missed_links += 1
        _linking_error(state, "was not found")
        if state.missed_links > 1 and state.mode in modes.WITH_AUTHORITY:
            sending.report_error(state, sending.DOUBLE_LINKING_ERROR)
            modes.react(state, SERVICE_BRAKE, "two linked groups missed", "3.16.2.7.1.1")


def _is_linking(state: State) -> bool:
    return bool(state.links) and state.mode in modes.WITH_AUTHORITY


def _linking_error(state: State, what: str, error: int = sending.LINKING_ERROR) -> None:
    link = state.links.pop(0)
    sending.report_error(state, error)
    modes.react(state, link.reaction, f"group {label(link.group)} {what}", "3.16.2.3.1")


def _finish(state: State) -> None:
    passage, state.passage = state.passage, None
    assert passage
    state.missed_links = 0
    if passage.group is None:  # 3.16.2.2.1
        _reject(state, "a balise gave no telegram", sending.UNLINKED_GROUP_ERROR)
        return
    read: Read = {telegram.N_PIG: (telegram, at) for telegram, at in passage.telegrams}
    order = list(read)
    rising = order[0] < order[-1] if len(order) > 1 else None
    nominal = None if rising is None else rising == state.position.forwards
    header, odometer = read[min(read)]
    odometer -= state.train.antenna
    used, fault = _message(state, read)
    link = None
    if header.Q_LINK and _is_linking(state):
        link = _expected(state, passage.group, odometer)
        if link is None:
            return
        if fault:
            _linking_error(state, fault, sending.LINKED_GROUP_ERROR)
            return
        state.links.pop(0)
        if nominal not in (None, link.nominal):
            sending.report_error(state, sending.LINKING_ERROR)
            modes.trip(state, f"group {label(link.group)} passed the wrong way", "3.4.4.4.7")
            return
        nominal = link.nominal
    elif fault or (nominal is None and header.N_TOTAL and _is_directional(used)):
        error = sending.LINKED_GROUP_ERROR if header.Q_LINK else sending.UNLINKED_GROUP_ERROR
        excused = len(read) <= header.N_TOTAL and any(_has(each, _NO_REACTION) for each in used)
        why = f"group {label(passage.group)} {fault or 'lacks a balise to tell its direction'}"
        _reject(state, why, error, excused)
        return
    at = link.at if link else state.position.interval(odometer)[1]
    accuracy = link.accuracy if link else state.national.accuracy
    reference = Reference(passage.group, at, odometer, accuracy, nominal)
    reference.forwards = state.position.forwards
    _accept(state, reference, used, passage.began)


def _reject(state: State, why: str, error: int, excused: bool = False) -> None:
    """3.16.2.4.4 and 3.16.2.5.1."""
    sending.report_error(state, error)
    state.notice(f"rejected: {why}", "3.16.2.4")
    if not excused and state.mode not in (Mode.TR, Mode.PT, *NOT_LEADING):
        modes.react(state, SERVICE_BRAKE, why, "3.16.2.4.4")


def _has(telegram: Message, number: int) -> bool:
    return any(number == packet.NID_PACKET for packet in telegram.packets)


def _is_directional(telegrams: list[Message]) -> bool:
    packets = (packet for telegram in telegrams for packet in telegram.packets)
    return any(vars(each).get("Q_DIR", BOTH) != BOTH and each.NID_PACKET != 44 for each in packets)


def _message(state: State, read: Read) -> tuple[list[Message], str]:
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
        f"is inconsistent: {fault}"
        for each in telegrams.values()
        if (fault := inconsistency(each, own < each.M_VERSION))
    ]
    total, *other_totals = {each.N_TOTAL for each in telegrams.values()}
    if other_totals or max(telegrams) > total:
        faults.append("disagrees about its size")
    if set(range(total + 1)) - {*twins, *twins.values()}:
        faults.append("lacks a balise")
    if len(counters) > 1 or _FITS_NONE in counters:
        faults.append("has counters that do not match")
    return list(used.values()), faults[0] if faults else ""


def _expected(state: State, group: int, odometer: float) -> Link | None:
    """The link of a group inside its window. Groups expected before it were missed (3.4.4.4)."""
    if all(link.group != group for link in state.links):
        state.notice(
            f"rejected: group {label(group)}, which linking does not announce", "3.4.4.4.2"
        )
        return None
    while _is_linking(state) and state.links[0].group != group:
        _linking_error(state, "was not found")
    if not _is_linking(state):
        return None
    link, (least, _, most) = state.links[0], state.position.interval(odometer)
    if least > link.at + link.accuracy or most < link.at - link.accuracy:
        _linking_error(state, "lies outside its window")
        return None
    return link


def _accept(state: State, reference: Reference, used: list[Message], time: float) -> None:
    if state.mode is Mode.SB and not state.desk_open:
        return
    packets = [packet for telegram in used for packet in telegram.packets]
    crossing = reference.nominal
    if state.mode in (Mode.SH, Mode.SL) and crossing is not None:  # 3.6.3.1.3.1
        crossing = crossing == reference.forwards
    keyed: list[tuple[str, Node]] = [(f"P{packet.NID_PACKET}", packet) for packet in packets]
    infill = next((index for index, (key, _) in enumerate(keyed) if key == "P136"), None)
    items = for_this_direction(state, keyed[:infill], crossing)
    if used[0].Q_LINK:
        state.position.add(reference)
        if state.reporting.at_groups:
            sending.report_to_all(state)
    major = max(telegram.M_VERSION >> 4 for telegram in used)
    countries = state.national.countries
    abroad = bool(countries) and parts(reference.group)[0] not in countries
    ordered = (item.M_VERSION >> 4 for key, item in items if key == f"P{_VERSION_ORDER}")
    operated = next(ordered, major if abroad else max(major, state.operated))  # 3.17.2
    if int(state.train.lowest_version[0]) <= operated <= int(state.train.version[0]):
        state.operated = operated
    listed = state.listed_groups.get(state.mode)
    if listed is not None and reference.group not in listed:
        why = f"group {label(reference.group)} is not in the list"
        modes.trip_unless_overriding(state, why, "4.6.3")
    before = state.national
    acceptance.evaluate(state, Information(None, reference, time, items, state.front()[0]))
    if abroad and state.national is before:
        state.national = NationalValues()
        state.notice("default values apply", "3.18.2.5")
    if any(_has(telegram, _DEFAULT_INFORMATION) for telegram in used):
        state.notice(f"group {label(reference.group)} gives default information", "3.16.2.4.9")
