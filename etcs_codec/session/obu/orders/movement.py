"""Authorities to move, and orders to stop."""

from typing import Any

from etcs_codec.session.obu import modes, sending
from etcs_codec.session.obu.orders.reading import beside, listed_groups, origin_of, reach
from etcs_codec.session.obu.state import (
    Information,
    State,
)
from etcs_codec.supervision.authority import Authority, read_authority
from etcs_codec.supervision.profiles import read_gradients, read_speeds
from etcs_codec.supervision.terms import KM_H, Mode, label, metres


def authority(state: State, packet: Any, information: Information) -> None:
    """Packet 12 or 15, in a movement authority or in a request to shorten one (3.8.5, 3.8.6)."""
    if vars(packet).get("V_MAIN") == 0:
        modes.trip_unless_overriding(state, "trip order", "4.6.3 [18]")
        return
    origin = origin_of(information)
    new = read_authority(packet, beside(information, "P80"), origin, information.time)
    if not _is_described(state, new, information):
        state.notice(
            "rejected: the speed and gradient profiles do not cover the authority", "4.8.3"
        )
    elif beside(information, "M9") is None:
        _replace_authority(state, new, information)
    elif session := state.supervisor:
        braking = (state.position.speed * KM_H) ** 2 / (2 * state.train.deceleration)
        granted = state.front()[2] + braking <= new.end
        if granted:
            _replace_authority(state, new, information)
        stamp = beside(information, "M9").T_TRAIN
        sending.report(state, session, 137 if granted else 138, T_TRAIN_REF=stamp)


def _is_described(state: State, new: Authority, information: Information) -> bool:
    """From the train to the supervised location (3.7.2.3)."""
    front = state.front()[1]
    for stored, key, read in (
        (state.speeds, "P27", read_speeds),
        (state.gradients, "P21", read_gradients),
    ):
        packet = beside(information, key)
        profile = stored.updated(read(packet, origin_of(information))) if packet else stored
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
    modes.end_override(state)
    state.reporting.reasons = 0
    state.requests = [each for each in state.requests if each.mode is None]
    if any(area.mode is Mode.SH for area in new.areas):
        state.listed_groups[Mode.SH] = listed_groups(beside(information, "P49"), information)
    assert information.reference
    length, group = new.end - origin_of(information), label(information.reference.group)
    state.notice(f"authority to {length:.0f} m beyond {group}", "3.8.5.1")


def staff_responsible(state: State, message: Any, information: Information) -> None:
    """Message 2."""
    state.run_until = state.position.odometer + reach(message, message.D_SR)
    state.former_end = None
    state.listed_groups[Mode.SR] = listed_groups(beside(information, "P63"), information)
    state.reporting.reasons &= ~modes.START_SELECTED
    if state.mode is not Mode.SR:
        modes.propose(state, Mode.SR)


def stop_if_in_staff_responsible(state: State, packet: Any, information: Information) -> None:
    assert information.reference
    groups = state.listed_groups.get(Mode.SR) if state.operated > 1 else None  # 6.6.2.2.2
    listed = information.reference.group in (groups or ())
    if not (packet.Q_SRSTOP or listed):
        modes.trip_unless_overriding(state, "stop if in Staff Responsible", "4.6.3 [54]")


def danger_for_shunting(state: State, packet: Any, information: Information) -> None:
    if not packet.Q_ASPECT:
        modes.trip_unless_overriding(state, "danger for shunting", "4.6.3 [49]")


def conditional_stop(state: State, message: Any, information: Information) -> None:
    """3.10.2.2."""
    place = origin_of(information) + metres(message, message.D_EMERGENCYSTOP)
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
