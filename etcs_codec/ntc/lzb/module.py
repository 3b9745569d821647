"""LZB and PZB 90 as one STM (LH 4)."""

from math import inf
from typing import NamedTuple

from etcs_codec.errors import EtcsError
from etcs_codec.ntc.lzb import display, figures
from etcs_codec.ntc.lzb.inputs import Guidance, LzbFigures
from etcs_codec.ntc.lzb.unit import LzbUnit, Stage
from etcs_codec.ntc.motion import Motion
from etcs_codec.ntc.pzb.display import ON
from etcs_codec.ntc.pzb.module import Pzb90
from etcs_codec.ntc.stm import StmState
from etcs_codec.text import listed, shown, suggestion

ACTIONS = (
    "transmission lost",
    "fault switch on",
    "fault switch off",
    "train data",
    "function test due",
    "function test done",
)
_FORESIGHT = 1.0, 2.0  # seconds and metres by which a driver keeps ahead of a falling speed


class Displayed(NamedTuple):
    """Vsoll, Vziel and the target distance. What is dark is None."""

    permitted_speed: float | None = None
    target_speed: float | None = None
    target_distance: float | None = None


class Lzb(Pzb90):
    """A `Pzb90` with an LZB, which needs the figures that are `given`.

    A `brake_percentage` that is too low bars the LZB; None stands for one that is high enough.
    """

    _display = "LZB/PZB"

    def __init__(
        self,
        given: LzbFigures,
        train_type: str = "O",
        *,
        max_speed: float = inf,
        mvb: bool = False,
        brake_percentage: float | None = None,
    ) -> None:
        super().__init__(train_type, max_speed=max_speed, mvb=mvb)
        barred = brake_percentage is not None and brake_percentage < figures.LEAST_BRAKE_PERCENTAGE
        self._lzb = LzbUnit(self._unit, given, max_speed, barred)
        self._test_due = False

    def guide(self, guidance: Guidance) -> None:
        """The centre's guidance arrives. It holds until the next."""
        self._lzb.given.check(guidance)
        self._lzb.guide(guidance)
        self._update()

    def act_on_lzb(self, action: str) -> None:
        """As in "transmission lost". The buttons and other switches are worked with `act`."""
        lzb, at_rest = self._lzb, not self._unit.at.speed
        lzb.note(f"input: {check_action(action)}")
        match action.split():
            case ["transmission", "lost"]:
                lzb.lose_transmission()
            case ["fault", "switch", position]:
                lzb.set_fault_switch(position == "on")
            case ["function", "test", "due"]:
                self._test_due = True
            case _ if not at_rest:
                lzb.note(f"takes this only at rest: {action}", "Ril 483.0113 3 (4), (16)")
            case ["train", "data"]:
                lzb.has_train_data = True
            case _:
                self._test_due = False
        self._update()

    def entered(self, leading: bool) -> None:
        if self.state is not StmState.DATA_AVAILABLE or not leading:
            self._lzb.sign_off()
        super().entered(leading)

    @property
    def brake(self) -> bool:
        lzb = self._lzb
        return super().brake or lzb.tripped or lzb.overspeed or lzb.end_overdue

    @property
    def tripped(self) -> bool:
        """LH 4.3.84."""
        return super().tripped or self._lzb.tripped

    @property
    def supervisions(self) -> list[tuple[str, float]]:
        speed = self._lzb.permitted_speed() + self._lzb.given.brake_margin
        return [("LZB", speed)] * (speed < inf) + super().supervisions

    @property
    def permitted_speed(self) -> float:
        seconds, metres = _FORESIGHT
        ahead = self._unit.at.speed / 3.6 * seconds + metres
        return min(super().permitted_speed, self._lzb.permitted_speed(ahead))

    @property
    def displayed(self) -> Displayed:
        """The guidance values in the cab."""
        lzb, distance = self._lzb, self._unit.at.distance
        if (speed := lzb.permitted_speed()) == inf:
            return Displayed()
        if lzb.stage is Stage.OFF:  # Run 6.4
            return Displayed(speed, speed, lzb.until - distance)
        if not lzb.targets:
            return Displayed(speed)
        target = lzb.targets[-1]
        left = max(target.distance - distance, 0) if lzb.stage is Stage.GUIDING else None
        return Displayed(speed, target.speed, left)

    @property
    def indications(self) -> dict[str, str]:
        asks = self._test_due and self._unit.is_on  # LH 4.3.267
        return display.indications(self._lzb) | ({"function test": ON} if asks else {})

    def _next_change(self, motion: Motion) -> float:
        own = motion.just_after(self._lzb.changes(motion), self._unit.at.time)
        return min(own, super()._next_change(motion))

    def _update(self) -> None:
        self._lzb.update()
        super()._update()

    def _hold(self, button: str) -> None:
        if button not in self._unit.held and self._unit.is_on:
            self._lzb.press(button)
        super()._hold(button)


def check_action(action: str) -> str:
    if action not in ACTIONS:
        hint = suggestion(action, ACTIONS) or f"; expected a guidance, or {listed(ACTIONS)}"
        raise EtcsError(f"the LZB has no action {shown(action)}{hint}")
    return action
