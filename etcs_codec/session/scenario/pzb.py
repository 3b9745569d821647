"""The `pzb` of a scenario: the equipment, the track magnets, and how the driver deals with them."""

from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass

from etcs_codec.codec.reading import attempt
from etcs_codec.errors import EtcsError
from etcs_codec.ntc.lzb.inputs import Guidance, LzbFigures
from etcs_codec.ntc.lzb.module import Lzb
from etcs_codec.ntc.pzb.figures import TRAIN_TYPES
from etcs_codec.ntc.pzb.module import FREQUENCIES, Pzb90
from etcs_codec.ntc.pzb.trackside import MAIN_SIGNALS, Kind, Magnet, PzbSignal, Reason, Trackside
from etcs_codec.schema.errors import EncodeError
from etcs_codec.schema.node import Packet
from etcs_codec.session.line import TOUCH, Line, Signal
from etcs_codec.session.notation import parse_level, parse_quantity
from etcs_codec.session.obu.unit import Obu
from etcs_codec.session.scenario.layout import AT, MAX_OBJECTS, length
from etcs_codec.session.scenario.script import Cue, reaction_time
from etcs_codec.session.scenario.sections import (
    Section,
    each,
    form,
    key,
    offering,
    one_of,
    text,
    truth,
    whole,
    word_of,
)
from etcs_codec.session.train import Train
from etcs_codec.supervision.terms import INFINITY
from etcs_codec.text import shown, suggestion


@dataclass(frozen=True)
class PzbSetup:
    ntc: int
    train_type: str
    mvb: bool
    vigilance_after: float
    trackside: Trackside
    announced: dict[str, str]  # the next main signal, by each signal that announces it
    lzb: LzbFigures | None


def _signal(value: object, line: Line) -> str:
    if (name := text(value)) not in line.signal_named:
        hint = suggestion(name, line.signal_named)
        raise EtcsError(f"the line has no signal {shown(name)}{hint}")
    return name


@form(
    at=AT,
    frequency=key(one_of({f"{hertz} Hz": hertz for hertz in FREQUENCIES}), "Its frequency"),
    signal=key(_signal, "The signal whose aspect it follows", None),
    reason=each(one_of({why.value: why for why in Reason}), "Why it departs from the usual"),
    always_active=key(truth, "Whether it ignores that aspect", False),
)
def _magnet(given: Section, line: Line) -> Magnet:
    magnet = Magnet(given["at"], given["frequency"])
    if name := given.read("signal", line):
        reasons = tuple(given["reason"])
        magnet = magnet._replace(signal=name, always_active=given["always_active"], reasons=reasons)
    if magnet.at > (end := line.end):
        raise EncodeError(f"lies beyond the line, which ends at {end:,.10g} m; set line.end", "at")
    return magnet


@form(
    magnets=each(_magnet, "Track magnets"),
    ntc=key(whole(0, 254), "The NID_NTC that it serves", 9),
    type=key(word_of(TRAIN_TYPES), "The train type", "O"),
    mvb=key(truth, "Whether the vehicle has an MVB bus", False),
    vigilance_after=key(
        offering(reaction_time, "1 s", "never"), "How long the driver takes to press the button", 1
    ),
    tolerance=key(length, "Of a 1000 Hz or 2000 Hz magnet, from its signal", 0, "0 m"),
    spacing=key(length, "The least between 1000 Hz magnets", 0, "0 m"),
)
def read_pzb(
    given: Section, line: Line, levels: Iterable[int | None], lzb: LzbFigures | None
) -> PzbSetup:
    """`levels` are the values of NID_NTC that the rest of the scenario names."""
    magnets = sorted(given.read("magnets", line), key=lambda magnet: magnet[:2])
    if len(magnets) > MAX_OBJECTS:
        raise EncodeError(f"expected at most {MAX_OBJECTS:,}", "magnets")
    ntc, train_type, mvb = given["ntc"], given["type"], given["mvb"]
    vigilance_after = given["vigilance_after"]
    trackside = Trackside(_signals(line, magnets), magnets, given["tolerance"], given["spacing"])
    given.close()
    if ntc not in levels:
        raise EncodeError(
            f"the PZB serves level NTC {ntc}, which the scenario never names; give the "
            "number of its level, or list this one in train.data.NID_NTC",
            "ntc",
        )
    return PzbSetup(ntc, train_type, mvb, vigilance_after, trackside, _announced(line), lzb)


