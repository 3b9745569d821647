"""The shapes and labels of what a train was told about a stretch of line."""

from collections.abc import Iterable

from etcs_codec.analysis.stretch import GivenAuthority, Group, Span, Stretch
from etcs_codec.language.variables import NID_TSR
from etcs_codec.report.rows import Rows
from etcs_codec.report.shapes import Shape, mark
from etcs_codec.supervision.terms import label


def shapes_of(stretch: Stretch, rows: Rows) -> dict[str, list[Shape]]:
    """By the page's name for their kind."""
    return {
        "speeds": [_step(each, "km/h") for each in stretch.speeds],
        "gradients": [_step(each, "‰") for each in stretch.gradients],
        "restrictions": list(map(_restriction, stretch.restrictions)),
        "stops": _distinct(
            mark(place, f"{rows.title(record)} {number}", record)
            for place, number, record in stretch.stops
        ),
        "ends": _distinct(map(_end, stretch.authorities)),
        "borders": _distinct(
            mark(place, f"RBC {label(rbc)}", record) for place, rbc, record in stretch.borders
        ),
        "groups": [_group(*each) for each in stretch.groups.items()],
    }


def _distinct(marks: Iterable[Shape]) -> list[Shape]:
    """What was told several times is drawn once."""
    first: dict[tuple[int, str], Shape] = {}
    for each in marks:
        first.setdefault((round(each.end), each.label), each)
    return list(first.values())


def _step(span: Span, unit: str) -> Shape:
    return Shape(span.start, span.end, f"{span.value:g} {unit}", span.record, span.value)


def _restriction(span: Span) -> Shape:
    name = f"Temporary restriction ({NID_TSR.meaning.text(span.number or 0)}), {span.value} km/h"
    name += f", {span.lifted.value}" if span.lifted else ""
    return Shape(span.start, span.end, name, span.record, span.value, bool(span.lifted))


def _end(given: GivenAuthority) -> Shape:
    end, target = given.authority.end, given.authority.target_speed
    speed = 0 if given.has_spare_speed else target
    name = "Limit of authority" if target else "End of authority"
    name += f", {speed} km/h" * bool(speed)
    doubts = ", spare speed" * given.has_spare_speed + ", proposed" * given.is_proposed
    doubts += ", trip order" * given.is_trip_order
    return Shape(end, end, name + doubts, given.record, speed, bool(doubts))


def _group(number: int, group: Group) -> Shape:
    doubt = ", place estimated" if group.estimated else "" if group.passed else ", only announced"
    return Shape(group.place, group.place, label(number) + doubt, group.record, 0, bool(doubt))
