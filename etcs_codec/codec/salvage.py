"""Reading on past the fault in a malformed message, where that needs no guess."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import dropwhile
from typing import Any

from etcs_codec.codec.assumption import least_faulty
from etcs_codec.codec.kinds import KINDS, Numbered, SelfVersioned, resolve
from etcs_codec.codec.message import Message, assemble, encode
from etcs_codec.codec.partial import Partial
from etcs_codec.errors import EtcsError
from etcs_codec.language.variables import L_MESSAGE
from etcs_codec.schema.bits import split_bits
from etcs_codec.schema.errors import DecodeError
from etcs_codec.schema.field import Field


def salvage(
    data: bytes, kind: str, versions: Sequence[str | None], read: Sequence[Field]
) -> Partial:
    """The message as the layouts of one of `versions` have it, or else the fields `read` so far."""
    found = (_by_layouts(data, kind, version) for version in versions)
    readings = {message.version: message for message in found if message}
    if not readings:
        return Partial(read or header(data, kind))
    assumed = least_faulty(readings)
    message = readings[assumed.version]
    message.assumed = assumed if len(versions) > 1 else None
    return Partial.whole(message)


def header(data: bytes, kind: str) -> list[Field]:
    """The first variables, which are the same in all known versions and for all numbers."""
    family = KINDS[kind]
    fields: list[Field] = []
    if isinstance(family, SelfVersioned):
        with suppress(DecodeError):
            family.definition.bytewise.parse(data, version="1.0", trace=fields)
    elif isinstance(family, Numbered):
        fields.append(family.key.field(0, data[0], family.key.name, {}))
        if len(data) > 2:
            fields.append(L_MESSAGE.field(8, int.from_bytes(data[1:3]) >> 6, L_MESSAGE.name, {}))
    return [field for field in fields if field.path.isidentifier()]


def _by_layouts(data: bytes, kind: str, version: str | None) -> Message | None:
    """The message, if each packet may end where its layout does, and then all else fits."""
    try:
        definition, version = resolve(kind, version, data[0])
        node = definition.bytewise.parse(data, version=version, by_layouts=True)
        if not _is_borne_out(vars(node), kind):
            return None
        message = assemble(kind, version, vars(node))
    except EtcsError:
        return None
    return message if encode(message) == data else None


def _is_borne_out(values: dict[str, Any], kind: str) -> bool:
    """Bits that are read out of step soon give an unknown packet, or an end before the filler."""
    packets = values.get("packets", ())
    from_the_fault = list(dropwhile(lambda packet: "L_PACKET" not in vars(packet), packets))
    has_filler = isinstance(KINDS[kind], SelfVersioned) and "padding" in values
    if has_filler and split_bits(values["padding"])[0]:
        return False
    numbers = [packet._layout[0].number for packet in from_the_fault]
    return bool(numbers) and None not in numbers
