"""The `pzb` of a scenario: the equipment, the track magnets, and how the driver deals with them."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from etcs_codec.codec.reading import attempt
from etcs_codec.ntc.pzb.figures import TRAIN_TYPES
from etcs_codec.ntc.pzb.module import FREQUENCIES, Pzb90
from etcs_codec.schema.errors import EncodeError
from etcs_codec.schema.node import Packet
from etcs_codec.session.line import Line
from etcs_codec.session.notation import parse_level
from etcs_codec.session.obu.unit import Obu
from etcs_codec.session.scenario.layout import MAX_OBJECTS, place
from etcs_codec.session.scenario.script import Cue, reaction_time
from etcs_codec.session.scenario.sections import Section, one_of, section, truth, whole
from etcs_codec.session.train import Train
from etcs_codec.supervision.terms import INFINITY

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


def read_pzb(given: Section, line: Line, levels: Iterable[int | None]) -> PzbSetup:
    """`levels` are the values of NID_NTC that the rest of the scenario names."""
    magnets = given.each("magnets", section(partial(_magnet, end=line.end)))
    if len(magnets) > MAX_OBJECTS:
        raise EncodeError(f"expected at most {MAX_OBJECTS:,}", "magnets")
    setup = PzbSetup(
        given.take("ntc", whole(0, 254), 9),
        given.take("type", one_of({each: each for each in TRAIN_TYPES}), "O"),
        given.take("mvb", truth, False),
        given.take("vigilance_after", reaction_time, 1),
        sorted(magnets),
    )
    given.close()
    if setup.ntc not in levels:
        raise EncodeError(
            f"the PZB serves level NTC {setup.ntc}, which the scenario never names; give the "
            "number of its level, or list this one in train.data.NID_NTC",
            "ntc",
        )
    return setup


def named_levels(
    line: Line, train: Train, new_obu: Callable[[], Obu], cues: list[Cue]
) -> Iterator[int | None]:
    """The NID_NTC of each. The telegrams come last, as they have to be decoded."""
    yield parse_level(new_obu().level).ntc
    yield from train.packets()[0].NID_NTC
    yield from (level.ntc for transition in line.transitions for level in transition.levels)
    for name, value in (action for cue in cues for action in cue.actions):
        if name == "driver" and value.startswith("level"):
            yield parse_level(value).ntc
        elif name == "send":
            yield from _ordered_levels(value[1].packets)
    for centre in line.centres.values():
        yield from _ordered_levels(centre.parameters)
    for _, data in (balise for group in line.groups for balise in group.balises):
        if telegram := attempt(data, "balise", None):
            yield from _ordered_levels(telegram.packets)


def _ordered_levels(packets: Iterable[Packet]) -> Iterator[int | None]:
    for packet in packets:
        yield from (vars(each).get("NID_NTC") for each in vars(packet).get("levels", ()))


def _magnet(given: Section, end: float) -> Magnet:
    frequency = one_of({f"{each} Hz": each for each in FREQUENCIES})
    magnet = Magnet(given.take("at", place), given.take("frequency", frequency))
    if magnet.at > end:
        raise EncodeError(f"lies beyond the line, which ends at {end:,.10g} m; set line.end", "at")
    return magnet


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
        now = self.stm.now
        change = self.stm.next_change(now + seconds, odometer, max(speed, 0))
        return (change - now) / seconds if change < INFINITY else 1

    def limits(self) -> list[tuple[float, float, float]]:
        """The driver slows down for the next 500 Hz magnet, as for the signal that it guards."""
        speed = self.stm.approach_speed
        ahead = (each.at for each in self._magnets if each.frequency == 500)
        return [(next(ahead, INFINITY), INFINITY, speed)] if speed < INFINITY else []

    def vigilance_delay(self) -> float | None:
        """After which the driver presses the button. It is given once for each call for it."""
        due, noticed = self.stm.vigilance_due, self._noticed
        self._noticed = due
        return self._reaction if due != noticed and due + self._reaction < INFINITY else None

    def record(self, time: float) -> None:
        """Infinity marks where a stretch under PZB ends."""
        speed = self.stm.supervised_speed
        if speed < INFINITY or (self.trace and self.trace[-1][1] < INFINITY):
            self.trace.append((time, speed))
