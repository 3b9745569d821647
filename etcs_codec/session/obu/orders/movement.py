"""Authorities to move, and orders to stop."""

from typing import Any

from etcs_codec.session.notices import AuthorityGiven
from etcs_codec.session.obu import mode_changes, speed
from etcs_codec.session.obu.parts.information import Information
from etcs_codec.session.obu.parts.reporting import START_SELECTED
from etcs_codec.session.obu.state import State
from etcs_codec.supervision.authority import Authority, read_authority
from etcs_codec.supervision.causes import Cause, Reason
from etcs_codec.supervision.profiles import read_gradients, read_speeds
from etcs_codec.supervision.terms import INFINITY, Mode, metres, reach


def authority(state: State, packet: Any, information: Information) -> None:
    """Packet 12 or 15, in a movement authority or in a request to shorten one (3.8.5, 3.8.6)."""
    origin, signalled = information.origin, vars(packet).get("V_MAIN")
    is_infill = information.infill is not None
    if signalled == 0 and not is_infill:  # 3.11.6.4, 3.11.6.5
        mode_changes.trip_unless_overriding(state, Cause(Reason.TRIP_ORDER), "4.6.3 [18]")
        return
    if signalled:
        state.track.signal(5 * signalled, origin if is_infill else -INFINITY)
    new = read_authority(packet, information.beside("P80"), origin, information.time)
    if is_infill and state.track.authority:
        new.continue_from(state.track.authority, origin)
    if not _is_described(state, new, information):
        state.notice(
            "rejected: the speed and gradient profiles do not cover the authority", "4.8.3"
        )
    elif information.beside("M9") is None:
        _replace_authority(state, new, information)
    elif session := state.sessions.supervisor:
        granted = speed.accepts_as_shortened(state, new)
        if granted:
            _replace_authority(state, new, information)
        stamp = information.beside("M9").T_TRAIN
        session.report(137 if granted else 138, T_TRAIN_REF=stamp)


def _is_described(state: State, new: Authority, information: Information) -> bool:
    """From the train to the supervised location (3.7.2.3)."""
    speeds, gradients, origin = state.track.speeds, state.track.gradients, information.origin
    if packet := information.beside("P27"):
        speeds = speeds.updated(read_speeds(packet, origin))
    if packet := information.beside("P21"):
        gradients = gradients.updated(read_gradients(packet, origin))
    needed = state.position.front()[1], new.supervised_location
    return speeds.covers(*needed) and gradients.covers(*needed)


def _replace_authority(state: State, new: Authority, information: Information) -> None:
    old, (least, _, most) = state.track.authority, state.position.front()
    shorter = old and (old.target_speed or new.supervised_location < old.supervised_location)
    if shorter and not new.target_speed:
        mode_changes.delete_beyond(state, new.supervised_location)
    new.follow(old, least, most, state.log.now)
    state.track.authorise(new)
    if information.rbc is not None:
        state.track.signal(None)
    state.modes.end_override()
    state.modes.withdraw_proposal()
    state.requests.drop()
    if new.shunting_area and new.shunting_area is not (old and old.shunting_area):  # 3.12.4.3.1 c)
        state.modes.limit_shunting(information.listed_groups("P49"))
    _tell_of(state, new, information, "3.8.5.1")


def repositioning(state: State, packet: Any, information: Information) -> None:
    """Packet 16, if linking announced it (3.8.5.2.2)."""
    if state.track.authority and state.antenna.repositioned:
        end = information.origin + metres(packet, packet.L_SECTION)
        state.track.authority.reposition(state.position.front()[1], end)
        _tell_of(state, state.track.authority, information, "3.8.5.2")


def _tell_of(state: State, authority: Authority, information: Information, clause: str) -> None:
    origin = information.reference
    assert origin
    state.log.add(AuthorityGiven(origin.group, authority.end - origin.at, clause=clause))


def staff_responsible(state: State, message: Any, information: Information) -> None:
    """Message 2."""
    until = state.position.odometer + reach(message, message.D_SR)
    groups = information.listed_groups("P63")
    state.modes.limit_staff_responsible(until, groups)
    state.requests.drop(START_SELECTED)
    if state.mode is not Mode.SR:
        state.modes.propose(Mode.SR)


def stop_if_in_staff_responsible(state: State, packet: Any, information: Information) -> None:
    assert information.reference
    groups = state.modes.listed_groups.get(Mode.SR) or ()
    listed = state.data.operated > 1 and information.reference.group in groups  # 6.6.2.2.2
    if not packet.Q_SRSTOP:
        state.modes.forget_former_end()  # 5.8.3.1.3 a)
    if not (packet.Q_SRSTOP or listed):
        mode_changes.trip_unless_overriding(
            state, Cause(Reason.STOP_IF_IN_STAFF_RESPONSIBLE), "4.6.3 [54]"
        )


def danger_for_shunting(state: State, packet: Any, information: Information) -> None:
    if not packet.Q_ASPECT:
        mode_changes.trip_unless_overriding(state, Cause(Reason.DANGER_FOR_SHUNTING), "4.6.3 [49]")


def conditional_stop(state: State, message: Any, information: Information) -> None:
    """3.10.2.2."""
    place = information.origin + metres(message, message.D_EMERGENCYSTOP)
    current = state.track.authority
    if information.least_front > place:
        _acknowledge_stop(state, message, information, 3, "rejected, as the train is past it")
        return
    state.track.accept_stop(message.NID_EM)
    moved = current is not None and current.stop_at(place)
    if current and (moved or place == current.supervised_location):
        mode_changes.delete_beyond(state, current.supervised_location)
    _acknowledge_stop(state, message, information, 0 if moved else 1, "accepted")


def unconditional_stop(state: State, message: Any, information: Information) -> None:
    state.track.accept_stop(message.NID_EM)
    mode_changes.trip(state, Cause(Reason.EMERGENCY_STOP), "3.10.2.3")
    _acknowledge_stop(state, message, information, 2, "accepted")


def _acknowledge_stop(
    state: State, message: Any, information: Information, outcome: int, text: str
) -> None:
    state.notice(f"emergency stop {message.NID_EM} {text}", "3.10.1.4")
    for session in state.sessions.open:
        if session.contact.rbc == information.rbc:
            outcome = outcome if session.version >= "2" else (0, 0, 2, 1)[outcome]  # 6.6.3.4.5
            session.report(147, NID_EM=message.NID_EM, Q_EMERGENCYSTOP=outcome)


def stop_revocation(state: State, message: Any, information: Information) -> None:
    state.track.revoke_stop(message.NID_EM)
