"""One end of a connection, without I/O: bytes and time go in, bytes and events come out."""

import secrets
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

from etcs_codec.airgap.euroradio import reasons
from etcs_codec.airgap.euroradio.events import (
    Connected,
    Disconnected,
    DisconnectedError,
    Event,
    Received,
)
from etcs_codec.airgap.euroradio.identity import Identity
from etcs_codec.airgap.euroradio.reasons import Reason
from etcs_codec.airgap.euroradio.sapdu import MAX_MESSAGE
from etcs_codec.errors import EtcsError


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """Time-outs in seconds, the ALE fields that two parties agree on, and how MACs are made."""

    setup_timeout: float = 40.0  # SUBSET-037-2 table 22
    stall_timeout: float = 15.0  # for the rest of a packet, or for the peer to take our data
    idle_timeout: float | None = None  # between messages received; silence is legal
    ale_version: int = 1
    application_type: int = 0x10  # level 2 (SUBSET-037-1 table 3)
    class_of_service: int = 3  # class D (SUBSET-098 6.6.2.1.6)
    random: Callable[[int], bytes] = secrets.token_bytes
    check_macs: bool = True  # False lets in a peer that has no key, or whose MACs are wrong

    def __post_init__(self) -> None:
        for name in ("setup_timeout", "stall_timeout", "idle_timeout"):
            seconds = getattr(self, name)
            if name == "idle_timeout" and seconds is None:
                continue
            if not isinstance(seconds, int | float) or not 0 < seconds < float("inf"):
                raise EtcsError(f"{name} is a number of seconds above 0, not {seconds!r}")
        if not isinstance(self.check_macs, bool):
            raise EtcsError(f"check_macs is True or False, not {self.check_macs!r}")
        for name in ("ale_version", "application_type", "class_of_service"):
            octet = getattr(self, name)
            if not isinstance(octet, int) or not 0 <= octet <= 255:
                raise EtcsError(f"{name} is a whole number from 0 to 255, not {octet!r}")


class Link(ABC):
    """What Initiator, Responder and BareLink have in common. A link serves one connection.

    After any call, write out `data_to_send()`, act on `events()`, and arrange to call
    `handle_timer` at `deadline`. Times are seconds on any steady clock.
    """

    def __init__(self, settings: Settings | None = None) -> None:
        self.settings = settings or Settings()
        self._incoming = bytearray()
        self._outgoing = bytearray()
        self._events: list[Event] = []
        self._started = False
        self._connected = False
        self._end: Disconnected | None = None
        self._now = 0.0
        self._setup_deadline: float | None = None
        self._stall_deadline: float | None = None
        self._idle_deadline: float | None = None

    def start(self, now: float) -> None:
        """Begin the set-up."""
        if self._started:
            raise RuntimeError("a link serves one connection; make a new one")
        self._started = True
        self._now = now
        self._setup_deadline = now + self.settings.setup_timeout
        self._open()

    def receive_data(self, data: bytes, now: float) -> None:
        """Take the next bytes of the stream, split anywhere. Bad bytes give events."""
        if not self._started:
            raise RuntimeError("call start() first")
        self._now = now
        self._check_setup_time()  # SUBSET-037-2 6.2.4.2.16: what comes late is ignored
        if self._end:
            return
        self._incoming += data
        while not self._end and self._take():
            self._stall_deadline = None
        if self._incoming and self._stall_deadline is None:
            self._stall_deadline = now + self.settings.stall_timeout

    def receive_eof(self) -> None:
        """The peer has closed its side of the stream."""
        if self._incoming:
            text = f"the stream ended inside a packet, at byte {len(self._incoming)}"
            self._finish(Disconnected(reasons.NETWORK, text, by_peer=True))
        else:
            self._finish(self._end_of_stream())

    def send(self, message: bytes) -> None:
        """Queue one application message, as it is."""
        if self._end:
            raise DisconnectedError(self._end)
        if not self._connected:
            raise RuntimeError("wait for the Connected event before sending")
        if not isinstance(message, bytes | bytearray | memoryview):
            raise TypeError(f"a message is bytes, not {type(message).__name__}")
        if not 1 <= len(message) <= MAX_MESSAGE:
            raise EtcsError(f"a message has 1 to {MAX_MESSAGE} bytes, not {len(message)}")
        self._send(message)

    def close(self) -> None:
        """Release the connection, unless it is over already."""
        self._release(reasons.NORMAL)

    @property
    def deadline(self) -> float | None:
        """When to call `handle_timer` next."""
        deadlines = (self._setup_deadline, self._stall_deadline, self._idle_deadline)
        return None if self._end else min((d for d in deadlines if d is not None), default=None)

    def handle_timer(self, now: float) -> None:
        self._now = now
        self._check_setup_time()
        if self._is_past(self._stall_deadline):
            self._drop(f"a packet was not complete within {self.settings.stall_timeout:g} s")
        if self._is_past(self._idle_deadline):
            self._drop(f"no message for {self.settings.idle_timeout:g} s")

    def data_to_send(self) -> bytes:
        """The bytes queued since the last call."""
        data = bytes(self._outgoing)
        self._outgoing.clear()
        return data

    def events(self) -> list[Event]:
        """The events since the last call."""
        events, self._events = self._events, []
        return events

    @abstractmethod
    def _open(self) -> None: ...

    @abstractmethod
    def _take(self) -> bool:
        """Handle the first packet of `_incoming`; False if there is no whole one."""

    @abstractmethod
    def _send(self, message: bytes) -> None: ...

    @abstractmethod
    def _send_release(self, reason: Reason) -> None: ...

    @abstractmethod
    def _end_of_stream(self) -> Disconnected:
        """What it means when the stream ends between two packets."""

    def _connect(self, peer: Identity | None) -> None:
        self._connected = True
        self._events.append(Connected(peer))
        self._restart_idle_timer()

    def _deliver(self, message: bytes) -> None:
        self._events.append(Received(message))
        self._restart_idle_timer()

    def _release(self, reason: Reason, text: str | None = None) -> None:
        """End the connection and tell the peer."""
        if self._started and not self._end:
            self._send_release(reason)
        self._finish(Disconnected(reason, text or reasons.describe(reason)))

    def _drop(self, text: str) -> None:
        """End the connection without a word: the stream itself has failed."""
        self._finish(Disconnected(reasons.NETWORK, text))

    def _finish(self, end: Disconnected) -> None:
        if not self._end:
            self._end = end
            self._events.append(end)
            self._incoming.clear()

    def _restart_idle_timer(self) -> None:
        if self.settings.idle_timeout is not None:
            self._idle_deadline = self._now + self.settings.idle_timeout

    def _check_setup_time(self) -> None:
        if self._is_past(self._setup_deadline):
            self._release(reasons.SETUP_TIMEOUT)

    def _is_past(self, deadline: float | None) -> bool:
        return deadline is not None and self._now >= deadline
