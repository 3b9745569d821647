"""Real sockets, on loopback and on ports that the tests themselves hold."""

import asyncio
import functools
import gc
import random
import socket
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
        assert errors == []

    return functools.wraps(test)(lambda **arguments: asyncio.run(guarded(**arguments)))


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
        while len(asyncio.all_tasks()) > 1:
            await asyncio.sleep(0.01)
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
    messages = [ex.bare_message(1001, number) for number in range(500)]
    heard = asyncio.Queue()

    async def handler(connection):
        await asyncio.sleep(1.3)  # reading pauses in the middle of a message
        await heard.put([event async for event in connection])

    async with await serve(handler, lambda: bare(Settings(stall_timeout=1)), port=0) as server:
        _, writer = await asyncio.open_connection(*server.address)
        writer.write(b"".join(messages))
        writer.close()
        assert await heard.get() == [*map(Received, messages), PEER_CLOSED]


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
        while not caplog.text:
            await asyncio.sleep(0.01)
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
        while len(asyncio.all_tasks()) > 1:
            await asyncio.sleep(0.01)
        async with await connect(train(), *server.address) as connection:
            assert connection.peer == ex.RBC


@asynchronous
async def test_a_failing_handler_is_logged_and_is_no_normal_release(caplog):
    async def handler(connection):
        await connection.receive()
        raise KeyError("planted")

    async with (
        await serve(handler, rbc, port=0) as server,
        await connect(train(), *server.address) as connection,
    ):
        await connection.send(ex.M155)
        assert (await connection.receive()).reason == (1, 1)
    assert "planted" in caplog.text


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
