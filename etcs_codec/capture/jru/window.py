"""A view of a stream that moves forward only."""

import io

_CHUNK = 1 << 16


class Window:
    """Bytes by their offset in the stream, read no sooner than they are asked for."""

    def __init__(self, stream: io.BufferedReader) -> None:
        self._stream = stream
        self._is_exhausted = False
        self.data = b""
        self.base = 0  # the offset of `data`
        self.keep = 0  # what lies before this offset is no longer needed

    def get(self, start: int, size: int) -> bytes:
        """Fewer bytes only at the end of the stream."""
        while start + size > self.base + len(self.data) and not self._is_exhausted:
            more = self._stream.read1(_CHUNK)
            self._is_exhausted = not more
            self.data, self.base = self.data[self.keep - self.base :] + more, self.keep
        return self.data[start - self.base : start - self.base + size]

    def ends_at(self, offset: int) -> bool:
        return not self.get(offset, 1)
