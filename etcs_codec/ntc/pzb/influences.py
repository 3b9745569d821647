"""The supervisions that 1000 Hz and 500 Hz magnets start, and how they overlay each other."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from etcs_codec.ntc.motion import Curve, Motion, Reading, constant
from etcs_codec.ntc.pzb import figures


class Supervision(NamedTuple):
    name: str
    curve: Curve
    source: str


@dataclass(kw_only=True)
class Influence:
    origin: float
    length: float
    curve: Curve
    switch_over: Curve
    restrictive: bool = False
    slow_until: float = inf  # when the train will have been slow for long enough
    kept: bool = False  # from an earlier time in data available: LH 4.3.150

    def turns_restrictive(self, at: Reading) -> bool:
        if self.restrictive or at.speed >= self.switch_over.at(at):
            self.slow_until = inf
        else:
            self.slow_until = min(self.slow_until, at.time + figures.SWITCH_OVER_TIME)
        return at.is_after(self.slow_until)


@dataclass(kw_only=True)
class Distant(Influence):
    """A 1000 Hz influence, or the start program, which poses as one (Ril 4 (2))."""

    is_start: bool = False
    released: bool = False
    shown: bool = False


class Influences:
    """Those of one cab. `distant` are from 1000 Hz magnets, and `near` from a 500 Hz one."""

    def __init__(self, train_type: figures.TrainType) -> None:
        self.distant: list[Distant] = []
        self.near: Influence | None = None
        self._type = train_type

    def __bool__(self) -> bool:
        return bool(self.distant or self.near)

    @property
    def effective(self) -> list[Distant]:
        return [each for each in self.distant if not each.released]

    @property
    def is_restrictive(self) -> bool:
        """Whether a restrictive 1000 Hz supervision runs."""
        return any(each.restrictive for each in self.effective)

    @property
    def awaits_departure(self) -> bool:
        """Whether the start program runs, and the train has not yet set off."""
        return any(each.is_start and not each.shown for each in self.distant)

    @property
    def by_magnets(self) -> list[Influence]:
        """Those in effect, without the start program."""
        distant = (each for each in self.effective if not each.is_start)
        return [each for each in (*distant, self.near) if each]

    def keep(self, kept: bool) -> None:
        for each in (*self.distant, self.near):
            if each:
                each.kept = kept

    def forget_kept(self) -> None:
        """What was read in hot standby stays (LH 4.3.50)."""
        self.distant = [each for each in self.distant if not each.kept]
        if self.near and self.near.kept:
            self.near = None

    def start(self, at: Reading) -> None:
        self.distant = [each for each in self.effective if not each.is_start]
        start = self._add(
            at.distance - figures.RELEASE_AFTER, constant(self._type.after_1000_hz.last)
        )
        start.is_start = start.restrictive = True

    def pass_1000_hz(self, at: Reading) -> Distant:
        """Released supervisions take effect again (Ril 4 (9)), and a curve does not start anew."""
        self._reactivate()
        curve = self._type.after_1000_hz
        speed = min((each.curve.at(at) for each in self.distant), default=curve.first)
        return self._add(at.distance, curve.from_speed(speed).starting(at.time))

    def pass_500_hz(self, at: Reading) -> bool:
        """Whether the driver had released a supervision that still runs (Ril 4 (9))."""
        self.near = Influence(
            origin=at.distance,
            length=figures.LENGTH_500_HZ,
            curve=self._type.after_500_hz.starting(at.distance),
            switch_over=self._type.switch_over_500_hz.starting(at.distance),
        )
        if self.is_restrictive:  # Ril 4 (15)
            self._restrict(self.near, at)
        was_released = any(each.released for each in self.distant)
        self._reactivate()
        return was_released

    def release(self, at: Reading) -> bool:
        """Ril 4 (8). What is released is no longer restrictive when it returns (Run 3.3)."""
        effective = self.effective
        if self.near or not effective or not all(may_release(each, at) for each in effective):
            return False
        for each in effective:
            each.released, each.restrictive, each.is_start = True, False, False
            each.slow_until, each.shown = inf, True
            each.curve = constant(each.curve.last)  # it returns at the lamp's speed: Ril 4 (9)
        return True

    def show(self) -> None:
        """The driver has confirmed the 1000 Hz influences."""
        for each in self.distant:
            each.shown |= not each.is_start

    def update(self, at: Reading, in_standby: bool) -> None:
        self.distant = [
            each for each in self.distant if not at.is_beyond(self._end(each, in_standby))
        ]
        near = self.near
        if near and at.is_beyond(near.origin + near.length):
            self.near = None
            for each in self.effective:  # Ril 4 (16)
                each.restrictive |= near.restrictive
        elif near and near.turns_restrictive(at):
            self._restrict(near, at)
        for each in self.effective:
            each.shown |= each.is_start and at.speed > figures.MOVING
        # Ril 6 (4): standing over a magnet before setting off does not make it restrictive.
        if not self.awaits_departure:
            for each in self.effective:
                each.restrictive |= each.turns_restrictive(at)

    def supervisions(self) -> Iterator[Supervision]:
        if near := self.near:
            if near.restrictive:
                yield Supervision("restrictive 500 Hz", near.curve, "Ril 483.0113 4 (11)")
            else:
                yield Supervision("500 Hz", near.curve, "Ril 483.0113 4 (10)")
        restrictive = constant(figures.RESTRICTIVE_1000_HZ)
        for each in self.effective:
            if each.is_start:
                yield Supervision("start program", restrictive, "Ril 483.0113 4 (2)")
            elif each.restrictive:
                yield Supervision("restrictive 1000 Hz", restrictive, "Ril 483.0113 4 (7)")
            else:
                yield Supervision("1000 Hz", each.curve, "Ril 483.0113 4 (6)")

    def changes(self, motion: Motion, in_standby: bool) -> Iterator[float]:
        """The times at which `update` or a lamp may change something."""
        for each in self.distant:
            yield from motion.reaches(self._end(each, in_standby))
            yield from motion.reaches(each.origin + figures.RELEASE_AFTER)
        if self.near:
            yield from motion.reaches(self.near.origin + self.near.length)
        for influence in (*self.effective, self.near):
            if influence and not influence.restrictive:
                yield influence.slow_until
                yield from motion.meets(influence.switch_over)

    def _add(self, origin: float, curve: Curve) -> Distant:
        distant = Distant(
            origin=origin,
            length=figures.LENGTH_1000_HZ,
            curve=curve,
            switch_over=constant(figures.SWITCH_OVER_1000_HZ),
        )
        self.distant.append(distant)
        return distant

    def _end(self, distant: Distant, in_standby: bool) -> float:
        lapses = in_standby and not distant.kept  # LH 4.3.51
        return distant.origin + (self._type.standby_length if lapses else distant.length)

    def _reactivate(self) -> None:
        for each in self.distant:
            each.released = False

    def _restrict(self, near: Influence, at: Reading) -> None:
        """Ril 4 (11)."""
        near.restrictive, near.curve = True, self._type.restrictive_500_hz.starting(near.origin)
        if not at.is_beyond(near.origin + figures.SHORT_IF_WITHIN):
            near.length = figures.SHORT_LENGTH_500_HZ


def may_release(distant: Distant, at: Reading) -> bool:
    return at.is_beyond(distant.origin + figures.RELEASE_AFTER)
