"""An asyncio client and server for any link."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from typing import Self

from etcs_codec.airgap.euroradio import reasons
from etcs_codec.airgap.euroradio.channel import Channel
from etcs_codec.airgap.euroradio.events import Disconnected, DisconnectedError, Event
from etcs_codec.airgap.euroradio.identity import Identity
from etcs_codec.airgap.euroradio.link import Link
from etcs_codec.errors import EtcsError

LOOPBACK = "127.0.0.1"
PORT = 7911  # SUBSET-037-1 6.4.2.4.1

_log = logging.getLogger(__package__)


class Connection:
    """A connection that is set up. `connect` and `serve` make them."""

    def __init__(self, channel: Channel) -> None:
        self._channel = channel

    @property
    def peer(self) -> Identity | None:
        """The identity that the other end has proved; None on a bare link."""
        return self._channel.peer

    @property
    def address(self) -> tuple[str, int]:
        """The host and port of the other end."""
        return self._channel.address

    async def send(self, message: bytes) -> None:
        """Send one message, waiting while the peer is behind. If cancelled, nothing is sent."""
        await self._channel.send(message)

    async def receive(self) -> Event:
        """The next Received or ErrorReport, and at last Disconnected. Safe to cancel."""
        return await self._channel.receive()

    async def close(self) -> None:
        """Release the connection, and wait for the peer to close or for the stall time-out."""
        self._channel.release()
        await self._channel.closed.wait()

    async def __aiter__(self) -> AsyncIterator[Event]:
        event = None
        while not isinstance(event, Disconnected):
            event = await self.receive()
            yield event

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()


async def connect(link: Link, host: str = LOOPBACK, port: int = PORT) -> Connection:
    """Call a server and complete the set-up, or raise DisconnectedError."""
    _check_address(host, port)
    if not isinstance(link, Link):
        raise TypeError("link is an Initiator(...) or a BareLink()")
    channel = Channel(link)
    try:
        async with asyncio.timeout(link.settings.setup_timeout) as limit:
            await asyncio.get_running_loop().create_connection(lambda: channel, host, port)
    except (OSError, UnicodeError) as error:  # the latter for a malformed host name
        reason = reasons.SETUP_TIMEOUT if limit.expired() else reasons.NETWORK
        text = f"cannot reach {host} port {port}: {str(error) or 'no answer'}"
        raise DisconnectedError(Disconnected(reason, text)) from error
    try:
        await channel.wait_connected()
    except asyncio.CancelledError:
        channel.release()
        raise
    except DisconnectedError:
        await channel.closed.wait()
        raise
    return Connection(channel)


Handler = Callable[[Connection], Awaitable[None]]
RefusalHandler = Callable[[tuple[str, int], Disconnected], None]


class Server:
    """A listening socket and its connections. `serve` makes one."""

    _listener: asyncio.Server

    def __init__(self, handler: Handler, max_connections: int, on_refused: RefusalHandler) -> None:
        self._handler = handler
        self._max_connections = max_connections
        self._on_refused = on_refused
        self._tasks: set[asyncio.Task[None]] = set()
        self._closing = asyncio.Event()
        self.address = ("", 0)  # the host and port listened on

    async def serve_forever(self) -> None:
        """Wait until the server is closed."""
        await self._closing.wait()

    async def close(self) -> None:
        """Stop listening, cancel the handlers and release their connections."""
        self._listener.close()
        caller = asyncio.current_task()
        if not self._closing.is_set():
            self._closing.set()
            for task in self._tasks - {caller}:
                task.cancel()
        # A handler may close its server, but two that did would wait for each other.
        if self._tasks and caller not in self._tasks:
            await asyncio.wait(self._tasks)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    def _admit(self, channel: Channel) -> None:
        if self._closing.is_set():
            channel.abort("the server is closed")
        elif len(self._tasks) >= self._max_connections:
            text = f"the limit of {self._max_connections} connections is reached"
            channel.abort(text, reasons.NO_RESOURCE)
            self._on_refused(channel.address, Disconnected(reasons.NO_RESOURCE, text))
        else:
            task = asyncio.create_task(self._attend(channel))
            self._tasks.add(task)
            task.add_done_callback(self._tasks.discard)
            # A task that is cancelled at the wrong moment does not get to close its socket.
            task.add_done_callback(lambda _: channel.abort("the server is closed"))

    async def _attend(self, channel: Channel) -> None:
        async with Connection(channel) as connection:
            try:
                await channel.wait_connected()
            except DisconnectedError as error:
                self._on_refused(channel.address, error.event)
                return
            try:
                await self._handler(connection)
            except Exception as error:
                if not (isinstance(error, DisconnectedError) and error.event is channel.end):
                    _log.exception("the handler for %s port %d failed", *channel.address)
                    channel.abort("the handler failed")  # the peer must not see a normal end
                elif channel.unread:
                    text = "the handler for %s port %d sent after the end and left %d unread"
                    _log.warning(text, *channel.address, channel.unread)


def _log_refusal(address: tuple[str, int], event: Disconnected) -> None:
    _log.warning("no connection with %s port %d: %s", *address, event)


async def serve(
    handler: Handler,
    new_link: Callable[[], Link],
    host: str = LOOPBACK,
    port: int = PORT,
    *,
    max_connections: int = 512,
    on_refused: RefusalHandler = _log_refusal,
) -> Server:
    """Listen, and run `handler` for each caller that completes the set-up on a `new_link()`.

    The connection is released when the handler returns. Every other caller goes to `on_refused`.
    """
    _check_address(host, port)
    if max_connections < 1:
        raise EtcsError(f"max_connections is at least 1, not {max_connections}")
    if not callable(new_link):
        raise TypeError("new_link is a function that makes a link for each connection")
    server = Server(handler, max_connections, on_refused)

    class Incoming(Channel):
        def connection_made(self, transport: asyncio.BaseTransport) -> None:
            super().connection_made(transport)
            server._admit(self)

    def new_channel() -> Channel:
        try:
            return Incoming(new_link())
        except Exception:
            _log.exception("cannot make a link")  # asyncio would drop the caller in silence
            raise

    loop = asyncio.get_running_loop()
    server._listener = await loop.create_server(new_channel, host, port, backlog=512)
    server.address = server._listener.sockets[0].getsockname()[:2]
    return server


def _check_address(host: str, port: int) -> None:
    # To the socket API an empty host means every interface; that must be asked for by name.
    if not host:
        raise EtcsError("the host is empty; give a name or an address")
    if not isinstance(port, int) or not 0 <= port <= 0xFFFF:
        raise EtcsError(f"a port is a whole number from 0 to 65535, not {port!r}")
