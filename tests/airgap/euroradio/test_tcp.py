"""Real sockets, on loopback and on ports that the tests themselves hold."""

import asyncio
import functools
import gc
import inspect
import random
import socket
import sys
import tracemalloc
from contextlib import suppress

import pytest

from etcs_codec.airgap.euroradio import (
    BareLink,
    Disconnected,
    DisconnectedError,
    ErrorReport,
    Identity,
    Initiator,
    Keys,
    Received,
    Responder,
    Settings,
    connect,
    serve,
)
from etcs_codec.errors import EtcsError
from tests.airgap.euroradio import example as ex

PATIENT = Settings(setup_timeout=100, stall_timeout=100)
HASTY = Settings(setup_timeout=0.6, stall_timeout=0.2)
PEER_CLOSED = Disconnected((0, 0), "normal release", by_peer=True)
NOISE = random.Random(1).randbytes(1 << 16)


def asynchronous(test):
    """Run in a loop of its own, with a limit, and fail on errors that asyncio would only log."""

    async def guarded(**arguments):
        errors = []
        asyncio.get_running_loop().set_exception_handler(lambda _, error: errors.append(error))
        async with asyncio.timeout(90):
            await test(**arguments)
        if sys.platform == "win32":  # its event loop reports closing a socket that was reset
            errors = [e for e in errors if not isinstance(e.get("exception"), ConnectionError)]
        assert errors == []

    return functools.wraps(test)(lambda **arguments: asyncio.run(guarded(**arguments)))


async def skip(seconds):
    """Put the clock of the event loop forward, and let the timers run."""
    loop = asyncio.get_running_loop()
    clock = loop.time
    loop.time = lambda: clock() + seconds
    await asyncio.sleep(0.01)


async def until(condition):
    while not condition():
        await asyncio.sleep(0.01)


def train(number=1, keys=ex.KEYS, settings=PATIENT):
    return Initiator(Identity.engine(number), ex.RBC, keys, settings)


def rbc(settings=PATIENT):
    return Responder(ex.RBC, ex.KEYS, settings)


def bare(settings=PATIENT):
    return BareLink(settings)


both_transports = pytest.mark.parametrize(
    ("caller", "called"), [(train, rbc), (bare, bare)], ids=["safe", "bare"]
)


async def echo(connection):
    async for event in connection:
        if isinstance(event, Received):
            await connection.send(event.message)


async def misbehave(address, chunks, pause=0.0):
    """Write the chunks, then return once the server has hung up."""
    reader, writer = await asyncio.open_connection(*address)
    with suppress(OSError):
        for chunk in chunks:
            writer.write(chunk)
            await writer.drain()
            await asyncio.sleep(pause)
        await reader.read()
    writer.close()
    with suppress(OSError):
        await writer.wait_closed()


def bad_peers(address):
    silent = misbehave(address, [])
    header = ex.packet(bytes(1000), 0, 1)[:10]
    slow = misbehave(address, [header, *[b"\0"] * 999], pause=0.05)
    garbage = misbehave(address, [NOISE] * 1000)
    return silent, slow, garbage


@asynchronous
async def test_200_connections_lose_nothing_while_bad_peers_are_dropped():
    settings, refusals, heard = PATIENT, asyncio.Queue(), {}

    async def handler(connection):
        heard[connection.peer] = events = []
        async for event in connection:
            events.append(event)
            if isinstance(event, Received):
                await connection.send(event.message)

    async def talk(number, connection):
        sent = []
        async with connection:
            while len(sent) < 15 or not trouble.done():
                burst = [b"%d/%d" % (number, len(sent) + n) * (1 + 50 * n) for n in range(3)]
                for message in burst:
                    await connection.send(message)
                assert [(await connection.receive()).message for _ in burst] == burst
                sent += burst
        return sent

    async with await serve(
        handler, lambda: rbc(settings), port=0, on_refused=lambda _, end: refusals.put_nowait(end)
    ) as server:
        calls = (connect(train(number), *server.address) for number in range(200))
        connections = await asyncio.gather(*calls)
        # Only the bad peers get short limits, so that a busy machine cannot fail a good one.
        settings = Settings(setup_timeout=2.5, stall_timeout=0.2)
        trouble = asyncio.gather(*bad_peers(server.address))
        sent = await asyncio.gather(*map(talk, range(200), connections))
        await trouble
        ends = [await refusals.get() for _ in range(3)]

    assert heard == {
        Identity.engine(number): [*map(Received, messages), PEER_CLOSED]
        for number, messages in enumerate(sent)
    }
    assert {end.reason for end in ends} == {(7, 3), (1, 1)}
    assert refusals.empty()


