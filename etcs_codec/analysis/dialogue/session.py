"""Rules within one session: order, time stamps and acknowledgements."""

from dataclasses import replace
from enum import StrEnum

from etcs_codec.analysis.dialogue import rules
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.finding import Finding
from etcs_codec.session import reception_rules
from etcs_codec.session.radio import REPETITION_WAIT, ticks_after
from etcs_codec.supervision.terms import INFINITY

_MAX_AWAITED = 64
_UNANSWERED = {146: rules.ACKNOWLEDGEMENT_MISSING, 8: rules.TRAIN_DATA_UNACKNOWLEDGED}


class Phase(StrEnum):
    """With the words for a message that does not belong to it."""

    UNKNOWN = ""
    INITIATED = "before the system version"
    VERSIONED = "before the session is established"
    OPEN = "in an open session"
    CLOSING = "after the train has asked to end the session"
    ENDED = "after the end of the session"


UNKNOWN, INITIATED, VERSIONED, OPEN, CLOSING, ENDED = (
    Phase  # a global is found faster than a member
)

_NEXT = {154: OPEN, 159: OPEN, 156: CLOSING, 39: ENDED}
_ONLY = {INITIATED: (32, 155), VERSIONED: (32, 146, 154, 155, 156, 159), ENDED: (39, 155, 156)}
# The messages whose turn matters in an open session.
_ORDERED = frozenset((2, 3, 8, 33, 129, 155, 157, *_NEXT))


class SessionJudge:
    """It is `shared` where the parties are unknown, and two sessions cannot be told apart."""

    def __init__(self, found: list[Finding], shared: bool) -> None:
        self._found, self._shared = found, shared
        self._sides: set[bool] = set()
        self._held: Finding | None = None  # until the recording shows that it has both directions
        self._others = 0  # further sessions that share this judge
        self._reset(UNKNOWN)

    def _reset(self, phase: Phase) -> None:
        self._enter(phase)
        self._is_settled = False  # open, on its own, and with both directions seen
        self.seen_from_start = phase is INITIATED
        self.has_reported = False
        self.cycle = INFINITY  # of position reports, as packet 58 orders it
        self.reported_at: int | None = None
        self._stamps: dict[bool, int] = {}  # the last, by whether it came from the train
        self._awaited: dict[tuple[int, int], str] = {}  # answer and stamp, to what asks for it
        self._numbers: set[int] = set()

    def _enter(self, phase: Phase) -> None:
        self._phase, self.is_open = phase, phase in (UNKNOWN, OPEN)

    def take(self, message: Message, from_train: bool, stamp: int | None, place: str) -> None:
        number = message.NID_MESSAGE
        if number in _ORDERED or not self._is_settled:
            if self._shared and self._is_one_of_several(number):
                return
            self._take_turn(number, from_train, place)
        if stamp is None:
            return
        last = self._stamps.get(from_train)
        self._stamps[from_train] = stamp
        is_stale = last is not None and (ticks := ticks_after(stamp, last)) <= 0
        if is_stale and (from_train or self.seen_from_start or not self._shared):  # one sender
            relation = f"{-ticks / 100:g} s before" if ticks else "equal to"
            text = f"the time stamp is {relation} that of the sender's last message"
            self._found.append(reception_rules.STALE.finding(text))
        elif self.is_open:
            if self._awaited:
                self._take_answer(message, stamp)
            asks = number == 129 if from_train else message.__dict__.get("M_ACK")
            if asks and len(self._awaited) < _MAX_AWAITED:
                self._awaited[8 if from_train else 146, stamp] = f"message {number} of {place}"
        else:
            self._awaited.clear()

    def _take_turn(self, number: int, from_train: bool, place: str) -> None:
        if number == 155:
            self._reset(INITIATED)
        fault = self._order(number, from_train)
        self._numbers.add(number)
        if len(self._sides) < 2:
            self._take_side(from_train, fault, place)
        elif fault:
            self._found.append(fault)
        self._is_settled = self.is_open and len(self._sides) == 2

    def _is_one_of_several(self, number: int) -> bool:
        if number == 155 and self.is_open and self._numbers:
            self._others += 1
        if not self.seen_from_start and number in (39, 156):
            self._others = max(self._others, 1)  # a handover may have begun before the recording
        if not self._others:
            return False
        self._others -= number == 39
        self._reset(UNKNOWN)
        return True

    def _take_side(self, from_train: bool, fault: Finding | None, place: str) -> None:
        self._sides.add(from_train)
        if len(self._sides) == 2:
            self._found += filter(None, (self._held, fault))
        elif fault and not self._held:
            self._held = replace(fault, text=f"{fault.text} ({place})")

    def _order(self, number: int, from_train: bool) -> Finding | None:
        phase, whole, fault = self._phase, self.seen_from_start, None
        if phase in _ONLY and number not in _ONLY[phase]:
            rule = rules.SESSION_ENDED if phase is ENDED else reception_rules.NO_SESSION
            fault = rule.finding(f"message {number} {phase}")
            self._enter(UNKNOWN)  # say it once
            self.seen_from_start = False
        elif phase is CLOSING and from_train and number != 156:
            fault = rules.SESSION_CLOSING.finding(f"message {number} {phase}")
        elif number == 39 and phase is OPEN:
            fault = rules.TERMINATION_NOT_REQUESTED.finding("message 39 without message 156")
        elif whole and number == 8 and not self._numbers & {129, 157}:
            fault = rules.TRAIN_DATA_MISSING.finding("message 8 without train data")
        elif whole and number in (2, 3, 33) and not self._numbers & {8, 2, 3, 33}:
            text = f"message {number} before the train data is acknowledged"
            fault = rules.AUTHORITY_TOO_EARLY.finding(text)
        if number == 32 and self._phase is INITIATED:
            self._enter(VERSIONED)
        elif number in _NEXT and not (number == 156 and phase is ENDED):
            self._enter(_NEXT[number])
        return fault

    def _take_answer(self, message: Message, stamp: int) -> None:
        """Any message while answers are awaited. It may be one, or show that one is overdue."""
        number = message.NID_MESSAGE
        if number == 129:  # new train data supersedes the old
            self._awaited = {key: what for key, what in self._awaited.items() if key[0] != 8}
        awaited = self._awaited
        awaited.pop((number, vars(message).get("T_TRAIN_REF", -1)), None)
        for (answer, asked_at), what in list(awaited.items()):
            is_heard = (answer == 146) in self._stamps
            if is_heard and ticks_after(stamp, asked_at) > 100 * REPETITION_WAIT:
                del awaited[answer, asked_at]
                self._numbers.add(answer)  # say it once
                text = f"no message {answer} within {REPETITION_WAIT:g} s for {what}"
                self._found.append(_UNANSWERED[answer].finding(text))
