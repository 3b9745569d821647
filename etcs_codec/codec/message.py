"""The message object, and the way from it to bits."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, ClassVar, Unpack

from etcs_codec.codec.kinds import (
    KINDS,
    PACKET_KINDS,
    LonePacket,
    SelfVersioned,
    called,
    check_kind,
    check_version,
    span,
)
from etcs_codec.codec.normalise import MAX_BYTES, Normaliser, at, raw_value
from etcs_codec.errors import EncodeError, EtcsError
from etcs_codec.language.vocabulary import END_OF_INFORMATION, MessageType
from etcs_codec.schema.bits import format_bits, is_bits, read_bits, split_bits
from etcs_codec.schema.compile_encoder import REFUSALS, Encoder, encoder
from etcs_codec.schema.field import Field
from etcs_codec.schema.layout import Layout
from etcs_codec.schema.long_values import HexValue
from etcs_codec.schema.meaning import Bcd
from etcs_codec.schema.node import Derived, Node, Packet, draft_of
from etcs_codec.schema.source import Lazy
from etcs_codec.stubs import Issue, Kind, Values, Version
from etcs_codec.text import shown


@dataclass(frozen=True)
class Assumption:
    """The version chosen for a message that came without one, and the others that fit it.

    Those in `alike` give the same reading. `differing` says for the rest where theirs departs.
    """

    version: str
    alike: tuple[str, ...]
    differing: Mapping[str, str]

    def __str__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        parts = [f"{called(self.version)} assumed"]
        if self.alike:
            parts.append(f"the same in {span(self.alike)}")
        for difference in dict.fromkeys(self.differing.values()):
            versions = [each for each, its in self.differing.items() if its == difference]
            parts.append(f"but in {span(versions)} {difference}")
        return "; ".join(parts)


class Message(Node):
    """A radio message, balise telegram, loop message, message between RBCs or JRU record.

    Its variables are attributes that hold raw values, and `packets` is a list. Any of them can be
    set, to a raw value or to text such as "130 km/h". `surplus` holds bytes beyond L_MESSAGE.
    """

    __slots__ = ("assumed", "kind", "surplus", "version")
    kind: str
    version: str
    surplus: bytes
    assumed: Assumption | None
    packets: list[Packet]
    _most_bytes: ClassVar[float] = MAX_BYTES

    def __new__(cls, kind: object = None, /, *_: Any, **values: Any) -> Message:
        load = CLASS_LOADERS.get(kind) if isinstance(kind, str) else None
        return object.__new__(load() if load else cls)

    def __init__(
        self, kind: Kind, version: Version | Issue | None = None, /, **values: Unpack[Values]
    ) -> None:
        """Build a message. Whatever is left out takes a usual value."""
        self._assemble(kind, version, values, fill=True)

    def _assemble(
        self, kind: object, version: object, given: Mapping[str, Any], fill: bool
    ) -> None:
        self.kind, values = check_kind(kind), dict(given)
        stated = check_version(version, self.kind)
        family = KINDS[self.kind]
        key = family.key.name
        if isinstance(family, SelfVersioned) and stated:
            values.setdefault(key, stated)
        with at("surplus"):
            surplus = read_bits(values.pop("surplus")) if "surplus" in values else None
            if surplus and (len(surplus) % 8 or isinstance(family, SelfVersioned | LonePacket)):
                raise EncodeError("expected whole bytes, after a message that has L_MESSAGE")
        with at(key):
            if key not in values and self.kind not in PACKET_KINDS:
                raise EncodeError("is missing")
            number = raw_value(family.key, values.get(key, 0))
        definition, self.version = _resolve(self.kind, stated, number)
        self.__dict__ = Normaliser(self.version, fill).group(definition, values)
        self.surplus = surplus.to_bytes() if surplus else b""
        self.assumed = None
        size = Layout(definition, vars(self), self.version).width // 8
        if size > self._most_bytes:
            raise EncodeError(f"the content has {size} bytes, but the most is {MAX_BYTES}")

    def _wire(self) -> dict[str, Any]:
        """The values as the schema holds them."""
        return self.__dict__

    @property
    def title(self) -> str:
        """The kind of message in words."""
        return definition_of(self).title

    @property
    def direction(self) -> str:
        """One of "track to train", "train to track" and "RBC to RBC"."""
        return definition_of(self).direction

    def fields(self) -> list[Field]:
        """Every variable in wire order, with lengths and counts, without padding."""
        return lay_out(self).fields

    def to_dict(self) -> dict[str, Any]:
        """The message as plain data for JSON or YAML, which `from_dict` takes back."""
        return plain(head(self) | vars(normalised(self)) | tail(self))  # type: ignore[no-any-return]

    @Derived
    def L_MESSAGE(self) -> int:
        """The length in bytes. Set it to "force 99" to write a wrong one."""
        for field in self.fields():
            if field.name == "L_MESSAGE":
                return field.raw
        raise AttributeError(f"a {self.kind} message has no L_MESSAGE")

    def __truediv__(self, packet: Packet) -> Message:
        """A copy with one more packet."""
        if not isinstance(packet, Packet):
            return NotImplemented
        packets = list(self.packets)
        if isinstance(KINDS[self.kind], SelfVersioned) and packets[-1:] == [_END]:
            packets.pop()
        values = vars(self) | tail(self) | {"packets": [*packets, packet]}
        return Message(self.kind, self.version, **values)

    def __bytes__(self) -> bytes:
        return encode(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (head(self), vars(self), self.surplus) == (
            head(other),
            vars(other),
            other.surplus,
        )

    def __repr__(self) -> str:
        values = (f"{name}={value!r}" for name, value in (vars(self) | tail(self)).items())
        return f"Message({self.kind!r}, {self.version!r}, {', '.join(values)})"

    def _repr_html_(self) -> str | None:
        return self._displayed("html")

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(self._displayed("text") or repr(self))

    def _displayed(self, form: str) -> str | None:
        """For IPython and Jupyter. A message that was edited wrongly has no tree."""
        try:
            return DISPLAYS[form](self)
        except EtcsError:
            return None


Draft: Callable[[], Message] = draft_of(Message)
# The notations, which build on this module, register here how a notebook shows a message.
DISPLAYS: dict[str, Callable[[Message], str]] = {}
_END = Packet(END_OF_INFORMATION)
# A kind with a class of its own registers here how to load that class.
CLASS_LOADERS: dict[str, Callable[[], type[Message]]] = {}


def head(message: Message) -> dict[str, Any]:
    return {"kind": message.kind, "version": message.version}


def tail(message: Message) -> dict[str, Any]:
    return {"surplus": f"0x{message.surplus.hex().upper()}"} if message.surplus else {}


def plain(value: Any) -> Any:
    """Nodes as dicts, and digits and bits as text, since JSON readers round large numbers."""
    if isinstance(value, Message):
        return value.to_dict()
    if isinstance(value, Node | dict):
        items = (value if isinstance(value, dict) else vars(value)).items()
        return {key: each if type(each) is int else plain(each) for key, each in items}
    if isinstance(value, list):
        return [plain(each) for each in value]
    if is_bits(value):
        return format_bits(*split_bits(value))
    if isinstance(value, bytes):
        return f"0x{value.hex().upper()}" if value else ""
    return str(value) if isinstance(value, Bcd | HexValue) else value


def assemble(kind: object, version: object, values: Mapping[str, Any]) -> Message:
    """A message from values that must be complete."""
    message = Message.__new__(Message, kind)
    message._assemble(kind, version, values, fill=False)
    return message


def _resolve(kind: str, version: str | None, number: int) -> tuple[MessageType, str]:
    family = KINDS[kind]
    try:
        definition, layout = family.resolve(number, version)
    except EtcsError as error:
        raise EncodeError(str(error)) from None
    if version not in (None, layout):
        found = family.key.meaning.text(number)
        raise EncodeError(f"is {found}, but the version is given as {version}", family.key.name)
    return definition, layout


def definition_of(message: Message) -> MessageType:
    given = message.__dict__.get(key) if (key := TYPE_KEYS[message.kind]) else 0
    look_up = _definition if type(given) is int else _definition.__wrapped__
    return look_up(message.kind, message.version, given)


@lru_cache(maxsize=1024)
def _definition(kind: str, version: str, given: object) -> MessageType:
    return _resolve(kind, version, raw_value(KINDS[kind].key, given))[0]


def _find_encoder(key: tuple[str, str, int]) -> Encoder:
    kind, version, number = key
    number = KINDS[kind].key.meaning.fit(number)
    return encoder(*_resolve(kind, check_version(version, kind), number))


_ENCODERS = Lazy(_find_encoder)
# The variable that settles the layout of a message. Packets on their own have none.
TYPE_KEYS = {name: "" if name in PACKET_KINDS else kind.key.name for name, kind in KINDS.items()}


def _compiled(message: Message) -> bytes | None:
    """The bits, if the message is all raw values that fit."""
    try:
        values, kind = message._wire(), message.kind
        bits = _ENCODERS[kind, message.version, values.get(TYPE_KEYS[kind], 0)](values, 1)
    except REFUSALS:
        return None
    size = bits.bit_length() >> 3
    return bits.to_bytes(size + 1)[1:] if size <= message._most_bytes else None


def normalised(message: Message) -> Message:
    """The message with raw values throughout: itself, unless it was edited with text."""
    if not isinstance(message, Message):
        raise EncodeError(f"expected a Message, found {shown(message)}")
    return message if _compiled(message) else assemble(message.kind, message.version, vars(message))


def lay_out(message: Message) -> Layout:
    message = normalised(message)
    return Layout(definition_of(message), message._wire(), message.version)


def encode(message: Message) -> bytes:
    """The bytes of a message, with lengths and counts worked out."""
    return (_compiled(message) or lay_out(message).to_bytes()) + message.surplus
