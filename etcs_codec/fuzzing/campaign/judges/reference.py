"""Our own on-board gets what the target gets, and so says what SUBSET-026 forces.

Of all that it sends, only such facts count: the mode, level and position, the answer to a stop or
to a shortening, an error, a request and the end of a session. The target may send more, in any
order. Its driver is its own, so ours copies him. Before a difference counts, the walk is played to
other correct on-boards. If they disagree, ours stops being binding for the rest of the round.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from operator import methodcaller

from etcs_codec.analysis.positions import Position, read_position
from etcs_codec.codec.message import Message
from etcs_codec.codec.reading import attempt
from etcs_codec.fuzzing.campaign.judges.model import REQUESTS, Fact, Model, facts_of
from etcs_codec.fuzzing.campaign.stamps import REFERENCE_AT, STAMP_BITS
from etcs_codec.fuzzing.campaign.targets import read_call
from etcs_codec.fuzzing.campaign.terms import Reply
from etcs_codec.fuzzing.mutation.bits import get
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.language.variables import M_MODE
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN
from etcs_codec.session import Scenario
from etcs_codec.session.obu.parts.reporting import PERTURBATION_NEAR, START_SELECTED
from etcs_codec.supervision.terms import INFINITY, L2, Level, Mode, label, metres

_ROUNDING = 10.0  # metres, at the coarsest Q_SCALE
_MOST_DOUBT = 25.0  # metres more or less than ours. Walks keep 50 m away from the front end
_CYCLES, _DRIFT = 6, 0.05  # of the other on-boards. The drift decides what lies on a limit
_ODOMETERS = (0, 0.06)  # their errors, as a share of the distance
_LAST_METRES, _FAR_APART = 60.0, 1000.0
_APPROACH = Fact("approach", "message 132 before the end of its authority", "3.8.2.3 a)")
_REPORTING_A_HALT = ("FS", "OS", "LS", "SR")


def _situation(report: Position) -> str:
    return f"{M_MODE.meaning.text(report.mode)} in level {Level(report.level)}"


def _where(report: Position) -> str:
    if report.distance is None:
        return "an unknown position"
    way = {0: "reverse", 1: "nominal", None: "unknown"}[report.facing]
    beyond = f"{report.beyond_group(report.facing):g} m beyond {label(report.group)}"
    return f"{beyond} (-{report.over_reading} m), facing {way}, at {report.speed} km/h"


def _reports(messages: list[Message]) -> list[Position]:
    return [*filter(None, map(read_position, messages))]


def _holds(messages: list[Message], fact: Fact) -> bool:
    return any(fact in facts_of(each) for each in messages)


class Reference:
    """`give` it each step, let it `hear` each reply, and then ask for what is `missing`."""

    def __init__(self, scenario: Scenario, clock: int) -> None:
        self.model = Model(scenario, clock)
        self.is_binding = True
        self.is_too_vague = False  # a difference was let pass for the size of the interval alone
        self.report: Position | None = None  # our last
        self.reported_at = 0.0  # by the odometer
        self._scenario, self._clock = scenario, clock
        self._inputs: list[Callable[[Model], list[Message]]] = []
        self._theirs: Position | None = None
        self._length = scenario.train.packets()[0].L_TRAIN  # as the target gives it
        self._has_other_odometer = self._has_run = self._has_asked = False
        self._was_unseen = False
        self._lately: list[Fact] = []  # ours, in this step and the one before
        self._earlier = 0  # how many of those are of the one before
        self._unpaired: dict[int, int] = {}  # by number, the index of our request
        self._requests: dict[int | None, int] = {}  # the same, by the stamp of the target's
        self.begin_step()
        self._do("act", "open desk")
        self._owed.clear()

    def begin_step(self) -> None:
        self._lately = self._lately[self._earlier :]
        self._earlier, self._mode_before = len(self._lately), self.model.obu.mode
        self._owed: list[Fact] = []
        self._owed_report: Position | None = None
        self._stop: Message | None = None  # a conditional one
        self._first_input, self._set_out_at = len(self._inputs), self.model.odometer
        self.model.has_rejected = self._leaps = self._takes_time = False

    def give(self, step: Step, data: bytes, version: str) -> None:
        if step.call:
            self._call(*read_call(step.call))
        elif step.balise:
            self._do("read", data)
        else:
            reference = get(data, REFERENCE_AT[TRACK_TO_TRAIN], STAMP_BITS)
            end = self.model.obu.authority
            sent = self._do("receive", data, self._requests.get(reference))
            if data[0] == 15:
                self._stop = attempt(data, "radio", version)
                # A stop beyond an LOA makes it an EOA in issue 4.0.0, but not in 3.6.0 (3.10.2.2).
                is_used = any(vars(each).get("Q_EMERGENCYSTOP") == 0 for each in sent)
                is_beyond_limit = is_used and self.model.obu.authority == end
                self.is_binding &= version > "2.1" or not is_beyond_limit
        self._leaps |= step.clock is not None  # a stamp ahead of its clock, 3.16.3.2.2

    def hear(self, reply: Reply) -> Fact | None:
        """Returns what the target had no cause to send."""
        message, report = reply.message, read_position(reply.message)
        self._copy_driver(reply, report)
        if reply.holds(11):
            self._length = message.packets[reply.packets.index(11)].L_TRAIN
        if report:
            self._theirs = report
            if (ours := self._owed_report) and self._is_same_place(ours, report):
                self._has_other_odometer |= ours.over_reading != report.over_reading
                self._owed_report = None
        if vars(message).get("Q_MARQSTREASON", 0) & PERTURBATION_NEAR:
            self._has_asked, self._owed = True, [each for each in self._owed if each != _APPROACH]
        for fact in facts_of(message):
            if fact in self._owed:
                self._owed = [each for each in self._owed if each != fact]
            elif fact.exclusive and fact not in self._lately and self.is_binding:
                may_object = self._leaps or self.model.has_rejected
                is_excused = may_object if fact.key == "error" else self._takes_time
                if not is_excused and self._is_forced(lambda sent, _: not _holds(sent, fact)):  # noqa: B023
                    return fact
                self.is_binding = False
        return None

    def is_met(self) -> bool:
        return not self._difference()

    def missing(self) -> Fact | None:
        """With words that follow "the target"."""
        if difference := self._difference():
            self.is_binding = self._is_forced(difference[1])
        return difference[0] if difference and self.is_binding else None

    def _difference(self) -> tuple[Fact, Callable[[list[Message], Position], bool]] | None:
        """With what another on-board does if it agrees with ours."""
        ours, theirs = self.report, self._theirs
        if not (self.is_binding and ours and theirs):
            return None
        if (ours.mode, ours.level) != (theirs.mode, theirs.level):
            words = f"last reported {_situation(theirs)}, but must be in {_situation(ours)}"
            fact = Fact("mode", words, "4.6.3, 4.8")
            return fact, lambda _, last: _situation(last) == _situation(ours)
        if self._owed:
            owed = self._owed[0]
            fact = owed._replace(words=f"does not send {owed.words}")
            return fact, lambda sent, _: owed == _APPROACH or _holds(sent, owed)
        if self._owed_report:
            words = f"does not report {_where(ours)}; its last report has {_where(theirs)}"
            fact = Fact("position", words, "3.6.4.2, 3.6.5.1")
            return fact, lambda sent, last: bool(_reports(sent)) and last.group == ours.group
        return None

    def _is_same_place(self, ours: Position, theirs: Position) -> bool:
        """A moving train may report anywhere on its way. Its doubt is at least the group's."""
        if (ours.group, ours.on_two_groups) != (theirs.group, theirs.on_two_groups):
            return False
        if ours.distance is None or ours.on_two_groups:
            return True
        if theirs.distance is None or theirs.facing != ours.facing:
            return False
        gap = ours.beyond_group(ours.facing) - theirs.beyond_group(theirs.facing)
        is_near = -_ROUNDING <= gap <= _ROUNDING + self.model.odometer - self._set_out_at
        accuracy = (ours.over_reading or 0) - self._scenario.train.over_reading * ours.distance
        doubts = (each for each in (theirs.over_reading, theirs.under_reading) if each is not None)
        is_safe = all(each + theirs.resolution + ours.resolution >= accuracy for each in doubts)
        is_as_fast = abs((ours.speed or 0) - (theirs.speed or 0)) <= 5
        return is_near and is_safe and is_as_fast and ours.way == theirs.way

    def _call(self, name: str, arguments: list[float]) -> None:
        if name == "driver_action":
            self._do("act", arguments[0])
        elif name == "reconnected":
            self._do("reconnect")
        else:
            speed, owed, mode = self.model.speed, self._owed_report, self.model.obu.mode
            self._takes_time = self._has_run = True
            self._do("run", *[0.0, *arguments][-2:])
            # Issue 3.6.0 asks for no report as the train sets off, nor for a halt in every mode.
            halts_freely = speed and not self.model.speed and mode not in _REPORTING_A_HALT
            if halts_freely or (self.model.speed and not speed):
                self._owed_report = owed and self._owed_report

    def _do(self, method: str, *arguments: object) -> list[Message]:
        self._inputs.append(methodcaller(method, *arguments))
        sent = self._inputs[-1](self.model)
        for message in sent:
            if message.NID_MESSAGE in REQUESTS:
                self._unpaired[message.NID_MESSAGE] = self.model.requests.index(message.T_TRAIN)
            facts, report = list(facts_of(message)), read_position(message)
            if self._is_last_chance_to_ask(message):
                facts.append(_APPROACH)
            self._lately += facts
            if report:
                self.report, self.reported_at = report, self.model.odometer
            is_by_radio = self.report and self.report.level >= L2  # 3.16.4.1
            self._owed += [each for each in facts if is_by_radio or each.key != "error"]
            if report and (facts or message.NID_MESSAGE != 132):
                self._owed_report = report
        return sent

    def _is_last_chance_to_ask(self, message: Message) -> bool:
        """The brakes decide when a train asks. So near the end, every train has done so."""
        is_asking = vars(message).get("Q_MARQSTREASON", 0) & PERTURBATION_NEAR
        is_near = self.model.speed and (self.model.obu.authority or INFINITY) < _LAST_METRES
        return bool(is_asking and is_near and not self._has_asked)

    def _copy_driver(self, reply: Reply, report: Position | None) -> None:
        obu, number = self.model.obu, reply.number
        self._was_unseen |= number == 156
        if report and report.mode in list(Mode):
            mode = Mode(report.mode).name
            # Between two sessions nothing tells when he acted, and timers depend on that.
            self.is_binding &= not (self._was_unseen and obu.request and mode != obu.mode)
            self._was_unseen = False
            if (
                mode == obu.mode
            ):  # it has caught up, so a return to the earlier mode is a new change
                self._mode_before = mode
            if report.level < L2 and obu.mode in ("SB", "PT") and mode in ("SR", "UN", "SN"):
                self._do("act", "start")  # which no request tells of in these levels (5.4.3.2 S20)
            while (request := obu.request) and mode not in (obu.mode, self._mode_before):
                self._do("act", "acknowledge")
                if obu.request == request:
                    break
            if mode == "SH" and report.level < L2 and mode not in (obu.mode, self._mode_before):
                self._do("act", "shunting")  # without a radio level he need not ask (4.6.3 [5])
        if number in REQUESTS and number not in self._unpaired:
            self._do("act", REQUESTS[number])
        elif number == 132 and vars(reply.message).get("Q_MARQSTREASON", 1) & START_SELECTED:
            self._do("act", "start")
        if number in self._unpaired:
            self._requests[reply.stamp] = self._unpaired.pop(number)

    def _is_forced(self, agrees: Callable[[list[Message], Position], bool]) -> bool:
        return not self._is_close_call() and all(agrees(*each) for each in self._other_opinions())

    def _other_opinions(self) -> Iterator[tuple[list[Message], Position]]:
        """What each sends in this step, and its last report. They have the target's train."""
        usual = self._scenario.train
        for drift, error in (
            zip((-_DRIFT, _DRIFT), _ODOMETERS, strict=True) if self._has_run else ()
        ):
            train = replace(usual, data=usual.data | {"L_TRAIN": self._length})
            if self._has_other_odometer:
                train = replace(train, over_reading=error, under_reading=error)
            model = Model(replace(self._scenario, train=train), self._clock, _CYCLES, drift)
            sent = [each(model) for each in self._inputs]
            reports = _reports([message for some in sent for message in some])
            yield [message for some in sent[self._first_input :] for message in some], reports[-1]

    def _is_close_call(self) -> bool:
        """Whether another confidence interval may explain a difference (3.6.4.1)."""
        ours, theirs, end = self.report, self._theirs, self.model.obu.authority
        if not (ours and theirs and ours.distance is not None):
            return False
        doubt = abs((ours.over_reading or 0) - (theirs.over_reading or 0))
        if (
            abs(ours.distance - (theirs.distance or 0)) > _FAR_APART
            and not self._has_other_odometer
        ):
            doubt = 0  # the two reports are of different places
        least = -(ours.over_reading or 0)
        marks = [] if end is None else [end]
        if stop := self._stop:
            place = metres(stop, stop.D_EMERGENCYSTOP + vars(stop).get("D_REF", 0))
            marks.append(place - ours.beyond_group(ours.facing))
        self.is_too_vague |= doubt > _MOST_DOUBT
        return self.is_too_vague or any(abs(each - least) <= doubt + 1 for each in marks)
