"""The speed chart of one train, over distance and over time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from math import inf
from operator import attrgetter
from typing import Any, NamedTuple

from etcs_codec.analysis.incidents.review import LimitSample
from etcs_codec.analysis.journey import Clock, Event, Happening, Journey, seconds
from etcs_codec.analysis.positions import (
    Brake,
    Position,
    interpolation,
    level_name,
    mode_name,
)
from etcs_codec.report.incidents import Listed
from etcs_codec.report.rows import Rows
from etcs_codec.report.shapes import Overlay, Shape, Time, mark
from etcs_codec.report.track import shapes_of
from etcs_codec.supervision.terms import label

_MARKS = {  # the page's name for the kind of mark, and its label
    Happening.AUTHORITY: ("ends", "Movement authority"),
    Happening.EMERGENCY_STOP: ("stops", "{title} {number}"),
    Happening.STM_INFORMATION: ("events", "{title}"),
}
_PLACELESS = (Happening.EMERGENCY_STOP, Happening.STM_INFORMATION)  # unless they have a direction
_BRAKES = {Brake.EMERGENCY: "Emergency brake", Brake.SERVICE: "Service brake", None: None}
_BREAKS = 0.04  # the share of the axis that all breaks between stretches take up together
_LEAST_POSITIONS = 3  # in the mean stretch, for distance to be the axis that is shown first
_RECORD = attrgetter("record")

Xs = list[float | None]  # where each position of the journey lies on an axis
Point = tuple[float, float, int | None, bool]  # x, speed, record, and whether it joins the last
AtTime = Callable[[float], float | None]
Sample = tuple[float | None, Sequence[float] | None]  # a time, and the speed of each curve


class _Added(NamedTuple):
    """What is drawn by its time, wherever the train was then."""

    overlay: Overlay | None
    incidents: list[tuple[float | None, int, Listed]]
    limits: list[Sample]


def chart(
    journey: Journey,
    rows: Rows,
    overlay: Overlay | None,
    incidents: Iterable[tuple[float | None, int, Listed]] = (),
    limits: Sequence[LimitSample] = (),
) -> dict[str, Any]:
    """The views that have anything to show, the better one first.

    Each incident comes with its time and its number.
    """
    added = _Added(overlay, list(incidents), list(_timed(limits, journey.clock)))
    views = [_over_distance(journey, rows, added), _over_time(journey, rows, added)]
    placed = sum(each.place is not None for each in journey.positions)
    if placed < max(_LEAST_POSITIONS * len(journey.line.stretches), len(journey.positions) / 2):
        views.reverse()
    return {
        "clock": journey.clock,
        "curveName": overlay and overlay.curve_name,
        "invalid": journey.invalid_positions,
        "views": [view for view in views if view["points"] or view["curve"]],
    }


def _over_time(journey: Journey, rows: Rows, added: _Added) -> dict[str, Any]:
    marks: dict[str, list[Shape]] = {"groups": [], "ends": [], "stops": [], "events": []}
    for event in journey.events:
        kind, name = _named(event, rows)
        marks[kind].append(Shape(event.time, event.time, name, event.record))
    times = [each.time for each in journey.positions]
    return _view("time", journey, times, lambda x: x, rows, added) | marks


def _over_distance(journey: Journey, rows: Rows, added: _Added) -> dict[str, Any]:
    """The stretches side by side. Each has its own zero, since the breaks have no length."""
    stretches = journey.line.stretches
    contents = [shapes_of(stretch, rows) for stretch in stretches]
    ends = [_end(each.reached, shapes) for each, shapes in zip(stretches, contents, strict=True)]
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

    places = [
        None if each.place is None else round(zeros[each.stretch] + each.place, 1)
        for each in journey.positions
    ]
    by_identity = dict(zip(map(id, journey.positions), places, strict=True))
    place_at = interpolation(journey.positions, lambda each: by_identity[id(each)])
    unplaced = journey.line.unplaced
    for event in journey.events:
        if event.what in _PLACELESS and event.direction is None:
            kind, name = _named(event, rows)
            if (x := place_at(event.time)) is not None:
                drawn[kind].append(mark(x, name, event.record))
            else:
                unplaced += kind == "stops"
    view = _view("distance", journey, places, place_at, rows, added)
    groups = [each for stretch in stretches for each in stretch.groups.items()]
    origin = label(groups[0][0]) if groups else None
    estimated = sum(group.estimated for _, group in groups)
    return view | drawn | {"unplaced": unplaced, "origin": origin, "estimated": estimated}


def _end(reached: float, shapes: dict[str, list[Shape]]) -> float:
    """As far as the train came or was told of. A profile alone may go on for ever."""
    told = (shapes[kind] for kind in shapes if kind not in ("speeds", "gradients"))
    return max(reached, *[each.end for members in told for each in members])


def _named(event: Event, rows: Rows) -> tuple[str, str]:
    if event.what is Happening.GROUP_PASSED:
        return "groups", label(event.number)
    kind, name = _MARKS[event.what]
    return kind, name.format(title=rows.title(event.record), number=event.number)


def _view(
    name: str, journey: Journey, xs: Xs, at: AtTime, rows: Rows, added: _Added
) -> dict[str, Any]:
    points: list[Point] = []
    bands: dict[str, list[Shape]] = {"Level": [], "Mode": [], "Brake": []}
    last: Position | None = None
    last_names, reached = None, -inf  # as far as all bands go on unchanged
    by_place, states = name == "distance", rows.states
    for each, x in zip(journey.positions, xs, strict=True):
        if x is None:
            last = None
            continue
        if last and (not last.is_recent(each.time) or (by_place and last.stretch != each.stretch)):
            last = None
        if each.speed is not None:
            points.append((x, each.speed, each.record, bool(last and last.speed is not None)))
        names = states[each.record] or (f"Level {level_name(each.level)}", mode_name(each.mode))
        if last and names == last_names and each.brake is last.brake:
            if x > reached:
                reached = x
        else:
            _reach(bands, reached)
            for band, state in zip(bands.values(), (*names, _BRAKES[each.brake]), strict=True):
                _extend(band, x, state, each.record, joins=bool(last))
            last_names, reached = names, -inf
        last = each
    _reach(bands, reached)
    overlay = added.overlay or Overlay()
    for title, changes in overlay.bands.items():
        times = [each.time for each in journey.positions if each.time is not None]
        bands[title] = _added_band({seconds(time): state for time, state in changes}, times, at)
    shown = {title: [each for each in band if each.label] for title, band in bands.items()}
    own = ((seconds(time), None if speed is None else [speed]) for time, speed in overlay.curve)
    limits = _placed(added.limits, at)
    return {
        "axis": name,
        "points": points,
        "bands": [(title, band) for title, band in shown.items() if band],
        "curve": _curve(_placed(own, at), 0),
        "permitted": _curve(limits, 0),
        "intervention": _curve(limits, 1),
        "incidents": _incident_marks(journey, xs, at, added),
        "places": [
            (title, marks)
            for title, named in overlay.places.items()
            if (marks := _place_marks(named, at))
        ],
    }


def _placed(samples: Iterable[Sample], at: AtTime) -> list[tuple[float, Sequence[float], bool]]:
    """Each with whether it joins the last, which it does not where anything is unknown."""
    placed, joins = [], False
    for time, speeds in samples:
        if time is None or speeds is None or (x := at(time)) is None:
            joins = False
        else:
            placed.append((round(x, 2), speeds, joins))
            joins = True
    return placed


def _curve(placed: list[tuple[float, Sequence[float], bool]], which: int) -> list[Point]:
    return [(x, speeds[which], None, joins) for x, speeds, joins in placed]


def _timed(limits: Iterable[LimitSample], clock: Clock) -> Iterator[Sample]:
    first = last = start = end = None
    for each in limits:
        if each.start is not first or each.end is not last:
            first, last = each.start, each.end
            start, end = clock.read(first), clock.read(last)
        time = None if start is None or end is None else start + each.share * (end - start)
        yield time, each.speeds


def _incident_marks(journey: Journey, xs: Xs, at: AtTime, added: _Added) -> list[Shape]:
    """One of less gravity is drawn as doubtful."""
    own = dict(zip(map(_RECORD, journey.positions), xs, strict=True)) if added.incidents else {}
    marks = []
    for time, number, incident in added.incidents:
        x = own[incident.record] if incident.record in own else None if time is None else at(time)
        if x is not None:
            name = f"{number} {incident.headline}"
            marks.append(Shape(x, x, name, incident.record, doubtful=not incident.is_grave))
    return marks


def _place_marks(named: Iterable[tuple[Time, str]], at: AtTime) -> list[Shape]:
    return [mark(x, name, None) for time, name in named if (x := at(seconds(time))) is not None]


def _extend(
    band: list[Shape], x: float, state: str | None, record: int | None, joins: bool
) -> None:
    """A state lasts until another is reported, but not across a gap."""
    if joins:
        band[-1].end = max(band[-1].end, x)
    if not joins or band[-1].label != (state or ""):
        band.append(mark(x, state or "", record))


def _reach(bands: dict[str, list[Shape]], x: float) -> None:
    for band in filter(None, bands.values()):
        band[-1].end = max(band[-1].end, x)


def _added_band(states: dict[float, str | None], times: list[float], at: AtTime) -> list[Shape]:
    band: list[Shape] = []
    state, joins = None, False
    for time in sorted({*states, *times}):
        state, x = states.get(time, state), at(time)
        if x is not None:
            _extend(band, x, state, None, joins)
        joins = x is not None
    return band


def _moved(shapes: list[Shape], least: float, most: float, zero: float) -> Iterable[Shape]:
    for shape in shapes:
        start = least if least > shape.start else shape.start
        end = most if most < shape.end else shape.end
        if start <= end:
            shape.start = round(zero + start, 1)
            shape.end = shape.start if end is start else round(zero + end, 1)
            yield shape
