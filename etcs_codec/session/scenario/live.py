"""One side of a scenario over TCP, in real time or faster."""

import asyncio
from collections.abc import Callable
from contextlib import AsyncExitStack, suppress
from functools import partial
from operator import methodcaller

from etcs_codec.airgap import euroradio
from etcs_codec.airgap.euroradio import (
    DisconnectedError,
    ErrorReport,
    Received,
)
from etcs_codec.codec.connection import Connection as Versions
from etcs_codec.codec.message import Message
from etcs_codec.codec.partial import partial_of
from etcs_codec.errors import EtcsError
from etcs_codec.session.events import Call, HangUp, Send
from etcs_codec.session.radio import engine_name
from etcs_codec.session.rbc.trains import engine_of
from etcs_codec.session.scenario.loading import Scenario
from etcs_codec.session.scenario.safety import Safety
from etcs_codec.session.scenario.simulator import Simulator
from etcs_codec.session.scenario.steps import Step

Address = tuple[str, int]

_TICK = 0.01  # real seconds
_REDIAL = 1.0  # real seconds after a failed call
_MAX_UNSENT = 1000  # messages; a peer that takes no more loses its connection


class _Wire:
    """One connection, with what waits to be sent. None in the queue releases it."""

    def __init__(self, connection: euroradio.Connection, tolerant: bool) -> None:
        self.connection, self._tolerant = connection, tolerant
        self._queue: asyncio.Queue[bytes | None] = asyncio.Queue()
        self._versions = Versions()
        self._writer = asyncio.create_task(self._write())

    def send(self, data: bytes) -> None:
        if self._queue.qsize() <= _MAX_UNSENT:
            self.decoded(data)
            self._queue.put_nowait(data if self._queue.qsize() < _MAX_UNSENT else None)

    def release(self) -> None:
        self._queue.put_nowait(None)

    def decoded(self, data: bytes) -> Message | None:
        try:
            return self._versions.decode(data, "radio")
        except EtcsError as error:
            salvaged = partial_of(error) if self._tolerant else None
            return salvaged.message if salvaged else None

    async def read(
        self, on_message: Callable[[bytes], None], on_fault: Callable[[str], None]
    ) -> None:
        try:
            async for event in self.connection:
                if isinstance(event, Received):
                    on_message(event.message)
                elif isinstance(event, ErrorReport):
                    on_fault(event.text)
        finally:
            self._writer.cancel()

    async def _write(self) -> None:
        with suppress(DisconnectedError):
            while (data := await self._queue.get()) is not None:
                await self.connection.send(data)
            await self.connection.close()


class _Live(Simulator):
    """`show` gets each step with its number."""

    _plays_train: bool

    def __init__(
        self,
        scenario: Scenario,
        safety: Safety,
        faster: float,
        show: Callable[[int, Step], None],
        tolerant: bool = False,
    ) -> None:
        train = self._plays_train
        super().__init__(scenario, train=train, rbcs=not train, tolerant=tolerant)
        self.keeps_steps = True
        self._safety, self._faster, self._show, self._tolerant = safety, faster, show, tolerant
        self._wires: dict[tuple[str, str], _Wire] = {}  # by RBC and engine
        self._count = 0
        self._origin = 0.0
        self._failure: BaseException | None = None

    def keep(self, step: Step) -> None:
        if self.keeps_steps:
            super().keep(step)
        self._count += 1
        try:
            self._show(self._count, step)
        except OSError as error:  # it may arise in a connection's task, which would only log it
            self._failure = error

    def cut_off(self, rbc: str) -> None:
        for (its, _), wire in self._wires.items():
            if its == rbc:
                wire.release()

    def _catch_up(self) -> None:
        now = (asyncio.get_running_loop().time() - self._origin) * self._faster
        while self.now < now:
            self.advance(now)

    async def _keep_time(self, is_over: Callable[[], bool]) -> None:
        while not is_over():
            await asyncio.sleep(_TICK)
            self._catch_up()
            if self._failure:
                raise self._failure


