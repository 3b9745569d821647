"""The check of a line's track magnets. Each figure stands in the text of its rule."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import inf
from operator import attrgetter
from typing import NamedTuple

from etcs_codec.codec.validation.finding import Finding
from etcs_codec.codec.validation.rule import Rule
from etcs_codec.ntc.pzb import placement_rules as rules
from etcs_codec.ntc.pzb.trackside import Kind, Magnet, PzbSignal, Reason, ShortEntry, Trackside

Breach = tuple[Rule, str]


class Equipment(NamedTuple):
    """Frequencies. One that is `barred` is allowed all the same with the reason `unless`."""

    needed: tuple[int, ...] = ()
    allowed: tuple[int, ...] = ()
    barred: tuple[int, ...] = ()
    unless: Reason | None = None
    always_active: bool = False


_EQUIPMENT = {
    Kind.MAIN: Equipment((2000,), (500,)),
    Kind.BLOCK: Equipment((2000,), (500,)),
    Kind.SHUNT: Equipment((2000,), (500,)),
    Kind.YARD_SHUNT: Equipment(barred=(500,)),
    Kind.COVERING: Equipment(barred=(500, 2000)),
    Kind.DISTANT: Equipment((1000,)),
    Kind.REPEATER: Equipment(barred=(1000,), unless=Reason.INA),
    Kind.CROSSING: Equipment((1000,)),
    Kind.CROSSING_REPEATER: Equipment(barred=(1000,), unless=Reason.FURTHER_CROSSING),
    Kind.SPEED_CHECK: Equipment(allowed=(1000, 2000)),
    Kind.NE_1_ENTRY: Equipment((500, 2000), always_active=True),
    Kind.NE_1_BLOCK: Equipment((2000,), always_active=True),
    Kind.NE_1_BRANCH: Equipment(),
    Kind.NE_2: Equipment((1000,), always_active=True),
    Kind.DEPOT_EXIT: Equipment((2000,), always_active=True),
}
_GUARDED = (Kind.MAIN, Kind.BLOCK, Kind.SHUNT)  # by a 500 Hz magnet at the usual distance
_EXPLAINED = {Reason.RECORDED, Reason.INA}
_LOCAL = {Reason.LOCAL, *_EXPLAINED}


def check_placement(trackside: Trackside) -> Iterator[tuple[float, Finding]]:
    """Each finding with its place on the line. Its `path` names the signal or the magnet."""
    tied, places = defaultdict(list), defaultdict(list)
    for magnet in trackside.magnets:
        tied[magnet.signal].append(magnet)
        places[magnet.frequency].append(magnet)
    blocks = [each for each in trackside.signals if each.kind is Kind.BLOCK]
    next_block = {each.name: after.at for each, after in pairwise(blocks)}
    for signal in trackside.signals:
        site = _Site(signal, tied[signal.name], places, next_block.get(signal.name, inf))
        for rule, text in site.breaches(trackside.tolerance):
            yield signal.at, rule.finding(text, path=f"signal {signal.name}")
    for first, second in pairwise(places[1000]):
        if (gap := _between(first.at, second.at)) < trackside.spacing:
            text = f"is {gap:g} m behind another, and {trackside.spacing:g} m are needed"
            yield second.at, rules.TOO_CLOSE.finding(text, path="1000 Hz magnet")


def _between(start: float, end: float) -> float:
    """To the millimetre, lest a place in kilometres miss a limit by its last bit."""
    return round(end - start, 3)


class _Site:
    """A signal with its `own` magnets, among `every` magnet of the line by frequency."""

    def __init__(
        self, signal: PzbSignal, own: list[Magnet], every: dict[int, list[Magnet]], block: float
    ) -> None:
        self.signal, self.own, self.every = signal, own, every
        self.before = [each for each in own if each.frequency == 500 and each.at <= signal.at]
        self.behind = [each for each in own if each.frequency == 500 and each.at > signal.at]
        self.is_hard_to_see = signal.sight is not None and signal.sight < 100
        self.rear = _between(signal.at, block + 10 - signal.longest_train)

    def breaches(self, tolerance: float) -> Iterator[Breach]:
        signal = self.signal
        yield from self._equipment(tolerance)
        if signal.kind in (*_GUARDED, Kind.NE_1_ENTRY):
            yield from self._protection()
        if signal.kind in _GUARDED:
            yield from self._distance()
        if signal.kind is Kind.BLOCK:
            yield from self._block()
        if signal.kind is Kind.NE_1_ENTRY:
            yield from self._ne_1()
        if signal.short_entry:
            yield from self._short_entry(signal.short_entry)
        if self.is_hard_to_see and not self.before:
            yield rules.SIGHT, f"is visible for {signal.sight:g} m, and has no 500 Hz magnet"
        if signal.obstacle_detection and not self.behind:
            yield rules.CROSSING, "has no 500 Hz magnet behind it"

    def _equipment(self, tolerance: float) -> Iterator[Breach]:
        signal, usual = self.signal, _EQUIPMENT[self.signal.kind]
        has = {each.frequency for each in self.own if each not in self.behind}
        for frequency in sorted(set(usual.needed) - has):
            yield rules.MISSING, f"has no {frequency} Hz magnet"
        if signal.kind is Kind.SPEED_CHECK and not has & set(usual.allowed):
            yield rules.MISSING, "has no 1000 Hz or 2000 Hz magnet"
        if signal.distant_function and 1000 not in has:
            yield rules.UNUSUAL, "has a distant function, and no 1000 Hz magnet"
        expected = {*usual.needed, *usual.allowed, *[1000] * signal.distant_function}
        for magnet in self.own:
            name = f"its {magnet.frequency} Hz magnet"
            if magnet.frequency in usual.barred:
                if usual.unless not in magnet.reasons:
                    way = f' without the reason "{usual.unless.value}"' if usual.unless else ""
                    yield rules.FORBIDDEN, f"may not have {name}{way}"
            elif magnet in self.behind:
                if not (signal.short_entry or signal.obstacle_detection):
                    yield rules.UNUSUAL, f"no rule asks for {name} behind it"
            elif magnet.frequency not in expected:
                yield rules.UNUSUAL, f"no rule asks for {name}"
            if usual.always_active and not magnet.always_active:
                yield rules.SWITCHED, f"{name} is not always active"
            if magnet.frequency != 500 and (off := abs(_between(signal.at, magnet.at))) > tolerance:
                yield (
                    rules.OFF_SIGNAL,
                    f"{name} is {off:g} m away; the tolerance is {tolerance:g} m",
                )

    def _lacking(self, start: float) -> float:
        """Of the protection length, if it counts from `start`."""
        signal = self.signal
        if signal.protection is None or signal.danger_point is None:
            return 0
        return max(_between(signal.at + signal.danger_point, start + signal.protection.required), 0)

    def _protection(self) -> Iterator[Breach]:
        signal, protection = self.signal, self.signal.protection
        if protection is None or signal.danger_point is None:
            if protection or signal.kind is not Kind.BLOCK:  # there it is the exception
                yield rules.UNCHECKED, f"has no {'danger_point' if protection else 'protection'}"
        elif lacking := self._lacking(self.before[0].at if self.before else signal.at):
            start = "its 500 Hz magnet" if self.before else "the signal, which has no 500 Hz magnet"
            text = f"lacks {lacking:g} m of the protection length of {protection.required:g} m"
            yield rules.UNPROTECTED, f"{text}, counted from {start}"
        has_overlap = signal.kind in (Kind.MAIN, Kind.SHUNT)
        if has_overlap and signal.danger_point is not None and signal.danger_point < 50:
            yield rules.SHORT_OVERLAP, f"has an overlap of {signal.danger_point:g} m"

    def _distance(self) -> Iterator[Breach]:
        main = self._place_of(2000)
        for magnet in self.before:
            least, most = 250 if self.is_hard_to_see else 260, 260
            if _EXPLAINED & set(magnet.reasons):
                least, most = 150, 300
            elif Reason.LOCAL in magnet.reasons:
                most = 275
            if not least <= (distance := _between(magnet.at, main)) <= most:
                span = f"{least} to " * (least < most) + f"{most} m"
                yield rules.DISTANCE, f"its 500 Hz magnet lies {distance:g} m ahead, not {span}"

    def _block(self) -> Iterator[Breach]:
        if self.rear < 200 and not self.before:
            yield rules.BLOCK_REAR, f"a train's rear may stand {self.rear:g} m behind it"
        is_needed = self.rear < 200 or self.is_hard_to_see or self._lacking(self.signal.at)
        for magnet in self.before:
            if not (is_needed or {Reason.CONFUSION, Reason.INA} & set(magnet.reasons)):
                yield rules.FORBIDDEN, "is a block signal, and has no reason for its 500 Hz magnet"

    def _ne_1(self) -> Iterator[Breach]:
        signal = self.signal
        is_ample = signal.protection and not self._lacking(signal.at - 250)
        most = 250 if is_ample else 300
        for magnet in self.before:
            if not 250 <= (distance := _between(magnet.at, signal.at)) <= most:
                span = "250 m" if is_ample else "250 to 300 m"
                yield (
                    rules.NE_1_DISTANCE,
                    f"its 500 Hz magnet lies {distance:g} m ahead, not {span}",
                )
            if signal.moved and distance < 300:
                yield rules.NE_1_MOVED, "is moved, though its 500 Hz magnet could lie further ahead"
        if signal.moved > 150:
            yield rules.NE_1_MOVED, f"is moved by {signal.moved:g} m"

    def _short_entry(self, entry: ShortEntry) -> Iterator[Breach]:
        if not self.behind:
            yield rules.SHORT_ENTRY, "has no 500 Hz magnet behind it"
        for magnet in self.behind:
            behind, left = _between(self.signal.at, magnet.at), _between(magnet.at, entry.target)
            if entry.stepped or not 6 <= behind <= 9:
                if 330 <= left <= (400 if _LOCAL & set(magnet.reasons) else 330):
                    yield from self._last_distant(magnet)
                else:
                    text = f"its 500 Hz magnet lies {behind:g} m behind it"
                    yield rules.SHORT_ENTRY, f"{text}, and {left:g} m before the target"
            gap = 150 if entry.zs_3 is None else abs(_between(magnet.at, entry.zs_3))
            if left == 330 and gap != 150:
                yield rules.ZS_3, f"its 500 Hz magnet lies {gap:g} m from Zs 3"
            if Reason.APPROVED not in magnet.reasons:
                yield from self._spacing(magnet)

    def _spacing(self, magnet: Magnet) -> Iterator[Breach]:
        near = self.every[500]
        index = bisect_left(near, magnet.at, key=attrgetter("at"))
        others = (each for each in near[max(index - 1, 0) : index + 2] if each is not magnet)
        gap = min((abs(_between(magnet.at, each.at)) for each in others), default=inf)
        if gap < 260:
            yield rules.ENTRY_SPACING, f"its 500 Hz magnet lies {gap:g} m from another"

    def _last_distant(self, near: Magnet) -> Iterator[Breach]:
        distant, own = self.every[1000], self._place_of(1000)
        if index := bisect_left(distant, min(own, self.signal.at), key=attrgetter("at")):
            last, has_own = distant[index - 1].at, any(each.frequency == 1000 for each in self.own)
            gap = _between(last, near.at)
            if gap <= 1260 and not (has_own and _between(last, own) < 700):
                yield rules.ENTRY_DISTANT, f"its 500 Hz magnet lies {gap:g} m behind a 1000 Hz one"

    def _place_of(self, frequency: int) -> float:
        """Of its magnet, or else its own."""
        return next((each.at for each in self.own if each.frequency == frequency), self.signal.at)
