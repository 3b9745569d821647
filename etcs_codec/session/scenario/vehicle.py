"""The train around an on-board unit: its movement, its brakes and its driver."""

from collections import deque
from collections.abc import Iterator

from etcs_codec.session.line import BESIDE, TOUCH
from etcs_codec.session.scenario.lineside import Lineside
from etcs_codec.session.scenario.loading import Scenario
from etcs_codec.session.scenario.pzb import PzbRun
from etcs_codec.session.train import EMERGENCY_FACTOR
from etcs_codec.supervision.braking.model import BrakingModel
from etcs_codec.supervision.profiles import allowed_speed
from etcs_codec.supervision.terms import INFINITY, KM_H

STEP = 0.5  # seconds, while the train moves
_FINE = 25  # steps in one, while the driver accelerates towards an intervention
_CRAWL = 2.0  # km/h, below which the driver stops
_WORTH_A_START = 10.0  # km/h, towards a stop
_OF_RELEASE_SPEED = 0.9
_SHORT_OF_SIGNAL = 5.0  # metres
_AT_REST = ("SB", "PT")
_BY_LINESIDE = ("SN", "UN", "NL", "SL")  # the modes in which ETCS lacks the speed of the line


class Vehicle:
    """The driver keeps to the permitted speed, and to the line's where ETCS lacks it."""

    def __init__(self, scenario: Scenario, tolerant: bool = False) -> None:
        script, train, line = scenario.script, scenario.train, scenario.line
        # A program may have given the scenario a `new_obu` that takes no keyword.
        self.obu = scenario.new_obu(tolerant=True) if tolerant else scenario.new_obu()
        self.place = self._origin = script.place
        self.speed = 0.0
        self.wish = INFINITY  # km/h
        self.ignores_limits = self.brakes_fail = False
        self.lineside = Lineside(scenario)
        self.pzb = script.pzb and PzbRun(
            script.pzb, train, self.obu, self.place, self.lineside.at_stop
        )
        self._scenario = scenario
        self._line_limits = deque(line.speeds.limits(train.braked.length))
        self._brakes = BrakingModel(train.braked, train.version, script.national, line.gradients)
        self._was_stopped = False  # by the on-board, where the train may not run on
        self._applied: dict[bool, float] = {}  # for how long, by whether it is the emergency brake

    @property
    def odometer(self) -> float:
        return self.place - self._origin

    def balises(self) -> Iterator[tuple[str, bytes]]:
        return self.lineside.balises(self.place)

    def move(self, seconds: float, halt: float) -> float:
        """For this long, or only as far as the next balise, magnet, border or `halt`.

        Returns the time that it took.
        """
        obu, brake = self.obu, self.obu.brake
        self._apply(brake)
        target, is_risky = (0, brake == "service") if brake else self._target()
        if not (self.speed or target):
            return seconds
        seconds = min(seconds, STEP / _FINE if is_risky and target > self.speed else STEP)
        if brake:
            seconds = min(seconds, self._next_stage())
            change = -min(self.speed, self._braking(seconds) / KM_H * seconds)
        else:
            fastest = self._scenario.script.acceleration / KM_H * seconds
            hardest = 0 if self.brakes_fail or target >= self.speed else self._hardest(seconds)
            change = min(max(target - self.speed, -hardest / KM_H * seconds), fastest)
        if self.pzb:
            halt = min(halt, self.pzb.next_magnet)
            run = (self.speed + change / 2) * KM_H * seconds
            part = self.pzb.quiet_share(seconds, self.odometer + run, self.speed + change)
            seconds, change = seconds * min(part, 1), change * min(part, 1)
        halt = min(halt, self.lineside.next_place)
        for reading in (obu.next_border, obu.next_limit if is_risky else None):
            if reading is not None:
                halt = min(halt, self._origin + reading)
        seconds *= self._run(seconds, change, halt)
        self._was_stopped |= bool(brake) and not self.speed
        self._applied = {brake: time + seconds for brake, time in self._applied.items()}
        return seconds

    def _run(self, seconds: float, change: float, halt: float) -> float:
        """With a steady change of speed. Returns the share of the time until `halt`, or 1."""
        run, left, share = (self.speed + change / 2) * KM_H * seconds, halt - self.place, 1.0
        if TOUCH < left < run:
            arrival = (self.speed**2 + (2 * self.speed + change) * change * left / run) ** 0.5
            share, run = 2 * left / ((self.speed + arrival) * KM_H * seconds), left
        arrives = abs(run - left) <= TOUCH  # lest rounding leave it short
        self.place = halt if arrives else self.place + run
        self.speed = max(self.speed + change * share, 0)
        return share

    def _apply(self, brake: str | None) -> None:
        """The service brake stays on under the emergency brake."""
        if brake != "emergency":
            self._applied.pop(True, None)
        if brake:
            self._applied.setdefault(brake == "emergency", 0.0)
        else:
            self._applied.clear()

    def _stages(self, emergency: bool) -> tuple[tuple[float, float], ...]:
        return self._brakes.build_up(self.place)[not emergency].stages()

    def _next_stage(self) -> float:
        waits = (at - time for each, time in self._applied.items() for at, _ in self._stages(each))
        return min((wait for wait in waits if wait > TOUCH), default=INFINITY)

    def _braking(self, seconds: float) -> float:
        """What the commanded brakes give, as far as they have built up."""
        shares = {
            each: max([0, *(share for at, share in self._stages(each) if time >= at - TOUCH)])
            for each, time in self._applied.items()
        }
        given = (
            self._deceleration(each, share, seconds) for each, share in shares.items() if share
        )
        return 0 if self.brakes_fail else max(given, default=0)

    def _deceleration(self, emergency: bool, share: float, seconds: float) -> float:
        """The model's, with the gradient. Where it changes during the step, the higher holds."""
        slower = max(self.speed - self._brakes.strongest / KM_H * seconds, 0)
        ends = (self.speed, self.place), (slower, self.place + self.speed * KM_H * seconds)
        forces = (self._brakes.braking(*end, emergency) for end in ends)
        return max(0.01, *(share * brake + slope for brake, slope in forces))

    def _hardest(self, seconds: float) -> float:
        """A driver can follow any curve that the train is given."""
        usual = self._scenario.train.deceleration * EMERGENCY_FACTOR
        return max(usual, self._deceleration(True, 1, seconds))

    def _target(self) -> tuple[float, bool]:
        """The speed to go for, and whether that may be above the permitted speed.

        A reckless driver who was braked to a standstill creeps on at the release speed, if any.
        """
        obu, acceleration = self.obu, self._scenario.script.acceleration
        advice, monitoring = obu.advice(acceleration), obu.monitoring
        must_stop = monitoring.display.target_speed == 0 if monitoring else obu.mode in _AT_REST
        self._was_stopped &= must_stop
        is_reckless = self.ignores_limits and self.wish < INFINITY
        if monitoring and must_stop:
            if self._is_at_clear_signal() or (is_reckless and self._was_stopped):
                advice = max(advice, _OF_RELEASE_SPEED * (monitoring.display.release_speed or 0))
            elif not self.speed and advice < _WORTH_A_START:
                advice = 0
        is_reckless &= not self._was_stopped
        target = min(self.wish, self._by_sight(), INFINITY if is_reckless else advice)
        reachable = self.speed + acceleration / KM_H * STEP
        is_risky = is_reckless and monitoring is not None and min(target, reachable) > advice
        return (target if target >= _CRAWL else 0), is_risky

    def _by_sight(self) -> float:
        """The speed that the driver takes from the line and from its signals."""
        limits = [(self._scenario.line.end, INFINITY, 0.0)]
        if self.obu.mode in _BY_LINESIDE and not self.ignores_limits:
            while self._line_limits[0][1] < self.place:
                self._line_limits.popleft()
            limits += self._line_limits
            limits += self.pzb.limits() if self.pzb else []
        if not (self.ignores_limits or self.obu.override):
            limits += [
                (at - _SHORT_OF_SIGNAL, INFINITY, 0) for at in self.lineside.stopping_places()
            ]
        return allowed_speed(limits, self.place, self.place, self._scenario.train.deceleration)

    def _is_at_clear_signal(self) -> bool:
        """Whether the authority ends at a level 1 signal whose group will extend it."""
        signal, authority = self.lineside.next_signal, self.obu.authority
        if signal is None or signal.name in self.lineside.at_stop or authority is None:
            return False
        return abs(self.place + authority - signal.at) < BESIDE
