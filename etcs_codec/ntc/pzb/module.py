"""PZB 90 as an STM."""

from collections.abc import Callable
from functools import partial
from math import inf, isfinite

from etcs_codec.errors import EtcsError
from etcs_codec.ntc.motion import Motion, Reading
from etcs_codec.ntc.pzb import display, figures
from etcs_codec.ntc.pzb.unit import BUTTONS, CABS, DIRECTIONS, ORDER, Unit
from etcs_codec.ntc.stm import EntryLimits, Note, Stm, StmState
from etcs_codec.text import listed, shown, suggestion

FREQUENCIES = (500, 1000, 2000)
ACTIONS = (
    *(f"{verb} {button}" for verb in ("press", "hold", "let go") for button in BUTTONS),
    *(f"{switch} switch {position}" for switch in ("fault", "main") for position in ("on", "off")),
    *(f"cab {cab} {direction}" for cab in CABS for direction in DIRECTIONS),
    "stop answering",
    "resume answering",
)


class Supervises(Note):
    """The `name` of the lowest supervision from now on, or None."""

    name: str | None = None


class Pzb90(Stm):
    """For the `train_type` O, M or U, on a vehicle that may run at `max_speed`.

    A vehicle with an `mvb` bus leaves the driver less time for the vigilance button.
    """

    _display = "PZB"  # whose lamps they are

    def __init__(self, train_type: str = "O", *, max_speed: float = inf, mvb: bool = False) -> None:
        super().__init__()
        if train_type not in figures.TRAIN_TYPES:
            raise EtcsError(
                f"expected the train type {listed(figures.TRAIN_TYPES)}, found {shown(train_type)}"
            )
        if not max_speed >= 0:
            raise EtcsError(f"expected a maximum speed from 0 km/h on, found {shown(max_speed)}")
        vigilance = figures.VIGILANCE_TIME_MVB if mvb else figures.VIGILANCE_TIME
        self._unit = Unit(figures.TRAIN_TYPES[train_type], max_speed, vigilance)
        self._odometer = 0.0
        self._answers = True
        self._unanswered: Callable[[], None] | None = None
        self._told: dict[str, object] = {
            "supervises": "nothing",
            "shows": "nothing",
            "waits": False,
        }

    def order(self, state: StmState, *, conditional: bool = False, leading: bool = True) -> None:
        if self._answers:
            super().order(state, conditional=conditional, leading=leading)
        else:
            self._unanswered = partial(self.order, state, conditional=conditional, leading=leading)

    def entered(self, leading: bool) -> None:
        self._unit.take_duty(self.state if leading else StmState.COLD_STANDBY)  # LH 4.3.146
        self._update()

    def etcs_override(self, active: bool) -> None:
        self._unit.set_etcs_override(active)
        self._update()

    def advance(self, now: float, odometer: float, speed: float) -> None:
        unit, end = self._unit, self._reading(now, odometer, speed)
        if unit.duty is StmState.COLD_STANDBY and not self._leaving:  # nothing to cross or to show
            unit.at, self._odometer = end, odometer
            unit.update()
            return
        if now > unit.at.time:
            motion = Motion(unit.at, end)
            while (time := self._next_change(motion)) < now:
                unit.at = motion.at(time)
                self._update()
        unit.at, self._odometer = end, odometer
        self._update()
        super().advance(now, odometer, speed)

    def next_change(self, now: float, odometer: float, speed: float) -> float:
        unit = self._unit
        if now == unit.at.time or unit.duty is StmState.COLD_STANDBY:
            return inf
        time = self._next_change(Motion(unit.at, self._reading(now, odometer, speed)))
        return time if time < now else inf

    def pass_magnet(self, frequency: int) -> None:
        """An active track magnet of 500, 1000 or 2000 Hz is under the train."""
        if frequency not in FREQUENCIES:
            raise EtcsError(f"expected {listed(FREQUENCIES)} Hz, found {shown(frequency)}")
        self._unit.pass_magnet(frequency)
        self._update()

    def act(self, action: str) -> None:
        """Work a button or a switch, as in "press vigilance" or "cab 2 forward"."""
        unit = self._unit
        unit.note(f"input: {check_action(action)}")
        match action.split():
            case ["press", button]:
                self._hold(button)
                unit.let_go(button)
            case ["hold", button]:
                self._hold(button)
            case ["let", "go", button]:
                unit.let_go(button)
            case ["fault", "switch", position]:
                unit.set_fault_switch(position == "on")
            case ["main", "switch", position]:
                self._set_power(position == "on")
            case ["cab", cab, direction]:
                unit.set_direction(int(cab), direction)
            case [verb, "answering"]:
                self._set_answering(verb == "resume")
        self._update()
        super().advance(unit.at.time, self._odometer, unit.at.speed)

    def notes(self) -> list[Note]:
        notes, self._unit.notes = self._unit.notes, []
        return notes

    @property
    def brake(self) -> bool:
        return self._unit.stopping or self._unit.overspeed

    @property
    def tripped(self) -> bool:
        return self._unit.tripped

    @property
    def entry_limits(self) -> EntryLimits:
        """LH 4.3.53, 207, 208 and 248."""
        unit = self._unit
        restrictive = unit.is_reading and unit.influences.is_restrictive
        speed = min(unit.max_speed, figures.RESTRICTIVE_1000_HZ if restrictive else inf)
        return EntryLimits(speed, figures.SYSTEM_SPEED, figures.SYSTEM_DISTANCE)

    @property
    def supervisions(self) -> list[tuple[str, float]]:
        """The name and the present speed of each supervision that runs."""
        return [(each.name, each.curve.at(self._unit.at)) for each in self._unit.supervisions()]

    @property
    def supervised_speed(self) -> float:
        """Ril 4 (13)."""
        return min((speed for _, speed in self.supervisions), default=inf)

    @property
    def permitted_speed(self) -> float:
        """A little under the speed that the lowest curve ends at."""
        lowest = min((each.curve.last for each in self._unit.supervisions()), default=inf)
        return lowest - figures.TOLERANCE

    @property
    def indications(self) -> dict[str, str]:
        """The lamps and the horn that are "on", "flashing" or "alternating"."""
        return display.indications(self._unit)

    @property
    def now(self) -> float:
        return self._unit.at.time

    @property
    def vigilance_due(self) -> float:
        """The time by which the driver must press the vigilance button."""
        return self._unit.vigilance_due

    @property
    def approach_speed(self) -> float:
        """At which a driver runs up to a 500 Hz magnet."""
        unit = self._unit
        if not (unit.is_on and unit.is_reading):
            return inf
        restrictive = unit.influences.is_restrictive
        curve = unit.type.restrictive_500_hz if restrictive else unit.type.after_500_hz
        return curve.first - figures.TOLERANCE

    def _reading(self, now: float, odometer: float, speed: float) -> Reading:
        at = self._unit.at
        if not (isfinite(now + odometer + speed) and now >= at.time and speed >= 0):
            raise EtcsError(
                "expected finite values, no negative speed, and time that runs forwards"
            )
        # Rounded, so that a train that holds a limit is not above it by the last bit.
        return Reading(now, at.distance + abs(odometer - self._odometer), round(speed, 9))

    def _next_change(self, motion: Motion) -> float:
        return motion.just_after(self._unit.changes(motion), self._unit.at.time)

    def _update(self) -> None:
        unit = self._unit
        unit.update()
        lowest = min(
            unit.supervisions(), key=lambda each: (each.curve.last, each.curve.first), default=None
        )
        what = f"{lowest.name}, {lowest.curve}" if lowest else "nothing"  # Ril 4 (13)
        if self._changes("supervises", what):
            note = Supervises(
                unit.at.time, f"PZB supervises {what}", lowest.source if lowest else ""
            )
            note.name = lowest.name if lowest else None
            unit.notes.append(note)
        if self._changes("shows", lamps := display.described(self.indications)):
            unit.notes.append(Note(unit.at.time, f"{self._display} shows {lamps}"))
        if self._changes("waits", waits := unit.stopping and not unit.at.speed) and waits:
            unit.note("waits for the free button")

    def _changes(self, topic: str, value: object) -> bool:
        told, self._told[topic] = self._told[topic], value
        return value != told

    def _hold(self, button: str) -> None:
        if button == ORDER and button not in self._unit.held and self._unit.is_on:
            self.overrides += 1  # LH 4.3.21
        self._unit.hold(button)

    def _set_power(self, on: bool) -> None:
        if not on:
            self.state, self._leaving = StmState.NO_POWER, False
            self._unit.lose_power()
        elif self.state is StmState.NO_POWER:
            self.state = StmState.COLD_STANDBY
            self._unit.gain_power()

    def _set_answering(self, answers: bool) -> None:
        self._answers = answers
        if answers and (order := self._unanswered):
            self._unanswered = None
            order()


def check_action(action: str) -> str:
    if action not in ACTIONS:
        hint = suggestion(action, ACTIONS) or f"; expected {listed(ACTIONS)}"
        raise EtcsError(f"the PZB has no action {shown(action)}{hint}")
    return action
