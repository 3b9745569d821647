"""Rules within one session: order, time stamps and acknowledgements."""

from collections.abc import Iterator
from dataclasses import replace
from enum import Enum

from etcs_codec.analysis.dialogue import rules
from etcs_codec.analysis.journey import time_stamp
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.finding import Finding
from etcs_codec.session import reception
from etcs_codec.session.radio import REPETITION_WAIT, ticks_after
from etcs_codec.supervision.terms import INFINITY

_MAX_AWAITED = 64
_UNANSWERED = {146: rules.ACKNOWLEDGEMENT_MISSING, 8: rules.TRAIN_DATA_UNACKNOWLEDGED}


class Phase(Enum):
    """With the words for a message that does not belong to it."""

    UNKNOWN = ""
    INITIATED = "before the system version"
    VERSIONED = "before the session is established"
    OPEN = "in an open session"
    CLOSING = "after the train has asked to end the session"
    ENDED = "after the end of the session"


_NEXT = {154: Phase.OPEN, 159: Phase.OPEN, 156: Phase.CLOSING, 39: Phase.ENDED}
_ONLY = {
    Phase.INITIATED: (32, 155),
    Phase.VERSIONED: (32, 146, 154, 155, 156, 159),
    Phase.ENDED: (39, 155, 156),
}


class SessionJudge:
    """It is `shared` where the parties are unknown, and two sessions cannot be told apart."""

    def __init__(self, shared: bool) -> None:
        self._shared = shared
        self._sides: set[bool] = set()
        self._held: list[Finding] = []  # until the recording shows that it has both directions
        self._others = 0  # further sessions that share this judge
        self._reset(Phase.UNKNOWN)

    def _reset(self, phase: Phase) -> None:
        self.phase = phase
        self.seen_from_start = phase is Phase.INITIATED
        self.has_reported = False
        self.cycle = INFINITY  # of position reports, as packet 58 orders it
        self.reported_at: int | None = None
        self._stamps: dict[bool, int] = {}  # the last, by whether it came from the train
        self._awaited: dict[tuple[int, int], str] = {}  # answer and stamp, to what asks for it
        self._numbers: set[int] = set()

    @property
    def is_open(self) -> bool:
        return self.phase in (Phase.UNKNOWN, Phase.OPEN)

    def take(self, message: Message, place: str) -> Iterator[Finding]:
        number = message.NID_MESSAGE
        if number == 155 and self._shared and self.is_open and self._numbers:
            self._others += 1
        if self._shared and not self.seen_from_start and number in (39, 156):
            self._others = max(self._others, 1)  # a handover may have begun before the recording
        if self._others:
            self._others -= number == 39
            self._reset(Phase.UNKNOWN)
            return
        if number == 155:
            self._reset(Phase.INITIATED)
        from_train = "NID_ENGINE" in vars(message)
        self._sides.add(from_train)
        faults = list(self._order(number, from_train))
        if len(self._sides) == 2:
            yield from (*self._held, *faults)
            self._held = []
        elif not self._held:
            self._held = [replace(each, text=f"{each.text} ({place})") for each in faults]
        self._numbers.add(number)
        if (stamp := time_stamp(message)) is not None:
            last, self._stamps[from_train] = self._stamps.get(from_train), stamp
            one_sender = from_train or self.seen_from_start or not self._shared
            if one_sender and last is not None and ticks_after(stamp, last) <= 0:
                back = -ticks_after(stamp, last) / 100
                relation = f"{back:g} s before" if back else "equal to"
                text = f"the time stamp is {relation} that of the sender's last message"
                yield reception.STALE.finding(text)
            else:
                yield from self._acknowledgements(message, place)

    def _order(self, number: int, from_train: bool) -> Iterator[Finding]:
        phase, whole = self.phase, self.seen_from_start
        if number not in _ONLY.get(phase, (number,)):
            rule = rules.SESSION_ENDED if phase is Phase.ENDED else reception.NO_SESSION
            yield rule.finding(f"message {number} {phase.value}")
            self.phase, self.seen_from_start = Phase.UNKNOWN, False  # say it once
        elif phase is Phase.CLOSING and from_train and number != 156:
            yield rules.SESSION_CLOSING.finding(f"message {number} {phase.value}")
        elif phase is Phase.OPEN and number == 39:
            yield rules.TERMINATION_NOT_REQUESTED.finding("message 39 without message 156")
        elif whole and number == 8 and not self._numbers & {129, 157}:
            yield rules.TRAIN_DATA_MISSING.finding("message 8 without train data")
        elif whole and number in (2, 3, 33) and not self._numbers & {8, 2, 3, 33}:
            text = f"message {number} before the train data is acknowledged"
            yield rules.AUTHORITY_TOO_EARLY.finding(text)
        if number == 32 and self.phase is Phase.INITIATED:
            self.phase = Phase.VERSIONED
        elif number in _NEXT and not (number == 156 and phase is Phase.ENDED):
            self.phase = _NEXT[number]

    def _acknowledgements(self, message: Message, place: str) -> Iterator[Finding]:
        number, stamp = message.NID_MESSAGE, message.T_TRAIN
        if not self.is_open:
            self._awaited.clear()
            return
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
                yield _UNANSWERED[answer].finding(text)
        if (number == 129 or vars(message).get("M_ACK")) and len(awaited) < _MAX_AWAITED:
            awaited[8 if number == 129 else 146, stamp] = f"message {number} of {place}"
