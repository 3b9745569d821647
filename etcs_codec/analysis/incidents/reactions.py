"""Trips and brake commands. Each waits a moment for the records that may state its cause."""

from dataclasses import dataclass, field

from etcs_codec.analysis.incidents import conditions
from etcs_codec.analysis.incidents.balises import Balises
from etcs_codec.analysis.incidents.bearings import Fix
from etcs_codec.analysis.incidents.casebook import Case
from etcs_codec.analysis.incidents.clues import Clue, Weight, explain
from etcs_codec.analysis.incidents.conditions import Window
from etcs_codec.analysis.incidents.group_errors import ROUNDING
from etcs_codec.analysis.incidents.incident import Cause, Kind
from etcs_codec.analysis.incidents.situation import Situation, at_speed
from etcs_codec.analysis.positions import Brake
from etcs_codec.capture.record import Record
from etcs_codec.supervision.linking import NO_REACTION, SERVICE_BRAKE, TRIP
from etcs_codec.supervision.terms import Mode

WAIT = 2.0  # seconds
_AT_ONCE = 0.3  # seconds between an order and its effect, which leave no room for another cause
_RECORDED_LATE = 0.5  # seconds by which a JRU may hold the effect before the order
_STATEMENTS = (Weight.DISPLAYED, Weight.COVERED, Weight.REPORTED)
_STOPS_THE_TRAIN = (Cause.LINKING, Cause.GROUP_MESSAGE, Cause.RADIO_SILENCE)


@dataclass(slots=True)
class _Pending:
    case: Case
    window: Window
    reaction: int
    conditions: list[Clue]
    brakes: set[int] = field(default_factory=set)


class Reactions:
    def __init__(self, now: Situation, balises: Balises) -> None:
        self._now, self._balises = now, balises
        self.pending: _Pending | None = None
        self.brakes_to_standstill = False

    @property
    def is_trip(self) -> bool:
        return self.pending is not None and self.pending.reaction == TRIP

    def trip(self, before: Fix | None, at: Fix) -> None:
        now = self._now
        if self.pending and self.pending.reaction != TRIP and self._is_of_trip(self.pending):
            now.book.drop(self.pending.case)
            self.pending = None
        self.settle()
        window = Window(now, before, at)
        self._balises.finish_before(at)
        self._balises.miss_behind(at, -ROUNDING, TRIP)
        found = list(conditions.trip_conditions(window))
        self.pending = _Pending(now.open(Kind.TRIP, at.record), window, TRIP, found)

    def command(self, brake: Brake, record: Record, suspicions: list[Clue]) -> None:
        """A brake that was not commanded before."""
        now, at = self._now, self._now.fix
        if self.pending:
            self.pending.brakes.add(brake)
            return
        if at is None or at.position.mode == Mode.TR:
            return
        window = Window(now, now.before, at)
        self._balises.finish_before(at)
        if brake is Brake.SERVICE:
            self._balises.miss_behind(at, -ROUNDING, SERVICE_BRAKE)
            if self._balises.expects_brake():
                self._balises.miss_behind(at, -ROUNDING, NO_REACTION)
        found = [*suspicions, *conditions.silence(window, SERVICE_BRAKE)]
        self.pending = _Pending(now.open(Kind.BRAKE, record), window, SERVICE_BRAKE, found, {brake})

    def settle(self) -> None:
        pending, self.pending = self.pending, None
        if pending is None:
            return
        now, case = self._now, pending.case
        explanation = explain(self._clues(pending))
        if pending.reaction == TRIP:
            lead = f"the train was tripped{at_speed(case.speed)}"
            if pending.window.before is None:
                lead = "the recording begins with the train tripped"
            elif pending.window.is_blind:
                gap = pending.window.at.time - pending.window.before.time
                lead = f"the train was tripped within {gap:.0f} s without a report,"
            now.close(case, explanation, lead)
            now.clues.clear()
        elif case.speed == 0 and explanation.basis is None:  # a test, or a train kept at rest
            now.book.drop(case)
        else:
            name = min(map(Brake, pending.brakes)).name.lower()
            now.close(case, explanation, f"the {name} brake was applied{at_speed(case.speed)}")
            self.brakes_to_standstill = explanation.cause in _STOPS_THE_TRAIN

    def _is_of_trip(self, pending: _Pending) -> bool:
        """Whether a brake command is only the trip's own, recorded before the mode."""
        is_close = self._now.clock.now - pending.window.at.time <= _RECORDED_LATE
        explained = explain(self._clues(pending)).cause is not Cause.UNKNOWN
        return is_close and pending.brakes == {Brake.EMERGENCY} and not explained

    def _clues(self, pending: _Pending) -> list[Clue]:
        window, time = pending.window, pending.window.at.time
        events = [
            each
            for each in self._now.clues
            if each.reaction in (None, pending.reaction) and each.latest >= window.start
        ]
        stated = [each for each in events if each.weight in _STATEMENTS]
        shown = [each for each in events if each.weight not in _STATEMENTS]
        timely = [each for each in shown if each.earliest <= time + 0.05]
        found = pending.conditions
        if not (window.is_blind or self._now.told.unanswered_stops):  # the trace shows enough
            found = [_no_more_than_possible(each, Weight.UNSEEN) for each in found]
        if any(each.weight is Weight.SHOWN and _is_last_word(each, window) for each in timely):
            found = [_no_more_than_possible(each, Weight.SHOWN) for each in found]
        if not (timely or any(each.weight is Weight.SHOWN for each in found)):
            late = time + _RECORDED_LATE * self._now.is_juridical
            timely = [each for each in shown if each.earliest <= late]
        if not window.is_blind:  # all of them may have come first
            timely = [each._replace(earliest=window.start, latest=time) for each in timely]
            found = [each._replace(earliest=window.start, latest=time) for each in found]
        stated = [each._replace(earliest=window.start, latest=time) for each in stated]
        return [*timely, *found, *stated]


def _no_more_than_possible(clue: Clue, weight: Weight) -> Clue:
    return clue._replace(weight=Weight.POSSIBLE) if clue.weight is weight else clue


def _is_last_word(clue: Clue, window: Window) -> bool:
    """Whether the train was still not reacting when this order came, and did so at once."""
    before = window.before
    if before is None or not clue.evidence or window.at.time - clue.earliest > _AT_ONCE:
        return False
    return window.at.time - before.time <= _AT_ONCE and clue.cause not in _STOPS_THE_TRAIN
