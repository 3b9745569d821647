"""The ways to reach a target. `role` is "rbc" or "obu": what the target is."""

from collections.abc import Callable
from typing import TypeVar

from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.campaign.faults import Fault

T = TypeVar("T")

MOST_REPLIES = 1000  # to one message


class Unreachable(EtcsError):
    """The target cannot be started, or called."""


class Target:
    """Its methods give the target's messages, or raise a Fault."""

    takes_balises = False  # known once it has been started
    delimits = True  # whether a message arrives as it is, whatever its L_MESSAGE says
    has_frames = False
    is_prompt = True  # whether all replies to a message come with the call that sends it

    def __init__(self, role: str, timeout: float) -> None:
        self.role, self.timeout = role, timeout

    def start(self) -> list[bytes]:
        """Begin afresh, with a connection and no session."""
        raise NotImplementedError

    def send(self, message: bytes, frame_fault: str = "") -> list[bytes]:
        raise NotImplementedError

    def balise(self, telegram: bytes) -> list[bytes]:
        raise NotImplementedError

    def wait(self, seconds: float) -> list[bytes]:
        """The next messages; none if none come in time."""
        return []

    def run(self, job: Callable[[], T]) -> T:
        """All calls of the methods above are made within such a job."""
        return job()

    def close(self) -> None:
        """Let go of the target for good."""

    def _hang(self, detail: str = "") -> Fault:
        return Fault("hang", f"does not come back within {self.timeout:g} s", detail=detail)


def flood() -> Fault:
    return Fault("illegal-reply", f"sends more than {MOST_REPLIES} messages at once", key="flood")
