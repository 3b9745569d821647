"""gzip, bzip2 and xz.

The file classes of the standard library do not serve: two of them drop a damaged later stream in
silence, and none tells how much input it has used.
"""

import io
from collections.abc import Callable, Iterator
from typing import Any

from etcs_codec.capture.containers.limits import Budget
from etcs_codec.capture.containers.streams import BUFFER_BYTES, stream_of
from etcs_codec.capture.textfile import UnreadableError

MAX_XZ_MEMORY = 256 << 20  # xz -9 needs 65 MiB

_STEP = 512  # packed bytes at a time, so that a bomb shows in its first piece
_GZIP_WINDOW = 16 + 15


def unpacked(
    stream: io.BufferedReader, method: str, budget: Budget, is_input: bool
) -> io.BufferedReader:
    def take() -> bytes:
        data = stream.read1(_STEP)
        budget.packed += len(data) * is_input
        return data

    return stream_of(_within(budget, _pieces(take, method)))


def _within(budget: Budget, pieces: Iterator[bytes]) -> Iterator[bytes]:
    """What lies beyond the ratio is held back, so no time goes into decoding a bomb."""
    held: list[bytes] = []
    try:
        for piece in pieces:
            budget.spend(len(piece))
            held.append(piece)
            if budget.excess <= 0:
                yield from held
                held.clear()
    except UnreadableError:
        if not budget.is_spent:
            yield from held
        raise
    yield from held


def _pieces(take: Callable[[], bytes], method: str) -> Iterator[bytes]:
    """A file may be several streams, with zeros between them."""
    data = b""
    while data := data or take():
        if not (data := data.lstrip(b"\0")):
            continue
        decompressor, damage = _decompressor(method)
        while not decompressor.eof:
            try:
                piece = decompressor.decompress(data, BUFFER_BYTES)
            except damage as error:
                raise UnreadableError(f"the {method} data is damaged: {error}") from None
            data = getattr(decompressor, "unconsumed_tail", b"")  # which only zlib hands back
            if piece:
                yield piece
            elif not (decompressor.eof or (data := data or take())):
                raise UnreadableError(f"the {method} data is damaged: it is cut short")
        data = decompressor.unused_data


def _decompressor(method: str) -> tuple[Any, type[Exception]]:
    """With the error that it raises. Python may be built without bz2 or lzma."""
    try:
        if method == "gzip":
            import zlib

            return zlib.decompressobj(_GZIP_WINDOW), zlib.error
        if method == "bzip2":
            import bz2

            return bz2.BZ2Decompressor(), OSError
        import lzma

        return lzma.LZMADecompressor(memlimit=MAX_XZ_MEMORY), lzma.LZMAError
    except ImportError:
        raise UnreadableError(f"this Python cannot read {method}; unpack the file") from None
