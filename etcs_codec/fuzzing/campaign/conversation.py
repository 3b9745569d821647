"""One connection to a target: it stamps what is sent, and judges what comes back.

Only replies are looked at, and only what SUBSET-026 demands is expected. What holds for both ends
is here; `judges` adds what holds for an RBC or for an on-board.
"""

import time
from collections.abc import Callable, Collection, Iterator
from functools import lru_cache

from etcs_codec.codec.message import Message
from etcs_codec.codec.reading import attempt
from etcs_codec.fuzzing.campaign.faults import Fault
from etcs_codec.fuzzing.campaign.stamps import (
    REFERENCE_AT,
    STAMP_AT,
    STAMP_BITS,
    UNKNOWN_STAMP,
    Stamps,
)
from etcs_codec.fuzzing.campaign.targets import Target, read_call
from etcs_codec.fuzzing.campaign.terms import Exchange, Phase, Reply, Terms
from etcs_codec.fuzzing.mutation.bits import get, put
from etcs_codec.fuzzing.mutation.rules import DOUBTFUL, RULES, broken_rule
from etcs_codec.fuzzing.mutation.sequences import Step, calling
from etcs_codec.session import Scenario
from etcs_codec.session.radio import ticks_after
from etcs_codec.supervision.terms import INFINITY

_REST = 1.0  # seconds of silence
_NUDGES = 3
_SAME_ANSWER = {33: 3, 27: 28}
_REQUESTS = {8: (129, 157), 28: (130,), 137: (9,), 138: (9,)}  # that T_TRAIN_REF may name


_UNJUDGED = (Phase.UNKNOWN, Phase.CLOSED)


@lru_cache(maxsize=4096)
def _read(data: bytes, version: str, direction: str) -> tuple[Message | None, tuple[int, ...], str]:
    """The message, the numbers of its packets, and the rule that it breaks."""
    if not data:
        return None, (), "length"
    message = attempt(data, "radio", version)
    packets = tuple(each.NID_PACKET for each in message.packets) if message else ()
    return message, packets, broken_rule(data, version, direction)


