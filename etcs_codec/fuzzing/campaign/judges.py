"""What SUBSET-026 demands of the replies of an RBC, and of an on-board."""

import time

from etcs_codec.codec.kinds import layout_for
from etcs_codec.codec.reading import attempt
from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.campaign.conversation import Conversation, Phase, Reply, Terms
from etcs_codec.fuzzing.campaign.targets import Target
from etcs_codec.fuzzing.mutation.bits import get
from etcs_codec.fuzzing.mutation.rules import DOUBTFUL, RULES
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN, TRAIN_TO_TRACK
from etcs_codec.supervision.terms import L2, Mode, version_number

GROUP_AT, GROUP_BITS = 25, 24  # NID_C and NID_BG in a telegram
_ENGINE_AT, _ENGINE_BITS = 50, 24
_ACK_AT = 50
_VERSION_AT, _VERSION_BITS = 75, 7  # in message 32
_STOP_AT, _STOP_BITS = 75, 4  # NID_EM in messages 15 and 16
_AUTHORITIES = (3, 33)
_ERROR_REPORT = 4
# By an on-board, as its session opens and ends.
_AWAITED = {Phase.CONNECTED: 32, Phase.ENDED: 39}
_REPEATED = {Phase.CONNECTED: 155, Phase.ENDED: 156}


def _other_version(found: str | None, wanted: str) -> EtcsError:
    hint = f"; give --system-version {found}" if found else ""
    return EtcsError(f"the target does not speak system version {wanted}{hint}")


class WithRbc(Conversation):
    sends, hears = TRAIN_TO_TRACK, TRACK_TO_TRAIN

    # An RBC may meet a faulty message with these: a general message, or an emergency stop.
    _NO_ANSWERS = (24, 15, 16)
    _has_train_data = False

    def _out_of_place(self, data: bytes) -> str:
        number, phase = data[0], self.phase
        is_ours = get(data, _ENGINE_AT, _ENGINE_BITS) == self.terms.engine
        if number == 155:
            return "" if is_ours and phase is Phase.CONNECTED else DOUBTFUL
        if is_ours and (phase is Phase.OPEN or (phase is Phase.INITIATED and number in (156, 159))):
            return ""
        return DOUBTFUL if number in (154, 156) else "no-session"

    def _sending(self, step: Step, rule: str) -> None:
        number = step.data[0]
        if rule in RULES:
            return
        # From 2.2 on the layouts depend on the versions in message 159 (6.5.2.3).
        new_layouts = number == 159 and not step.plain and self.terms.version > "2.1"
        if rule or number in (150, 154) or new_layouts:
            self.phase = Phase.UNKNOWN
        elif number == 159 and self.phase is Phase.INITIATED:
            self.phase = Phase.OPEN
        self._has_train_data |= number == 129 or (number == 157 and not step.plain)

    def _judge(self, reply: Reply) -> None:
        number = reply.data[0]
        if number not in self._NO_ANSWERS and self._is_reaction():
            self._accepts(self._rule, f"answers it with message {number}")
        elif self.phase is Phase.ENDED and number != 39:
            text = "sends a message after the session has ended"
            self._fail("illegal-reply", text, "3.5.5.4", key="ended")
        elif number in _AUTHORITIES and not self._has_train_data:
            self._fail("early-authority", "gives an authority to a train without data", "5.4.3.2")
        elif number == 32 and self.phase is Phase.CONNECTED:
            if (found := layout_for(reply.message.M_VERSION)) != self.terms.version:
                raise _other_version(found, self.terms.version)
            self.phase = Phase.INITIATED
        elif number == 39:
            self.phase = Phase.ENDED
        elif number == 40 or reply.holds(42) or reply.holds(32):  # the train is dismissed
            self.phase = Phase.UNKNOWN


