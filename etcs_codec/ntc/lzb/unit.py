"""The LZB's on-board equipment. It shares the cab, the buttons and the odometer with the PZB."""

from collections.abc import Iterator
from enum import Enum
from math import inf

from etcs_codec.ntc.lzb import figures
from etcs_codec.ntc.lzb.inputs import CAUTION, OTHER_TRACK, PARTIAL, Guidance, LzbFigures
from etcs_codec.ntc.motion import BrakingCurve, Motion
from etcs_codec.ntc.pzb import figures as pzb_figures
from etcs_codec.ntc.pzb.unit import FREE, ORDER, VIGILANCE, Unit
from etcs_codec.ntc.stm import Note, StmState

_ACKNOWLEDGED_BY: dict[str | None, str] = {CAUTION: FREE, OTHER_TRACK: VIGILANCE}  # Run 5.5
_PAST = 1e-3  # metres beyond a stop, so that standing at it is not passing it


class Stage(Enum):
    """A loss of transmission leads from LOST to SLOWING in full block, and else to STOPPING."""

    OFF = None
    GUIDING = "guidance"
    LOST = "transmission lost"  # until the free button
    SLOWING = "slowing for the PZB"  # until the free button, at low speed
    STOPPING = "stopping for an order"  # until the order button, at rest
    LEAVING = "leaving on an order"  # for 50 m


class Guides(Note):
    """The `name` of the LZB's stage from now on, or None under the PZB."""

    name: str | None = None


