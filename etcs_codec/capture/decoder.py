"""The step that all readers share: from a record's bytes to its message and parties."""

from __future__ import annotations

from collections.abc import Hashable
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from etcs_codec.capture.options import Options
from etcs_codec.capture.origin import origin
from etcs_codec.capture.record import Record
from etcs_codec.capture.shaped import decode_if_shaped
from etcs_codec.codec.connection import Connection
from etcs_codec.codec.decoding import is_jru_record
from etcs_codec.codec.partial import Partial
from etcs_codec.errors import EtcsError
from etcs_codec.language.telegrams import SHAPED_BYTES

if TYPE_CHECKING:
    from etcs_codec.capture.jru.recorder import Recorder

MAX_LINKS = 10_000  # whose version is remembered; the oldest gives way


@dataclass(frozen=True)
class _Untrusted:
    link: Hashable


class Decoder:
    """Decodes the records of one source, in order."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._connections: dict[Hashable, Connection] = {}
        self._expects_jru = options.jru_issue is not None

    @cached_property
    def _recorder(self) -> Recorder:
        from etcs_codec.capture.jru.recorder import Recorder  # most runs never need its schemas

        self._expects_jru = True
        return Recorder(self._options)

    def decode(self, record: Record, kind: str | None = None, link: Hashable = None) -> Record:
        """Fill in the message or the error, and what the message tells of direction and sender.

        `kind` is what the source says of the bytes. Radio messages with the same `link` belong to
        one connection, and so share a system version.
        """
        data, kind = record.raw, self._options.kind or kind
        connection = self._connections.get(link) or self.connect(link)
        message = None
        if (kind is None or kind == "radio") and len(data) not in SHAPED_BYTES:
            message = connection.routine(data)
        if message is None:
            if kind == "jru" or (kind is None and self._is_jru(data)):
                return self._recorder.decode(record)
            try:
                if len(data) in SHAPED_BYTES:
                    message = decode_if_shaped(record, kind, connection)
                else:
                    message = connection.decode(data, kind)
            except EtcsError as error:
                record.error = error.with_traceback(None)
                return record
        record.message = message
        direction, sender = origin(message)
        if record.direction and record.direction != direction:
            record.notes += (f"the source says {record.direction}, but the message is not",)
        record.direction = direction
        record.sender = record.sender or sender
        return record

    def preview(self, data: bytes, kind: str, link: Hashable = None) -> Partial | None:
        """What bytes say that cannot be trusted. They set the version for their like alone."""
        shadow = _Untrusted(link)
        connection = self._connections.get(link)
        if connection and (connection.is_settled or shadow not in self._connections):
            self.connect(shadow)
            self._connections[shadow] = copy(connection)
        record = self.decode(Record("", "", data), kind, shadow)
        return Partial.whole(record.message) if record.message else record.partial

    def _is_jru(self, data: bytes) -> bool:
        return (self._expects_jru and self._recorder.claims(data)) or is_jru_record(data)

    def connect(self, link: Hashable) -> Connection:
        """Start `link` afresh."""
        connections = self._connections
        connections.pop(link, None)
        if len(connections) >= MAX_LINKS:
            del connections[next(iter(connections))]
        connections[link] = Connection(self._options.version)
        return connections[link]