class WithObu(Conversation):
    sends, hears = TRACK_TO_TRAIN, TRAIN_TO_TRACK

    _ANSWERS = (137, 138, 146, 147, 149, 150, 154, 156, 158, 159)
    _USUAL_MODES = (Mode.SB, Mode.SR, Mode.FS, Mode.OS)

    def __init__(self, target: Target, terms: Terms) -> None:
        super().__init__(target, terms)
        self.situation: tuple[int, int] | None = None  # the reported mode and level
        self._before: tuple[int, int] | None = None  # the same before the last step
        self._given: set[int] = set()  # the numbers of the messages that it was free to use
        self._stops: set[int | None] = set()  # each NID_EM that it was sent
        self._has_balises = False
        self._groups: dict[int | None, str] = {}  # the rule that all telegrams of each broke

    def begin(self) -> None:
        super().begin()
        self._expect(155)

    @property
    def is_in_level_2(self) -> bool:
        return self.situation is not None and self.situation[1] == L2

    def _out_of_place(self, data: bytes) -> str:
        awaited = _AWAITED.get(self.phase)
        if awaited is None:
            return DOUBTFUL if data[0] == 39 else ""
        return "" if data[0] == awaited else "no-session"

    def _sending(self, step: Step, rule: str) -> None:
        number, self._before = step.data[0], self.situation
        if number in (15, 16):
            self._stops.add(get(step.data, _STOP_AT, _STOP_BITS))
        if step.balise:
            group = get(step.data, GROUP_AT, GROUP_BITS)
            self._groups[group] = rule if self._groups.get(group, rule) in RULES else ""
            self._has_balises = True
            if self.phase is not Phase.OPEN:  # it may order the call to be given up (3.5.3.8)
                self.phase = Phase.UNKNOWN
        elif rule not in RULES:
            self._given.add(number)
            ours = version_number(self.terms.version)
            is_other = number == 32 and get(step.data, _VERSION_AT, _VERSION_BITS) != ours
            if is_other or self.phase is Phase.ENDED:
                self.phase = Phase.UNKNOWN

    def _sent_off(self, step: Step, rule: str) -> None:
        if step.balise or step.frame or self.phase is not Phase.OPEN or not self.is_in_level_2:
            return
        if rule in RULES and "no-error-report" not in self.terms.ignored:
            if not self.tolerates(rule) and not self._await(packet=_ERROR_REPORT):
                text = f"does not report {RULES[rule][0]}"
                self._fail("no-error-report", text, "3.16.3.1.1.2", key=rule)
        # It may find fault with more than we do (3.16.1.1.1), but then it must say so.
        elif not rule and get(step.data, _ACK_AT, 1) and not self._await(146, packet=_ERROR_REPORT):
            text = "neither acknowledges a valid message nor reports an error"
            self._fail("no-answer", text, "3.16.3.5.1", key="146")

    def _expect(self, number: int) -> None:
        if number == 147 and self._before != (Mode.FS, L2):  # 4.8 lets it reject a stop elsewhere
            return
        super()._expect(number)
        limit = time.monotonic() + self.target.timeout
        while number == 147 and self.situation == self._before and self.phase is Phase.OPEN:
            if not self.listen(limit - time.monotonic()):
                text = "does not report a trip after an emergency stop"
                self._fail("no-answer", text, "3.10.2.3", key="trip")
                return

    def _check_version(self, data: bytes) -> None:
        if data[:1] != b"\x9f" or self.phase is not Phase.CONNECTED:
            return
        message, wanted = attempt(data, "radio", "2.1"), self.terms.version
        for packet in message.packets if message else ():
            numbers = vars(packet).get("M_VERSION", [version_number("2.0")])
            if max(numbers) < version_number(wanted):
                raise _other_version(layout_for(max(numbers)), wanted)

    def _judge(self, reply: Reply) -> None:
        number, message = reply.data[0], reply.message
        self._clock, self._clock_read = reply.stamp, time.monotonic()  # 3.16.3.2.2
        if number == 155 and not self.steps:
            self.stamp = reply.stamp - 1
            self.terms = self.terms._replace(engine=message.NID_ENGINE)
        elif self.terms.engine != message.NID_ENGINE:
            self._fail("illegal-reply", "changes its NID_ENGINE", "8.4.4.7.1", key="engine")
        is_repetition = number == _REPEATED.get(self.phase)
        is_answer = number in self._ANSWERS or self.phase is not Phase.OPEN
        if is_answer and not is_repetition and self._is_reaction() and not self.steps[-1].balise:
            self._accepts(self._rule, f"answers it with message {number}")
        elif self.phase is Phase.ENDED and not is_repetition:
            self._fail("illegal-reply", "sends a message after message 156", "3.5.5.3", key="ended")
        elif number == 147 and message.NID_EM not in self._stops:
            text = "acknowledges an emergency stop that it was never sent"
            self._fail("illegal-reply", text, "3.10.1.4", key="stop")
        elif number == 154:
            raise _other_version(None, self.terms.version)
        elif number == 159 and self.phase is Phase.CONNECTED:
            self._check_version(reply.data)
            self.phase = Phase.OPEN
        elif number == 156:
            self.phase = Phase.ENDED
        elif message.packets and message.packets[0].NID_PACKET in (0, 1):
            report = message.packets[0]
            self._judge_report(report.M_MODE, report.M_LEVEL, report.NID_LRBG)

    def _judge_report(self, mode: int, level: int, group: int) -> None:
        before, self.situation = self.situation, (mode, level)
        if (rule := self._groups.setdefault(group, "")) in RULES:
            self._accepts(rule, "reports its balise group as the LRBG")
        if before == self.situation:
            return
        if self.is_pristine and before and self._rule in RULES:
            self._accepts(self._rule, "changes its mode or level")
        is_first = before is None and self.is_pristine and "no-session" in self._sent.values()
        has_authority = mode in (Mode.FS, Mode.OS) and level == L2 and not self._has_balises
        if is_first and mode not in self._USUAL_MODES:
            self._accepts("no-session", "changes its mode")
        elif has_authority and (8 not in self._given or self._given.isdisjoint(_AUTHORITIES)):
            text = "uses an authority from before the session or the acknowledgement of train data"
            self._fail("early-authority", text, "4.8.3")


CONVERSATIONS = {"rbc": WithRbc, "obu": WithObu}
