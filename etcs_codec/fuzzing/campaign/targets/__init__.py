"""The ways to reach a target. `role` is "rbc" or "obu": what the target is."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from threading import Lock
from typing import Any, TypeVar

from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.campaign.faults import Fault
from etcs_codec.fuzzing.campaign.tolerance import Tolerance
from etcs_codec.text import listed, shown

T = TypeVar("T")

MOST_REPLIES = 1000  # to one message
# The optional methods and lines, each with the types of its arguments.
CALLS: dict[str, tuple[type, ...]] = {
    "elapse": (float,),
    "move": (float, float),
    "driver_action": (str,),
    "reconnected": (),
}


class Unreachable(EtcsError):
    """The target cannot be started, or called."""


class Target:
    """Its methods give the target's messages, or raise a Fault."""

    takes_balises = False  # known once it has been started
    calls: frozenset[str] = frozenset()  # those of CALLS that it takes; known likewise
    delimits = True  # whether a message arrives as it is, whatever its L_MESSAGE says
    has_frames = False
    is_prompt = True  # whether all replies to a message come with the call that sends it
    peer = ""  # its Euroradio identity
    tolerance: Tolerance | None = None
    turn: "Lock | None" = None  # held by the caller, and let go of while waiting for the target

    def __init__(self, role: str, timeout: float) -> None:
        self.role, self.timeout = role, timeout

    def start(self) -> list[bytes]:
        """Begin afresh, with a connection and no session."""
        raise NotImplementedError

    def send(self, message: bytes, frame_fault: str = "", waits: bool = True) -> list[bytes]:
        """Unless it `waits`, a target that is not prompt gives only what has already come."""
        raise NotImplementedError

    def balise(self, telegram: bytes) -> list[bytes]:
        raise NotImplementedError

    def call(self, line: str) -> list[bytes]:
        raise NotImplementedError

    def wait(self, seconds: float) -> list[bytes]:
        """The next messages; none if none come in time."""
        return []

    def run(self, job: Callable[[], T]) -> T:
        """All calls of the methods above are made within such a job."""
        return job()

    def haste(self) -> AbstractContextManager[object]:
        """Within it, a reply may be put down to a later step, so a fault needs a second look."""
        return nullcontext()

    def close(self) -> None:
        """Let go of the target for good."""

    def _hang(self, detail: str = "") -> Fault:
        return Fault("hang", f"does not come back within {self.timeout:g} s", detail=detail)


def read_call(line: str) -> tuple[str, list[Any]]:
    """The name and the arguments in a line such as "move 100 30"."""
    name, _, rest = line.partition(" ")
    with suppress(KeyError, ValueError):
        words = rest.split(" ", len(CALLS[name]) - 1) if rest else []
        arguments = [kind(word) for kind, word in zip(CALLS[name], words, strict=True)]
        if all(isinstance(each, str) or 0 < each < 1e9 for each in arguments):
            return name, arguments
    raise EtcsError(f"expected {listed(CALLS)} with its arguments, found {shown(line)}")


def flood() -> Fault:
    return Fault("illegal-reply", f"sends more than {MOST_REPLIES} messages at once", key="flood")
