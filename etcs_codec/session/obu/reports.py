"""Position reports (3.6.5.1) and requests for an authority (3.8.2)."""

from etcs_codec.session.obu.parts.reporting import PERTURBATION_NEAR, TIMEOUT_NEAR, TRACK_DELETED
from etcs_codec.session.obu.state import State
from etcs_codec.supervision.braking.perturbation import request_lead
from etcs_codec.supervision.terms import WITH_AUTHORITY, Mode

_REQUESTING = (Mode.SB, Mode.SR, Mode.PT, *WITH_AUTHORITY)


def request_authority(state: State) -> None:
    session = state.sessions.supervisor
    may_ask = session and state.level.by_radio and state.mode in _REQUESTING
    reasons = state.requests.reasons | _passing_reasons(state) if may_ask else 0
    if state.requests.is_due(reasons, state.log.now) and session:
        if session.version >= "2":
            session.report(132, Q_MARQSTREASON=reasons)
        else:
            session.report(132, Q_TRACKDEL=int(bool(reasons & TRACK_DELETED)))


def _passing_reasons(state: State) -> int:
    authority, requests, reasons = state.track.authority, state.requests, 0
    if authority is None or state.mode not in WITH_AUTHORITY:
        return 0
    if requests.lead is not None and (supervision := state.speed.supervision):  # 3.13.11.8
        least, front, most = state.position.front()
        lead = request_lead(supervision.lowest_speed(least, most), requests.lead)
        estimated, max_safe = state.speed.supervisor.perturbation(authority, front)
        reasons |= PERTURBATION_NEAR * (front + lead >= estimated or most + lead >= max_safe)
    if requests.timeout_lead is not None:
        reasons |= TIMEOUT_NEAR * (state.log.now >= authority.timeout - requests.timeout_lead)
    return reasons


def send_reports(state: State) -> None:
    reports, position, sessions = state.reports, state.position, state.sessions.open
    if not sessions:
        reports.restart(state.log.now, position.odometer)
        return
    due = reports.is_due(state.log.now, position.odometer)
    if reports.places:
        least, _, most = position.front()
        due |= reports.passes_a_place(least - state.data.length, most)
    for session in sessions:
        if due:
            session.report_soon()
        session.send_reports()
