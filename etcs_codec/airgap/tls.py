"""Reading recorded TLS, in which FRMCS carries ALE (SUBSET-037-3 6.3.3).

The trackside may choose a cipher that only authenticates (6.3.3.1.3). Each record then holds its
data in the clear, followed by a tag. No keys are used here, and so no tag is checked.
"""

import re
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from construct import (
    Byte,
    Bytes,
    ConstructError,
    GreedyBytes,
    GreedyRange,
    Int16ub,
    Optional,
    Prefixed,
    Struct,
)

HEADER_SIZE = 5  # type, version and length
MAX_HELD = 1 << 16  # bytes of a hello, or of records that wait until one shows the size of the tag
MAX_UNSURE = 32  # such records

# A record has 18 KiB at most (RFC 5246 6.2.3).
_HEADER = re.compile(rb"[\x14-\x17]\x03[\x00-\x04][\x00-\x48].", re.DOTALL)
_CHANGE_CIPHER, _ALERT, _HANDSHAKE, _DATA = 20, 21, 22, 23
_SERVER_HELLO = 2
_FATAL = 2
_TRUNCATED_HMAC, _SUPPORTED_VERSIONS = 4, 43  # extensions
_TRUNCATED_TAG = 10  # RFC 6066 7
_TLS_13 = 0x0304
_VERSIONS = {0x0300: "SSL 3.0", 0x0301: "TLS 1.0", 0x0302: "TLS 1.1", 0x0303: "TLS 1.2"}
_VERSIONS[_TLS_13] = "TLS 1.3"

# The cipher suites without encryption, by the size of their tag. The last two are of RFC 9150.
_NULL_SUITES = {
    16: (0x0001,),
    20: (0x0002, 0x002C, 0x002D, 0x002E, 0xC001, 0xC006, 0xC00B, 0xC010, 0xC015, 0xC039),
    32: (0x003B, 0x00B0, 0x00B4, 0x00B8, 0xC03A, 0xC0B4),
    48: (0x00B1, 0x00B5, 0x00B9, 0xC03B, 0xC0B5),
}
_TAGS = {suite: size for size, suites in _NULL_SUITES.items() for suite in suites}
_ALERTS = {
    10: "unexpected message",
    20: "bad record MAC",
    40: "handshake failure",
    42: "bad certificate",
    44: "certificate revoked",
    45: "certificate expired",
    46: "certificate unknown",
    48: "unknown certificate authority",
    49: "access denied",
    70: "protocol version",
    71: "insufficient security",
    80: "internal error",
    116: "certificate required",
}

_EXTENSION = Struct("type" / Int16ub, "data" / Prefixed(Int16ub, GreedyBytes))
_HELLO = Struct(  # of the server (RFC 8446 4.1.3)
    "version" / Int16ub,
    "random" / Bytes(32),
    "session" / Prefixed(Byte, GreedyBytes),
    "suite" / Int16ub,
    "compression" / Byte,
    "extensions" / Optional(Prefixed(Int16ub, GreedyRange(_EXTENSION))),
)


class Plain(NamedTuple):
    data: bytes


class Lost(NamedTuple):
    """Bytes of the stream that gave no record."""

    size: int


class Alert(NamedTuple):
    """A fatal one."""

    text: str


class Unreadable(NamedTuple):
    """The last event."""

    reason: str


Event = Plain | Lost | Alert | Unreadable


class _Protection(NamedTuple):
    tag: int
    has_inner_type: bool  # TLS 1.3 puts the type and any zeros behind the data

    def opened(self, outer_type: int, body: bytes) -> tuple[int | None, bytes]:
        if len(body) < self.tag:
            return None, b""
        content = body[: len(body) - self.tag]
        if not self.has_inner_type:
            return outer_type, content
        content = content.rstrip(b"\0")
        is_typed = content and _ALERT <= content[-1] <= _DATA
        return (content[-1], content[:-1]) if is_typed else (None, b"")


_NONE = _Protection(0, False)
_POSSIBLE = [
    *(_Protection(size, True) for size in (32, 48)),
    *(_Protection(size, False) for size in (_TRUNCATED_TAG, *_NULL_SUITES)),
]


@dataclass(slots=True)
class _Direction:
    buffer: bytearray = field(default_factory=bytearray)
    handshake: bytearray = field(default_factory=bytearray)
    protection: _Protection | None = None  # None until the recording shows it
    lost: int = 0


