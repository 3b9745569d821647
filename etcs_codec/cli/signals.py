"""A request to end acts as Ctrl-C does, so that a run is saved and no draft is left."""

import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from types import FrameType

_REQUESTS = [
    getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if name in vars(signal)
]


@contextmanager
def ending_as_interrupt() -> Iterator[None]:
    is_ending = False

    def interrupt(number: int, frame: FrameType | None) -> None:
        nonlocal is_ending
        if not is_ending:  # `timeout` asks twice, and the second would cut the saving short
            is_ending = True
            handler = signal.getsignal(signal.SIGINT)  # asyncio has its own
            (handler if callable(handler) else signal.default_int_handler)(signal.SIGINT, frame)

    with ExitStack() as stack:
        for number in _REQUESTS:
            if signal.getsignal(number) == signal.SIG_DFL:  # and not ignored, as under nohup
                with suppress(ValueError):  # only the main thread has signals
                    stack.callback(signal.signal, number, signal.signal(number, interrupt))
        yield