class Conversation:
    """Without a `scenario`, nothing is judged that depends on the line or the train."""

    sends: str  # the directions
    hears: str
    phase: Phase

    def __init__(self, target: Target, terms: Terms, scenario: Scenario | None = None) -> None:
        self.target, self.terms, self.scenario = target, terms, scenario
        self.steps: list[Step] = []
        self.rules: list[str] = []  # that each step broke
        self.log: list[Exchange] = []
        self.replies: list[Reply] = []  # to the last step
        self.answers: list[list[Reply]] = []  # to each step
        self.heard = 0  # messages from the target
        self.is_pristine = True  # while the target has had only plain steps, and ones to reject
        self.spared: Collection[int] = ()  # in a control run, the steps that are made harmless
        self.is_streaming = False  # whether a step may follow before the last one's replies are in
        self._rule = ""  # that the last message broke; in a stream, that the last faulty one broke
        self._had_ended = False  # before the last step
        self._new_session(terms.clock)

    def begin(self) -> None:
        self.log.append(Exchange("", b"", []))
        self._take(self.target.start())

    def rule_for(self, step: Step) -> str:
        """Why the target must reject the step now: a key of RULES, DOUBTFUL, or nothing."""
        if step.frame or step.call:
            return step.frame and "frame"
        rule = broken_rule(step.data, self.terms.version, None if step.balise else self.sends)
        if rule or step.balise:
            return rule
        is_stale = step.age is not None and step.age >= 0 and self.stamps.taken is not None
        return self._out_of_place(step.data) or ("stale" if is_stale else "")

    def say(self, step: Step) -> None:
        sent = self.harmless() if len(self.steps) in self.spared else step
        self.steps.append(step)
        self._had_ended = self.phase is Phase.ENDED
        self.replies = []
        self.answers.append(self.replies)
        self.rules.append(rule := self.rule_for(sent) if sent else "")
        try:
            if sent:
                self._exchange(sent, rule)
                self._await_answers(sent, rule)
        except Fault as fault:
            if fault.kind != "dropped-link" or not (step.frame or self._may_drop()):
                raise
            self.phase = Phase.CLOSED
        if sent and sent.frame:
            self.phase = Phase.CLOSED

    def listen(self, seconds: float) -> bool:
        """Whether more came."""
        more = self.target.wait(seconds)
        self._take(more)
        return bool(more)

    def rest(self, enough: float = INFINITY) -> None:
        """Let a target that answers late finish, or send `enough` messages in all."""
        limit = time.monotonic() + self.target.timeout
        while self.is_judged and self.heard < enough and time.monotonic() < limit:
            if not self.listen(_REST):
                return

    def harmless(self) -> Step | None:
        """A message that asks for nothing and changes nothing, if there is one now."""
        raise NotImplementedError

    def nudges(self) -> Iterator[Step]:
        """For a target that answers only when it is next called, or when time has passed."""
        for seconds in range(1, _NUDGES + 1):
            if step := self.harmless():
                yield step
            if "elapse" in self.target.calls:
                yield calling("elapse", seconds)

    @property
    def is_judged(self) -> bool:
        return self.phase not in _UNJUDGED

    @property
    def is_live(self) -> bool:
        """Whether the target still heeds what it is sent."""
        return self.is_judged

    @property
    def is_closed(self) -> bool:
        return self.phase is Phase.CLOSED

    def tolerates(self, rule: str) -> bool:
        return f"accepts-{rule}" in self.terms.ignored

    def _new_session(self, clock: int) -> None:
        self.phase = Phase.CONNECTED
        self.stamps = Stamps(clock, self.terms.tick, not self.target.is_prompt)

    def _out_of_place(self, data: bytes) -> str:
        """The rule that a consistent message breaks in this phase."""
        raise NotImplementedError

    def _sending(self, step: Step, data: bytes, rule: str) -> None:
        """Note what a step does to the session. `data` has its time stamps."""
        raise NotImplementedError

    def _await_answers(self, step: Step, rule: str) -> None:
        """Wait for what the step obliges the target to send."""
        raise NotImplementedError

    def _judge(self, reply: Reply) -> None:
        raise NotImplementedError

    def _may_drop(self) -> bool:
        return self.phase in (Phase.ENDED, Phase.UNKNOWN, Phase.CLOSED)

    def _exchange(self, step: Step, rule: str) -> None:
        data, target = step.data, self.target
        waits = target.is_prompt or not self.is_streaming or bool(step.frame)
        self._rule = rule if waits or rule or not step.plain else self._rule
        self.is_pristine &= not step.balise and (step.plain or rule in RULES)
        if step.call.startswith(("elapse", "move")):
            self.stamps.elapse(read_call(step.call)[1][-1])
        elif not (step.call or step.balise):
            data = put(data, STAMP_AT, STAMP_BITS, self.stamps.stamp(step, rule))
            if (reference := self.stamps.referred_to(step)) is not None:
                data = put(data, REFERENCE_AT[self.sends], STAMP_BITS, reference)
            if step.plain and not rule:
                self.stamps.taken = self.stamps.last
        self.log.append(Exchange(step.label, data, []))
        self._sending(step, data, rule)
        if step.age and step.age < 0:  # no clause says what a leap of the clock leads to
            self.phase = Phase.UNKNOWN
        if step.call:
            self._take(target.call(step.call))
        else:
            self._take(target.balise(data) if step.balise else target.send(data, step.frame, waits))

    def _take(self, replies: list[bytes]) -> None:
        self.log[-1].replies.extend(replies)
        self.heard += len(replies)
        for data in replies:
            if not self.is_judged:
                return
            if tolerance := self.target.tolerance:
                data = tolerance.mended(data, self.terms.version, self.target.peer)
            message, packets, rule = _read(
                put(data, STAMP_AT, STAMP_BITS, 0), self.terms.version, self.hears
            )
            if rule and rule != DOUBTFUL:
                self._check_version(data)
                self._fail("illegal-reply", f"sends {RULES[rule][0]}", RULES[rule][1], key=rule)
            if message is not None:
                stamp = get(data, STAMP_AT, STAMP_BITS) or 0
                reply = Reply(data, stamp, message, _SAME_ANSWER.get(data[0], data[0]), packets)
                self.replies.append(reply)
                self._check_stamp(reply)
                self._check_reference(reply)
                self._judge(reply)

    def _check_version(self, data: bytes) -> None:
        """Raise if the message shows that the target has another system version."""

    def _check_stamp(self, reply: Reply) -> None:
        number, last = reply.data[0], self.stamps.last_heard
        self.stamps.heard.setdefault(number, []).append(reply.stamp)
        if reply.stamp != UNKNOWN_STAMP:
            self.stamps.last_heard = reply.stamp
            if last is not None and number != 32 and ticks_after(reply.stamp, last) <= 0:
                text = "sends a time stamp that is not later than its last"
                self._fail("illegal-reply", text, "3.16.3.3.2", key="stamp")

    def _check_reference(self, reply: Reply) -> None:
        """An answer goes to a valid request that is still open, before any faulty one."""
        number, reference = reply.data[0], vars(reply.message).get("T_TRAIN_REF")
        if reference is None:
            return
        stamped, numbers = self.stamps.sent.get(reference, ()), _REQUESTS.get(reply.number)
        requests = [each for each in stamped if not numbers or each.number in numbers]
        valid = [each for each in requests if each.rule not in RULES and number not in each.answers]
        faulty = [each for each in requests if each.rule in RULES]
        if not requests:
            what = f"message {stamped[0].number}" if stamped else "a time stamp that it never got"
            text = f"refers in message {number} to {what}"
            self._fail("illegal-reply", text, "3.16.3.5.3", key="reference")
        elif valid:
            valid[0].answers.add(number)
            if reference == self.stamps.last:
                self.stamps.taken, self._rule = reference, self.rules[-1]
        elif faulty:
            self._accepts(faulty[-1].rule, f"answers it with message {number}")

    def _is_reaction(self, reply: Reply) -> bool:
        """Whether it can only be due to a step that was to be rejected."""
        is_unnamed = "T_TRAIN_REF" not in vars(reply.message)
        return self._rule in RULES and is_unnamed and (self.is_pristine or self.target.is_prompt)

    def _until(self, is_met: Callable[[], object]) -> bool:
        """Wait for it, and nudge the target, for as long as the session lasts."""
        if is_met():
            return True
        timeout, nudges = self.target.timeout, self.nudges()
        limit = time.monotonic() + timeout
        while not is_met() and self.is_judged and (self._had_ended or self.phase != Phase.ENDED):
            left = limit - time.monotonic()
            if left > 0 and self.listen(min(left, timeout / (_NUDGES + 1))):
                continue
            if nudge := next(nudges, None):
                self._exchange(nudge, "")
            elif self.target.is_prompt or left <= 0:
                return False
        return True

    def _answered(self, *numbers: int, stamp: int | None = None) -> bool:
        """Whether the last step has had one of these. If it names a request, by this `stamp`."""
        return any(
            reply.number in numbers
            and stamp in (None, vars(reply.message).get("T_TRAIN_REF", stamp))
            for reply in self.replies
        )

    def _no_answer(self, number: int) -> None:
        asked = self.steps[-1].data[:1] if self.steps else b""
        text = f"does not answer message {asked[0]} with" if asked else "does not begin with"
        self._fail("no-answer", f"{text} message {number}", key=str(number))

    def _accepts(self, rule: str, evidence: str) -> None:
        what, clause = RULES[rule]
        if not self.tolerates(rule):
            fault = Fault(f"accepts-{rule}", f"takes {what}, and {evidence}", clause=clause)
            fault.evidence = self.replies[-1].gist
            raise fault
        self.phase = Phase.UNKNOWN  # the user tolerates it, and the state is anyone's guess

    def _fail(self, kind: str, text: str, clause: str = "", key: str = "") -> None:
        if kind not in self.terms.ignored:
            raise Fault(kind, text, key=key, clause=clause)