@pytest.mark.parametrize(
    ("chunks", "settings", "text"),
    [
        ([], HASTY, "the set-up timed out"),
        ([b"\0"], Settings(stall_timeout=0.1), "a packet was not complete within 0.1 s"),
        ([NOISE] * 100, PATIENT, "wrong ALE header checksum"),
        ([ex.STREAMS["initiator"]], PATIENT, "wrong MAC in AU3"),
    ],
    ids=["silent", "slow", "garbage", "replay"],
)
@asynchronous
async def test_a_bad_peer_never_reaches_the_handler(chunks, settings, text, caplog):
    reached = asyncio.Queue()
    async with await serve(reached.put, lambda: rbc(settings), port=0) as server:
        await misbehave(server.address, chunks)
    assert reached.empty()
    assert text in caplog.text


@asynchronous
async def test_bad_peers_leave_no_memory_behind():
    async def memory_after_a_wave():
        await asyncio.gather(*(peer for _ in range(30) for peer in bad_peers(server.address)))
        await until(lambda: len(asyncio.all_tasks()) == 1)
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    async with await serve(echo, lambda: rbc(HASTY), port=0, on_refused=lambda *_: None) as server:
        tracemalloc.start()
        try:
            before, _, after = [await memory_after_a_wave() for _ in range(3)]
        finally:
            tracemalloc.stop()
    assert after - before < 200_000  # the read buffers alone of these 180 peers are 740 kB


@both_transports
@asynchronous
async def test_a_peer_that_does_not_read_is_dropped_in_bounded_memory(caller, called):
    finished = asyncio.Event()
    async with await serve(lambda _: finished.wait(), called, port=0) as server:
        connection = await connect(caller(settings=Settings(stall_timeout=0.3)), *server.address)
        tracemalloc.start()
        try:
            with pytest.raises(DisconnectedError, match="did not take our data"):
                for _ in range(100_000):
                    await connection.send(ex.bare_message(1023))
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
            await connection.close()
    assert peak < 1_000_000  # both ends together


@asynchronous
async def test_a_slow_reader_loses_nothing_and_does_not_blame_the_sender():
    messages = [ex.bare_message(10, number) for number in range(100)]
    stream, accepted = b"".join(messages), asyncio.Queue()

    async def handler(connection):
        await accepted.put((connection, await connection.receive()))
        await asyncio.Event().wait()

    async with await serve(handler, BareLink, port=0) as server:
        _, writer = await asyncio.open_connection(*server.address)
        writer.write(stream[:-1])  # reading pauses inside the last message
        connection, first = await accepted.get()
        await skip(20)
        events = [first, *[await connection.receive() for _ in messages[2:]]]
        await skip(1)
        writer.write(stream[-1:])
        writer.close()
        events += [event async for event in connection]
    assert events == [*map(Received, messages), PEER_CLOSED]


@asynchronous
async def test_a_peer_that_catches_up_is_kept():
    message, wake, count = ex.bare_message(1023), asyncio.Event(), 0

    async def handler(connection):
        await wake.wait()
        events = [await connection.receive() for _ in range(count)]
        await connection.send(b"%d" % events.count(Received(message)))
        await connection.receive()

    async with (
        await serve(handler, rbc, port=0) as server,
        await connect(train(settings=Settings()), *server.address) as connection,
    ):
        while not connection._channel._output_full:
            await connection.send(message)
            count += 1
        wake.set()
        assert await connection.receive() == Received(b"%d" % count)
        await skip(20)
        await connection.send(message)


