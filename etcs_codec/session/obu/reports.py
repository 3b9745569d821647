"""Position reports (3.6.5.1) and requests for an authority (3.8.2)."""

from etcs_codec.schema.node import Packet
from etcs_codec.session.obu import modes, sending, speed
from etcs_codec.session.obu.state import State
from etcs_codec.supervision.terms import INFINITY, KM_H, Mode

_ERROR_REPORT = 4
_REQUESTING = (Mode.SB, Mode.FS, Mode.OS, Mode.SR, Mode.PT)


def request_authority(state: State) -> None:
    session, reporting = state.supervisor, state.reporting
    may_ask = state.level.by_radio and state.mode in _REQUESTING
    reasons = reporting.reasons | _passing_reasons(state) if may_ask else 0
    new = reasons & ~reporting.requested_for
    if not session or not reasons:
        reporting.requested_for = 0
        return
    reporting.requested_for = reasons
    if new or state.now >= reporting.requested_at + reporting.request_cycle:
        reporting.requested_at = state.now
        if session.version >= "2":
            sending.report(state, session, 132, Q_MARQSTREASON=reasons)
        else:
            sending.report(state, session, 132, Q_TRACKDEL=int(bool(reasons & modes.TRACK_DELETED)))


def _passing_reasons(state: State) -> int:
    """The perturbation location is where braking from the ceiling speed must begin."""
    authority, reporting, reasons = state.authority, state.reporting, 0
    if authority is None or state.mode not in modes.WITH_AUTHORITY:
        return 0
    if reporting.request_lead is not None:
        ceiling, target = speed.permitted(state, with_targets=False) * KM_H, authority.target_speed
        braking = max(ceiling**2 - (target * KM_H) ** 2, 0) / (2 * state.train.deceleration)
        if state.front()[2] + ceiling * reporting.request_lead + braking >= authority.end:
            reasons |= modes.PERTURBATION_NEAR
    if reporting.timeout_lead is not None:
        reasons |= modes.TIMEOUT_NEAR * (state.now >= authority.timeout - reporting.timeout_lead)
    return reasons


def send_reports(state: State) -> None:
    reporting, odometer = state.reporting, state.position.odometer
    sessions = state.open_sessions
    if not sessions:
        reporting.reported_at, reporting.reported_from = state.now, odometer
        return
    if (
        state.now >= report_time(state)
        or abs(odometer - reporting.reported_from) >= reporting.distance
    ):
        reporting.reported_at, reporting.reported_from = state.now, odometer
        sending.report_to_all(state)
    if reporting.places:
        least, _, most = state.front()
        ends = (least - state.data.L_TRAIN, most)
        ahead = [(place, front) for place, front in reporting.places if ends[front] < place]
        if len(ahead) < len(reporting.places):
            reporting.places = ahead
            sending.report_to_all(state)
    for session in sessions:
        while session.errors and session.connected:
            sending.report(
                state, session, 136, Packet(_ERROR_REPORT, M_ERROR=session.errors.pop(0))
            )
        if session.report_due:
            sending.report(state, session, 136)


def report_time(state: State) -> float:
    return state.reporting.reported_at + state.reporting.cycle if state.open_sessions else INFINITY
