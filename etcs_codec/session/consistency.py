"""Whether a receiver may use a message (SUBSET-026 3.16.1.1), decided at the decoder's speed.

It takes the rules on spare values and on packets from `validate`, which is too slow to run on
every message of a simulation or a campaign.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

from etcs_codec.codec.message import Message, definition_of
from etcs_codec.codec.validation.finding import ERROR, Subject
from etcs_codec.codec.validation.packets import check_packets
from etcs_codec.language.vocabulary import MessageType
from etcs_codec.schema.catalogue import Definition
from etcs_codec.schema.meaning import Number
from etcs_codec.schema.node import Node
from etcs_codec.schema.variable import Variable

# What the rules on packets look at; after the first two, only to tell repeated packets apart.
_TELLING = ("NID_PACKET", "Q_NETWORKTYPE", "Q_DIR", "NID_TSR", "NID_LX", "NID_VBCMK")
_MAX_VERDICTS = 4096
_verdicts: dict[tuple[Any, ...], str] = {}
_schemas: dict[tuple[Any, ...], MessageType] = {}


def inconsistency(message: Message, newer: bool = False) -> str:
    """The first fault, or nothing. A `newer` sender may use unknown packets (3.17.3.11)."""
    if message.surplus:
        return "it is longer than L_MESSAGE says"
    schema, version = _schema_of(message), message.version
    for fault in _spare_values(message, _limited(schema, version)):
        return fault
    known, unknown = [], schema.packets.unknown
    for packet in message.packets:
        definition = packet._layout[0]
        if definition is not unknown:
            known.append(packet)
            for fault in _spare_values(packet, _limited(definition, version)):
                return fault
        elif not newer and (packet.NID_PACKET, version[0]) != (76, "1"):  # 6.6.3.1.1.1
            return f"packet {packet.NID_PACKET} is unknown"
    return _packet_fault(message, schema, known)


def _schema_of(message: Message) -> MessageType:
    values = message.__dict__
    key = message.kind, message.version, values.get("NID_MESSAGE"), values.get("NID_NRBCMESSAGE")
    if key not in _schemas:
        _schemas[key] = definition_of(message)
    return _schemas[key]


@cache
def _limited(definition: Definition, version: str) -> dict[str, Number]:
    """The variables that have spare values."""
    variables = (each for each in definition.walk(version) if isinstance(each, Variable))
    return {each.name: each.meaning for each in variables if each.meaning.spare()}


def _spare_values(node: Node, limited: dict[str, Number]) -> Iterator[str]:
    for name, value in node.__dict__.items():
        if type(value) is int:
            if name in limited and limited[name].is_spare(value):
                yield f"{name} has the spare value {value}"
        elif name != "packets":
            for item in value if type(value) is list else (value,):
                if isinstance(item, Node):
                    yield from _spare_values(item, limited)
                elif name in limited and limited[name].is_spare(item):
                    yield f"{name} has the spare value {item!r}"


def _packet_fault(message: Message, schema: MessageType, known: list[Any]) -> str:
    values = message.__dict__
    context = (schema, message.version, values.get("N_TOTAL"), values.get("M_MODE"))
    is_repeated = len({packet._layout[0] for packet in known}) < len(known)
    telling = _TELLING if is_repeated else _TELLING[:2]
    key = (*context, *[tuple(map(packet.__dict__.get, telling)) for packet in known])
    if key not in _verdicts:
        if len(_verdicts) >= _MAX_VERDICTS:
            _verdicts.clear()
        findings = (each for each in check_packets(Subject(message, 0)) if each.severity == ERROR)
        _verdicts[key] = next((each.text for each in findings if "skipped" not in each.text), "")
    return _verdicts[key]
