"""Runs one link on one asyncio socket: timers, back-pressure in both directions, closing."""

import asyncio
import socket
import struct
import sys
from collections import deque
from contextlib import suppress
from typing import cast

from etcs_codec.airgap.euroradio import reasons
from etcs_codec.airgap.euroradio.events import (
    Connected,
    Disconnected,
    DisconnectedError,
    Event,
    Received,
)
from etcs_codec.airgap.euroradio.identity import Identity
from etcs_codec.airgap.euroradio.link import Link

READ_SIZE = 4096  # small, so that a busy peer cannot hold up the others
MAX_QUEUED_EVENTS = 64  # reading pauses from here
MAX_QUEUED_OUTPUT = 1 << 16  # sending waits from here

_KEEP_ALIVE = {"TCP_KEEPIDLE": 10, "TCP_KEEPINTVL": 2, "TCP_KEEPCNT": 2}  # SUBSET-037-1 table 6
_NO_LINGER = struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0)


class Channel(asyncio.BufferedProtocol):
    _transport: asyncio.Transport

    def __init__(self, link: Link) -> None:
        self.link = link
        self.address: tuple[str, int] = ("", 0)
        self.peer: Identity | None = None
        self.connected = False
        self.end: Disconnected | None = None
        self.closed = asyncio.Event()
        self._loop = asyncio.get_running_loop()
        self._buffer = memoryview(bytearray(READ_SIZE))
        self._events: deque[Event] = deque()
        self._changed = asyncio.Event()
        self._link_timer: asyncio.TimerHandle | None = None
        self._stall_timer: asyncio.TimerHandle | None = None
        self._output_full = False
        self._paused_since: float | None = None
        self._paused_total = 0.0
        link.start(self._now())

    @property
    def unread(self) -> int:
        return sum(isinstance(event, Received) for event in self._events)

    async def wait_connected(self) -> None:
        while not self.connected:
            await self._wait()

    async def receive(self) -> Event:
        while not self._events:
            await self._wait()
        event = self._events.popleft()
        if not self._events and self._paused_since is not None:
            self._resume_reading()
            self._update()
        return event

    async def send(self, message: bytes) -> None:
        await asyncio.sleep(0)  # a loop of sends must let the other connections run
        while self._output_full or self.end:
            await self._wait()
        self.link.send(message)
        self._update()

    def release(self) -> None:
        self.link.close()
        self._update()

    def abort(self, text: str, reason: reasons.Reason = reasons.NETWORK) -> None:
        if not self.end:
            self._set_end(Disconnected(reason, text))
            self._reset()
        elif not self.closed.is_set():
            self._transport.abort()  # no reset: the peer may yet read our last messages

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._transport.set_write_buffer_limits(MAX_QUEUED_OUTPUT)
        self.address = (transport.get_extra_info("peername") or self.address)[:2]
        _keep_alive(transport.get_extra_info("socket"))
        self._update()

    def get_buffer(self, sizehint: int) -> memoryview:
        return self._buffer

    def buffer_updated(self, nbytes: int) -> None:
        if not self.end:
            self.link.receive_data(bytes(self._buffer[:nbytes]), self._now())
            self._update()

    def eof_received(self) -> None:
        self.link.receive_eof()
        self._update()

    def connection_lost(self, exc: Exception | None) -> None:
        cause = f": {exc}" if exc else ""
        self._set_end(Disconnected(reasons.NETWORK, f"the TCP connection was lost{cause}"))
        _cancel(self._stall_timer)
        self.closed.set()

    def pause_writing(self) -> None:
        self._output_full = True
        self._start_stall_timer()

    def resume_writing(self) -> None:
        self._output_full = False
        self._changed.set()
        if not self.end:
            _cancel(self._stall_timer)

    async def _wait(self) -> None:
        if self.end:
            raise DisconnectedError(self.end)
        self._changed.clear()
        await self._changed.wait()

    def _now(self) -> float:
        """The link's clock stands still while we do not read: that is not the peer's fault."""
        now = self._loop.time() if self._paused_since is None else self._paused_since
        return now - self._paused_total

    def _update(self) -> None:
        """Carry out what the link wants after a call."""
        if self.end:
            return
        if data := self.link.data_to_send():
            self._transport.write(data)
        for event in self.link.events():
            if isinstance(event, Connected):
                self.connected, self.peer = True, event.peer
            elif isinstance(event, Disconnected):
                self._set_end(event)
                self._shut_down(event)
                return
            else:
                self._events.append(event)
            self._changed.set()
        if len(self._events) >= MAX_QUEUED_EVENTS and self._paused_since is None:
            self._paused_since = self._loop.time()
            self._transport.pause_reading()
        _cancel(self._link_timer)
        deadline = self.link.deadline
        if deadline is not None and self._paused_since is None:
            self._link_timer = self._loop.call_later(deadline - self._now(), self._on_link_timer)

    def _on_link_timer(self) -> None:
        self.link.handle_timer(self._now())
        self._update()

    def _resume_reading(self) -> None:
        if self._paused_since is not None:
            self._paused_total += self._loop.time() - self._paused_since
            self._paused_since = None
            self._transport.resume_reading()

    def _set_end(self, end: Disconnected) -> None:
        if not self.end:
            self.end = end
            self._events.append(end)
            self._changed.set()
            _cancel(self._link_timer)

    def _shut_down(self, end: Disconnected) -> None:
        self._start_stall_timer()
        if end.reason == reasons.NETWORK and not end.by_peer:
            self._reset()
        elif end.by_peer or not self.connected:
            self._transport.close()
        else:
            # Read on until the peer closes (SUBSET-098 6.5.4.5.5). Closing with unread data
            # would reset the connection, and the peer could lose our last messages.
            self._resume_reading()
            try:
                self._transport.write_eof()
            except OSError:
                self._transport.abort()

    def _reset(self) -> None:
        """SUBSET-098 6.5.4.5.7, 6.7.1.1.3. To a bare link, a plain close is a normal release."""
        sock = self._transport.get_extra_info("socket")
        with suppress(OSError):
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, _NO_LINGER)
        self._transport.abort()

    def _start_stall_timer(self) -> None:
        seconds = self.link.settings.stall_timeout
        text = f"the peer did not take our data within {seconds:g} s"
        _cancel(self._stall_timer)
        self._stall_timer = self._loop.call_later(seconds, self.abort, text)


def _cancel(timer: asyncio.TimerHandle | None) -> None:
    if timer:
        timer.cancel()


def _keep_alive(sock: socket.socket) -> None:
    """SUBSET-037-1 6.4.2.5.1, as far as the operating system has the options."""
    with suppress(OSError):
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for name, value in _KEEP_ALIVE.items():
            if hasattr(socket, name):
                sock.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
