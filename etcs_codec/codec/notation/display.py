"""Messages as trees, one-line summaries and field tables."""

from collections.abc import Callable, Iterator, Sequence

from etcs_codec.codec.message import Message, definition_of
from etcs_codec.schema.bits import format_bits
from etcs_codec.schema.field import Field
from etcs_codec.schema.loose import FreeBits
from etcs_codec.schema.meaning import Character, Digits, Label
from etcs_codec.text import quoted

# Gives a text the look of its role: "heading", "name", "raw" or "spare".
Paint = Callable[[str, str], str]

_NAME_COLUMN = 32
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
    if definition.number is None:
        return definition.title
    return f"Message {definition.number}: {definition.title}"


def tree(message: Message, paint: Paint = unpainted) -> Iterator[str]:
    version = message.assumed or f"version {message.version}"
    yield f"{paint(heading(message), 'heading')} ({message.direction}, {version})"
    yield from field_tree(message.fields(), paint)
    document = message.to_dict()
    for key in ("size", "padding", "surplus"):
        if key in document:
            yield _row(1, key, str(document[key]), "", "raw", paint)


def field_tree(fields: Sequence[Field], paint: Paint = unpainted) -> Iterator[str]:
    """Rows of name, meaning and raw value, under a heading for each packet and list item."""
    parents: list[str] = []
    text = ""
    for field, following in zip(fields, [*fields[1:], None], strict=False):
        *path, key = field.path.split(".")
        for depth, part in enumerate(path):
            if parents[: depth + 1] != path[: depth + 1]:
                label = _packet_heading(field) if part.startswith("packets[") else part
                yield "  " * (depth + 1) + paint(label, "heading")
        parents = path
        if isinstance(field._meaning, Character):
            text += chr(field.raw)
            if following is None or following.name != field.name:
                yield _row(len(path) + 1, field.name, quoted(text), "", "", paint)
                text = ""
        elif field.name != "NID_PACKET":
            role = "spare" if field.spare else ""
            yield _row(len(path) + 1, key, field.text, _raw(field), role, paint)


def _packet_heading(number: Field) -> str:
    return (
        f"Packet {number.raw}: {number.text if isinstance(number._meaning, Label) else 'unknown'}"
    )


def _raw(field: Field) -> str:
    """The raw value, where it adds to the meaning."""
    if isinstance(field._meaning, FreeBits):
        bits = format_bits(field.raw, field.width)
        return f"{field.width} bits" if field.text == bits else bits
    if isinstance(field._meaning, Digits):
        return f"0x{field.raw:0{field.width // 4}X}"
    return "" if field.text == str(field.raw) else str(field.raw)


def _row(depth: int, name: str, text: str, raw: str, role: str, paint: Paint) -> str:
    indent = "  " * depth
    gap = " " * max(1, _NAME_COLUMN - len(indent + name))
    row = f"{indent}{paint(name, 'name')}{gap}{paint(text, role)}"
    return f"{row} {paint(f'[{raw}]', 'raw')}" if raw else row


def summary(message: Message, paint: Paint = unpainted) -> str:
    """The message, its version ("?" if assumed), who and where, and its packet numbers."""
    shown: dict[str, str] = {}
    for field in message.fields():
        if field.name in _HIGHLIGHTS or field.path in _HEADER_HIGHLIGHTS:
            shown.setdefault(field.name, field.text)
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


def field_table(fields: Sequence[Field]) -> Iterator[str]:
    """Offset, width, name and raw value, separated by tabs."""
    for field in fields:
        yield f"{field.offset}\t{field.width}\t{field.name}\t{field.raw}"
