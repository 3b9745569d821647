"""Handovers that fail, as the train sees them (3.15.1) and between the RBCs (SUBSET-039)."""

from etcs_codec.analysis.incidents.bearings import Fix
from etcs_codec.analysis.incidents.contact import Handover
from etcs_codec.analysis.incidents.inbox import Inbox
from etcs_codec.analysis.incidents.incident import INFERRED, STATED, Cause, Explanation, Kind
from etcs_codec.analysis.incidents.situation import Situation
from etcs_codec.capture.record import Record
from etcs_codec.codec.message import Message
from etcs_codec.supervision.terms import INFINITY, label

_TIME_TO_CONNECT = 60.0  # seconds after the rear end has passed a border, for a single radio
_LEAST_TIME = 20.0  # seconds without any session, for the end of a recording to show a failure
_UNANSWERED = 3  # sendings of one message
_PRE_ANNOUNCEMENT, _CANCELLATION, _ACKNOWLEDGEMENT = 201, 204, 205


class Handovers:
    def __init__(self, now: Situation, inbox: Inbox) -> None:
        self._now, self._inbox = now, inbox
        self._waiting: dict[int, list[tuple[int, Record]]] = {}  # by message number, with T_RBC
        self._has_answers = False  # whether the recording holds that direction

    def relay(self, message: Message, record: Record) -> None:
        """A message between two RBCs about this train."""
        now, number = self._now, message.NID_NRBCMESSAGE
        if number == _ACKNOWLEDGEMENT:
            self._has_answers = True
            waiting = self._waiting.items()
            self._waiting = {
                its: sent for its, sent in waiting if message.T_RBCACK not in dict(sent)
            }
        elif number == _CANCELLATION:
            words = f"RBC {message.NID_C}/{message.NID_RBC} cancelled the handover"
            now.report(Kind.HANDOVER_FAILURE, record, Explanation(Cause.CANCELLED, STATED, words))
            now.contact.handover, self._waiting = None, {}
        elif message.M_ACK and (self._has_answers or number == _PRE_ANNOUNCEMENT):
            sent = self._waiting.setdefault(number, [])
            if len(sent) < _UNANSWERED:
                sent.append((message.T_RBC, record))
                if len(sent) == _UNANSWERED:
                    words = f"message {number} of a handover was sent {len(sent)} times in vain"
                    failure = Explanation(
                        Cause.NO_ANSWER, INFERRED, words, tuple(each for _, each in sent)
                    )
                    now.report(Kind.HANDOVER_FAILURE, record, failure)

    def watch_border(self, fix: Fix) -> None:
        """While a handover is announced."""
        now, handover = self._now, self._now.contact.handover
        assert handover
        if not handover.passed and fix.front is not None and fix.most >= handover.border:
            handover.passed, handover.passed_at = fix.record, fix.time
            if not (handover.is_accepted or self._would_show(handover)):
                now.told.is_in_doubt = True  # its next authority is not in this trace
            self._inbox.border_passed()
        if handover.left_at == INFINITY and fix.least - now.told.train.length > handover.border:
            handover.left_at = fix.time
        if fix.time - handover.left_at > _TIME_TO_CONNECT:
            self.end(fix.record)

    def end(self, record: Record) -> None:
        """It has failed if the train is beyond the border, and has no session there."""
        now, handover = self._now, self._now.contact.handover
        now.contact.handover = None
        if handover is None or handover.passed is None:
            return
        is_fresh = now.clock.now - handover.passed_at < _LEAST_TIME
        if handover.is_accepted and (handover.has_switched or is_fresh):
            return
        if self._would_show(handover):
            name = label(handover.rbc)
            words = f"the train passed the border to RBC {name}, and had no session with it"
            failure = Explanation(
                Cause.NO_SESSION, INFERRED, words, (handover.order, handover.passed)
            )
            case = now.report(Kind.HANDOVER_FAILURE, record, failure)
            case.rbc, case.heard = name, None

    def finish(self) -> None:
        now, handover = self._now, self._now.contact.handover
        if handover is None or now.fix is None:
            return
        since = min(handover.released_at, handover.called_at)
        if now.fix.position.speed == 0:  # it stands on the border, and waits
            since = min(since, handover.passed_at)
        if now.clock.now - since > _LEAST_TIME:
            self.end(now.fix.record)

    def _would_show(self, handover: Handover) -> bool:
        """Whether the recording has the accepting RBC, which one made at the other RBC lacks."""
        return self._now.is_juridical or self._now.has_telegrams or handover.called_at < INFINITY
