"""The UDP convention, read and written."""

import io
import random
from datetime import UTC, datetime, timedelta, timezone

import pytest

import etcs_codec as etcs
from etcs_codec.airgap import shape
from etcs_codec.capture.decoder import Decoder
from etcs_codec.capture.exports.pcap import write
from etcs_codec.capture.options import Options
from etcs_codec.capture.record import Record
from tests.capture.pcap import wire
from tests.capture.pcap.wire import LOOP, TELEGRAM, acknowledgement, dialogue, outcome, read, udp
from tests.support import VECTORS, from_train

MESSAGE = acknowledgement(1)
HOST = "127.0.0.1"


def record(raw, **fields):
    return Decoder(Options()).decode(Record("trace", "line 1", raw, **fields))


def written(records):
    stream = io.BytesIO()
    left_out = write(records, stream)
    return list(wire.records(stream.getvalue())), left_out


def test_the_port_names_the_kind():
    ports = {50020: LOOP, 50030: TELEGRAM, 50040: MESSAGE}
    found = read([udp(data, (HOST, port), (HOST, 33333)) for port, data in ports.items()])
    assert [each.message.kind for each in found] == ["loop", "balise", "radio"]


def test_trains_on_one_host_keep_their_versions():
    frames = []
    for pair in zip(dialogue(0x10), dialogue(0x30), strict=True):
        for port, (up, data) in enumerate(pair, 40000):
            frames.append(udp(data, *[(HOST, port), (HOST, 50040)][:: 1 if up else -1]))
    reports = [each.message for each in read(frames)[4:6]]
    assert [(each.version, each.assumed) for each in reports] == [("1.0", None), ("3.0", None)]


def test_another_program_on_one_of_the_ports_is_passed_over():
    rng = random.Random(4)
    ends = [((HOST, port), (HOST, 443)) for port in (50020, 50030, 50040, 50050)]
    noise = [udp(rng.randbytes(rng.choice([14, 27, 104])), *each) for each in ends * 1000]
    assert outcome(read([*noise, udp(MESSAGE)])) == [MESSAGE]


def test_faults_before_the_first_message_of_a_flow_are_reported():
    frames = [udp(each, (HOST, 1234)) for each in (from_train(146), MESSAGE)]
    assert [(each.place, bool(each.error)) for each in read(frames)] == [
        ("frame 1", True),
        ("frame 2", False),
    ]
    found = outcome(read(frames[:1] * 16 + frames[1:] * 2))
    assert found == ["skipped 16 earlier datagrams of this flow", MESSAGE, MESSAGE]


def test_other_ports_need_the_kind():
    frames = [udp(TELEGRAM, (HOST, 1), (HOST, 2)), udp(b"other", (HOST, 3), (HOST, 4))]
    with pytest.raises(etcs.EtcsError, match="--as"):
        read(frames)
    assert outcome(read(frames, kind="balise")) == [TELEGRAM]


def test_every_vector_comes_back():
    sent = [
        Record("", "", raw, etcs.decode(raw, each["kind"], each["version"]))
        for each in VECTORS
        if each["version"] == "2.1" and (raw := bytes.fromhex(each["hex"]))
    ]
    stream = io.BytesIO()
    assert write(sent, stream) == 0
    found = wire.records(stream.getvalue(), version="2.1")
    assert [each.message for each in found] == [each.message for each in sent]


def test_handover_messages_have_their_own_port():
    message = etcs.Message("handover", "2.0", NID_NRBCMESSAGE=205)
    (found,), _ = written([record(bytes(message))])
    assert (found.message.kind, found.raw) == ("handover", bytes(message))
    assert found.receiver.endswith(":50050")


def test_times():
    exact = datetime(2100, 2, 3, 4, 5, 6, 999_999, UTC)
    epoch, tick = datetime(1970, 1, 1, tzinfo=UTC), timedelta(microseconds=1)
    times = {
        None: epoch,
        timedelta(hours=10): epoch + timedelta(hours=10),
        exact.astimezone(timezone(timedelta(hours=2))): exact,
        exact.replace(tzinfo=None): exact,
        datetime(2127, 1, 1): exact + tick,
        timedelta(seconds=-1): exact + 2 * tick,
    }
    found, _ = written(record(MESSAGE, time=each) for each in times)
    assert [each.time for each in found] == list(times.values())


def test_what_is_written_and_what_is_left_out():
    faulty = from_train(146)
    found, left_out = written(
        [
            record(shape(TELEGRAM)),
            record(faulty, direction="train to track"),
            record(faulty),
            record(TELEGRAM[:5], direction="track to train"),
            Record("", "", MESSAGE, error=etcs.EtcsError("bad MAC"), direction="train to track"),
        ]
    )
    assert ([each.raw for each in found], left_out) == ([TELEGRAM, faulty], 3)


def test_each_conversation_keeps_its_version():
    trains = [
        wire.Tcp(("10.0.0.1", engine)).whole(wire.euroradio(dialogue(m_version), engine))
        for engine, m_version in ((1, 0x10), (2, 0x30))
    ]
    sent = read([frame for pair in zip(*trains, strict=True) for frame in pair])
    found, _ = written(sent)
    assert [(each.message, each.time) for each in found] == [(e.message, e.time) for e in sent]


def test_messages_that_name_no_receiver_share_a_conversation():
    found, _ = written(record(data) for _, data in dialogue(0x10))
    assert (found[2].message.version, found[2].message.assumed) == ("1.0", None)


def test_a_train_that_is_named_both_ways_has_its_own_conversation():
    sent = [
        record(data, **({"sender": name} if up else {"receiver": name}))
        for pair in zip(dialogue(0x10)[1:3], dialogue(0x30)[1:3], strict=True)
        for name, (up, data) in zip(("engine 1", "engine 2"), pair, strict=True)
    ]
    reports = [each.message for each in written(sent)[0][2:]]
    assert [(each.version, each.assumed) for each in reports] == [("1.0", None), ("3.0", None)]
