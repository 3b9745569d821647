"""The incidents of some records together with the limits along the way, for drawing."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from math import ceil
from typing import NamedTuple

from etcs_codec.analysis.incidents.bearings import Fix
from etcs_codec.analysis.incidents.finder import Finder
from etcs_codec.analysis.incidents.incident import Incident, Kind
from etcs_codec.analysis.incidents.limits import Limits, under_ceiling
from etcs_codec.analysis.incidents.situation import Situation
from etcs_codec.capture.checking import Pending
from etcs_codec.capture.record import Record
from etcs_codec.supervision.braking.targets import Motion
from etcs_codec.supervision.terms import INFINITY, Mode

_TRIP = Mode.TR
_CLEAR = 1.0  # metres before the next step, which no rounding of a place can bridge
_SPACING, _MOST_SAMPLES = 20.0, 30  # metres, and how many between two positions

Speeds = tuple[float, float] | None  # the permitted one, and that of intervention


@dataclass(slots=True)
class LimitSample:
    """The limits at a `share` of the way between two records. None ends a piece of the curve."""

    start: Record
    end: Record
    share: float
    speeds: Speeds


class _Level(NamedTuple):
    """A piece of line under one ceiling, along which the `last` sample only has to move on."""

    limits: Limits
    start: float
    end: float
    last: LimitSample


class Review:
    """Of records that are not `whole`, as after a filter, or are samples, only the trips count."""

    def __init__(self, records: Iterable[Pending], whole: bool) -> None:
        """Each record comes with its findings, or with None if it has not been checked."""
        self.limits: dict[int | None, list[LimitSample]] = defaultdict(list)  # by train
        self._level: _Level | None = None
        finder = Finder(self._sample if whole else None)
        cases = [*finder.take(sorted(records, key=lambda each: each[0].source))]
        cases += finder.finish()
        self.is_conclusive = whole and finder.has_seen_a_run
        self.incidents: list[Incident] = [
            each.incident() for each in cases if self.is_conclusive or each.kind == Kind.TRIP
        ]

    def _sample(self, now: Situation) -> None:
        before, fix, limits = now.before, now.fix, now.told.limits()
        if before is None or fix is None:
            return
        is_lost = before.front is None or fix.front is None or before.position.mode == _TRIP
        if self._level and not (is_lost or now.told.is_in_doubt):
            held, start, end, last = self._level
            is_within = start <= before.least <= fix.least <= fix.most < end and before.most < end
            if is_within and held is limits:
                last.start, last.end = before.record, fix.record
                return
        self._level, samples = None, self.limits[now.train]
        spans = fix.most - fix.least + before.most - before.least
        if is_lost or spans == INFINITY or limits is None or not limits.is_known:
            if samples and samples[-1].speeds:
                samples.append(LimitSample(before.record, fix.record, 0, None))
            return
        assert before.front is not None and fix.front is not None
        last = LimitSample(before.record, fix.record, 1, _speeds(now, limits, before, fix, 1))
        is_flat = len(samples) > 1 and samples[-1].speeds == last.speeds
        if not (is_flat and (step_at := limits.next_step(before.least)) > fix.most):
            count = min(ceil(abs(fix.front - before.front) / _SPACING), _MOST_SAMPLES) or 1
            for step in range(count):
                speeds = _speeds(now, limits, before, fix, step / count)
                samples.append(LimitSample(before.record, fix.record, step / count, speeds))
        elif samples[-2].speeds == last.speeds:
            samples.pop()
            is_clear = before.least <= fix.least <= fix.most < step_at - _CLEAR
            if is_clear and last.speeds and not limits.train.supervisor:
                self._level = _Level(limits, before.least, step_at - _CLEAR, last)
        samples.append(last)


def _speeds(now: Situation, limits: Limits, start: Fix, end: Fix, share: float) -> Speeds:
    least = start.least + share * (end.least - start.least)
    most = start.most + share * (end.most - start.most)
    if limits.train.supervisor:
        speed, front = start.position.speed or 0, start.front or 0
        speed += share * ((end.position.speed or 0) - speed)
        front += share * ((end.front or 0) - front)
        speeds = _rounded(*limits.at(Motion(speed, least, front, most)))
    else:
        speeds = _of_ceiling(limits.lowest(least, most))
    return None if now.told.is_in_doubt else speeds


def _rounded(permitted: float, intervention: float) -> Speeds:
    return None if permitted == INFINITY else (round(permitted, 1), round(intervention, 1))


@lru_cache(maxsize=256, typed=True)
def _of_ceiling(ceiling: float) -> Speeds:
    return _rounded(*under_ceiling(ceiling))
