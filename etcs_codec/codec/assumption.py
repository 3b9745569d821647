"""Saying which version was assumed, and how the others would read the same bits."""

from collections.abc import Mapping
from itertools import zip_longest

from etcs_codec.codec.message import Assumption, Message
from etcs_codec.codec.validation.finding import ERROR
from etcs_codec.codec.validation.messages import check_message
from etcs_codec.schema.field import Field


def count_errors(message: Message) -> int:
    return sum(each.rule.severity == ERROR for each in check_message(message))


def least_faulty(readings: Mapping[str, Message]) -> Assumption:
    """The version whose reading has the fewest errors; among equals, the last."""
    errors = {version: count_errors(message) for version, message in readings.items()}
    best = [each for each in readings if errors[each] == min(errors.values())]
    return compared(best[-1], {each: readings[each].fields() for each in best})


def compared(chosen: str, fields: dict[str, list[Field]]) -> Assumption:
    """The choice of one version's reading, with where those of the others depart from it."""
    others = [each for each in fields if each != chosen]
    differences = {each: _difference(fields[chosen], fields[each]) for each in others}
    alike = tuple(each for each in others if not differences[each])
    return Assumption(chosen, alike, {each: text for each, text in differences.items() if text})


def _difference(chosen: list[Field], other: list[Field]) -> str:
    for ours, theirs in zip_longest(chosen, other):
        if theirs is None or ours is None or (ours.name, ours.width) != (theirs.name, theirs.width):
            what = f"{theirs.name} of {theirs.width} bits" if theirs else "padding"
            return f"bit {(theirs or ours).offset} starts {what}"
        if ours._meaning is not theirs._meaning and ours.text != theirs.text:
            return f'{theirs.name} {theirs.raw} means "{theirs.text}"'
    return ""
