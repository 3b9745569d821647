"""`etcs obu` against `etcs rbc`, as two processes on loopback."""

import asyncio
import os
import subprocess
import sys
from contextlib import contextmanager

import pytest

import etcs_codec
from etcs_codec import Packet, radio
from etcs_codec.airgap import euroradio

KEY = "DAD997AE38F2949BA2457316C1B570EF4037299E1FCE58AB"
OTHER_KEY = "01020407080B0D0E10131516191A1C1F20232526292A2C2F"
ETCS = [sys.executable, "-m", "etcs_codec"]
FAST = ["--faster", "20"]


@contextmanager
def rbc(*arguments):
    command = [*ETCS, "rbc", "--listen", "127.0.0.1:0", "--once", *FAST, *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | {"ETCS_KMAC": KEY}, **pipes) as process:
        try:
            process.warnings = []
            while (line := process.stderr.readline()) and " listens on " not in line:
                process.warnings.append(line)
            yield process, line.split()[-1]
        finally:
            process.kill()


def obu(address, *arguments, key=KEY):
    command = [*ETCS, "obu", "--connect", address, *FAST, *arguments]
    settings = os.environ | {"ETCS_KMAC": key}
    return subprocess.run(command, env=settings, capture_output=True, text=True, timeout=90)


@pytest.mark.parametrize("link", [[], ["--bare"]], ids=["safety layer", "bare"])
def test_session_authority_and_termination(link, tmp_path):
    with rbc(*link, "-o", tmp_path / "rbc.hex") as (server, address):
        train = obu(address, *link, "-o", tmp_path / "obu.jru")
        assert (train.returncode, train.stderr) == (0, "etcs: 8 expectations met\n")
        assert server.wait(30) == 0
        assert KEY not in train.stdout + server.stdout.read()
    numbers = [record.message.NID_MESSAGE for record in etcs_codec.read(tmp_path / "rbc.hex")]
    assert (numbers[:3], numbers[-2:]) == ([155, 32, 159], [156, 39])
    assert 3 in numbers
    assert all(record.message for record in etcs_codec.read(tmp_path / "obu.jru"))


def test_a_train_with_the_wrong_key_gets_no_session():
    with rbc() as (_, address):
        train = obu(address, key=OTHER_KEY)
    assert train.returncode == 1
    assert "cannot call rbc 1/1" in train.stdout and "M155" not in train.stdout


def answers(address, link, messages):
    """The numbers of what an RBC sends, up to its answer to the termination that follows."""

    async def talk():
        host, port = address.split(":")
        last = etcs_codec.decode(messages[-1], "radio", "2.1")
        end = radio(156, "2.1", T_TRAIN=last.T_TRAIN + 1, NID_ENGINE=last.NID_ENGINE)
        numbers = []
        async with await euroradio.connect(link, host, int(port)) as connection:
            for message in (*messages, bytes(end)):
                await connection.send(message)
            async for event in connection:
                numbers.append(event.message[0])
                if numbers[-1] == 39:
                    break
        return numbers

    return asyncio.run(asyncio.wait_for(talk(), 30))


START_WITH_PACKET_5 = [
    bytes(radio(number, "2.1", T_TRAIN=stamp, NID_ENGINE=1001, packets=packets))
    for stamp, (number, packets) in enumerate(
        [
            (155, []),
            (159, [Packet(2, M_VERSION=["2.1"])]),
            (157, [Packet(0)]),
            (129, [Packet(0), Packet(11), Packet(5, NID_OPERATIONAL="1")]),
        ]
    )
]


def stranger(key=OTHER_KEY):
    """It calls as engine 0, checks no MAC, and has another key than the RBC."""
    engine, keys = euroradio.Identity.parse("engine 0"), euroradio.Keys.parse(key)
    return euroradio.Initiator(engine, None, keys, euroradio.Settings(check_macs=False))


def test_tolerance_does_not_imply_unchecked_macs():
    with rbc("--tolerant") as (_, address), pytest.raises(euroradio.DisconnectedError):
        answers(address, stranger(), START_WITH_PACKET_5)


def test_an_imperfect_train_gets_its_train_data_acknowledged():
    with rbc("--tolerant", "--unchecked-macs") as (server, address):
        assert 8 in answers(address, stranger(), START_WITH_PACKET_5)
        server.kill()
        assert server.warnings[0].startswith("etcs: MACs are not checked")
        told = [line for line in server.stdout if "tolerated" in line]
    assert "(engine-identity) [8.4.4.7.1]" in told[0]
    assert "(forbidden-packet) [8.4.4.4]" in told[1]
    assert len(told) == 2


def test_unchecked_macs_do_not_imply_tolerance():
    with rbc("--unchecked-macs") as (_, address):
        caller = euroradio.Identity.parse("engine 1001")
        link = euroradio.Initiator(caller, None, euroradio.Keys.parse(KEY))  # it checks ours
        assert 8 not in answers(address, link, START_WITH_PACKET_5)


@pytest.mark.skipif("ETCS_RECORDINGS" not in os.environ, reason="needs ETCS_RECORDINGS")
def test_the_recorded_start_of_mission_of_another_on_board():
    records = etcs_codec.read(f"{os.environ['ETCS_RECORDINGS']}/evc-packet-5-in-129.pcap")
    sent = [each.raw for each in records if each.raw[0] >= 128]
    start = sent[: [each[0] for each in sent].index(129) + 1]
    with rbc("mission", "--bare", "--tolerant") as (_, address):
        assert 8 in answers(address, euroradio.BareLink(), start)


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (["obu", "--bare"], "Missing option '--connect'"),
        (["obu", "--bare", "--connect", "7911"], "expected a host and a port"),
        (["rbc"], "or use --bare"),
        (["rbc", "--tolerant"], "or use --bare"),
        (["rbc", "--bare", "--unchecked-macs"], "bare messages have no MACs"),
        (["rbc", "--bare", "-o", "run.xyz"], "expected the format"),
    ],
)
def test_wrong_calls(etcs, monkeypatch, arguments, text):
    monkeypatch.delenv("ETCS_KMAC", raising=False)
    result = etcs(*arguments)
    assert result.exit_code == 2
    assert text in result.stderr
