"""What SUBSET-026 demands of the replies of an on-board."""

from collections.abc import Iterator

from etcs_codec.codec.kinds import layout_for
from etcs_codec.codec.reading import attempt
from etcs_codec.fuzzing.campaign.conversation import Conversation
from etcs_codec.fuzzing.campaign.judges.dialogue import Dialogue, other_version
from etcs_codec.fuzzing.campaign.judges.reference import Reference
from etcs_codec.fuzzing.campaign.targets import Target, read_call
from etcs_codec.fuzzing.campaign.terms import Phase, Reply, Terms
from etcs_codec.fuzzing.mutation.bits import get
from etcs_codec.fuzzing.mutation.rules import DOUBTFUL, RULES
from etcs_codec.fuzzing.mutation.sequences import Step, calling
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN, TRAIN_TO_TRACK
from etcs_codec.session import Scenario
from etcs_codec.session.radio import compose
from etcs_codec.supervision.terms import KM_H, L2, UNKNOWN_GROUP, Mode, version_number

GROUP_AT, GROUP_BITS = 25, 24  # NID_C and NID_BG in a telegram
_ACK_AT = 50
_VERSION_AT, _VERSION_BITS = 75, 7  # in message 32
_STOP_AT, _STOP_BITS = 75, 4  # NID_EM in messages 15 and 16
_AUTHORITIES = (3, 33)
_ERROR_REPORT = 4
_BY_THE_DRIVER = (129, 132)  # no clause says when they come
_ABORTING = (32, 41, 42, 131)  # packets that may end a call before its session is open, 3.5.3.8
# As its session opens and ends.
_AWAITED = {Phase.CONNECTED: 32, Phase.ENDED: 39}
_REPEATED = {Phase.CONNECTED: 155, Phase.ENDED: 156}