@asynchronous
async def test_a_peer_that_does_not_close_after_a_release_is_cut_off():
    with socket.create_server(("127.0.0.1", 0)) as mute:
        connection = await connect(BareLink(), *mute.getsockname())
        closing = asyncio.create_task(connection.close())
        await skip(0)
        assert not closing.done()
        await skip(15)
        await asyncio.wait_for(closing, 10)


@asynchronous
async def test_a_loop_of_sends_lets_other_tasks_run():
    async with (
        await serve(echo, rbc, port=0) as server,
        await connect(train(), *server.address) as connection,
    ):
        other = asyncio.create_task(asyncio.sleep(0))
        for _ in range(3):
            await connection.send(ex.M155)
        assert other.done()


@asynchronous
async def test_keep_alive_is_on():
    async with (
        await serve(echo, rbc, port=0) as server,
        await connect(train(), *server.address) as connection,
    ):
        sock = connection._channel._transport.get_extra_info("socket")
        assert sock.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)


@both_transports
@asynchronous
async def test_closing_with_unread_input_still_delivers_all_output(caller, called):
    messages = [ex.bare_message(500, number) for number in range(300)]

    async def only_send(connection):
        for message in messages:
            await connection.send(message)

    async with (
        await serve(only_send, called, port=0) as server,
        await connect(caller(), *server.address) as connection,
    ):
        with suppress(DisconnectedError):
            for message in messages:
                await connection.send(message)
        assert [event async for event in connection] == [*map(Received, messages), PEER_CLOSED]
        with pytest.raises(DisconnectedError):
            await connection.receive()


@asynchronous
async def test_a_caller_with_another_key_is_refused_and_no_key_is_logged(caplog):
    reached = asyncio.Queue()
    async with await serve(reached.put, rbc, port=0) as server:
        assert server.address[0] == "127.0.0.1"
        with pytest.raises(DisconnectedError) as caught:
            await connect(train(keys=Keys(ex.OTHER_KMAC)), port=server.address[1])
        await until(lambda: caplog.text)
    assert caught.value.event.reason == (4, 2)
    assert reached.empty()
    assert "AU2 was not accepted" in caplog.text
    assert ex.KMAC_HEX[:8] not in caplog.text.upper()


@asynchronous
async def test_a_wrong_mac_is_reported_and_the_connection_goes_on():
    class Faulty(Initiator):
        def data_to_send(self):
            return super().data_to_send().replace(b"spoil", b"SPOIL")

    heard = asyncio.Queue()

    async def handler(connection):
        await heard.put([event async for event in connection])

    async with await serve(handler, rbc, port=0) as server:
        async with await connect(Faulty(ex.TRAIN, ex.RBC, ex.KEYS), *server.address) as connection:
            assert (connection.peer, connection.address) == (ex.RBC, server.address)
            await connection.send(b"spoil")
            await connection.send(b"good")
        report, *rest = await heard.get()
    assert isinstance(report, ErrorReport)
    assert (report.reason, rest) == ((4, 1), [Received(b"good"), PEER_CLOSED])


@asynchronous
async def test_the_number_of_connections_is_bounded():
    ends = []
    async with await serve(
        echo, rbc, port=0, max_connections=1, on_refused=lambda _, end: ends.append(end)
    ) as server:
        async with await connect(train(), *server.address):
            with pytest.raises(DisconnectedError):
                await connect(train(), *server.address)
        assert ends == [Disconnected((1, 2), "the limit of 1 connections is reached")]
        await until(lambda: len(asyncio.all_tasks()) == 1)
        async with await connect(train(), *server.address) as connection:
            assert connection.peer == ex.RBC


sees_resets = pytest.mark.skipif(sys.platform == "win32", reason="asyncio closes before it resets")


