"""Our own on-board gets what the target gets, and so says what SUBSET-026 forces.

Of all that it sends, only such facts count: the mode, level and position, the answer to a stop or
to a shortening, an error, a request and the end of a session. The target may send more, in any
order. Its driver is its own, so ours copies him. Wherever two on-boards may rightly differ, ours
stops being binding for the rest of the round.
"""

from collections.abc import Iterator
from typing import NamedTuple

from etcs_codec.analysis.positions import Position, read_position
from etcs_codec.codec.message import Message
from etcs_codec.codec.reading import attempt
from etcs_codec.fuzzing.campaign.conversation import Reply
from etcs_codec.fuzzing.campaign.stamps import REFERENCE_AT, STAMP_BITS, TICKS, UNKNOWN_STAMP
from etcs_codec.fuzzing.campaign.targets import read_call
from etcs_codec.fuzzing.mutation.bits import get, put
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.language.variables import M_ERROR, M_MODE, Q_EMERGENCYSTOP
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN
from etcs_codec.session import Call, Notice, Scenario, Send
from etcs_codec.session.obu.parts.reporting import PERTURBATION_NEAR, START_SELECTED
from etcs_codec.session.radio import rbc_name
from etcs_codec.supervision.terms import KM_H, L2, Level, Mode, label, metres

_ROUNDING = 10.0  # metres, at the coarsest Q_SCALE
_MOST_DOUBT = 25.0  # metres more or less than ours. Walks keep 50 m away from the front end
_REQUESTS = {129: "train data", 130: "shunting"}
_REJECTING = ("4.8", "3.6.3.1")  # the clauses by which an on-board leaves valid data unused
_CLAUSES = {
    129: "3.18.3.4",
    130: "5.6.2.2",
    132: "3.8.2",
    137: "3.8.6.1",
    138: "3.8.6.1",
    150: "5.5.3.1.3",
    156: "3.5.5.1",
    157: "5.4.3.2",
}


class Fact(NamedTuple):
    """`words` follow "does not send". Only an `exclusive` one must not be sent without a cause."""

    key: str
    words: str
    clause: str
    exclusive: bool = False


def _facts(message: Message) -> Iterator[Fact]:
    number = message.NID_MESSAGE
    if number == 147:
        outcome = Q_EMERGENCYSTOP.at(message.version).meaning.text(message.Q_EMERGENCYSTOP)
        words = f'the answer "{outcome}" to emergency stop {message.NID_EM}'
        yield Fact("stop", words, "3.10.2", message.Q_EMERGENCYSTOP < 2)
    elif number in _CLAUSES and vars(message).get("Q_MARQSTREASON") != PERTURBATION_NEAR:
        yield Fact(str(number), f"message {number}", _CLAUSES[number], number in (137, 150, 156))
    for packet in message.packets:
        if packet.NID_PACKET == 4:
            error = M_ERROR.at(message.version).meaning.text(packet.M_ERROR)
            yield Fact("error", f'the error report "{error}"', "3.16.4, 7.5.1.64", True)


def _situation(report: Position) -> str:
    return f"{M_MODE.meaning.text(report.mode)} in level {Level(report.level)}"


def _where(report: Position) -> str:
    if report.distance is None:
        return "an unknown position"
    way = {0: "reverse", 1: "nominal", None: "unknown"}[report.facing]
    return f"{report.beyond_group(report.facing):g} m beyond {label(report.group)}, facing {way}"


def _is_same_place(ours: Position, theirs: Position) -> bool:
    if ours.distance is None or theirs.distance is None or ours.on_two_groups:
        return ours.group == theirs.group
    gap = ours.beyond_group(ours.facing) - theirs.beyond_group(theirs.facing)
    is_near = abs(gap) <= _ROUNDING and abs((ours.speed or 0) - (theirs.speed or 0)) <= 5
    return is_near and (ours.group, ours.facing) == (theirs.group, theirs.facing)


