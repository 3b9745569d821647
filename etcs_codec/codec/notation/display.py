"""Messages as trees, one-line summaries and field tables.

These plain views work on fields, and so also show what is malformed or forced. They are the
reference for `compiled_tree` and `compiled_summary`.
"""

from collections.abc import Callable, Iterator, Sequence

from etcs_codec.codec.kinds import called
from etcs_codec.codec.message import Message, definition_of, lay_out
from etcs_codec.codec.partial import Partial
from etcs_codec.schema.bits import format_bits
from etcs_codec.schema.field import Field
from etcs_codec.schema.free_bits import FreeBits
from etcs_codec.schema.long_values import JSON_EXACT_BITS, Letters
from etcs_codec.schema.meaning import Digits, Label, Number
from etcs_codec.text import quoted

# Gives a text the look of its role: "heading", "name", "raw" or "spare".
Paint = Callable[[str, str], str]

_NAME_COLUMN = 32
MOST_OF_BODY = 8  # variables of a JRU record in its summary
STATE = ("V_TRAIN", "M_LEVEL", "M_MODE")  # of its header
_HIGHLIGHTS = {
    "T_TRAIN",
    "T_RBC",
    "NID_ENGINE",
    "NID_LRBG",
    "D_LRBG",
    "V_TRAIN",
    "M_MODE",
    "M_LEVEL",
}
_HEADER_HIGHLIGHTS = {"NID_C", "NID_BG", "NID_LOOP", "NID_RBC", "N_PIG", "N_TOTAL"}


def unpainted(text: str, role: str) -> str:
    return text


def heading(message: Message) -> str:
    """`Message 24: General message`."""
    definition = definition_of(message)
    if message.kind == "jru":
        return f"JRU message {message.NID_MESSAGE}: {definition.title}"
    if definition.number is None:
        return definition.title
    return f"Message {definition.number}: {definition.title}"


def tree(message: Message, paint: Paint = unpainted) -> Iterator[str]:
    version = message.assumed or called(message.version)
    yield f"{paint(heading(message), 'heading')} ({message.direction}, {version})"
    yield from field_tree(_own_fields(message), paint)
    if carried := vars(message).get("message"):
        yield from (f"  {line}" for line in tree(carried, paint))
    document = message.to_dict()
    for key in ("size", "padding", "surplus"):
        if key in document:
            yield row(1, key, str(document[key]), "", "raw", paint)


def partial_tree(partial: Partial, paint: Paint = unpainted) -> Iterator[str]:
    if partial.message is None:
        yield from field_tree(partial.fields, paint)
        return
    yield from tree(partial.message, paint)
    for field, actual in lay_out(partial.message).forced:
        yield paint(f"{field.path} says {field.raw}, but its layout takes {actual} bits", "spare")


def partial_summary(partial: Partial, paint: Paint = unpainted) -> str:
    if partial.message:
        return f"as far as it goes: {summary(partial.message, paint)}"
    numbers = [str(field.raw) for field in partial.fields if field.name == "NID_PACKET"]
    shown = {partial.fields[0].name: partial.fields[0].text} | _highlights(partial.fields)
    shown |= {"packets": ",".join(numbers)} if numbers else {}
    values = (f"{paint(name + '=', 'name')}{text}" for name, text in shown.items())
    return f"as far as it goes: {'  '.join(values)}"


def is_highlight(name: str, path: str) -> bool:
    return name in _HIGHLIGHTS or path in _HEADER_HIGHLIGHTS


def _highlights(fields: Sequence[Field]) -> dict[str, str]:
    shown: dict[str, str] = {}
    for field in fields:
        if is_highlight(field.name, field.path):
            shown.setdefault(field.name, field.text)
    return shown


def _own_fields(message: Message) -> list[Field]:
    """Without those of the message in a JRU record."""
    return lay_out(message).fields[:-1] if "message" in vars(message) else message.fields()


