"""What an ETCS on-board unit and a national system say to each other (SUBSET-035)."""

from enum import Enum
from math import inf
from typing import NamedTuple


class StmState(Enum):
    """Chapter 8. An STM that has power is taken to be configured, and so in cold standby."""

    NO_POWER = "no power"
    COLD_STANDBY = "cold standby"
    HOT_STANDBY = "hot standby"
    DATA_AVAILABLE = "data available"
    FAILURE = "failure"

    @property
    def is_available(self) -> bool:
        """10.1.1.2."""
        return self not in (StmState.NO_POWER, StmState.FAILURE)


class EntryLimits(NamedTuple):
    """`max_speed` holds from the border on, `system_speed` for `system_distance` before it."""

    max_speed: float = inf
    system_speed: float = inf
    system_distance: float = 0


class Note(NamedTuple):
    """What a national system noticed or decided, and the rule that asks for it."""

    time: float
    text: str
    source: str = ""


class Stm:
    """An STM that follows its orders and supervises nothing. Subclasses add a national system.

    Time is in seconds, the odometer in metres, and speeds are in km/h.
    """

    def __init__(self) -> None:
        self.state = StmState.COLD_STANDBY
        self.overrides = 0  # how often the driver has activated the national override
        self._leaving = False

    def order(self, state: StmState, *, conditional: bool = False, leading: bool = True) -> None:
        """9.2.1. A `conditional` order to cold standby waits for the end of a national trip.

        `leading` is False in the modes Non Leading and Sleeping.
        """
        self._leaving = conditional and state is StmState.COLD_STANDBY and self.tripped
        if self.state.is_available and not self._leaving:
            backwards = self.state is StmState.DATA_AVAILABLE and state is StmState.HOT_STANDBY
            self.state = StmState.FAILURE if backwards else state  # 9.3.1.2
            self.entered(leading)

    def entered(self, leading: bool) -> None:
        """Called when an order has set `state`."""

    def etcs_override(self, active: bool) -> None:
        """Called, in any state, when the override of ETCS begins or ends (10.10.2.3)."""

    def advance(self, now: float, odometer: float, speed: float) -> None:
        """The train has moved here, with constant acceleration. Subclasses call this last."""
        if self._leaving and not self.tripped:
            self.order(StmState.COLD_STANDBY)

    def next_change(self, now: float, odometer: float, speed: float) -> float:
        """The first time at which something may change on the way there, or infinity."""
        return inf

    def notes(self) -> list[Note]:
        """What has happened since the last call."""
        return []

    @property
    def brake(self) -> bool:
        """Whether it commands the emergency brake."""
        return False

    @property
    def tripped(self) -> bool:
        """Whether it is in its national trip procedure, after a signal at danger."""
        return False

    @property
    def entry_limits(self) -> EntryLimits:
        """What ETCS is to supervise while the STM is in hot standby (8.6.1)."""
        return EntryLimits()

    @property
    def supervised_speed(self) -> float:
        """The speed above which it intervenes."""
        return inf

    @property
    def permitted_speed(self) -> float:
        """The speed that the driver should go for."""
        return self.supervised_speed