class Reference:
    """`give` it each step, let it `hear` each reply, and then ask for what is `missing`."""

    def __init__(self, scenario: Scenario, clock: int) -> None:
        self.obu = scenario.new_obu()
        self.is_binding = True
        self.is_too_vague = False  # a difference was let pass for the size of the interval alone
        self.odometer, self._now, self._speed = 0.0, clock / TICKS, 0.0
        self.report: Position | None = None  # our last
        self.reported_at = 0.0  # by the odometer
        self._rbc = rbc_name(next(iter(scenario.line.centres)))
        self._theirs: Position | None = None
        self._owed: list[Fact] = []
        self._owed_report: Position | None = None
        self._lately: list[Fact] = []  # ours, in this step and the one before
        self._earlier = 0  # how many of those are of the one before
        self._mode_before = self.obu.mode
        self._unpaired: dict[int, int] = {}  # by number, the stamp of our request
        self._own_stamps: dict[int | None, int] = {}  # by the stamp of the target's same request
        self._may_object = self._takes_time = False
        self._stop: Message | None = None  # a conditional one, in this step
        self.obu.advance(self._now)
        self.obu.act("open desk")
        self._drain()

    def begin_step(self) -> None:
        self._lately = self._lately[self._earlier :]
        self._earlier, self._mode_before = len(self._lately), self.obu.mode
        self._owed, self._owed_report, self._stop = [], None, None
        self._may_object = self._takes_time = False

    def give(self, step: Step, data: bytes, version: str) -> None:
        was_at_rest, owed_report = not self._speed, self._owed_report
        if step.call:
            self._call(*read_call(step.call))
        elif step.balise:
            self.obu.read_balise(data)
        else:
            at = REFERENCE_AT[TRACK_TO_TRAIN]
            if data[0] in (8, 27, 28):
                own = self._own_stamps.get(get(data, at, STAMP_BITS), UNKNOWN_STAMP - 1)
                data = put(data, at, STAMP_BITS, own)
            self.obu.receive(self._rbc, data)
            if data[0] == 15:
                self._stop = attempt(data, "radio", version)
        self._may_object |= step.clock is not None  # a stamp ahead of its clock, 3.16.3.2.2
        self._drain()
        if was_at_rest and self._speed:  # issue 3.6.0 asks for no report as the train sets off
            self._owed_report = owed_report

    def hear(self, reply: Reply) -> Fact | None:
        """Returns what the target had no cause to send."""
        message, report = reply.message, read_position(reply.message)
        self._copy_driver(reply, report)
        if report:
            self._theirs = report
            if self._owed_report and _is_same_place(self._owed_report, report):
                self._owed_report = None
        for fact in _facts(message):
            if fact in self._owed:
                self._owed = [each for each in self._owed if each != fact]
            elif fact.exclusive and fact not in self._lately and self.is_binding:
                is_excused = self._may_object if fact.key == "error" else self._takes_time
                if not (is_excused or self._is_close_call()):
                    return fact
                self.is_binding = False
        return None

    def missing(self) -> Fact | None:
        """With words that follow "the target"."""
        ours, theirs = self.report, self._theirs
        if not (self.is_binding and ours and theirs):
            return None
        if (ours.mode, ours.level) != (theirs.mode, theirs.level):
            words = f"last reported {_situation(theirs)}, but must be in {_situation(ours)}"
            fact = Fact("mode", words, "4.6.3, 4.8")
        elif self._owed:
            fact = self._owed[0]._replace(words=f"does not send {self._owed[0].words}")
        elif self._owed_report:
            words = f"does not report {_where(ours)}; its last report has {_where(theirs)}"
            fact = Fact("position", words, "3.6.5.1")
        else:
            return None
        self.is_binding = not self._is_close_call()
        return fact if self.is_binding else None

    def _call(self, name: str, arguments: list[float]) -> None:
        if name == "driver_action":
            self.obu.act(str(arguments[0]))
        elif name == "reconnected":
            self.obu.disconnected(self._rbc)
        else:
            run, seconds = [0.0, *arguments][-2:]
            self._now, self.odometer = self._now + seconds, self.odometer + run
            self._speed, self._takes_time = run / seconds / KM_H, True
            self.obu.advance(self._now, self.odometer, self._speed)

    def _drain(self) -> None:
        while events := self.obu.events():
            for event in events:
                if isinstance(event, Call) and event.peer == self._rbc:
                    self.obu.connected(self._rbc)
                elif isinstance(event, Notice):
                    self._may_object |= event.clause.startswith(_REJECTING)
                elif isinstance(event, Send) and event.data[0] != 146:
                    self._note(attempt(event.data, "radio", event.version))

    def _note(self, message: Message | None) -> None:
        assert message
        if message.NID_MESSAGE in _REQUESTS:
            self._unpaired[message.NID_MESSAGE] = message.T_TRAIN
        facts, report = list(_facts(message)), read_position(message)
        self._lately += facts
        if report:
            self.report, self.reported_at = report, self.odometer
        is_by_radio = self.report and self.report.level >= L2  # 3.16.4.1
        self._owed += [each for each in facts if is_by_radio or each.key != "error"]
        if report and (facts or message.NID_MESSAGE != 132):
            self._owed_report = report

    def _copy_driver(self, reply: Reply, report: Position | None) -> None:
        obu, number = self.obu, reply.number
        if report and report.mode in list(Mode):
            while obu.request and Mode(report.mode).name not in (obu.mode, self._mode_before):
                if not obu.act("acknowledge"):
                    break
            if (
                report.mode == Mode.SH
                and report.level < L2
                and "SH" not in (obu.mode, self._mode_before)
            ):
                obu.act("shunting")  # without a radio level he need not ask (4.6.3 [5])
        if number in _REQUESTS and number not in self._unpaired:
            obu.act(_REQUESTS[number])
        elif number == 132 and vars(reply.message).get("Q_MARQSTREASON", 1) & START_SELECTED:
            obu.act("start")
        self._drain()
        if number in self._unpaired:
            self._own_stamps[reply.stamp] = self._unpaired.pop(number)

    def _is_close_call(self) -> bool:
        """Whether another confidence interval may explain a difference (3.6.4.1)."""
        ours, theirs = self.report, self._theirs
        if not (ours and theirs and ours.distance is not None):
            return False
        doubt = abs((ours.over_reading or 0) - (theirs.over_reading or 0))
        least = -(ours.over_reading or 0)
        marks = [] if self.obu.authority is None else [self.obu.authority]
        if stop := self._stop:
            place = metres(stop, stop.D_EMERGENCYSTOP + vars(stop).get("D_REF", 0))
            marks.append(place - ours.beyond_group(ours.facing))
        self.is_too_vague |= doubt > _MOST_DOUBT
        return self.is_too_vague or any(abs(each - least) <= doubt + 1 for each in marks)
