"""An error of a balise group is one incident, whether it is seen, recorded or reported (3.16.2)."""

from etcs_codec.analysis.incidents.bearings import Fix
from etcs_codec.analysis.incidents.casebook import Case
from etcs_codec.analysis.incidents.clues import Weight
from etcs_codec.analysis.incidents.incident import STATED, Cause, Explanation, Kind
from etcs_codec.analysis.incidents.situation import Situation
from etcs_codec.capture.record import Record
from etcs_codec.supervision.linking import NO_REACTION, SERVICE_BRAKE, TRIP, Link
from etcs_codec.supervision.reported_errors import (
    DOUBLE_LINKING_ERROR,
    LINKED_GROUP_ERROR,
    LINKING_ERROR,
    UNLINKED_GROUP_ERROR,
)
from etcs_codec.supervision.terms import Mode, label

ROUNDING = 3.0  # metres by which a reported position may fall short of a window's end
SURELY_READ = 100.0  # metres from the front end until a long group is read
_SAME_ERROR = 5.0  # seconds within which the on-board records an error and reports it


class GroupErrors:
    def __init__(self, now: Situation) -> None:
        self._now = now
        self._error: tuple[Case, Explanation, int | None] | None = None  # with the reaction
        self.held: Case | None = None  # that error, until it is settled
        self._error_time = 0.0
        self._is_reported = False

    def report(self, explanation: Explanation, reaction: int, link: Link | None) -> None:
        self._hold(explanation, reaction, explanation.evidence[-1])
        self._clue(explanation, reaction, link is not None, Weight.SHOWN)

    def stated(self, error: int, group: int | None, record: Record) -> None:
        """It is the last error, or else one that only this record shows."""
        now, fix = self._now, self._now.fix
        is_recent = now.clock.now - self._error_time <= _SAME_ERROR
        is_report = group is None and record.direction is not None
        if self._error and group in (None, self._error[1].group):
            is_known = is_recent or (is_report and not self._is_reported)
        else:
            is_known = False
        if not is_known:
            links = now.told.supervised_links if error != UNLINKED_GROUP_ERROR else []
            near = (each for each in links[:1] if fix and each.at < fix.most + SURELY_READ)
            link = next((each for each in links if each.group == group), next(near, None))
            self._unseen(error, group, link, record)
        assert self._error
        case, explanation, reaction = self._error
        self._is_reported |= is_report
        explanation = explanation._replace(evidence=(*explanation.evidence, record))
        if explanation.cause is not Cause.UNKNOWN:
            explanation = explanation._replace(basis=STATED)
        self._error = case, explanation, reaction
        now.close(case, explanation)
        if error >= DOUBLE_LINKING_ERROR:  # 3.16.2.7
            words = "it found two errors of linking in a row"
            now.clue(Cause.LINKING, words, [record], SERVICE_BRAKE, Weight.REPORTED, group)
        elif is_recent or not is_known:
            self._clue(explanation, reaction, error != UNLINKED_GROUP_ERROR, Weight.REPORTED)

    def settle(self, is_over: bool = False) -> None:
        """An error is held back for a moment, since the on-board may yet state it."""
        if self.held and (is_over or self._now.clock.now - self._error_time > _SAME_ERROR):
            self._now.book.close(self.held)
            self.held = None

    def _unseen(self, error: int, group: int | None, link: Link | None, record: Record) -> None:
        """An error that only the on-board's word shows."""
        now, fix = self._now, self._now.fix
        group = link.group if link and group is None else group
        name = "a balise group" if group is None else f"group {label(group)}"
        cause, words = Cause.INCONSISTENT_MESSAGE, f"the message of {name} was inconsistent"
        reaction: int | None = (
            link.reaction if link else None if now.told.supervised_links else SERVICE_BRAKE
        )
        if error not in (LINKED_GROUP_ERROR, UNLINKED_GROUP_ERROR):
            cause, words = Cause.GROUP_MISSED, f"{name} was not found where linking announced it"
            reaction = link.reaction if link else None
        explanation = Explanation(cause, STATED, words, now.told.source(5) if link else (), group)
        if error == LINKING_ERROR and link and fix and _is_at(fix, link):
            fitting = (Cause.GROUP_MISSED, Cause.WRONG_DIRECTION)
            if fix.position.mode == Mode.TR:
                words = f"{name} was passed the wrong way"
                now.clue(Cause.WRONG_DIRECTION, words, [record], TRIP, Weight.REPORTED, group)
                words = f"{name} was not found as announced, or was passed the wrong way"
                explanation = Explanation(Cause.UNKNOWN, None, words, (), group, fitting)
        if link:
            now.told.track.link([each for each in now.told.track.links if each.at > link.at])
        self._hold(explanation, reaction, record)

    def _hold(self, explanation: Explanation, reaction: int | None, record: Record) -> None:
        now = self._now
        self.settle(is_over=True)
        case = self.held = now.open(Kind.BALISE_ERROR, record)
        case.explain(lambda: explanation)
        self._error, self._is_reported = (case, explanation, reaction), False
        self._error_time = now.clock.now

    def _clue(self, error: Explanation, reaction: int | None, linked: bool, weight: Weight) -> None:
        is_linking = linked and (reaction != SERVICE_BRAKE or bool(self._now.told.source(5)))
        cause = Cause.LINKING if is_linking else Cause.GROUP_MESSAGE
        if error.cause is Cause.WRONG_DIRECTION:
            cause = error.cause
        if reaction != NO_REACTION:
            self._now.clue(cause, error.words, error.evidence, reaction, weight, error.group)


def _is_at(fix: Fix, link: Link) -> bool:
    """Whether the train may be reading the group, and has not left its window."""
    return fix.least + ROUNDING < link.at + link.accuracy and link.at - link.accuracy <= fix.most
