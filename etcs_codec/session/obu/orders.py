"""What the on-board does with each piece of information that it accepts.

A handler gets the packet or message, and the information that came with it.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from etcs_codec.session.obu import modes, sending, sessions
from etcs_codec.session.obu.authority import Authority, read_authority
from etcs_codec.session.obu.state import (
    Awaited,
    Contact,
    Handover,
    Information,
    LevelOrder,
    NationalValues,
    Restriction,
    State,
)
from etcs_codec.session.terms import (
    FAR,
    INFINITY,
    KM_H,
    L2,
    LAST_KNOWN_RBC,
    NTC,
    Level,
    Mode,
    identity,
    label,
    metres,
    parts,
    rbc_name,
)
from etcs_codec.session.track import read_gradients, read_links, read_speeds

Handler = Callable[[State, Any, Information], None]

_NOT_REVOCABLE = 255
_MAX_RESTRICTIONS = 255


def _origin(information: Information) -> float:
    assert information.reference
    return information.reference.at


def _beside(information: Information, key: str) -> Any:
    return next((item for its, item in information.items if its == key), None)


def _unless(raw: int, special: int) -> float:
    return INFINITY if raw == special else raw


def _reach(holder: Any, raw: int) -> float:
    return INFINITY if raw == FAR else metres(holder, raw)


def national_values(state: State, packet: Any, information: Information) -> None:
    """3.18.2."""
    speeds = (packet.V_NVSHUNT, packet.V_NVSTFF, packet.V_NVONSIGHT, packet.V_NVUNFIT)
    has_accuracy = "Q_NVLOCACC" in vars(packet)
    kept = state.national.accuracy if state.operated > 1 else NationalValues.accuracy  # 6.6.3.2.3
    values = NationalValues(
        tuple(packet.NID_C),
        {mode: 5 * raw for mode, raw in zip(NationalValues().speeds, speeds, strict=True)},
        5 * packet.V_NVALLOWOVTRP,
        metres(packet, packet.D_NVOVTRP),
        packet.T_NVOVTRP,
        _reach(packet, packet.D_NVSTFF),
        _unless(packet.T_NVCONTACT, 255),
        packet.M_NVCONTACT,
        packet.Q_NVLOCACC if has_accuracy else kept,
    )
    now = has_accuracy and packet.D_VALIDNV == FAR
    start = -INFINITY if now else _origin(information) + metres(packet, packet.D_VALIDNV)
    state.next_national = start, values
    apply_national_values(state)


def apply_national_values(state: State) -> None:
    if state.next_national and state.front()[1] >= state.next_national[0]:
        if state.national != state.next_national[1]:
            state.notice("national values apply", "3.18.2.3")
        state.national, state.next_national = state.next_national[1], None


def linking(state: State, packet: Any, information: Information) -> None:
    """Groups that were passed while it was on its way take their announced places."""
    assert information.reference
    position = state.position
    links = read_links(packet, _origin(information), information.reference.group)
    ahead = 0
    for index, link in enumerate(links):
        passed = position.find(link.group)
        if passed and passed.odometer > information.reference.odometer:
            shift, ahead = link.at - passed.at, index + 1
            for later in position.groups[position.groups.index(passed) :]:
                later.at += shift
            if state.train.version < "2.2":  # issue 4.0.0 never updates it (3.6.4.1.4)
                passed.accuracy = link.accuracy
    antenna = state.front()[0] - state.train.antenna
    state.links = [link for link in links[ahead:] if link.at + link.accuracy >= antenna]


def speeds(state: State, packet: Any, information: Information) -> None:
    rear = state.front()[0] - state.data.L_TRAIN
    state.speeds = state.speeds.updated(read_speeds(packet, _origin(information))).since(rear)


def gradients(state: State, packet: Any, information: Information) -> None:
    rear = state.front()[0] - state.data.L_TRAIN
    newer = read_gradients(packet, _origin(information))
    state.gradients = state.gradients.updated(newer).since(rear)


def authority(state: State, packet: Any, information: Information) -> None:
    """Packet 12 or 15, in a movement authority or in a request to shorten one (3.8.5, 3.8.6)."""
    if vars(packet).get("V_MAIN") == 0:
        if not state.overriding:
            modes.trip(state, "trip order", "4.6.3 [18]")
        return
    origin = _origin(information)
    new = read_authority(packet, _beside(information, "P80"), origin, information.time)
    if not _is_described(state, new, information):
        state.notice(
            "rejected: the speed and gradient profiles do not cover the authority", "4.8.3"
        )
    elif _beside(information, "M9") is None:
        _replace_authority(state, new, information)
    elif session := state.supervisor:
        braking = (state.position.speed * KM_H) ** 2 / (2 * state.train.deceleration)
        granted = state.front()[2] + braking <= new.end
        if granted:
            _replace_authority(state, new, information)
        stamp = _beside(information, "M9").T_TRAIN
        sending.report(state, session, 137 if granted else 138, T_TRAIN_REF=stamp)


def _is_described(state: State, new: Authority, information: Information) -> bool:
    """From the train to the supervised location (3.7.2.3)."""
    front = state.front()[1]
    for stored, key, read in (
        (state.speeds, "P27", read_speeds),
        (state.gradients, "P21", read_gradients),
    ):
        packet = _beside(information, key)
        profile = stored.updated(read(packet, _origin(information))) if packet else stored
        if (
            not profile.steps
            or profile.steps[0].at > front
            or profile.end < new.supervised_location
        ):
            return False
    return True


def _replace_authority(state: State, new: Authority, information: Information) -> None:
    old, (least, _, most) = state.authority, state.front()
    shorter = old and (old.target_speed or new.supervised_location < old.supervised_location)
    if shorter and not new.target_speed:
        modes.delete_beyond(state, new.supervised_location)
    new.sections = [timer for timer in new.sections if timer.stop > least]  # 3.8.4.2.5
    for name in ("end_timer", "overlap_timer"):  # 3.8.4.1.3 and .4, 3.8.4.4.4 and .5
        timer, running = getattr(new, name), getattr(old, name, None)
        if timer and timer.start < most:
            if running and running.since is not None:
                timer.since = running.since
            else:
                timer.since, timer.seconds = state.now, 0
    state.authority = new
    state.reporting.reasons = 0
    state.requests = [each for each in state.requests if each.mode is None]
    if any(area.mode is Mode.SH for area in new.areas):
        state.allowed_groups = _groups(_beside(information, "P49"), information)
    assert information.reference
    length, group = new.end - _origin(information), label(information.reference.group)
    state.notice(f"authority to {length:.0f} m beyond {group}", "3.8.5.1")


def _groups(packet: Any, information: Information) -> set[int] | None:
    """Packet 49 or 63."""
    if packet is None:
        return None
    groups = set()
    country = parts(information.reference.group)[0] if information.reference else 0
    for group in packet.groups:
        country = group.NID_C if group.Q_NEWCOUNTRY else country
        groups.add(identity(country, group.NID_BG))
    return groups


def level_order(state: State, packet: Any, information: Information) -> None:
    """Packet 41, or the conditional packet 46 (5.10.2, 5.10.3.14)."""
    levels = [Level(each.M_LEVELTR, vars(each).get("NID_NTC")) for each in packet.levels]
    conditional = packet.NID_PACKET == 46
    if conditional and (state.level_order or any(same_level(state.level, each) for each in levels)):
        return
    now = conditional or packet.D_LEVELTR == FAR
    if (state.mode is Mode.SH and not now) or (state.mode is Mode.PT and now):
        state.notice(f"rejected: this level order in mode {state.mode.name}", "4.8.4")
        return
    available = (each for each in levels if each.number != NTC or each.ntc in state.data.NID_NTC)
    level = next(available, levels[-1])
    border = start = -INFINITY
    if not now:
        border = _origin(information) + metres(packet, packet.D_LEVELTR)
        start = border - metres(packet, packet.levels[levels.index(level)].L_ACKLEVELTR)
    earlier = state.level_order
    repeated = earlier is not None and earlier.level == level
    if not repeated:
        state.level_buffer.clear()  # 4.8.5.4 a)
        state.requests = [each for each in state.requests if each.due < INFINITY or each.mode]
        if not now and level != state.level:
            state.notice(f"level {level} announced", "5.10.1.3")
    state.level_order = LevelOrder(
        level, border, start, asked=bool(earlier and repeated and earlier.asked)
    )


def same_level(one: Level, other: Level) -> bool:
    """Level 3 counts as level 2 (6.6.3.2.3 [21])."""
    return (min(one.number, L2), one.ntc) == (min(other.number, L2), other.ntc)


def _contact(state: State, packet: Any) -> Contact | None:
    if packet.NID_RBC == LAST_KNOWN_RBC:  # 3.5.3.13
        return state.contact
    phone = vars(packet).get("NID_RADIO", "")
    return Contact(identity(packet.NID_C, packet.NID_RBC), str(phone))


def session_order(state: State, packet: Any, information: Information) -> None:
    """Packet 42 or 32."""
    contact = _contact(state, packet)
    if contact is None:
        return
    if not packet.Q_RBC:
        if session := state.sessions.get(contact.rbc):
            sessions.terminate(state, session)
    elif state.mode is Mode.SH:  # 4.8.4 [3]
        state.contact = contact
    elif not (state.handover and state.handover.accepting.rbc == contact.rbc):  # 4.8.3 [14]
        sessions.establish(state, contact)


def handover_order(state: State, packet: Any, information: Information) -> None:
    """Packet 131 or 31 (3.15.1.3.1, 3.15.1.3.2.3)."""
    contact = _contact(state, packet)
    if contact is None or contact.rbc == state.supervising:
        return
    border = _origin(information) + metres(packet, packet.D_RBCTR)
    if state.handover and state.handover.accepting.rbc == contact.rbc:
        state.handover.border = border
    else:
        for session in list(state.sessions.values()):
            if session.contact.rbc not in (state.supervising, contact.rbc):
                sessions.terminate(state, session)
        state.handover, state.handover_buffer = Handover(contact, border, state.supervising), []
        state.notice(f"handover to {rbc_name(contact.rbc)} announced", "3.15.1.3.1")
    sessions.add(state, contact)


def network_order(state: State, packet: Any, information: Information) -> None:
    state.notice(f"radio network {vars(packet).get('NID_MN', 'FRMCS')} ordered", "3.5.6.5")


def request_parameters(state: State, packet: Any, information: Information) -> None:
    reporting = state.reporting
    reporting.request_lead = None if packet.T_MAR == 255 else packet.T_MAR
    reporting.timeout_lead = None if packet.T_TIMEOUTRQST == 1023 else packet.T_TIMEOUTRQST
    reporting.request_cycle = max(_unless(packet.T_CYCRQST, 255), 1)


def report_parameters(state: State, packet: Any, information: Information) -> None:
    reporting = state.reporting
    reporting.cycle = max(_unless(packet.T_CYCLOC, 255), 1)
    reporting.distance = max(_reach(packet, packet.D_CYCLOC), 1)
    reporting.at_groups = packet.M_LOC == 1
    reporting.places = []
    if information.reference:
        place = _origin(information)
        for location in packet.locations:
            place += metres(packet, location.D_LOC)
            reporting.places.append((place, bool(location.Q_LGTLOC)))
    if packet.M_LOC == 0:
        sending.report_to_all(state)


def restriction(state: State, packet: Any, information: Information) -> None:
    """Packet 65 (3.11.5)."""
    revocation(state, packet, information)
    start = _origin(information) + metres(packet, packet.D_TSR)
    end = start + metres(packet, packet.L_TSR) + (0 if packet.Q_FRONT else state.data.L_TRAIN)
    least = state.front()[0]
    ahead = [each for each in state.restrictions if each.end > least][-_MAX_RESTRICTIONS:]
    state.restrictions = [*ahead, Restriction(packet.NID_TSR, start, end, 5 * packet.V_TSR)]


def revocation(state: State, packet: Any, information: Information) -> None:
    if packet.NID_TSR != _NOT_REVOCABLE:
        state.restrictions = [each for each in state.restrictions if each.number != packet.NID_TSR]


def stop_if_in_staff_responsible(state: State, packet: Any, information: Information) -> None:
    assert information.reference
    listed = information.reference.group in (state.allowed_groups or ())
    if not (packet.Q_SRSTOP or listed or state.overriding):
        modes.trip(state, "stop if in Staff Responsible", "4.6.3 [54]")


def danger_for_shunting(state: State, packet: Any, information: Information) -> None:
    if not (packet.Q_ASPECT or state.overriding):
        modes.trip(state, "danger for shunting", "4.6.3 [49]")


def running_number(state: State, packet: Any, information: Information) -> None:
    digits = f"{packet.NID_OPERATIONAL:08X}".replace("F", "")  # 6.6.3.2.3 [10]
    if digits:
        state.running_number = type(packet.NID_OPERATIONAL)(int(digits.ljust(8, "F"), 16), 8)


def staff_responsible(state: State, message: Any, information: Information) -> None:
    """Message 2."""
    state.run_until = state.position.odometer + _reach(message, message.D_SR)
    state.allowed_groups = _groups(_beside(information, "P63"), information)
    state.reporting.reasons &= ~modes.START_SELECTED
    if state.mode is not Mode.SR:
        modes.propose(state, Mode.SR)


def trip_exit(state: State, message: Any, information: Information) -> None:
    state.trip_recognised = True
    if session := state.supervisor:
        session.waits.pop(Awaited.TRIP_EXIT, None)


def conditional_stop(state: State, message: Any, information: Information) -> None:
    """3.10.2.2."""
    place = _origin(information) + metres(message, message.D_EMERGENCYSTOP)
    current = state.authority
    if information.least_front > place:
        _acknowledge_stop(state, message, information, 3, "rejected, as the train is past it")
        return
    state.emergency_stops.add(message.NID_EM)
    moved = current is not None and (place <= current.end or bool(current.target_speed))
    if current and moved:
        current.withdraw(place)
        modes.delete_beyond(state, current.end)
    elif current and place <= current.supervised_location:
        current.danger_point, current.overlap, current.overlap_timer = place, None, None
        modes.delete_beyond(state, place)
    _acknowledge_stop(state, message, information, 0 if moved else 1, "accepted")


def unconditional_stop(state: State, message: Any, information: Information) -> None:
    state.emergency_stops.add(message.NID_EM)
    modes.trip(state, "unconditional emergency stop", "3.10.2.3")
    _acknowledge_stop(state, message, information, 2, "accepted")


def _acknowledge_stop(
    state: State, message: Any, information: Information, outcome: int, text: str
) -> None:
    state.notice(f"emergency stop {message.NID_EM} {text}", "3.10.1.4")
    for session in state.open_sessions:
        if session.contact.rbc == information.rbc:
            outcome = outcome if session.version >= "2" else (0, 0, 2, 1)[outcome]  # 6.6.3.4.5
            sending.report(state, session, 147, NID_EM=message.NID_EM, Q_EMERGENCYSTOP=outcome)


def stop_revocation(state: State, message: Any, information: Information) -> None:
    state.emergency_stops.discard(message.NID_EM)


def shunting_answer(state: State, message: Any, information: Information) -> None:
    """Message 27 or 28 (5.6.2)."""
    session = state.supervisor
    if not session or not session.waits.pop(Awaited.SHUNTING, None):
        state.notice("rejected: an answer to no request for shunting", "4.6.3 [6]")
    elif message.NID_MESSAGE == 27:
        state.notice("shunting refused", "5.6.2.2")
    elif not state.position.speed:
        state.allowed_groups = _groups(_beside(information, "P49"), information)
        modes.enter(state, Mode.SH, "4.6.3 [6]")


def train_verdict(state: State, message: Any, information: Information) -> None:
    """Message 40 or 41 (5.4.3.2 A24, A39)."""
    state.position.groups.clear()
    rejected = message.NID_MESSAGE == 40
    state.notice(f"train {'rejected' if rejected else 'accepted'} by the RBC", "5.4.3.2")
    if rejected and (session := state.supervisor):
        sessions.terminate(state, session)


def coordinate_system(state: State, message: Any, information: Information) -> None:
    """Message 45 (3.4.2.3.3.6)."""
    reference = information.reference
    if reference and reference.nominal is None:
        reference.nominal = bool(message.Q_ORIENTATION) == reference.forwards


def shifted(information: Information, message: Any) -> Information:
    """Distances count from D_REF beyond the LRBG, in its nominal direction (3.6.3.2.5)."""
    reference, shift = information.reference, vars(message).get("D_REF")
    if not (reference and shift):
        return information
    at = reference.at + metres(message, shift if reference.nominal else -shift)
    return information._replace(reference=replace(reference, at=at))
