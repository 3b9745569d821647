"""The content of a container as a stream, which gives what precedes any damage."""

import io
from collections.abc import Iterator
from typing import Any

from etcs_codec.capture.textfile import UnreadableError

BUFFER_BYTES = 1 << 16  # also how far a format's first sign may lie


def stream_of(pieces: Iterator[bytes]) -> io.BufferedReader:
    return io.BufferedReader(_Joined(pieces), BUFFER_BYTES)


def is_live(stream: io.BufferedReader) -> bool:
    """Whether it is a pipe or the like, where reading ahead would hold records back."""
    return not (stream.seekable() or isinstance(stream.raw, _Joined))


class _Joined(io.RawIOBase):
    """Every read is filled, since a format is told from the first one."""

    def __init__(self, pieces: Iterator[bytes]) -> None:
        self._pieces, self._rest = filter(None, pieces), b""
        self._damage: UnreadableError | None = None

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        size = 0
        try:
            while size < len(buffer) and (piece := self._rest or next(self._pieces, b"")):
                taken, self._rest = piece[: len(buffer) - size], piece[len(buffer) - size :]
                buffer[size : size + len(taken)] = taken
                size += len(taken)
        except UnreadableError as error:
            self._damage = error
        if self._damage and not size:
            raise self._damage
        return size