class RecordReader:
    """Reads both directions of one connection.

    Without the handshake, `is_whole` must tell the data of a whole record from other bytes.
    Every event comes with its side, and with the `mark` of the bytes that completed its record.
    """

    def __init__(self, is_whole: Callable[[bytes], bool]) -> None:
        self._is_whole = is_whole
        self._sides: dict[Hashable, _Direction] = {}
        self._chosen: _Protection | None = None
        self._unsure: list[tuple[Hashable, object, int, bytes]] = []

    @property
    def weight(self) -> int:
        held = sum(len(each.buffer) + len(each.handshake) for each in self._sides.values())
        return held + sum(len(body) for *_, body in self._unsure)

    def feed(self, side: Hashable, data: bytes, mark: object) -> Iterator["Marked"]:
        own = self._side(side)
        own.buffer += data
        while (record := _take_record(own)) is not None:
            if own.lost:
                yield side, mark, Lost(own.lost)
                own.lost = 0
            yield from self._record(side, mark, *record)

    def interrupt(self, side: Hashable) -> int:
        """Drop the record that was begun, and give the number of bytes that were not read."""
        own = self._side(side)
        dropped, own.lost = own.lost + len(own.buffer), 0
        own.buffer.clear()
        own.handshake.clear()
        return dropped

    def finish(self) -> Unreadable | None:
        reason = "TLS whose handshake was not captured, and which seems to be encrypted"
        return Unreadable(reason) if self._unsure else None

    def _side(self, side: Hashable) -> _Direction:
        if side not in self._sides:
            self._sides[side] = _Direction()
        return self._sides[side]

    def _record(self, side: Hashable, mark: object, kind: int, body: bytes) -> Iterator["Marked"]:
        own = self._side(side)
        if kind == _CHANGE_CIPHER:
            own.protection = self._chosen
            return
        if kind == _DATA and own.protection in (None, _NONE):
            own.protection = self._chosen
            if not own.protection:
                yield from self._guess(side, mark, body)
                return
        protection = own.protection or _NONE
        if protection.has_inner_type and kind != _DATA:  # a second hello, or an early alert
            protection = _NONE
        inner, content = protection.opened(kind, body)
        if inner is None:
            yield side, mark, Lost(HEADER_SIZE + len(body))
        elif inner == _DATA and content:
            yield side, mark, Plain(content)
        elif inner == _ALERT and len(content) == 2 and content[0] == _FATAL:
            yield side, mark, Alert(_ALERTS.get(content[1], f"number {content[1]}"))
        elif inner == _HANDSHAKE and (end := self._handshake(own, content)):
            yield side, mark, end

    def _handshake(self, own: _Direction, content: bytes) -> Unreadable | None:
        """Only the server's hello matters. It starts a record, but may fill several."""
        if not own.handshake and content[:1] != bytes([_SERVER_HELLO]):
            return None
        own.handshake += content
        end = 4 + int.from_bytes(own.handshake[1:4])
        if len(own.handshake) < end <= MAX_HELD or len(own.handshake) < 4:
            return None
        message, own.handshake = bytes(own.handshake[4:end]), bytearray()
        try:
            hello = _HELLO.parse(message)
        except ConstructError:
            return None
        extensions = {each.type: each.data for each in hello.extensions or ()}
        version = int.from_bytes(extensions.get(_SUPPORTED_VERSIONS, b"")) or hello.version
        if version not in _VERSIONS:  # the rest of another message, which only looks like a hello
            return None
        name = _VERSIONS[version]
        if hello.suite not in _TAGS:
            return Unreadable(f"{name}, encrypted with the cipher suite 0x{hello.suite:04X}")
        if hello.compression:
            return Unreadable(f"{name} with compression")
        tag = _TRUNCATED_TAG if _TRUNCATED_HMAC in extensions else _TAGS[hello.suite]
        self._chosen = _Protection(tag, version == _TLS_13)
        return None

    def _guess(self, side: Hashable, mark: object, body: bytes) -> Iterator["Marked"]:
        self._unsure.append((side, mark, _DATA, body))
        bodies = [each[3] for each in self._unsure if each[0] == side]
        for protection in _POSSIBLE:
            contents = [protection.opened(_DATA, each)[1] for each in bodies]
            if any(self._is_whole(b"".join(contents[n:])) for n in range(len(contents))):
                self._chosen, held, self._unsure = protection, self._unsure, []
                for record in held:
                    yield from self._record(*record)
                return
        if len(self._unsure) >= MAX_UNSURE or self.weight > MAX_HELD:
            end, self._unsure = self.finish(), []
            assert end
            yield side, mark, end


Marked = tuple[Hashable, object, Event]


def _take_record(own: _Direction) -> tuple[int, bytes] | None:
    """The type and the body of the next record. Bytes before its header are counted as lost."""
    buffer = own.buffer
    header = _HEADER.search(buffer)
    start = header.start() if header else max(0, len(buffer) - HEADER_SIZE + 1)
    own.lost += start
    del buffer[:start]
    end = HEADER_SIZE + int.from_bytes(buffer[3:HEADER_SIZE])
    if not header or len(buffer) < end:
        return None
    kind, body = buffer[0], bytes(buffer[HEADER_SIZE:end])
    del buffer[:end]
    return kind, body
