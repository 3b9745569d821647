"""A message as nested parts whose values compare by their meaning."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from etcs_codec.codec.message import Message
from etcs_codec.schema.field import Field
from etcs_codec.schema.free_bits import FreeBits
from etcs_codec.schema.structure import FORCE, child
from etcs_codec.text import quoted


@dataclass(frozen=True)
class Value:
    """`meant` is the same for 100 steps of 1 m and for 10 steps of 10 m."""

    meant: object
    raw: object = field(compare=False)
    text: str = field(compare=False)


Part: TypeAlias = "Value | list[Part] | dict[str, Part]"


def parts_of(message: Message) -> dict[str, Part]:
    """Without lengths and counts, which follow from the rest, and the version, which is no bit."""
    fields = {each.path: each for each in message.fields()}
    return _node(message.to_dict(), fields, "")


def raw_values(part: Part) -> object:
    if isinstance(part, dict):
        return {key: raw_values(each) for key, each in part.items()}
    return [*map(raw_values, part)] if isinstance(part, list) else part.raw


def size_of(part: Part) -> int:
    """How many values it holds."""
    if isinstance(part, Value):
        return 1
    return sum(map(size_of, part.values() if isinstance(part, dict) else part))


def in_words(part: Part) -> str:
    if isinstance(part, Value):
        return part.text
    if isinstance(part, list):
        return ", ".join(map(_bracketed, part))
    shown = {key: each for key, each in part.items() if key != "NID_PACKET" and each != []}
    return ", ".join(f"{key} {_bracketed(each)}" for key, each in shown.items())


def _bracketed(part: Part) -> str:
    if isinstance(part, Value):
        return part.text
    return f"[{in_words(part)}]" if isinstance(part, list) else f"({in_words(part)})"


def _node(values: Mapping[str, Any], fields: Mapping[str, Field], path: str) -> dict[str, Part]:
    kept = (key for key in values if key != "version")
    return {key: _part(values[key], fields, child(path, key)) for key in kept}


def _part(value: Any, fields: Mapping[str, Field], path: str) -> Part:
    if isinstance(value, dict):
        return _node(value, fields, path)
    if isinstance(value, list):
        return [_part(each, fields, f"{path}[{index}]") for index, each in enumerate(value)]
    found = fields.get(path)
    if found is None:  # a text, the filler, or free data of no bits
        is_text = f"{path}[0]" in fields or value == ""
        return Value(value, value, quoted(value) if is_text else str(value))
    if str(value).startswith(FORCE):
        return Value(value, value, value)
    if isinstance(found._meaning, FreeBits):
        return Value(value, value, found.text)
    return Value(found._written, value, f"{value} (spare)" if found.spare else found.text)
