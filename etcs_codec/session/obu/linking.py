"""Balise groups where linking expects them (3.4.4.4, 3.16.2.3, 3.16.2.7)."""

from etcs_codec.session.obu import mode_changes
from etcs_codec.session.obu.state import State
from etcs_codec.supervision.causes import Cause, Reason
from etcs_codec.supervision.linking import SERVICE_BRAKE, Link
from etcs_codec.supervision.reported_errors import (
    DOUBLE_LINKING_ERROR,
    DOUBLE_REPOSITIONING_ERROR,
    LINKING_ERROR,
)
from etcs_codec.supervision.terms import INFINITY, WITH_AUTHORITY, label

_WINDOW_MARGIN = 1.3  # 3.16.2.3.1.1


def is_used(state: State) -> bool:
    return bool(state.track.links) and state.mode in WITH_AUTHORITY


def supervise(state: State) -> None:
    while is_used(state):
        link, passage = state.track.links[0], state.antenna.passage
        being_read = passage and (passage.group == link.group or link.is_repositioning)
        antenna = state.position.front()[0] - state.train.antenna
        if being_read or antenna <= link.at + link.accuracy + _WINDOW_MARGIN:
            return
        state.antenna.miss_link()
        _miss(state, Reason.GROUP_NOT_FOUND)
        if state.antenna.missed_links > 1 and state.mode in WITH_AUTHORITY:
            state.sessions.report_error(DOUBLE_LINKING_ERROR)
            cause = Cause(Reason.TWO_GROUPS_MISSED)
            mode_changes.react(state, SERVICE_BRAKE, cause, "3.16.2.7.1.1")


def expected(state: State, group: int, odometer: float, repositions: bool | None) -> Link | None:
    """The link of a group inside its window. Groups expected before it were missed.

    If the group gives repositioning information, `repositions` is whether it is passed nominally.
    """
    least, _, most = state.position.interval(odometer)
    link = state.track.links[0]
    if not (link.is_repositioning and link.nominal == repositions):  # 3.4.4.4.2.1
        if all(each.group != group for each in state.track.links):
            text = f"rejected: group {label(group)}, which linking does not announce"
            state.notice(text, "3.4.4.4.2")
            return None
        while is_used(state) and state.track.links[0].group != group:
            _miss(state, Reason.GROUP_NOT_FOUND)
        if not is_used(state):
            return None
        link = state.track.links[0]
    first = -INFINITY if link.is_repositioning else link.at - link.accuracy  # 3.4.4.4.4
    if least > link.at + link.accuracy or most < first:
        _miss(state, Reason.GROUP_OUTSIDE_WINDOW)
        return None
    return link


def is_cross_talk(state: State, group: int, odometer: float, repositions: bool | None) -> bool:
    """A second group that fits a repositioning link, which brakes the train (3.16.2.7.2)."""
    found, least = state.antenna.repositioned, state.position.interval(odometer)[0]
    if not found or found.nominal != repositions or least > found.at + found.accuracy:
        return False
    state.sessions.report_error(DOUBLE_REPOSITIONING_ERROR)
    mode_changes.react(state, SERVICE_BRAKE, Cause(Reason.REPOSITIONING_TWICE, group), "3.16.2.7.2")
    return True


def lose(state: State, cause: Cause, error: int) -> None:
    """The next link, with its reaction."""
    state.sessions.report_error(error)
    mode_changes.react(state, state.track.pass_link().reaction, cause, "3.16.2.3.1")


def _miss(state: State, reason: Reason) -> None:
    lose(state, Cause(reason, state.track.links[0].group), LINKING_ERROR)
