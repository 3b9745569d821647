"""The train around an on-board unit: its movement, its driver and its balise antenna."""

from collections import deque

from etcs_codec.session.scenario.loading import Scenario
from etcs_codec.session.scenario.pzb import PzbRun
from etcs_codec.supervision.profiles import allowed_speed
from etcs_codec.supervision.terms import INFINITY, KM_H, label

STEP = 0.5  # seconds, while the train moves
_EMERGENCY = 1.5  # times the train's deceleration
_CRAWL = 2.0  # km/h, below which the driver stops
_TOUCH = 1e-6  # metres


class Vehicle:
    """The driver keeps to the permitted speed, and to the line's where ETCS lacks it."""

    def __init__(self, scenario: Scenario) -> None:
        self.obu = scenario.new_obu()
        self.place = self._origin = scenario.script.place
        self.speed = 0.0
        self.wish = INFINITY  # km/h
        self.ignores_limits = False
        self._scenario = scenario
        train, line = scenario.train, scenario.line
        setup = scenario.script.pzb
        self.pzb = PzbRun(setup, train, self.obu, self.place) if setup else None
        self._line_limits = deque(line.speeds.limits(train.packets()[0].L_TRAIN))
        balises = [
            (at + train.antenna, f"balise {label(group.link.group)}", telegram)
            for group in line.groups
            for at, telegram in group.balises
        ]
        self._balises = deque(each for each in sorted(balises) if each[0] > self.place)

    def move(self, seconds: float, halt: float) -> float:
        """For this long, or only as far as the next balise, magnet, border or `halt`.

        Returns the time that it took.
        """
        target, braking = self._target()
        if not (self.speed or target):
            return seconds
        seconds = min(seconds, STEP)
        fastest, slowest = self._scenario.script.acceleration / KM_H, -braking / KM_H
        change = min(max(target - self.speed, slowest * seconds), fastest * seconds)
        run = (self.speed + change / 2) * KM_H * seconds
        if self.pzb:
            halt = min(halt, self.pzb.next_magnet)
            part = self.pzb.quiet_share(seconds, self.odometer + run, self.speed + change)
            if part < 1:
                seconds, change = seconds * part, change * part
                run = (self.speed + change / 2) * KM_H * seconds
        border = self.obu.next_border
        marks = (halt, self._balises[0][0] if self._balises else INFINITY)
        mark = min(*marks, INFINITY if border is None else self._origin + border)
        share = (mark - self.place) / run if _TOUCH < mark - self.place < run else 1
        arrives = abs(self.place + run * share - mark) <= _TOUCH  # lest rounding leave it short
        self.place = mark if arrives else self.place + run
        self.speed = max(self.speed + change * share, 0)
        return seconds * share

    @property
    def odometer(self) -> float:
        return self.place - self._origin

    def balises(self) -> list[tuple[str, bytes]]:
        """Those that the antenna has reached since the last call."""
        reached = []
        while self._balises and self._balises[0][0] <= self.place + _TOUCH:
            reached.append(self._balises.popleft()[1:])
        return reached

    def _target(self) -> tuple[float, float]:
        """The speed to go for, and the deceleration to reach it with."""
        obu, deceleration = self.obu, self._scenario.train.deceleration
        if brake := obu.brake:
            return 0, deceleration * (_EMERGENCY if brake == "emergency" else 1)
        permitted = obu.permitted_speed
        if self.ignores_limits:
            permitted = INFINITY if self.wish < INFINITY else permitted
        limits = [(self._scenario.line.end, INFINITY, 0.0)]
        if obu.mode in ("SN", "UN", "NL", "SL") and not self.ignores_limits:
            while self._line_limits[0][1] < self.place:
                self._line_limits.popleft()
            limits += self._line_limits
            limits += self.pzb.limits() if self.pzb else []
        target = min(
            self.wish, permitted, allowed_speed(limits, self.place, self.place, deceleration)
        )
        return (target if target >= _CRAWL else 0), deceleration * _EMERGENCY
