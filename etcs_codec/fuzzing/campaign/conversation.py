"""One connection to a target: it stamps what is sent, and judges what comes back.

Only replies are looked at, and only what SUBSET-026 demands is expected. What holds for both ends
is here; `judges` adds what holds for an RBC or for an on-board.
"""

import time
from enum import IntEnum, auto
from functools import lru_cache
from typing import NamedTuple

from etcs_codec.codec.message import Message
from etcs_codec.codec.reading import attempt
from etcs_codec.fuzzing.campaign.faults import Fault
from etcs_codec.fuzzing.campaign.targets import Target
from etcs_codec.fuzzing.mutation.bits import get, put
from etcs_codec.fuzzing.mutation.rules import DOUBTFUL, RULES, broken_rule
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN, TRAIN_TO_TRACK
from etcs_codec.session.radio import next_stamp, ticks_after

STAMP_AT, STAMP_BITS = 18, 32
UNKNOWN_STAMP = (1 << STAMP_BITS) - 1
REFERENCE_AT = {TRAIN_TO_TRACK: 74, TRACK_TO_TRAIN: 75}  # T_TRAIN_REF
USUAL_CLOCK, WRAPPING_CLOCK = 100_000, UNKNOWN_STAMP - 30  # 3.16.3.2.3
_REST = 1.0  # seconds of silence
_SAME_ANSWER = {33: 3, 27: 28}


class Phase(IntEnum):
    CONNECTED = auto()
    INITIATED = auto()
    OPEN = auto()
    ENDED = auto()
    UNKNOWN = auto()  # the target may do what it likes, but for a crash or a hang
    CLOSED = auto()


_UNJUDGED = (Phase.UNKNOWN, Phase.CLOSED)


class Terms(NamedTuple):
    """`clock` is our first time stamp, when we are the train."""

    version: str
    engine: int
    clock: int = USUAL_CLOCK
    ignored: frozenset[str] = frozenset()


class Reply(NamedTuple):
    """`message` is shared between replies that differ only in their `stamp`."""

    data: bytes
    stamp: int
    message: Message
    number: int  # the same for answers that stand for each other
    packets: tuple[int, ...]

    def holds(self, packet: int) -> bool:
        return packet in self.packets


@lru_cache(maxsize=4096)
def _read(data: bytes, version: str, direction: str) -> tuple[Message | None, tuple[int, ...], str]:
    """The message, the numbers of its packets, and the rule that it breaks."""
    if not data:
        return None, (), "length"
    message = attempt(data, "radio", version)
    packets = tuple(each.NID_PACKET for each in message.packets) if message else ()
    return message, packets, broken_rule(data, version, direction)


