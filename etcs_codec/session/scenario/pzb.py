"""The `pzb` of a scenario: the equipment, the track magnets, and how the driver deals with them."""

from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

from etcs_codec.ntc.pzb.figures import TRAIN_TYPES
from etcs_codec.ntc.pzb.module import FREQUENCIES, Pzb90
from etcs_codec.schema.errors import EncodeError
from etcs_codec.session.notation import SECONDS
from etcs_codec.session.obu.unit import Obu
from etcs_codec.session.scenario.layout import MAX_OBJECTS, place
from etcs_codec.session.scenario.sections import Section, amount, one_of, section, truth, whole
from etcs_codec.session.terms import INFINITY
from etcs_codec.session.train import Train

_TOUCH = 1e-6  # metres


class Magnet(NamedTuple):
    at: float
    frequency: int


@dataclass(frozen=True)
class PzbSetup:
    ntc: int
    train_type: str
    mvb: bool
    vigilance_after: float
    magnets: list[Magnet]


def read_pzb(given: Section) -> PzbSetup:
    def reaction(value: object) -> float:
        return INFINITY if value == "never" else amount(SECONDS, 0.1, 3600)(value)

    magnets = given.each("magnets", section(_magnet))
    if len(magnets) > MAX_OBJECTS:
        raise EncodeError(f"expected at most {MAX_OBJECTS:,}", "magnets")
    return PzbSetup(
        given.take("ntc", whole(0, 254), 9),
        given.take("type", one_of({each.lower(): each for each in TRAIN_TYPES}), "O"),
        given.take("mvb", truth, False),
        given.take("vigilance_after", reaction, 1),
        sorted(magnets),
    )


def _magnet(given: Section) -> Magnet:
    frequency = one_of({f"{each} hz": each for each in FREQUENCIES})
    return Magnet(given.take("at", place), given.take("frequency", frequency))


class PzbRun:
    """The PZB of a train that starts at `origin`, and the magnets that are still ahead of it."""

    def __init__(self, setup: PzbSetup, train: Train, obu: Obu, origin: float) -> None:
        max_speed = 5 * train.packets()[0].V_MAXTRAIN
        self.stm = Pzb90(setup.train_type, max_speed=max_speed, mvb=setup.mvb)
        obu.fit(setup.ntc, self.stm)
        self.trace: list[tuple[float, float]] = []  # time and supervised speed
        self._reaction = setup.vigilance_after
        self._magnets = deque(each for each in setup.magnets if each.at >= origin)
        self._noticed = INFINITY
        self.read_magnets(origin)

    @property
    def next_magnet(self) -> float:
        return self._magnets[0].at if self._magnets else INFINITY

    def read_magnets(self, front: float) -> bool:
        """Whether the train has reached any."""
        reached = self.next_magnet <= front + _TOUCH
        while self.next_magnet <= front + _TOUCH:
            self.stm.pass_magnet(self._magnets.popleft().frequency)
        return reached

    def quiet_share(self, seconds: float, odometer: float, speed: float) -> float:
        """Of a step that ends there: the part before the PZB next changes anything."""
        now = self.stm._unit.at.time
        change = self.stm.next_change(now + seconds, odometer, max(speed, 0))
        return (change - now) / seconds if change < INFINITY else 1

    def limits(self) -> list[tuple[float, float, float]]:
        """The driver slows down for the next 500 Hz magnet, as for the signal that it guards."""
        speed = self.stm._approach_speed()
        ahead = (each.at for each in self._magnets if each.frequency == 500)
        return [(next(ahead, INFINITY), INFINITY, speed)] if speed < INFINITY else []

    def vigilance_delay(self) -> float | None:
        """After which the driver presses the button. It is given once for each call for it."""
        due, noticed = self.stm._unit.vigilance_due, self._noticed
        self._noticed = due
        return self._reaction if due != noticed and due + self._reaction < INFINITY else None

    def record(self, time: float) -> None:
        """Infinity marks where a stretch under PZB ends."""
        speed = self.stm.supervised_speed
        if speed < INFINITY or (self.trace and self.trace[-1][1] < INFINITY):
            self.trace.append((time, speed))
