"""The speed chart of one train, over distance and over time."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise
from typing import Any

from etcs_codec.capture.contents import carried
from etcs_codec.capture.record import Record
from etcs_codec.language.variables import T_TRAIN
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN
from etcs_codec.report.fixes import Fix, read_fix
from etcs_codec.report.line import Line
from etcs_codec.report.rows import Rows
from etcs_codec.report.shapes import Overlay, Shape, seconds
from etcs_codec.report.stretch import CONDITIONAL_STOP, UNCONDITIONAL_STOP, stop_name
from etcs_codec.supervision.terms import identity, label

LOST = "lost on the way"  # as a replay notes it
_BRAKES = {3: "Emergency brake", 4: "Service brake"}  # by JRU message
_STM = 14
_STOPS = (CONDITIONAL_STOP, UNCONDITIONAL_STOP)
_BREAKS = 0.04  # the share of the axis that all breaks between stretches take up together
_LEAST_FIXES = 3  # in the mean stretch, for distance to be the axis that is shown first

Axis = Callable[[Fix], float | None]
Point = tuple[float, float, int | None, bool]  # x, speed, record, and whether it joins the last


class Journey:
    """`indices` are those of the train's records."""

    def __init__(self, records: Sequence[Record], indices: Sequence[int], rows: Rows) -> None:
        self._rows, self._line = rows, Line()
        self._fixes: list[Fix] = []
        self._marks: list[
            tuple[str, int | None, Shape]
        ] = []  # in time, each with its kind and Q_DIR
        self._brakes: dict[int, str | None] = {}  # the command from each record on
        self._commanded: set[int] = set()
        self._group: int | None = None
        times = (records[index].time for index in indices)
        first = next((time for time in times if time is not None), None)
        self._clock = "stamp" if first is None else "date" if isinstance(first, datetime) else "run"
        for index in indices:
            self._read(records[index], index)

    def _read(self, record: Record, index: int) -> None:
        message = record.message
        if message is None or message.kind == "handover":
            return
        time = self._time(record)
        if fix := read_fix(message, index, time):
            self._fixes.append(fix)
            self._line.locate(fix)
        inner = carried(message)
        if inner and inner.direction == TRACK_TO_TRAIN and LOST not in record.notes:
            self._line.describe(inner, index, time)
            if inner.kind == "balise":
                self._passed(identity(inner.NID_C, inner.NID_BG), index, time)
            elif inner.kind == "radio" and inner.NID_MESSAGE in _STOPS:
                self._mark("stops", stop_name(inner), index, time, vars(inner).get("Q_DIR"))
            for packet in inner.packets:
                if packet.NID_PACKET in (12, 15):
                    self._mark("ends", "Movement authority", index, time, packet.Q_DIR)
        elif fix and fix.group is not None and message.kind == "radio":
            self._passed(fix.group, index, time)
        if message.kind == "jru" and message.NID_MESSAGE == _STM:
            self._mark("events", message.title, index, time)
        if message.kind == "jru" and message.NID_MESSAGE in _BRAKES:
            change = (
                self._commanded.add if message.M_BRAKE_COMMAND_STATE else self._commanded.discard
            )
            change(message.NID_MESSAGE)
            self._brakes[index] = _BRAKES[min(self._commanded)] if self._commanded else None

    def _time(self, record: Record) -> float | None:
        if self._clock != "stamp":
            fits = isinstance(record.time, datetime) == (self._clock == "date")
            return seconds(record.time) if fits and record.time is not None else None
        inner = record.message and carried(record.message)
        stamp: int | None = vars(inner).get("T_TRAIN") if inner else None
        return None if stamp is None or stamp in T_TRAIN.meaning.names else stamp / 100

    def _passed(self, group: int, index: int, time: float | None) -> None:
        if group != self._group and time is not None:
            self._group = group
            self._mark("groups", label(group), index, time)

    def _mark(
        self, kind: str, name: str, index: int, time: float | None, direction: int | None = None
    ) -> None:
        if time is not None:
            self._marks.append((kind, direction, Shape(time, time, name, index)))

    def chart(self, overlay: Overlay | None = None) -> dict[str, Any]:
        """The views that have anything to show, the better one first."""
        views = [self._over_distance(overlay), self._over_time(overlay)]
        placed = sum(fix.place is not None for fix in self._fixes)
        if placed < max(_LEAST_FIXES * len(self._line.stretches), len(self._fixes) / 2):
            views.reverse()
        return {
            "clock": self._clock,
            "curveName": overlay and overlay.curve_name,
            "views": [view for view in views if view["points"] or view["curve"]],
        }

    def _over_time(self, overlay: Overlay | None) -> dict[str, Any]:
        view = self._view("time", lambda fix: fix.time, lambda time: time, overlay)
        marks: dict[str, list[Shape]] = {"groups": [], "ends": [], "stops": [], "events": []}
        for kind, direction, shape in self._marks:
            if (shape.record, direction) not in self._line.opposed:
                marks[kind].append(shape)
        return view | marks

    def _over_distance(self, overlay: Overlay | None) -> dict[str, Any]:
        """The stretches side by side. Each has its own zero, since the breaks have no length."""
        stretches = self._line.stretches
        contents = [stretch.shapes() for stretch in stretches]
        ends = [stretch.end for stretch in stretches]
        length = sum(end - each.least for each, end in zip(stretches, ends, strict=True))
        width = max(length, 100) * _BREAKS / max(len(stretches) - 1, 1)
        drawn: dict[str, list[Any]] = {"stretches": [], "stops": [], "events": []}
        zeros, start = [], 0.0
        for stretch, shapes, end in zip(stretches, contents, ends, strict=True):
            zeros.append(zero := start - stretch.least)
            drawn["stretches"].append((start, zero + end, zero, stretch.cause))
            for kind, members in shapes.items():
                drawn.setdefault(kind, []).extend(_moved(members, stretch.least, end, zero))
            start = zero + end + width

        def place(fix: Fix) -> float | None:
            return None if fix.place is None else round(zeros[fix.stretch] + fix.place, 1)

        place_at = _interpolation(self._fixes, place)
        unplaced = self._line.unplaced
        for kind, direction, shape in self._marks:
            if kind in ("events", "stops") and direction is None:  # these name no place
                if (x := place_at(shape.start)) is not None:
                    drawn[kind].append(replace(shape, start=x, end=x))
                else:
                    unplaced += kind == "stops"
        return self._view("distance", place, place_at, overlay) | drawn | {"unplaced": unplaced}

    def _view(
        self, name: str, axis: Axis, at: Callable[[float], float | None], overlay: Overlay | None
    ) -> dict[str, Any]:
        points: list[Point] = []
        bands: dict[str, list[Shape]] = {"Level": [], "Mode": [], "Brake": []}
        last, brake, was_drawn = None, None, False
        for fix in self._fixes:
            brake = self._brakes.get(fix.record, brake)
            if (x := axis(fix)) is None:
                last = None
                continue
            joins = last is not None and fix.follows(last)
            joins = joins and (name == "time" or (last is not None and last.stretch == fix.stretch))
            if fix.speed is not None:
                points.append((x, fix.speed, fix.record, joins and was_drawn))
            states = (*self._rows.state(fix.record), brake)
            for band, state in zip(bands.values(), states, strict=True):
                _extend(band, x, state, fix.record, joins)
            last, was_drawn = fix, fix.speed is not None
        curve: list[Point] = []
        if overlay:
            times = [fix.time for fix in self._fixes if fix.time is not None]
            for title, changes in overlay.bands.items():
                timed = [(seconds(time), state) for time, state in changes]
                bands[title] = _added_band(timed, times, at)
            was_drawn = False
            for time, speed in overlay.curve:
                x = at(seconds(time))
                if x is not None and speed is not None:
                    curve.append((x, speed, None, was_drawn))
                was_drawn = x is not None and speed is not None
        shown = {title: [each for each in band if each.label] for title, band in bands.items()}
        kept = [(title, band) for title, band in shown.items() if band]
        return {"axis": name, "points": points, "bands": kept, "curve": curve}


