"""Errors of balise groups and of the radio, as JRU messages 12 and 13 (SUBSET-027 4.2.4.12)."""

from collections.abc import Iterator
from typing import Any

from etcs_codec.session import notices, reception_rules
from etcs_codec.session.notation import parse_identity
from etcs_codec.session.scenario.steps import Step
from etcs_codec.supervision import reported_errors as errors
from etcs_codec.supervision.causes import Cause, Reason
from etcs_codec.supervision.terms import parts

GROUP_ERROR, RADIO_ERROR = 12, 13
_UNKNOWN_NID_BG = 16383

_OF_LINKING = {
    Reason.GROUP_NOT_FOUND: errors.LINKING_ERROR,
    Reason.GROUP_OUTSIDE_WINDOW: errors.LINKING_ERROR,
    Reason.GROUP_WRONG_WAY: errors.LINKING_ERROR,
    Reason.TWO_GROUPS_MISSED: errors.DOUBLE_LINKING_ERROR,
    Reason.REPOSITIONING_TWICE: errors.DOUBLE_REPOSITIONING_ERROR,
    Reason.NO_TELEGRAM: errors.UNLINKED_GROUP_ERROR,
}
_OF_A_MESSAGE = (
    *(Reason.GROUP_INCONSISTENT, Reason.GROUP_SIZE, Reason.GROUP_INCOMPLETE),
    *(Reason.GROUP_COUNTERS, Reason.GROUP_DIRECTION),
)

Contents = Iterator[tuple[int, dict[str, Any]]]  # the number of each message, and its variables


class Errors:
    def __init__(self) -> None:
        self._linked: dict[str, bool] = {}  # of the last two groups that were read
        self._group = 0  # of the last error, or else the LRBG
        self._heard: dict[str, None] = {}  # the RBCs in session, the longest silent first
        self._last: Cause | None = None

    def take(self, step: Step, lrbg: int) -> Contents:
        match step.notice:
            case None if step.message and step.message.kind == "balise":
                last = list(self._linked.items())[-1:]
                self._linked = dict([*last, (step.sender, bool(step.message.Q_LINK))])
            case None if step.sender.startswith("rbc"):
                self._heard.pop(step.sender, None)
                self._heard[step.sender] = None
            case notices.SessionEnded(peer=peer):
                self._heard.pop(peer, None)
            case notices.MessageRejected(peer=peer, violation=violation):
                is_stale = violation.rule is reception_rules.STALE
                yield _radio(
                    peer, errors.SEQUENCE_ERROR if is_stale else errors.RADIO_MESSAGE_ERROR
                )
            case (
                notices.GroupRejected(cause=cause)
                | notices.Reacted(cause=cause)
                | notices.ModeChanged(cause=cause)
            ) if cause and cause is not self._last:  # a rejection and its reaction are one error
                self._last = cause
                yield from self._caused(cause, lrbg)

    def _caused(self, cause: Cause, lrbg: int) -> Contents:
        reason, group, _ = cause
        if reason is Reason.RADIO_SILENCE and self._heard:
            yield _radio(next(iter(self._heard)), errors.CONNECTION_ERROR)
        elif reason in _OF_LINKING or reason in _OF_A_MESSAGE:
            if reason is Reason.TWO_GROUPS_MISSED:
                group = self._group
            self._group = lrbg if group is None else group
            nid_c, nid_bg = parts(self._group)
            is_linked = self._linked.get(f"balise {nid_c}/{nid_bg}")
            of_message = errors.LINKED_GROUP_ERROR if is_linked else errors.UNLINKED_GROUP_ERROR
            nid_bg = _UNKNOWN_NID_BG if group is None else nid_bg
            error = _OF_LINKING.get(reason, of_message)
            yield GROUP_ERROR, {"NID_C": nid_c, "NID_ERRORBG": nid_bg, "M_ERROR": error}


def _radio(peer: str, error: int) -> tuple[int, dict[str, Any]]:
    nid_c, nid_rbc = parts(parse_identity(peer))
    return RADIO_ERROR, {"NID_C": nid_c, "NID_RBC": nid_rbc, "M_ERROR": error}
