"""Messages as YAML in words and units. Written line by line, since YAML libraries drop comments."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from etcs_codec.codec.kinds import KINDS, SelfVersioned
from etcs_codec.codec.message import Message
from etcs_codec.schema.field import Field
from etcs_codec.schema.free_bits import FreeBits
from etcs_codec.schema.long_values import JSON_EXACT_BITS
from etcs_codec.schema.structure import FORCE, child
from etcs_codec.text import printable, quoted

# Text that any YAML reader takes for text: words, a number with a unit, or NID_C/NID_BG.
_PLAIN = re.compile(
    r"[A-Za-z][\w /.+(),-]*[\w)]|-?[\d.]+ [\w/‰%² ()]*[\w‰%²)]|\d+/\d+|\d+(st|nd|rd|th)"
)
_KEYWORDS = frozenset(["yes", "no", "on", "off", "true", "false", "null"])


def scalar(value: int | str) -> str:
    if isinstance(value, int) or (_PLAIN.fullmatch(value) and value.lower() not in _KEYWORDS):
        return str(value)
    return quoted(value)


def commented(line: str, comment: str) -> str:
    return f"{line}  # {printable(comment)}" if comment else line


def item(lines: list[str]) -> list[str]:
    """Lines made into one item of a list."""
    return [f"  - {lines[0]}", *(f"    {line}" for line in lines[1:])]


def indented(lines: list[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def to_yaml(message: Message) -> Iterator[str]:
    document = message.to_dict()
    fields = {field.path: field for field in message.fields()}
    if (
        isinstance(KINDS[message.kind], SelfVersioned)
        and fields["M_VERSION"].text == message.version
    ):
        del document["version"]
    if message.assumed:
        yield f"# {message.assumed}"
    carried = vars(message).get("message")
    if carried and carried.assumed:
        yield f"# message: {carried.assumed}"
    yield from _mapping(document, fields, "")


def _mapping(values: Mapping[str, Any], fields: Mapping[str, Field], path: str) -> list[str]:
    lines = []
    for key, value in values.items():
        here = child(path, key)
        if isinstance(value, dict):
            lines += [f"{key}:", *indented(_mapping(value, fields, here))]
        elif isinstance(value, list):
            lines.append(f"{key}:" if value else f"{key}: []")
            for index, each in enumerate(value):
                if isinstance(each, dict):
                    lines += item(_mapping(each, fields, f"{here}[{index}]"))
                else:
                    lines += item([_value(each, fields[f"{here}[{index}]"])])
        else:
            lines.append(f"{key}: {_value(value, fields.get(here))}")
    return lines


def _value(value: int | str, field: Field | None) -> str:
    if field is None or str(value).startswith(FORCE):
        return scalar(value)
    written = value if isinstance(field._meaning, FreeBits) else field._written
    if isinstance(written, int) and field.width > JSON_EXACT_BITS:
        written = value
    is_plain = field.text in (str(written), quoted(str(written)))
    return commented(scalar(written), "" if is_plain else field.text)