class LiveTrain(_Live):
    _plays_train = True

    async def run(self, addresses: dict[str, Address]) -> None:
        """`addresses` are those of the RBCs, by name."""
        self._addresses, self._origin = addresses, asyncio.get_running_loop().time()
        self._calls: dict[str, asyncio.Task[None]] = {}
        try:
            await self._keep_time(lambda: self.is_over)
        finally:
            for call in self._calls.values():
                call.cancel()
            await asyncio.gather(*self._calls.values(), return_exceptions=True)

    def carry(self, sender: str, event: Send | Call | HangUp, step: Step | None) -> None:
        wire = self._wires.get((event.peer, sender))
        if isinstance(event, Call):
            self._calls[event.peer] = asyncio.create_task(self._call(event.peer))
        elif isinstance(event, Send) and wire:
            wire.send(event.data)
        elif isinstance(event, HangUp) and wire:
            self._wires.pop((event.peer, sender)).release()
        elif isinstance(event, HangUp) and event.peer in self._calls:
            self._calls[event.peer].cancel()

    async def _call(self, rbc: str) -> None:
        try:
            connection = await self._connect(rbc)
        except EtcsError as error:
            self._catch_up()
            self.notice(self.engine, f"cannot call {rbc}: {error}")
            await asyncio.sleep(_REDIAL)
            self.tell_train(rbc, False)
            return
        key = rbc, self.engine
        wire = self._wires[key] = _Wire(connection, self._tolerant)

        def receive(data: bytes) -> None:
            self._catch_up()
            step = self.step(rbc, self.engine, data=data, message=wire.decoded(data))
            if self._wires.get(key) is wire and not step.lost:
                self.to_train(step)

        async with connection:
            self.tell_train(rbc, True)
            await wire.read(receive, lambda text: self.notice(self.engine, text))
        if self._wires.get(key) is wire:
            del self._wires[key]
            self.tell_train(rbc, False)

    async def _connect(self, rbc: str) -> euroradio.Connection:
        if rbc in self.cut or rbc not in self._addresses:
            raise EtcsError("it is cut off" if rbc in self.cut else "it has no address")
        link = self._safety.calling(self.engine, rbc)
        return await euroradio.connect(link, *self._addresses[rbc])

    def tell_train(self, rbc: str, connected: bool) -> None:
        self._catch_up()
        super().tell_train(rbc, connected)


class LiveTrackside(_Live):
    _plays_train = False

    async def run(
        self, addresses: dict[str, Address], listening: Callable[[str, Address], None], once: bool
    ) -> None:
        """Serve for ever, or with `once` until the scenario ends."""
        self._origin = asyncio.get_running_loop().time()
        async with AsyncExitStack() as servers:
            for rbc, address in addresses.items():
                server = await euroradio.serve(
                    partial(self._attend, rbc),
                    partial(self._safety.answering, rbc),
                    *address,
                    on_refused=partial(self._refused, rbc),
                )
                await servers.enter_async_context(server)
                listening(rbc, server.address)
            await self._keep_time(lambda: once and self.ended)

    def carry(self, sender: str, event: Send | Call | HangUp, step: Step | None) -> None:
        if isinstance(event, Send) and (wire := self._wires.get((sender, event.peer))):
            wire.send(event.data)

    def _refused(self, rbc: str, address: Address, event: euroradio.Disconnected) -> None:
        self.notice(rbc, f"refused {address[0]} port {address[1]}: {event.text}")

    async def _attend(self, rbc: str, connection: euroradio.Connection) -> None:
        """A bare connection belongs to the engine that its first message names."""
        if rbc in self.cut:
            return
        wire, peer = _Wire(connection, self._tolerant), ""

        def name(engine: str) -> None:
            nonlocal peer
            peer = engine
            if earlier := self._wires.get((rbc, peer)):
                earlier.release()
            self._wires[rbc, peer] = wire
            self.rbc(rbc, methodcaller("connected", peer))

        def receive(data: bytes) -> None:
            self._catch_up()
            if not peer:
                name(engine_name(engine_of(data)))
            if not self.step(peer, rbc, data=data, message=wire.decoded(data)).lost:
                self.rbc(rbc, methodcaller("receive", peer, data))

        if connection.peer and str(connection.peer) not in self.rbcs:
            self._catch_up()
            name(str(connection.peer))
        await wire.read(receive, partial(self.notice, rbc))
        if self._wires.get((rbc, peer)) is wire:
            del self._wires[rbc, peer]
            self._catch_up()
            self.rbc(rbc, methodcaller("disconnected", peer))