def _extend(
    band: list[Shape], x: float, state: str | None, record: int | None, joins: bool
) -> None:
    """A state lasts until another is reported, but not across a gap."""
    if joins:
        band[-1].end = max(band[-1].end, x)
    if not joins or band[-1].label != (state or ""):
        band.append(Shape(x, x, state or "", record))


def _added_band(
    changes: list[tuple[float, str | None]], times: list[float], at: Callable[[float], float | None]
) -> list[Shape]:
    band: list[Shape] = []
    states, state, joins = dict(changes), None, False
    for time in sorted({*states, *times}):
        state, x = states.get(time, state), at(time)
        if x is not None:
            _extend(band, x, state, None, joins)
        joins = x is not None
    return band


def _moved(shapes: list[Shape], least: float, most: float, zero: float) -> Iterable[Shape]:
    for shape in shapes:
        start, end = max(shape.start, least), min(shape.end, most)
        if start <= end:
            yield replace(shape, start=round(zero + start, 1), end=round(zero + end, 1))


def _interpolation(fixes: list[Fix], axis: Axis) -> Callable[[float], float | None]:
    """From a time to a place, at a fix or between two that join."""
    known = [(fix, fix.time, x) for fix in fixes if None not in (fix.time, x := axis(fix))]
    legs: list[tuple[Any, ...]] = [(time, time, x, x) for _, time, x in known]
    legs += (
        (start, end, here, there)
        for (first, start, here), (second, end, there) in pairwise(known)
        if second.follows(first) and first.stretch == second.stretch
    )
    legs.sort()

    def place_at(time: float) -> float | None:
        index = bisect_right(legs, time, key=lambda leg: leg[0]) - 1
        if index < 0 or time > legs[index][1]:
            return None
        start, end, here, there = legs[index]
        return float(here + (there - here) * (time - start) / ((end - start) or 1))

    return place_at