class WithObu(Conversation):
    sends, hears = TRACK_TO_TRAIN, TRAIN_TO_TRACK

    _ANSWERS = (137, 138, 146, 147, 149, 150, 154, 156, 158, 159)
    _USUAL_MODES = (Mode.SB, Mode.SR, Mode.FS, Mode.OS)

    def __init__(self, target: Target, terms: Terms, scenario: Scenario | None = None) -> None:
        super().__init__(target, terms, scenario)
        self.situation: tuple[int, int] | None = None  # the reported mode and level
        self.lrbg = UNKNOWN_GROUP
        self.reference: Reference | None = None
        self._before: tuple[int, int] | None = None  # the situation before the last step
        self._given: set[int] = set()  # the numbers of the messages that it was free to use
        self._stops: set[int | None] = set()  # each NID_EM that it was sent
        self._has_balises = False
        self._groups: dict[int | None, str] = {}  # the rule that all telegrams of each broke

    def begin(self) -> None:
        super().begin()
        self._expect(155)

    def say(self, step: Step) -> None:
        self._before = self.situation
        if self.reference:
            self.reference.begin_step()
        super().say(step)

    def harmless(self) -> Step | None:
        if self.phase is not Phase.OPEN:
            return None
        header = {"NID_MESSAGE": 24, "T_TRAIN": 0, "M_ACK": 0, "NID_LRBG": self.lrbg}
        return Step(compose("radio", self.terms.version, [], **header), "M24: empty", plain=True)

    def nudges(self) -> Iterator[Step]:
        """A moving train runs on, as the report of a halt would pass for one that is missing."""
        speed = self.reference.model.speed * KM_H if self.reference else 0
        for step in super().nudges():
            seconds = read_call(step.call)[1][0] if step.call and speed else 0
            yield calling("move", round(speed * seconds, 2), seconds) if seconds else step

    @property
    def is_in_level_2(self) -> bool:
        return self.situation is not None and self.situation[1] == L2

    def _new_session(self, clock: int) -> None:
        super()._new_session(clock)
        self._dialogue = Dialogue(with_positions=False)
        self._may_abort = False
        self._offered = 0  # another M_VERSION than ours, in the last step

    def _take(self, replies: list[bytes]) -> None:
        calls_again = replies and replies[0][:1] == b"\x9b"  # 155
        if calls_again and self.terms.walk and self.phase in (Phase.ENDED, Phase.CLOSED):
            self._new_session(self.stamps.now)
        if self._offered:
            self._judge_versions(replies)
        super()._take(replies)

    def _judge_versions(self, replies: list[bytes]) -> None:
        """Only the first number of a version decides whether it is compatible (3.17.2)."""
        for data in (each for each in replies if each[:1] == b"\x9f"):  # 159
            message = attempt(data, "radio", "2.1")
            for packet in message.packets if message else ():
                if packet.NID_PACKET == 2 and max(packet.M_VERSION) >> 4 < self._offered >> 4:
                    text = "opens a session in a system version that it does not support"
                    self._fail("illegal-reply", text, "3.5.3.7 d)", key="version")

    def _may_drop(self) -> bool:
        is_timed_out = self.steps[-1].call.startswith(
            ("elapse", "move", "reconnected")
        )  # 3.16.3.4.3
        return super()._may_drop() or self._may_abort or is_timed_out

    def _out_of_place(self, data: bytes) -> str:
        awaited = _AWAITED.get(self.phase)
        if awaited is None:
            return DOUBTFUL if data[0] == 39 else ""
        return "" if data[0] == awaited else "no-session"

    def _sending(self, step: Step, data: bytes, rule: str) -> None:
        if reference := self.reference:
            is_sound = not self.tolerates(rule) if rule in RULES else step.plain
            is_sound &= step.balise or rule != DOUBTFUL
            reference.is_binding &= is_sound
            reference.give(step, data, self.terms.version)
        self._offered = 0
        if step.call:
            return
        number = data[0]
        if number in (15, 16):
            self._stops.add(get(data, _STOP_AT, _STOP_BITS))
        if step.balise:
            group = get(data, GROUP_AT, GROUP_BITS)
            self._groups[group] = rule if self._groups.get(group, rule) in RULES else ""
            self._has_balises = True
            if self.phase is not Phase.OPEN and not step.plain:  # it may give up the call (3.5.3.8)
                self.phase = Phase.UNKNOWN
        elif rule not in RULES:
            self._given.add(number)
            ours = version_number(self.terms.version)
            is_other = number == 32 and get(data, _VERSION_AT, _VERSION_BITS) != ours
            if is_other and self.phase is Phase.CONNECTED:
                self._offered = get(data, _VERSION_AT, _VERSION_BITS) or 0
            if is_other or (self.phase is Phase.ENDED and not step.plain):
                self.phase = Phase.UNKNOWN
            is_awaited = number == _AWAITED.get(self.phase)
            if is_awaited and (message := attempt(data, "radio", self.terms.version)):
                self._dialogue.take(message)
        elif self.phase is Phase.CONNECTED and rule == "no-session":
            message = attempt(data, "radio", self.terms.version)
            packets = message.packets if message else ()
            self._may_abort |= any(each.NID_PACKET in _ABORTING for each in packets)

    def _await_answers(self, step: Step, rule: str) -> None:
        stamp = self.stamps.last
        for number in step.expects if step.plain and not rule else ():
            self._expect(number, stamp)
        is_heeded = self.phase is Phase.OPEN and (self.is_in_level_2 or (step.plain and not rule))
        if is_heeded and not (step.balise or step.frame or step.call):
            self._await_receipt(step, rule, stamp)
        reference = self.reference
        if reference and not self._until(reference.is_met) and (fact := reference.missing()):
            is_tolerated = fact.key == "error" and "no-error-report" in self.terms.ignored
            if not is_tolerated:
                self._fail("wrong-reaction", fact.words, fact.clause, fact.key)
            reference.is_binding = False

    def _await_receipt(self, step: Step, rule: str, stamp: int) -> None:
        def has_objected() -> bool:
            return any(reply.holds(_ERROR_REPORT) for reply in self.replies)

        def has_answered() -> bool:
            return self._answered(146, stamp=stamp) or has_objected()

        if rule in RULES and "no-error-report" not in self.terms.ignored:
            if not self.tolerates(rule) and not self._until(has_objected):
                text = f"does not report {RULES[rule][0]}"
                self._fail("no-error-report", text, "3.16.3.1.1.2", key=rule)
        elif step.clock is not None:  # it need not take a stamp that is ahead of its clock
            if not self._until(lambda: self._answered(146, stamp=stamp)):
                self.phase = Phase.UNKNOWN
        # It may find fault with more than we do (3.16.1.1.1), but then it must say so.
        elif not rule and get(step.data, _ACK_AT, 1) and not self._until(has_answered):
            text = "neither acknowledges a valid message nor reports an error"
            self._fail("no-answer", text, "3.16.3.5.1", key="146")

    def _expect(self, number: int, stamp: int | None = None) -> None:
        if number == 147 and self._before != (Mode.FS, L2):  # 4.8 lets it reject a stop elsewhere
            return
        if number in _BY_THE_DRIVER:
            self._until(lambda: number in self.stamps.heard)
        elif not self._until(lambda: self._answered(number, stamp=stamp)):
            self._no_answer(number)
        elif number == 147 and not self._until(lambda: self.situation != self._before):
            text = "does not report a trip after an emergency stop"
            self._fail("no-answer", text, "3.10.2.3", key="trip")

    def _check_version(self, data: bytes) -> None:
        if data[:1] != b"\x9f" or self.phase is not Phase.CONNECTED:
            return
        message, wanted = attempt(data, "radio", "2.1"), self.terms.version
        for packet in message.packets if message else ():
            numbers = vars(packet).get("M_VERSION", [version_number("2.0")])
            if max(numbers) < version_number(wanted):
                raise other_version(layout_for(max(numbers)), wanted)

    def _judge(self, reply: Reply) -> None:
        number, message = reply.data[0], reply.message
        self.stamps.set_clock(reply.stamp)  # 3.16.3.2.2
        if number == 155 and not self.stamps.sent:
            self.stamps.last = reply.stamp - 1
        if number == 155 and not self.steps:
            self.terms = self.terms._replace(engine=message.NID_ENGINE)
            if self.terms.walk and self.scenario:
                self.reference = Reference(self.scenario, reply.stamp)
        elif self.terms.engine != message.NID_ENGINE:
            self._fail("illegal-reply", "changes its NID_ENGINE", "8.4.4.7.1", key="engine")
        is_repetition = number == _REPEATED.get(self.phase)
        is_answer = number in self._ANSWERS or self.phase is not Phase.OPEN
        is_reaction = is_answer and self._is_reaction(reply) and not self.steps[-1].balise
        if is_reaction and not is_repetition:
            self._accepts(self._rule, f"answers it with message {number}")
        elif self.phase is Phase.ENDED and not is_repetition:
            self._fail("illegal-reply", "sends a message after message 156", "3.5.5.3", key="ended")
        elif number == 147 and message.NID_EM not in self._stops:
            text = "acknowledges an emergency stop that it was never sent"
            self._fail("illegal-reply", text, "3.10.1.4", key="stop")
        elif number == 154:
            raise other_version(None, self.terms.version)
        elif number == 159 and self.phase is Phase.CONNECTED:
            self._check_version(reply.data)
            self.phase = Phase.OPEN
        elif number == 156:
            self.phase = Phase.ENDED
        elif message.packets and message.packets[0].NID_PACKET in (0, 1):
            report = message.packets[0]
            self._judge_report(report.M_MODE, report.M_LEVEL, report.NID_LRBG)
        if self.is_judged:
            self._judge_content(reply)

    def _judge_content(self, reply: Reply) -> None:
        for finding in self._dialogue.take(reply.message) if reply.number != 146 else ():
            text = f"breaks the rule {finding.rule}: {finding.text}"
            self._fail("illegal-reply", text, finding.clause.split()[-1], finding.rule)
        if self.reference and (fact := self.reference.hear(reply)):
            self._fail("wrong-reaction", f"sends {fact.words} without cause", fact.clause, fact.key)
            self.reference.is_binding = False

    def _judge_report(self, mode: int, level: int, group: int) -> None:
        before, self.situation, self.lrbg = self.situation, (mode, level), group
        if (rule := self._groups.setdefault(group, "")) in RULES:
            self._accepts(rule, "reports its balise group as the LRBG")
        if before == self.situation:
            return
        if self.is_pristine and before and self._rule in RULES:
            self._accepts(self._rule, "changes its mode or level")
        is_first = before is None and self.is_pristine and "no-session" in self.rules
        has_authority = mode in (Mode.FS, Mode.OS) and level == L2 and not self._has_balises
        if is_first and mode not in self._USUAL_MODES:
            self._accepts("no-session", "changes its mode")
        elif has_authority and (8 not in self._given or self._given.isdisjoint(_AUTHORITIES)):
            text = "uses an authority from before the session or the acknowledgement of train data"
            self._fail("early-authority", text, "4.8.3")