@pytest.mark.parametrize(
    ("caller", "called"), [(train, rbc), pytest.param(bare, bare, marks=sees_resets)]
)
@asynchronous
async def test_a_failing_handler_is_logged_and_is_no_normal_release(caller, called, caplog):
    async def handler(connection):
        await connection.receive()
        raise KeyError("planted")

    async with (
        await serve(handler, called, port=0) as server,
        await connect(caller(), *server.address) as connection,
    ):
        await connection.send(ex.M155)
        assert (await connection.receive()).reason == (1, 1)
    assert "planted" in caplog.text


@sees_resets
@asynchronous
async def test_a_wrong_checksum_resets_the_connection():
    async with (
        await serve(echo, rbc, port=0) as server,
        await connect(bare(), *server.address) as connection,
    ):
        await connection.send(ex.M155)
        assert (await connection.receive()).reason == (1, 1)


@asynchronous
async def test_messages_that_a_handler_misses_by_answering_too_late_are_logged(caplog):
    async def handler(connection):
        await connection._channel.closed.wait()
        await echo(connection)

    async with await serve(handler, rbc, port=0) as server:
        async with await connect(train(), *server.address) as connection:
            for _ in range(5):
                await connection.send(ex.M155)
        await until(lambda: len(asyncio.all_tasks()) == 1)
    assert "left 4 unread" in caplog.text


@asynchronous
async def test_a_cancelled_call_is_released():
    with socket.create_server(("127.0.0.1", 0)) as mute:
        mute.setblocking(False)
        loop, link = asyncio.get_running_loop(), train()
        call = asyncio.create_task(connect(link, *mute.getsockname()))
        with (await loop.sock_accept(mute))[0] as peer:
            await loop.sock_recv(peer, 100)
            await skip(0)
            call.cancel()
            assert await asyncio.wait_for(loop.sock_recv(peer, 100), 10) == ex.packet(b"", 1, 4)


@asynchronous
async def test_receive_can_be_cancelled_and_closing_the_server_releases():
    server = await serve(echo, rbc, port=0)
    async with server, await connect(train(), *server.address) as connection:
        with pytest.raises(TimeoutError):
            await asyncio.wait_for(connection.receive(), 0.01)
        await connection.send(ex.M155)
        assert await connection.receive() == Received(ex.M155)
        await asyncio.gather(server.serve_forever(), server.close())
        assert await connection.receive() == PEER_CLOSED


@asynchronous
async def test_several_handlers_may_close_their_server():
    async def handler(connection):
        try:
            await connection.receive()
        finally:
            await server.close()

    server = await serve(handler, rbc, port=0)
    first, second = [await connect(train(number), *server.address) for number in (1, 2)]
    await first.send(ex.M155)
    async with asyncio.timeout(20):
        assert [await first.receive(), await second.receive()] == [PEER_CLOSED] * 2
        await server.close()


@pytest.mark.parametrize("listens", [True, False])
@asynchronous
async def test_a_server_that_does_not_answer(listens):
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        if listens:
            mute.listen()
        with pytest.raises(DisconnectedError, match="reason 7/3" if listens else "cannot reach"):
            await connect(train(settings=HASTY), *mute.getsockname())


@pytest.mark.parametrize("wrong", [{"host": ""}, {"port": 65536}, {"max_connections": 0}])
@asynchronous
async def test_wrong_arguments_open_no_socket(wrong, monkeypatch):
    monkeypatch.setattr(asyncio.get_running_loop(), "create_server", None)
    with pytest.raises(EtcsError, match=next(iter(wrong))):
        await serve(echo, rbc, **wrong)


@asynchronous
async def test_connect_wants_a_link_and_not_its_class(monkeypatch):
    monkeypatch.setattr(asyncio.get_running_loop(), "create_connection", None)
    with pytest.raises(TypeError, match=r"BareLink\(\)"):
        await connect(BareLink)


@pytest.mark.parametrize("function", [connect, serve])
def test_the_default_address(function):
    parameters = inspect.signature(function).parameters
    assert (parameters["host"].default, parameters["port"].default) == ("127.0.0.1", 7911)
