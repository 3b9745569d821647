"""A finding, and the message under examination."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from etcs_codec.codec.message import Message, definition_of, lay_out, normalised
from etcs_codec.language.vocabulary import PacketType
from etcs_codec.schema.catalogue import Definition
from etcs_codec.schema.field import Field
from etcs_codec.schema.node import Packet
from etcs_codec.schema.variable import Variable

ERROR, WARNING = "error", "warning"


def cited(clause: str) -> str:
    return f"SUBSET-026 {clause}" if clause[:1].isdigit() else clause


@dataclass(frozen=True)
class Finding:
    """A broken rule. `offset` counts bits; `index` says which telegram of a group it is in."""

    severity: str
    clause: str
    offset: int
    path: str
    text: str
    index: int = 0
    rule: str = ""

    def __str__(self) -> str:
        place = f"bit {self.offset}{self.path and ', '}{self.path}"
        return f"{self.severity}: {place}: {self.text} [{self.clause}]"


class Subject:
    """A message with its fields and schema at hand."""

    def __init__(self, message: Message, index: int) -> None:
        self.message = normalised(message)
        self.surplus = message.surplus
        self.index = index
        self.version = self.message.version
        self.definition = definition_of(self.message)
        self.layout = lay_out(self.message)
        self.fields = {field.path: field for field in self.layout.fields}

    @cached_property
    def packets(self) -> list["Carried"]:
        carried = []
        for position, packet in enumerate(self.message.packets):
            definition = self.definition.packets.definition(packet.NID_PACKET, self.version)
            assert isinstance(definition, PacketType)
            carried.append(Carried(self, f"packets[{position}]", packet, definition))
        return carried

    def variable(self, name: str) -> Variable:
        """The variable of a field. A JRU record's may differ from chapter 7's of that name."""
        definitions: list[Definition] = [self.definition]
        if self.message.kind != "jru":
            definitions += (carried.definition for carried in self.packets)
        return next(
            each
            for definition in definitions
            for each in definition.walk(self.version)
            if isinstance(each, Variable) and each.official_name == name
        )

    @property
    def end(self) -> int:
        last = self.layout.fields[-1]
        return last.offset + last.width

    def finding(self, where: Field | str, clause: str, text: str, severity: str = ERROR) -> Finding:
        """`where` is a field or its path; any other path is placed at the end of the content."""
        field = self.fields.get(where) if isinstance(where, str) else where
        offset, path = (field.offset, field.path) if field else (self.end, str(where))
        return Finding(severity, cited(clause), offset, path, text, self.index)


class Carried(NamedTuple):
    """A packet in its place."""

    subject: Subject
    path: str
    packet: Packet
    definition: PacketType

    @property
    def number(self) -> int:
        return self.packet.NID_PACKET  # type: ignore[no-any-return]

    def finding(self, clause: str, text: str, severity: str = ERROR) -> Finding:
        where = f"{self.path}.NID_PACKET"
        return self.subject.finding(where, clause, f"packet {self.number} {text}", severity)
