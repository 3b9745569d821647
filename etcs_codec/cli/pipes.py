"""What happens when the reader of standard output leaves, as `head` does.

The work goes on for a while without output, so that the exit status still tells about all the
data. Work that takes longer ends with CUT_SHORT, since its verdict is unknown.
"""

import errno
import io
import os
import time
from math import inf
from typing import Any

CUT_SHORT = 141  # as a shell reports SIGPIPE
PATIENCE = 2.0  # seconds of work

_SMALL_BYTES = 512 << 10
_WAITING = 5  # times the patience, by the clock, for work that mostly waits


def patience_for(size: int | None) -> float:
    """Small input is always read to its end, however slow the machine is."""
    return inf if size is not None and size <= _SMALL_BYTES else PATIENCE


def is_closed_pipe(error: Exception) -> bool:
    """Windows reports a closed pipe as an invalid argument."""
    on_windows = os.name == "nt" and isinstance(error, OSError) and error.errno == errno.EINVAL
    return isinstance(error, BrokenPipeError) or (
        on_windows and not getattr(error, "filename", None)
    )


def silence(descriptor: int) -> None:
    """Spare later writes, and the interpreter's last flush, from failing too."""
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), descriptor)


class Pipe(io.FileIO):
    """Once nobody reads, it drops what it is given. It raises when its patience is used up."""

    def __init__(self, descriptor: int, patience: float) -> None:
        super().__init__(descriptor, "wb", closefd=False)
        self.patience = patience
        self.is_unread = False
        self._left_at = 0.0, 0.0

    def write(self, data: Any) -> int:
        if not self.is_unread:
            try:
                return super().write(data)
            except OSError as error:
                if not is_closed_pipe(error):
                    raise
            self.is_unread, self._left_at = True, (time.process_time(), time.monotonic())
            silence(self.fileno())
        worked, waited = time.process_time() - self._left_at[0], time.monotonic() - self._left_at[1]
        if max(worked, waited / _WAITING) >= self.patience:
            self.patience = inf  # the flushes on the way out raise nothing more
            raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE))
        return len(data)