def named_levels(
    line: Line, train: Train, new_obu: Callable[[], Obu], cues: list[Cue]
) -> Iterator[int | None]:
    """The NID_NTC of each."""
    yield parse_level(new_obu().level).ntc
    yield from train.packets()[0].NID_NTC
    yield from (level.ntc for transition in line.transitions for level in transition.levels)
    yield from unplanned_levels(line, cues)


def unplanned_levels(line: Line, cues: list[Cue]) -> Iterator[int | None]:
    """Those that a driver or a packet brings. Telegrams come last, as they have to be decoded."""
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


def _signals(line: Line, magnets: list[Magnet]) -> list[PzbSignal]:
    """A signal that has magnets and no kind is a main signal."""
    tied = {magnet.signal for magnet in magnets}
    plain = [
        PzbSignal(each.name, each.at, Kind.MAIN, each.clear, danger_point=each.danger_point or None)
        for each in line.signal_named.values()
        if isinstance(each, Signal) and each.name in tied
    ]
    return sorted([*line.pzb_signals, *plain], key=lambda signal: signal.at)


def _announced(line: Line) -> dict[str, str]:
    mains = sorted(
        (each.at, each.name)
        for each in line.signal_named.values()
        if isinstance(each, Signal) or each.kind in MAIN_SIGNALS
    )
    return {
        each.name: mains[index][1]
        for each in line.pzb_signals
        if each.announces
        and (index := bisect_right(mains, each.at, key=lambda main: main[0])) < len(mains)
    }


def _equipment(setup: PzbSetup, train: Train) -> Pzb90:
    max_speed = 5 * train.packets()[0].V_MAXTRAIN
    if setup.lzb is None:
        return Pzb90(setup.train_type, max_speed=max_speed, mvb=setup.mvb)
    stated = train.brakes.get("percentage")
    percentage = None if stated is None else parse_quantity(stated, {"%": 1})
    return Lzb(
        setup.lzb, setup.train_type, max_speed=max_speed, mvb=setup.mvb, brake_percentage=percentage
    )


class PzbRun:
    """The PZB of a train that starts at `origin`, and the magnets that are still ahead of it.

    `at_stop` holds the names of the signals at stop, as they change during the run.
    """

    def __init__(
        self, setup: PzbSetup, train: Train, obu: Obu, origin: float, at_stop: Container[str | None]
    ) -> None:
        self.stm = _equipment(setup, train)
        self._at_stop, self._announced = at_stop, setup.announced
        self._signals = {each.name: each for each in setup.trackside.signals}
        obu.fit(setup.ntc, self.stm)
        self.trace: list[tuple[float, float]] = []  # time and supervised speed
        self._reaction = setup.vigilance_after
        self._magnets = deque(each for each in setup.trackside.magnets if each.at >= origin)
        self._noticed = INFINITY
        self.read_magnets(origin)

    @property
    def next_magnet(self) -> float:
        return self._magnets[0].at if self._magnets else INFINITY

    def read_magnets(self, front: float) -> bool:
        """Whether the train has reached any."""
        reached = self.next_magnet <= front + TOUCH
        while self.next_magnet <= front + TOUCH:
            if self._is_active(magnet := self._magnets.popleft()):
                self.stm.pass_magnet(magnet.frequency)
        return reached

    def act_on_lzb(self, action: Guidance | str) -> None:
        assert isinstance(self.stm, Lzb)
        if isinstance(action, Guidance):
            self.stm.guide(action)
        else:
            self.stm.act_on_lzb(action)

    def _is_active(self, magnet: Magnet) -> bool:
        if magnet.signal is None or magnet.always_active:
            return True
        signal, at_stop = self._signals[magnet.signal], magnet.signal in self._at_stop
        if magnet.frequency == 1000 and signal.announces:
            if at_stop:  # a main signal then works its 2000 Hz magnet instead
                return not signal.distant_function
            return self._announced.get(signal.name) in self._at_stop
        is_for_entry = magnet.frequency == 500 and signal.short_entry and magnet.at > signal.at
        return at_stop or bool(is_for_entry)

    def quiet_share(self, seconds: float, odometer: float, speed: float) -> float:
        """Of a step that ends there: the part before the PZB next changes anything."""
        now = self.stm.now
        change = self.stm.next_change(now + seconds, odometer, max(speed, 0))
        return (change - now) / seconds if change < INFINITY else 1

    def limits(self) -> list[tuple[float, float, float]]:
        """The driver slows down for the next 500 Hz magnet, as for the signal that it guards."""
        speed = self.stm.approach_speed
        ahead = (
            each.at for each in self._magnets if each.frequency == 500 and self._is_active(each)
        )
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
