"""What SUBSET-026 demands of the replies of an RBC."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from etcs_codec.codec.kinds import layout_for
from etcs_codec.codec.message import Message
from etcs_codec.codec.reading import attempt
from etcs_codec.fuzzing.campaign.conversation import Conversation
from etcs_codec.fuzzing.campaign.faults import Fault
from etcs_codec.fuzzing.campaign.judges.dialogue import Dialogue, other_version
from etcs_codec.fuzzing.campaign.judges.routes import Place, place_of, untruths
from etcs_codec.fuzzing.campaign.stamps import TICKS, UNKNOWN_STAMP
from etcs_codec.fuzzing.campaign.terms import Exchange, Phase, Reply
from etcs_codec.fuzzing.mutation.bits import ENGINE_AT, ENGINE_BITS, get
from etcs_codec.fuzzing.mutation.rules import DOUBTFUL, RULES
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN, TRAIN_TO_TRACK
from etcs_codec.schema.node import Packet
from etcs_codec.session.radio import compose, ticks_after
from etcs_codec.supervision.terms import L2, LAST_KNOWN_RBC, UNKNOWN_GROUP, Mode, identity

_NO_ANSWERS = (24, 15, 16)  # an RBC may meet a faulty message with these
_ANSWERS = {129: 8, 130: 28, 156: 39}  # 3.18.3.4.1, 5.6.2.2, 3.5.5.2
_VERDICTS = (40, 41, 43)  # on a start of mission, 5.4.3.2
_MAY_ASK_TO_SHUNT = (Mode.FS, Mode.LS, Mode.OS, Mode.SR, Mode.PT, Mode.SB)  # 5.6.2.2 E015
_LATE = 4  # position reports by which an answer may lag
_FAR_BEHIND = 1 << 16  # ticks


class WithRbc(Conversation):
    sends, hears = TRAIN_TO_TRACK, TRACK_TO_TRAIN

    _sessions = 0

    @property
    def is_live(self) -> bool:
        return self.is_judged and not (self.is_dismissed or self._has_left)

    def say(self, step: Step) -> None:
        calls = step.plain and step.data[:1] == b"\x9b"  # 155
        if not (calls or self.steps or self.target.is_prompt):
            self._end_earlier_session()
        if calls and self.phase is Phase.ENDED:
            self._new_session(self.stamps.now)
            if not self.target.is_prompt:
                self.begin()
        super().say(step)

    def harmless(self) -> Step | None:
        if self.phase is not Phase.OPEN or not self._report:
            return None
        header = {"NID_MESSAGE": 136, "T_TRAIN": 0, "NID_ENGINE": self.terms.engine}
        data = compose("radio", self.terms.version, [self._report], **header)
        return Step(data, "M136: the same position again", plain=True)

    def nudges(self) -> Iterator[Step]:
        yield from super().nudges()
        for _ in range(_LATE if self.steps and self.steps[-1].data[:1] == b"\x84" else 0):  # 132
            if "elapse" in self.target.calls:
                yield from super().nudges()
            yield self.steps[-1]._replace(label="M132 again")

    def _end_earlier_session(self) -> None:
        """A session outlives its connection (3.5.4.1), so one may be open from the last round."""
        earlier = WithRbc(self.target, self.terms)
        earlier.log.append(Exchange("", b"", []))
        with suppress(Fault):
            for number, answers in (155, (32,)), (156, ()):
                header = {"NID_MESSAGE": number, "T_TRAIN": 0, "NID_ENGINE": self.terms.engine}
                data = compose("radio", self.terms.version, [], **header)
                earlier.say(Step(data, "", plain=True, expects=answers))
        self.target.start()

    def _new_session(self, clock: int) -> None:
        super()._new_session(clock)
        self._sessions += 1
        self._dialogue = Dialogue(with_positions=True)
        self.is_dismissed = False  # the RBC has ordered the session to end
        self._has_left = False  # the train has ended its mission
        self._has_train_data = self._has_stop = False
        self._numbers: set[int] = set()  # of the messages that it was free to use
        self._message: Message | None = None  # the last of them
        self._report: Packet | None = None
        self._modes: deque[int] = deque(maxlen=2)
        self._has_been_tripped = False
        self._places: set[Place] = set()

    def _out_of_place(self, data: bytes) -> str:
        number, phase = data[0], self.phase
        is_ours = get(data, ENGINE_AT, ENGINE_BITS) == self.terms.engine
        if number == 155:
            return "" if is_ours and phase is Phase.CONNECTED else DOUBTFUL
        if is_ours and (phase is Phase.OPEN or (phase is Phase.INITIATED and number in (156, 159))):
            return ""
        return DOUBTFUL if number in (154, 156) else "no-session"

    def _may_drop(self) -> bool:
        wants_new_link = self._sessions > 1 and self.phase is Phase.CONNECTED
        is_policy = self.terms.releases and not set(self.rules).isdisjoint(RULES)
        is_asked = self.steps[-1].data[:1] == b"\x9c" and self._answered(39)  # 156
        return super()._may_drop() or not self.is_live or wants_new_link or is_policy or is_asked

    def _sending(self, step: Step, data: bytes, rule: str) -> None:
        if step.call or rule in RULES:
            return
        number = data[0]
        # From 2.2 on the layouts depend on the versions in message 159 (6.5.2.3).
        new_layouts = number == 159 and not step.plain and self.terms.version > "2.1"
        if rule or number == 154 or new_layouts:
            self.phase = Phase.UNKNOWN
        elif number == 159 and self.phase is Phase.INITIATED:
            self.phase = Phase.OPEN
        if self.is_judged and (message := attempt(data, "radio", self.terms.version)):
            self._note(message)

    def _note(self, message: Message) -> None:
        self._message, numbers = message, [each.NID_PACKET for each in message.packets]
        self._dialogue.take(message)
        self._numbers.add(message.NID_MESSAGE)
        self._has_left |= message.NID_MESSAGE == 150
        self._has_train_data |= 11 in numbers
        if numbers[:1] in ([0], [1]):
            self._report = message.packets[0]
            self._modes.append(self._report.M_MODE)
            self._has_been_tripped |= self._report.M_MODE == Mode.PT
            if self.scenario and (place := place_of(self.scenario.line, message)):
                self._places.add(place)

    def _await_answers(self, step: Step, rule: str) -> None:
        if rule or step.call or not self.is_judged:
            return
        number, stamp = step.data[0], self.stamps.last
        for answers in list(self._owed(step)):

            def is_settled(answers: tuple[int, ...] = answers) -> bool:
                is_excused = number != 156 and not self.is_live
                return is_excused or self._answered(*answers, stamp=stamp)

            if not self._until(is_settled):
                self._no_answer(answers[0])
        ends_mission = number == 150 and step.plain and self.terms.version < "2.2"
        if ends_mission and not self._until(lambda: self.is_dismissed):
            text = "does not order the session to end after the end of mission"
            self._fail("no-answer", text, "5.5.3.1.3", key="42")

    def _owed(self, step: Step) -> Iterator[tuple[int, ...]]:
        """The answers that are due, each with those that may stand for it."""
        number, message, report = step.data[0], self._message, self._report
        # In other levels the RBC has no part in shunting or a trip (5.6.2.2 D020, 5.11.2.2 D110).
        mode = report.M_MODE if report and report.M_LEVEL >= L2 else None
        if number in _ANSWERS and (number != 130 or mode in _MAY_ASK_TO_SHUNT):
            yield (_ANSWERS[number],)
        yield from ((each,) for each in step.expects if each not in (3, *_ANSWERS.values()))
        if not (self.is_pristine and message and report and report in message.packets):
            return
        if number == 157 and report.NID_LRBG == UNKNOWN_GROUP:
            yield _VERDICTS
        if mode == Mode.PT and self._modes[0] == Mode.TR and not self._has_stop:  # 5.11.2.2 A115
            yield (6,)
        is_ready = self._has_train_data and not self._has_stop and len(self.stamps.heard) > 1
        if 3 in step.expects and is_ready and not self._has_given_authority():
            yield 3, 2

    def _has_given_authority(self) -> bool:
        """In any session of the round. The route that was set at first may then be used up."""
        return any(reply.number == 3 for replies in self.answers for reply in replies)

    def _judge(self, reply: Reply) -> None:
        number = reply.data[0]
        if number not in _NO_ANSWERS and self._is_reaction(reply):
            self._accepts(self._rule, f"answers it with message {number}")
        elif self.phase is Phase.ENDED and number != 39:
            text = "sends a message after the session has ended"
            self._fail("illegal-reply", text, "3.5.5.4", key="ended")
        elif reply.number == 3 and not self._has_train_data:
            self._fail("early-authority", "gives an authority to a train without data", "5.4.3.2")
        elif number == 32 and self.phase is Phase.CONNECTED:
            if (found := layout_for(reply.message.M_VERSION)) != self.terms.version:
                raise other_version(found, self.terms.version)
            self.phase = Phase.INITIATED
        elif number == 39:
            self.phase = Phase.ENDED
        elif (number == 6 and not self._has_been_tripped) or (
            number in _VERDICTS and 157 not in self._numbers
        ):
            text = f"sends message {number}, which answers nothing that it was sent"
            self._fail("illegal-reply", text, "5.11.2.2" if number == 6 else "5.4.3.2", "unasked")
        if self.is_judged:
            self._judge_clock(reply)
            self._judge_content(reply)

    def _judge_clock(self, reply: Reply) -> None:
        """Each message may take a later stamp than the last, whatever the clock says."""
        lead = ticks_after(reply.stamp, self.stamps.now)
        *_, oldest = reply.stamp, *islice(reversed(self.stamps.sent), _LATE * 4)
        if reply.stamp == UNKNOWN_STAMP or reply.number == 32:
            return
        if lead > TICKS + 10 * self.heard:
            text = f"sends a time stamp that is {lead / TICKS:g} s ahead of the train's clock"
            self._fail("illegal-reply", text, "3.16.3.2.2", key="clock")
        elif ticks_after(oldest, reply.stamp) > _FAR_BEHIND:
            text = f"sends a time stamp that is {-lead / TICKS:g} s behind the train's clock"
            self._fail("illegal-reply", text, "3.16.3.2.1", key="clock")

    def _dismisses(self, order: Packet) -> bool:
        named = identity(order.NID_C, order.NID_RBC)
        is_ours = not self.scenario or named == next(iter(self.scenario.line.centres))
        return not order.Q_RBC and (is_ours or order.NID_RBC == LAST_KNOWN_RBC)

    def _judge_content(self, reply: Reply) -> None:
        message = reply.message
        self._has_stop |= reply.number in (15, 16)
        orders = (each for each in message.packets if each.NID_PACKET in (32, 42))
        self.is_dismissed |= reply.number == 40 or any(map(self._dismisses, orders))
        if self.scenario:
            for key, text, clause in untruths(self.scenario, message, self._places):
                self._fail("unsafe-authority", text, clause, key)
        stamped = attempt(reply.data, "radio", self.terms.version)
        for finding in self._dialogue.take(stamped or message):
            text = f"breaks the rule {finding.rule}: {finding.text}"
            self._fail("illegal-reply", text, finding.clause.split()[-1], finding.rule)