def field_tree(fields: Sequence[Field], paint: Paint = unpainted) -> Iterator[str]:
    """Rows of name, meaning and raw value, under a heading for each packet and list item."""
    parents: list[str] = []
    text = ""
    for field, following in zip(fields, [*fields[1:], None], strict=False):
        path = field.path.split(".")[:-1]
        for depth, part in enumerate(path):
            if parents[: depth + 1] != path[: depth + 1]:
                is_packet = part.startswith("packets[")
                label = packet_heading(field._meaning, field.raw) if is_packet else part
                yield "  " * (depth + 1) + paint(label, "heading")
        parents = path
        if field.is_character:
            text += chr(field.raw)
            if following is None or following.name != field.name:
                yield row(len(path) + 1, field.name, quoted(text), "", "", paint)
                text = ""
        elif field.name != "NID_PACKET":
            yield field_row(field, paint)


def field_row(field: Field, paint: Paint) -> str:
    *path, key = field.path.split(".")
    text = field.text
    raw = raw_column(field._meaning)(field.raw, text)
    return row(len(path) + 1, key, text, raw, "spare" if field.spare else "", paint)


def packet_heading(meaning: Number, number: int) -> str:
    return f"Packet {number}: {packet_title(meaning, number)}"


def packet_title(meaning: Number, number: int) -> str:
    return meaning.text(number) if isinstance(meaning, Label) else "unknown"


def raw_column(meaning: Number) -> Callable[[int, str], str]:
    """Gives the raw value from it and its text, where it adds to the meaning."""
    width = meaning.width

    def bits(raw: int, text: str) -> str:
        return f"{width} bits" if (written := format_bits(raw, width)) == text else written

    def hexadecimal(raw: int, text: str) -> str:
        return "" if (written := f"0x{raw:0{width // 4}X}") == text else written

    def decimal(raw: int, text: str) -> str:
        return "" if (written := str(raw)) == text else written

    if isinstance(meaning, FreeBits):
        return bits
    if isinstance(meaning, Letters):
        return lambda raw, text: ""
    return hexadecimal if isinstance(meaning, Digits) or width > JSON_EXACT_BITS else decimal


def row(depth: int, name: str, text: str, raw: str, role: str, paint: Paint) -> str:
    indent = "  " * depth
    gap = " " * max(1, _NAME_COLUMN - len(indent + name))
    row = f"{indent}{paint(name, 'name')}{gap}{paint(text, role)}"
    return f"{row} {paint(f'[{raw}]', 'raw')}" if raw else row


def summary(message: Message, paint: Paint = unpainted) -> str:
    """The message, its version ("?" if assumed), who and where, and its packet numbers."""
    if message.kind == "jru":
        return _record_summary(message, paint)
    shown = _highlights(message.fields())
    parts = [paint(heading(message), "heading"), f"v{message.version}{'?' * bool(message.assumed)}"]
    if message.kind == "radio" and "M_VERSION" in vars(message):
        shown["M_VERSION"] = message.fields()[-1].text
    parts += (f"{paint(name + '=', 'name')}{text}" for name, text in shown.items())
    if message.packets:
        numbers = ",".join(str(packet.NID_PACKET) for packet in message.packets)
        parts.append(paint("packets=", "name") + numbers)
    if message.surplus:
        parts.append(paint(f"surplus={len(message.surplus)} bytes", "spare"))
    return "  ".join(parts)


def _record_summary(record: Message, paint: Paint) -> str:
    """The train's speed, level and mode, then the event or the message that it carries."""
    fields = _own_fields(record)
    end = next(index for index, field in enumerate(fields) if field.name == "M_MODE") + 1
    state = [field for field in fields[:end] if field.name in STATE]
    body = [field for field in fields[end:] if field.path.isidentifier()]
    shown = {field.path: brief(field) for field in state + body[:MOST_OF_BODY]}
    if "X_TEXT" in vars(record):
        shown["X_TEXT"] = quoted(record.X_TEXT)
    parts = [paint(heading(record), "heading"), f"v{record.version}{'?' * bool(record.assumed)}"]
    parts += (f"{paint(name + '=', 'name')}{text}" for name, text in shown.items())
    if record.surplus:
        parts.append(paint(f"surplus={len(record.surplus)} bytes", "spare"))
    if record.message:
        parts += ("|", summary(record.message, paint))
    return "  ".join(parts)


def brief(field: Field) -> str:
    return field._meaning.brief(field.raw) if isinstance(field._meaning, FreeBits) else field.text


def field_table(fields: Sequence[Field]) -> Iterator[str]:
    """Offset, width, name and raw value, separated by tabs."""
    for field in fields:
        yield f"{field.offset}\t{field.width}\t{field.name}\t{field.raw}"