class LzbUnit:
    """Inputs change the state and leave the consequences to `update`."""

    def __init__(self, pzb: Unit, given: LzbFigures, max_speed: float, is_barred: bool) -> None:
        self.pzb, self.given = pzb, given
        self.fault_switch = self.switched_off = False  # the switch acts at rest: Run 4.1
        self.is_barred = is_barred  # by the brake percentage: Ril 3 (15)
        self.has_train_data = True
        self.stage = Stage.OFF
        self.ceiling = inf
        self.targets: list[BrakingCurve] = []  # the last is the one on display
        self.until = inf  # where the guidance ends, or else the 50 m or the failure distance
        self.order: str | None = None
        self.offered: Guidance | None = None  # with an order that awaits its button
        self.is_lost = False
        self.end_due = inf  # for the acknowledgement
        self.tripped = self.overspeed = self.end_overdue = False  # the three brakes
        self._vehicle_speed = max_speed
        self._block = PARTIAL
        self._offered_at = 0.0
        self._order_due = inf  # when the order button will have been held for long enough

    def note(self, text: str, source: str = "") -> None:
        self.pzb.notes.append(Note(self.pzb.at.time, f"LZB {text}", source))

    def permitted_speed(self, ahead: float = 0) -> float:
        distance = self.pzb.at.distance + ahead
        return min([self.ceiling, *(each.at(distance) for each in self.targets)])

    @property
    def may_hand_over(self) -> bool:
        return self.stage is Stage.SLOWING and self.pzb.at.speed < self._handover_speed

    def guide(self, guidance: Guidance) -> None:
        if objection := self._objection(guidance):
            self.note(f"takes no guidance: {objection[0]}", objection[1])
        elif guidance.order in _ACKNOWLEDGED_BY and guidance.order != self.order:
            self.offered, self._offered_at = guidance, self.pzb.at.distance
        else:
            self._follow(guidance, self.pzb.at.distance)

    def lose_transmission(self) -> None:
        """Run 5.4, 6.4. The permitted speed runs down from where it is, and old targets stay."""
        if self.stage is not Stage.GUIDING:
            self.note("has no transmission to lose")
            return
        cir_elke, speed = self.given.cir_elke, self.permitted_speed()
        target = cir_elke.target_speed if cir_elke else figures.LOSS_TARGET_SPEED
        curve = self._curve(0 if self._block == PARTIAL else target, self.pzb.at.distance)
        run = max(speed**2 - curve.speed**2, 0) / curve.fall
        targets = [*self.targets, curve._replace(distance=curve.distance + run)]
        self._enter(Stage.LOST, f"has lost transmission, target {curve.speed:g} km/h", "5.4")
        self.ceiling, self.targets, self.is_lost = speed, targets, True

    def set_fault_switch(self, on: bool) -> None:
        self.fault_switch = on
        if self.switched_off and not on:  # Run 4.1
            self.switched_off = self.has_train_data = False

    def press(self, button: str) -> None:
        at, end = self.pzb.at, self.given.end
        if end and button == end.button and self.end_due < inf:
            self.end_due, self.end_overdue = inf, False
            self.note("end acknowledged", "14-34-014 5.3")
        elif self.offered and button == _ACKNOWLEDGED_BY[self.offered.order]:
            self._follow(self.offered, self._offered_at)
        elif button == FREE and self.stage is Stage.LOST:
            stage = Stage.STOPPING if self._block == PARTIAL else Stage.SLOWING
            self._tell(stage, "loss acknowledged", "14-34-014 5.4")
        elif button == FREE and self.may_hand_over and not self.tripped:
            self._hand_over_after_loss()
        elif button == ORDER and self.stage is Stage.STOPPING:
            self._order_due = inf if at.speed else at.time + figures.LEAVE_AFTER
        elif button == ORDER and self._may_pass_stop:
            self._order_due = at.time + figures.PASS_STOP_AFTER

    def update(self) -> None:
        pzb, at = self.pzb, self.pzb.at
        if pzb.duty is not StmState.DATA_AVAILABLE:  # LH 4.3.81, 85
            self.tripped = self.overspeed = self.end_overdue = False
            self.end_due = inf
            if self.stage is not Stage.OFF:
                self._enter(Stage.OFF, "ends with data available")
            self.ceiling = self.until = inf
        self.switched_off |= self.fault_switch and not at.speed
        if self.stage is Stage.GUIDING and not at.speed and (self.switched_off or pzb.in_reverse):
            self._abort()
        if ORDER not in pzb.held or pzb.is_stuck(ORDER):
            self._order_due = inf
        if at.is_after(self._order_due):
            self._obey_order_button()
        if at.is_beyond(self.until):
            is_off = self.stage is Stage.OFF
            self._enter(Stage.OFF, "failure distance ends" if is_off else "hands over to the PZB")
        self._supervise()
        pzb.lzb_leads, pzb.lzb_receives = self.stage is not Stage.OFF, self.stage is Stage.GUIDING

    def sign_off(self) -> None:
        if self.stage is Stage.GUIDING:
            self.note("tells the centre of an orderly abort", "Teil-LH 4.3.250")

    def changes(self, motion: Motion) -> Iterator[float]:
        """The times at which `update` or a lamp may change something."""
        yield from (self.end_due, self._order_due)
        for distance in (self.until, self._stop + _PAST):
            if distance < inf:
                yield from motion.reaches(distance)
        if self.stage is Stage.SLOWING:
            yield from motion.passes(self._handover_speed)
        for margin in {0, self.given.warning_margin, self.given.brake_margin}:
            if self.ceiling < inf:
                yield from motion.passes(self.ceiling + margin)
            for each in self.targets:
                yield from motion.exceeds(each, margin)
        for each in self.targets:
            yield from motion.reaches(each.distance)

    @property
    def _stop(self) -> float:
        return min((each.distance for each in self.targets if not each.speed), default=inf)

    @property
    def _may_pass_stop(self) -> bool:
        if self.tripped:
            return not self.pzb.at.speed and self.stage is not Stage.LOST
        return self.stage is Stage.GUIDING and self._stop < inf

    @property
    def _handover_speed(self) -> float:
        cir_elke = self.given.cir_elke
        return cir_elke.target_speed if cir_elke else figures.LOSS_HANDOVER_SPEED

    def _objection(self, guidance: Guidance) -> tuple[str, str] | None:
        if self.stage is Stage.GUIDING:
            return None
        objections = {
            ("the PZB is not in charge", "Teil-LH 4.3.140"): not self.pzb.is_on,
            ("its fault switch is on", "Teil-LH 4.3.119"): self.fault_switch,
            ("the direction is reverse", "14-34-014 5.6"): self.pzb.in_reverse,
            ("it has no train data", "Ril 483.0113 3 (3)"): not self.has_train_data,
            ("the brake percentage is too low", "Ril 483.0113 3 (15)"): self.is_barred,
            ("an order is no entry", ""): guidance.order in _ACKNOWLEDGED_BY,
        }
        return next((objection for objection, holds in objections.items() if holds), None)

    def _follow(self, guidance: Guidance, origin: float) -> None:
        until = self.until if self.stage is Stage.GUIDING else inf
        limit = figures.ORDER_SPEED if guidance.order in _ACKNOWLEDGED_BY else inf
        ceiling = min(guidance.permitted_speed, limit, self._vehicle_speed)
        text, targets = f"guides in {guidance.block} block: {ceiling:g} km/h", []
        if guidance.target_speed is not None and guidance.target_distance is not None:
            targets = [self._curve(guidance.target_speed, origin + guidance.target_distance)]
            left = targets[0].distance - self.pzb.at.distance
            text += f", target {guidance.target_speed:g} km/h in {left:.0f} m"
        if guidance.order:
            text += f", {guidance.order} order"
        if guidance.end_distance is not None and self.given.end:
            if until == inf:
                self.end_due = min(self.end_due, self.pzb.at.time + self.given.end.within)
            until = origin + guidance.end_distance
            text += f", end in {until - self.pzb.at.distance:.0f} m"
        self._enter(Stage.GUIDING, text)
        self.ceiling, self.targets, self.until = ceiling, targets, until
        self.order, self._block = guidance.order, guidance.block

    def _abort(self) -> None:
        """Run 5.6."""
        self.sign_off()
        if self._block == PARTIAL or self.tripped:
            self._enter(Stage.STOPPING, "is aborted, and waits for an order", "5.6")
            self.ceiling, self.targets = 0, [self._curve(0, self.pzb.at.distance)]
        else:
            self._enter(Stage.OFF, "is aborted, and hands over to the PZB", "5.6")

    def _hand_over_after_loss(self) -> None:
        """L72 lights a lamp for a distance. CIR-ELKE may supervise a failure speed there."""
        cir_elke, pzb = self.given.cir_elke, self.pzb
        if cir_elke is None:
            self._enter(Stage.OFF, "falls back to the PZB", "5.4")
            self.until = pzb.at.distance + figures.LOSS_LENGTH
        elif cir_elke.failure_speed < min(pzb.type.max_speed, self._vehicle_speed):
            speed, length = cir_elke.failure_speed, cir_elke.failure_distance
            self._enter(Stage.OFF, f"falls back to the PZB: {speed:g} km/h for {length:g} m", "6.4")
            self.ceiling, self.until = speed, pzb.at.distance + length
        else:
            self._enter(Stage.OFF, "falls back to the PZB", "6.4")

    def _obey_order_button(self) -> None:
        """The speed on an order is taken to be that of the PZB's order button."""
        self._order_due, self.tripped, speed = inf, False, pzb_figures.ORDER_SPEED
        if self.stage is Stage.STOPPING:
            self._enter(Stage.LEAVING, "lets the train leave on an order", "5.4")
            self.ceiling, self.until = speed, self.pzb.at.distance + figures.LEAVING_LENGTH
        else:
            self.targets = [each._replace(speed=each.speed or speed) for each in self.targets]
            self.ceiling = self.ceiling or speed
            self.note("lets the train pass the stop", "14-34-014 5.2")

    def _supervise(self) -> None:
        at = self.pzb.at
        if not self.tripped and at.speed and at.is_beyond(self._stop + _PAST):
            self.tripped, self._order_due = True, inf
            self.note("brakes to a standstill: stop passed", "14-34-014 5.2")
        if not self.end_overdue and at.is_after(self.end_due):
            self.end_overdue = True
            self.note("brakes: the end is not acknowledged", "14-34-014 5.3")
        excess = at.speed - self.permitted_speed()
        if self.overspeed and excess <= 0:
            self.overspeed = False
            self.note("releases the brake by itself", "14-34-014 5.1")
        elif not self.overspeed and excess > self.given.brake_margin:
            self.overspeed = True
            self.note("brakes: above the permitted speed", "14-34-014 5.1")

    def _curve(self, speed: float, distance: float) -> BrakingCurve:
        return BrakingCurve(speed, distance, self.given.deceleration)

    def _enter(self, stage: Stage, text: str, case: str = "") -> None:
        """It begins without any limit. The brakes stay as they are."""
        self.ceiling = self.until = self._order_due = inf
        self.targets, self.order, self.offered, self.is_lost = [], None, None, False
        self._tell(stage, text, case and f"14-34-014 {case}")

    def _tell(self, stage: Stage, text: str, source: str) -> None:
        self.stage, note = stage, Guides(self.pzb.at.time, f"LZB {text}", source)
        note.name = stage.value
        self.pzb.notes.append(note)