class Conversation:
    sends: str  # the directions
    hears: str

    def __init__(self, target: Target, terms: Terms) -> None:
        self.target, self.terms = target, terms
        self.steps: list[Step] = []
        self.log: list[tuple[bytes, list[bytes]]] = []  # each step as it was sent, and the replies
        self.replies: list[Reply] = []  # to the last step
        self.phase = Phase.CONNECTED
        self.is_pristine = True  # while the target has had only plain steps, and ones to reject
        self.stamp = terms.clock  # our last
        self._clock, self._clock_read = terms.clock, time.monotonic()
        self._first: int | None = None  # of our stamps
        self._taken: int | None = None  # our last stamp that the target is known to have taken
        self._sent: dict[int, str] = {}  # by stamp, the rule that the message broke
        self._heard: dict[int, int] = {}  # by number, the stamp of the target's last such message
        self._last_heard: int | None = None
        self._rule = ""  # that the last step broke

    def begin(self) -> None:
        self.log.append((b"", []))
        self._take(self.target.start())

    def rule_for(self, step: Step) -> str:
        """Why the target must reject the step now: a key of RULES, DOUBTFUL, or nothing."""
        if step.frame:
            return "frame"
        rule = broken_rule(step.data, self.terms.version, None if step.balise else self.sends)
        if rule or step.balise:
            return rule
        is_stale = step.age is not None and step.age >= 0 and self._taken is not None
        return self._out_of_place(step.data) or ("stale" if is_stale else "")

    def say(self, step: Step) -> None:
        self.steps.append(step)
        self.replies = []
        rule = self._rule = self.rule_for(step)
        self.is_pristine &= not step.balise and (step.plain or rule in RULES)
        data = step.data if step.balise else self._stamped(step, rule)
        self.log.append((data, []))
        self._sending(step, rule)
        if step.age and step.age < 0:  # no clause says what a leap of the clock leads to
            self.phase = Phase.UNKNOWN
        target = self.target
        try:
            self._take(target.balise(data) if step.balise else target.send(data, step.frame))
            if step.plain and not rule:
                self._taken = self.stamp
                for number in step.expects:
                    self._expect(number)
            self._sent_off(step, rule)
        except Fault as fault:
            may_drop = step.frame or self.phase in (Phase.ENDED, Phase.UNKNOWN)
            if fault.kind != "dropped-link" or not may_drop:
                raise
            self.phase = Phase.CLOSED
        if step.frame:
            self.phase = Phase.CLOSED

    def listen(self, seconds: float) -> bool:
        """Whether more came."""
        more = self.target.wait(seconds)
        self._take(more)
        return bool(more)

    def rest(self) -> None:
        """Let a target with timers of its own finish what the steps so far have begun."""
        limit = time.monotonic() + self.target.timeout
        while self.is_judged and self.listen(_REST) and time.monotonic() < limit:
            pass

    @property
    def is_judged(self) -> bool:
        return self.phase not in _UNJUDGED

    @property
    def is_closed(self) -> bool:
        return self.phase is Phase.CLOSED

    def _out_of_place(self, data: bytes) -> str:
        """The rule that a consistent message breaks in this phase."""
        raise NotImplementedError

    def _sending(self, step: Step, rule: str) -> None:
        """Note what a step does to the session."""
        raise NotImplementedError

    def _sent_off(self, step: Step, rule: str) -> None:
        """Wait for what the step obliges the target to send."""

    def _judge(self, reply: Reply) -> None:
        raise NotImplementedError

    def _stamped(self, step: Step, rule: str) -> bytes:
        if step.age and step.age < 0:
            stamp = min(self.stamp - step.age, UNKNOWN_STAMP)
        elif step.age is None or self._taken is None:
            passed = 0 if self.target.is_prompt else time.monotonic() - self._clock_read
            stamp = self.stamp = next_stamp(self._clock + int(100 * passed), self.stamp)
            self._first = stamp if self._first is None else self._first
        else:
            # Before 0 lies only what has wrapped round in this session. Else it may pass for later.
            first = self._first or 0
            oldest = first if first > self._taken else 0
            age = min(step.age, self._taken - oldest & UNKNOWN_STAMP)
            stamp = min(self._taken - age & UNKNOWN_STAMP, UNKNOWN_STAMP - 1)
        self._sent[stamp] = rule
        data = put(step.data, STAMP_AT, STAMP_BITS, stamp)
        if step.refers in self._heard:
            data = put(data, REFERENCE_AT[self.sends], STAMP_BITS, self._heard[step.refers])
        return data

    def _take(self, replies: list[bytes]) -> None:
        self.log[-1][1].extend(replies)
        for data in replies:
            if not self.is_judged:
                return
            message, packets, rule = _read(
                put(data, STAMP_AT, STAMP_BITS, 0), self.terms.version, self.hears
            )
            if rule and rule != DOUBTFUL:
                self._check_version(data)
                self._fail("illegal-reply", f"sends {RULES[rule][0]}", RULES[rule][1], key=rule)
            if message is not None:
                stamp, number = (
                    get(data, STAMP_AT, STAMP_BITS) or 0,
                    _SAME_ANSWER.get(data[0], data[0]),
                )
                reply = Reply(data, stamp, message, number, packets)
                self.replies.append(reply)
                self._check_stamps(reply)
                self._judge(reply)

    def _check_version(self, data: bytes) -> None:
        """Raise if the message shows that the target has another system version."""

    def _check_stamps(self, reply: Reply) -> None:
        number, last = reply.data[0], self._last_heard
        self._heard[number] = reply.stamp
        if reply.stamp != UNKNOWN_STAMP:
            self._last_heard = reply.stamp
            if last is not None and number != 32 and ticks_after(reply.stamp, last) <= 0:
                text = "sends a time stamp that is not later than its last"
                self._fail("illegal-reply", text, "3.16.3.3.2", key="stamp")
        reference = vars(reply.message).get("T_TRAIN_REF")
        if reference is None:
            return
        if reference not in self._sent:
            text = f"refers in message {number} to a time stamp that it was never sent"
            self._fail("illegal-reply", text, "3.16.3.5.3", key="reference")
        elif (rule := self._sent[reference]) in RULES:
            self._accepts(rule, f"answers it with message {number}")
        elif reference == self.stamp:
            self._taken = reference

    def _is_reaction(self) -> bool:
        """Whether what comes now can only be due to a step that was to be rejected."""
        return self._rule in RULES and (self.is_pristine or self.target.is_prompt)

    def _await(self, *numbers: int, packet: int | None = None) -> bool:
        """For one of these messages, or one with this packet, for as long as one is owed."""
        limit = time.monotonic() + self.target.timeout
        while True:
            for reply in self.replies:
                if reply.number in numbers or packet in reply.packets:
                    return True
            if not self.is_judged or self.phase is Phase.ENDED:
                return True
            if not self.listen(limit - time.monotonic()):
                return False

    def _expect(self, number: int) -> None:
        if not self._await(number):
            asked = self.steps[-1].data[0] if self.steps else None
            text = f"does not answer message {asked} with" if asked else "does not begin with"
            self._fail("no-answer", f"{text} message {number}", key=str(number))

    def tolerates(self, rule: str) -> bool:
        return f"accepts-{rule}" in self.terms.ignored

    def _accepts(self, rule: str, evidence: str) -> None:
        what, clause = RULES[rule]
        self._fail(f"accepts-{rule}", f"takes {what}, and {evidence}", clause)
        self.phase = Phase.UNKNOWN  # the user tolerates it, and the state is anyone's guess

    def _fail(self, kind: str, text: str, clause: str = "", key: str = "") -> None:
        if kind not in self.terms.ignored:
            raise Fault(kind, text, key=key, clause=clause)
