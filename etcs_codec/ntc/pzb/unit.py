"""The PZB's on-board equipment: its buttons, switches and brake."""

from collections.abc import Iterator
from math import inf

from etcs_codec.ntc.motion import Motion, Reading, constant
from etcs_codec.ntc.pzb import figures
from etcs_codec.ntc.pzb.influences import Influences, Supervision
from etcs_codec.ntc.stm import Note, StmState

VIGILANCE, FREE, ORDER = BUTTONS = ("vigilance", "free", "order")
FORWARD, NEUTRAL, REVERSE = DIRECTIONS = ("forward", "neutral", "reverse")
CABS = (1, 2)


class Unit:
    """Inputs change the state and leave the consequences to `update`.

    `duty` is the STM state that it acts in: off, reading magnets, or supervising.
    """

    def __init__(self, train_type: figures.TrainType, max_speed: float, vigilance: float) -> None:
        self.type = train_type
        self.at = Reading(0, 0, 0)
        self.duty = StmState.COLD_STANDBY
        self.fault_switch = False
        self.held: dict[str, float] = {}  # buttons, and where they were pressed
        self.vigilance_due = inf
        self.lamp_dark_until = -inf
        self.passing_on_order = False
        self.free_took_effect = False
        self.stopping = False  # a brake that only the free button releases, at standstill
        self.tripped = False  # ... because of a 2000 Hz magnet
        self.overspeed = False  # the brake that releases itself
        self.lzb_leads = False  # an LZB supervises the maximum speed
        self.lzb_receives = False  # ... and the signals, so that magnets have no effect
        self.notes: list[Note] = []
        self._vehicle_speed, self._vigilance_time = max_speed, vigilance
        self._directions = {1: FORWARD, 2: NEUTRAL}
        self._both_cabs = False
        self._cab = 1
        self._stored = {cab: Influences(train_type) for cab in CABS}
        self._magnet: tuple[int, float] | None = None  # the last one, and where it lies
        self._starting_until = -inf  # after it was switched on while moving
        self._etcs_overrides = False
        self._override_carried = False  # it did so when the PZB took charge
        self._confirming = False

    def note(self, text: str, source: str = "") -> None:
        self.notes.append(Note(self.at.time, f"PZB {text}", source))

    @property
    def influences(self) -> Influences:
        return self._stored[self._cab]

    @property
    def is_on(self) -> bool:
        """In charge of the train, if only in fault mode."""
        in_use = any(each != NEUTRAL for each in self._directions.values())
        return self.duty is StmState.DATA_AVAILABLE and in_use

    @property
    def in_fault_mode(self) -> bool:
        """Run 3.6."""
        return self.fault_switch or self._both_cabs or self.in_reverse

    @property
    def in_reverse(self) -> bool:
        return REVERSE in self._directions.values()

    @property
    def is_reading(self) -> bool:
        return (self.is_on or self._in_standby) and not (self.in_fault_mode or self.lzb_receives)

    @property
    def _in_standby(self) -> bool:
        return self.duty is StmState.HOT_STANDBY

    @property
    def max_speed(self) -> float:
        usual = figures.FAULT_SPEED if self.in_fault_mode else inf
        return min(usual, self.type.max_speed, self._vehicle_speed)

    def is_stuck(self, button: str) -> bool:
        """Run 3.7."""
        return self.at.is_beyond(self.held.get(button, inf) + figures.STUCK_AFTER)

    def supervisions(self) -> list[Supervision]:
        """All that run. The last is the maximum speed, whose brake releases itself."""
        name = "fault mode" if self.in_fault_mode else "maximum speed"
        ceiling = constant(self.max_speed + figures.TOLERANCE)
        last = [Supervision(name, ceiling, "Ril 483.0113 4 (4)")] if self.has_ceiling else []
        return [*self._restrictions(), *last]

    @property
    def has_ceiling(self) -> bool:
        return self.is_on and not self.lzb_leads

    def _restrictions(self) -> list[Supervision]:
        if not self.is_on:
            return []
        running = list(self.influences.supervisions()) if self.is_reading else []
        if self.passing_on_order:
            running.append(
                Supervision("order", constant(figures.ORDER_SPEED), "Ril 483.0113 4 (12)")
            )
        return running

    def take_duty(self, duty: StmState) -> None:
        previous, self.duty = self.duty, duty
        starting, self._starting_until = self.at.time <= self._starting_until, -inf
        resumes = any(each.kept for each in self.influences.by_magnets)
        if StmState.DATA_AVAILABLE in (previous, duty):
            for influences in self._stored.values():
                influences.keep(duty is not StmState.DATA_AVAILABLE)
        if duty is not previous:  # SUBSET-035 10.10.1.3
            self._override_carried = self._etcs_overrides and duty is StmState.DATA_AVAILABLE
            if self._override_carried:
                self.note("takes over the override of ETCS", "SUBSET-035 10.10.1.3")
        if duty is not StmState.DATA_AVAILABLE and previous is StmState.DATA_AVAILABLE:
            self.stopping = self.tripped = False  # LH 4.3.14
            self._end_demands()
        elif self.is_on and previous is not duty and not self.at.speed:  # LH 4.3.54
            self._start(resumes)
        elif self.is_on and starting:
            self.stop("switched on while moving", "14-34-014 3.8")

    def set_etcs_override(self, active: bool) -> None:
        """One that begins under the PZB has no effect: it may be the order button's own echo."""
        self._etcs_overrides = active
        if self._override_carried and not active:
            self._override_carried = False
            self.passing_on_order &= ORDER in self.held

    def gain_power(self) -> None:
        if self.at.speed:
            self._starting_until = self.at.time + figures.START_UP_TIME

    def lose_power(self) -> None:
        self.take_duty(StmState.COLD_STANDBY)
        self._stored = {cab: Influences(self.type) for cab in CABS}

    def set_direction(self, cab: int, direction: str) -> None:
        """Run 3.5. A cab keeps its influences until the train moves without it."""
        previous, self._directions[cab] = self._directions[cab], direction
        forward = [each for each in CABS if self._directions[each] == FORWARD]
        if len(forward) == 1 and (forward != [self._cab] or previous != direction == FORWARD):
            self._cab = forward[0]
            if self.is_on:
                self._start(resumes=bool(self.influences.by_magnets))

    def set_fault_switch(self, on: bool) -> None:
        if on and not self.fault_switch and self.is_on and self.at.speed > figures.MOVING:
            self.stop("fault switch while moving", "14-34-014 3.6")
        self.fault_switch = on

    def hold(self, button: str) -> None:
        if button in self.held:
            return
        self.held[button] = self.at.distance
        if button == VIGILANCE and self.vigilance_due < inf:
            self.vigilance_due, self._confirming = inf, True
        elif button == FREE and self.is_on:
            self._free()

    def let_go(self, button: str) -> None:
        self.held.pop(button, None)
        if button == ORDER:
            self.passing_on_order = self._override_carried = False
        elif button == FREE:
            self.free_took_effect = False
        elif self._confirming:
            self._confirming = False
            if any(each.shown and not each.is_start for each in self.influences.effective):
                self.lamp_dark_until = self.at.time + figures.LAMP_PAUSE  # Ril 4 (14)
            self.influences.show()

    def pass_magnet(self, frequency: int) -> None:
        """Magnets lie on one side of the track, where only cab 1 reads them."""
        self._magnet = frequency, self.at.distance
        if not self.is_reading or self._cab != 1:
            return
        if frequency == 2000 and self._in_standby:
            self.note("ignores 2000 Hz in hot standby", "Teil-LH 4.3.50")
            return
        near = self.influences.near
        if frequency == 500 and near and not near.kept:  # Friedrich, on further uses of 500 Hz
            self.note("ignores a second magnet of 500 Hz")
            return
        self.note(f"influence of {frequency} Hz")
        if frequency == 1000:
            self._pass_1000_hz()
        elif frequency == 500:
            if self.influences.pass_500_hz(self.at) and self.is_on:
                self.stop("500 Hz after a release", "Ril 483.0113 4 (9)")
        elif self._override_carried or (ORDER in self.held and not self.is_stuck(ORDER)):
            self.passing_on_order = True
        else:
            self.stop("2000 Hz", "Ril 483.0113 4 (12)")
            self.tripped = True

    def stop(self, why: str, source: str = "") -> None:
        if not self.stopping:
            self.stopping = True
            self.note(f"brakes to a standstill: {why}", source)

    def update(self) -> None:
        at = self.at
        both = all(each == FORWARD for each in self._directions.values())
        self._both_cabs = both and (self._both_cabs or at.speed > figures.MOVING)
        if self.in_fault_mode or self.lzb_receives:  # only a speed is supervised: Ril 4 (5)
            self._end_demands()
        if self.duty is StmState.DATA_AVAILABLE and not self.is_on and at.speed > figures.MOVING:
            self.stop("moving without a direction")  # assumed, as for the switches of Run 3.6, 3.8
        for cab, influences in self._stored.items():
            if influences and at.speed > figures.MOVING:  # LH 4.3.150
                influences.forget_kept()
            if cab == self._cab and self.is_reading:
                influences.update(at, self._in_standby)
            elif influences and at.speed > figures.MOVING:  # Run 3.5
                self._stored[cab] = Influences(self.type)
        if at.is_after(self.vigilance_due):
            self.vigilance_due = inf
            self.stop("no vigilance", "Ril 483.0113 figure 11")
        for each in self._restrictions():
            if at.speed > each.curve.at(at):
                self.stop(f"too fast for {each.name}", each.source)
        excess = at.speed - self.max_speed - figures.TOLERANCE if self.has_ceiling else -inf
        if self.overspeed and excess < 0:
            self.overspeed = False
            self.note("releases the brake by itself", "Ril 483.0113 4 (4)")
        elif not self.overspeed and excess > figures.BRAKE_MARGIN:
            self.overspeed = True
            self.note("brakes: above the maximum speed", "Ril 483.0113 4 (4)")

    def changes(self, motion: Motion) -> Iterator[float]:
        yield from (self.vigilance_due, self.lamp_dark_until)
        yield from motion.passes(figures.MOVING)
        for distance in self.held.values():
            yield from motion.reaches(distance + figures.STUCK_AFTER)
        if self.is_reading:
            yield from self.influences.changes(motion, self._in_standby)
        for each in self.supervisions():
            yield from motion.meets(each.curve)
        if self.has_ceiling:
            yield from motion.passes(self.max_speed)
            yield from motion.passes(self.max_speed + figures.TOLERANCE + figures.BRAKE_MARGIN)

    def _end_demands(self) -> None:
        """The call for vigilance, and the speed limit of the order button."""
        self.vigilance_due, self.passing_on_order = inf, False
        self.influences.show()

    def _pass_1000_hz(self) -> None:
        distant = self.influences.pass_1000_hz(self.at)
        if self._in_standby:
            distant.shown = True
        elif VIGILANCE in self.held and not self.is_stuck(VIGILANCE):
            self._confirming = True
        else:
            self.vigilance_due = min(self.vigilance_due, self.at.time + self._vigilance_time)

    def _start(self, resumes: bool) -> None:
        """By the direction switch, a start of mission or a change of level alike (LH 4.3.153)."""
        if not resumes:  # a magnet's supervision goes on as it was: Run 3.5, LH 4.3.150
            self.influences.start(self.at)  # Ril 4 (2)
        if self._magnet and self._magnet[1] == self.at.distance:  # Ril 6 (3) to (6)
            self.pass_magnet(self._magnet[0])

    def _free(self) -> None:
        """Ril figure 11: one press can release both the brake and a supervision."""
        if self.stopping and self.at.speed:
            return
        if self.stopping:
            self.stopping, self.tripped, self.free_took_effect = False, False, True
            self.influences.show()
            self.note("releases the brake", "Ril 483.0113 figure 11")
            if self.influences.awaits_departure:  # Ril 6 (3)
                return
        if self.is_reading and self.influences.release(self.at):
            self.free_took_effect = True
            self.note("supervision released", "Ril 483.0113 4 (8)")
