"""Reading bytes of a known kind and version, and finding out why they do not fit."""

from collections.abc import Callable
from functools import partial
from typing import NoReturn

from etcs_codec.codec.assumption import count_errors
from etcs_codec.codec.kinds import (
    KINDS,
    LonePacket,
    Numbered,
    check_kind,
    check_version,
    resolve,
    span,
)
from etcs_codec.codec.message import Message
from etcs_codec.codec.normalise import MAX_BYTES
from etcs_codec.codec.partial import MalformedError
from etcs_codec.codec.salvage import salvage
from etcs_codec.errors import EtcsError
from etcs_codec.schema.compile_decoder import reader
from etcs_codec.schema.errors import DecodeError
from etcs_codec.schema.field import Field
from etcs_codec.schema.source import Lazy

_SMALLEST = 3  # bytes that hold a message's number and length

Reader = Callable[[bytes], Message | None]


def stated_length(data: bytes) -> int:
    """L_MESSAGE, which follows the number in every numbered message."""
    return int.from_bytes(data[1:3]) >> 6


def _find_reader(kind: str, version: str | None, first_byte: int) -> Reader:
    try:
        definition, layout = resolve(kind, version, first_byte)
    except EtcsError:
        return lambda data: None
    return reader(definition, layout, Message, kind=kind, version=layout, surplus=b"", assumed=None)


def _find_readers(kind: str, version: str | None) -> Lazy[int, Reader]:
    check_version(version, kind)  # a wrong one raises, and so is not kept
    return Lazy(partial(_find_reader, kind, version))


READERS = {kind: Lazy(partial(_find_readers, kind)) for kind in KINDS}
"""By kind, version and first byte. Each does what `attempt` does."""


def attempt(data: bytes, kind: str, version: str | None) -> Message | None:
    """The message, if the bytes are exactly one."""
    try:
        return READERS[kind][version][data[0]](data)
    except (ValueError, LookupError):
        return None


def split_surplus(data: bytes, kind: str) -> tuple[bytes, bytes]:
    """The bytes that L_MESSAGE counts, and those after them."""
    if not data:
        raise DecodeError("there is no data")
    numbered, length = isinstance(KINDS[check_kind(kind)], Numbered), stated_length(data)
    if length < _SMALLEST or not numbered:
        length = len(data)
    if length > MAX_BYTES:
        raise DecodeError(f"expected at most {MAX_BYTES} bytes, found {length}")
    return data[:length], data[length:]


def read(data: bytes, kind: str, version: str | None) -> Message:
    body, surplus = split_surplus(data, kind)
    message = attempt(body, kind, version)
    if message is None:
        refuse(body, kind, version)
    message.surplus = surplus
    return message


def refuse(data: bytes, kind: str, version: str | None) -> NoReturn:
    """Raise the reason why `attempt` failed, with the versions in which there is no error."""
    error = diagnose(data, kind, version)
    family = KINDS[kind]
    versions = family.versions if isinstance(family, Numbered | LonePacket) and error.fields else ()
    readings = filter(None, (attempt(data, kind, each) for each in versions))
    fitting = [message.version for message in readings if not count_errors(message)]
    raise error.hinting(f"read as {version}; it fits {span(fitting)}") if fitting else error


def diagnose(data: bytes, kind: str, version: str | None) -> MalformedError:
    trace: list[Field] = []
    fault = _fault(data, kind, check_version(version, kind), trace)
    error = MalformedError(fault.reason, fault.offset, fault.path, trace)
    error.salvage = partial(salvage, data, kind, (version,), trace)
    return error


def _fault(data: bytes, kind: str, version: str | None, trace: list[Field]) -> DecodeError:
    """Let construct's own parser, which keeps track of where it is, meet the fault."""
    try:
        definition, version = resolve(kind, version, data[0])
        definition.bytewise.parse(data, version=version, trace=trace)
    except DecodeError as error:
        return error
    except EtcsError as error:
        key = KINDS[kind].key
        return DecodeError(str(error), 8 - key.width, key.name)
    if isinstance(KINDS[kind], LonePacket):  # no L_MESSAGE objects to bytes of zeros
        end = trace[-1].offset + trace[-1].width if trace else 0
        return DecodeError(f"expected a packet, found {8 * len(data) - end} bits of zeros", end)
    raise AssertionError(f"the compiled decoder refused {data.hex()}, but its schema takes it")
