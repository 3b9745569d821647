import random
import tracemalloc
from itertools import islice

import pytest

from etcs_codec.capture.pcap import connections, cutting, datagrams, reassembly
from tests.capture.pcap import wire
from tests.capture.pcap.wire import Tcp, contents, dialogue, euroradio, outcome, read, udp

MESSAGES = dialogue()
PACKETS = euroradio(MESSAGES)


def test_a_hole_is_given_up_at_the_limit():
    tcp = Tcp()
    frames = tcp.carry(PACKETS[:7] + [(True, bytes(60_000))] * 18)
    del frames[6]
    assert 17 * 60_000 < reassembly.MAX_WAITING < 18 * 60_000
    found = wire.records(wire.pcap(frames + Tcp(("10.0.0.7", 7)).carry(PACKETS[:5])))
    assert outcome(islice(found, 2, 3))[0].startswith(f"a gap of {len(PACKETS[6][1])} bytes")


def test_all_buffers_together(monkeypatch):
    monkeypatch.setattr(connections, "MAX_BUFFERED", 1 << 20)
    frames = []
    for port in range(150):
        hole = Tcp(("10.0.0.1", port)).carry([*PACKETS[:7], (True, bytes(50_000))])
        frames += hole[:6] + hole[7:]
    capture, reasons = wire.pcap(frames), set()
    list(wire.records(wire.pcap(frames[:7])))  # compiles the decoders
    tracemalloc.start()
    for record in wire.records(capture):
        reasons.add(str(record.error).partition(";")[0])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "more than 1 MiB of TCP data are waiting" in reasons
    assert peak < 3 << 20 < len(capture) / 2


def test_a_port_scan_displaces_no_train(monkeypatch):
    monkeypatch.setattr(connections, "MAX_CONNECTIONS", 8)
    frames = Tcp().whole(PACKETS)
    frames[8:8] = [Tcp(("10.0.0.9", port)).open()[0] for port in range(50)]
    assert [each.notes for each in read(frames, keys=wire.KEYS)] == [("MAC good",)] * 6


def test_too_many_trains_are_reported_and_still_read(monkeypatch):
    monkeypatch.setattr(connections, "MAX_CONNECTIONS", 2)
    first, *others = (Tcp(("10.0.0.1", port)).carry(PACKETS) for port in range(3))
    found = outcome(read(first[:6] + others[0][:2] + others[1][:2] + first[6:]))
    assert found[2].startswith("more than 2 connections are open")
    assert [each for each in found if isinstance(each, bytes)] == contents(MESSAGES)


def test_other_udp_flows_displace_no_train(monkeypatch):
    monkeypatch.setattr(datagrams, "MAX_FLOWS", 4)
    noise = [udp(b"noise", ("10.0.0.9", port)) for port in range(20)]
    train = ("10.0.0.1", 1234)
    found = read([udp(MESSAGES[0][1], train), *noise, udp(b"faulty", train)])
    assert [each.raw for each in found] == [MESSAGES[0][1], b"faulty"]


@pytest.mark.parametrize("size", [1, 1400])
def test_noise_in_a_bare_connection_is_judged_a_few_times_a_byte(size, monkeypatch):
    judged, judge = [], cutting.Cutter._judge
    monkeypatch.setattr(cutting.Cutter, "_judge", lambda *a: judged.append(1) or judge(*a))
    noise = random.Random(3).randbytes(4000 if size == 1 else 100_000)
    writes = [(True, noise[at : at + size]) for at in range(0, len(noise), size)]
    found = read(Tcp().whole(MESSAGES + writes + MESSAGES[2:]))
    assert [each.raw for each in found if each.message] == contents(MESSAGES + MESSAGES[2:])
    assert b"".join(each.raw for each in found if each.error) == noise
    assert len(judged) < 4 * len(noise)
