"""JRU records behind a 2-byte length."""

import io

import pytest

from etcs_codec.capture.exports.pcap import write
from tests.capture.pcap import wire
from tests.capture.pcap.wire import Tcp, outcome, read, udp
from tests.support import bits, packed

ENDS = ("10.0.0.5", 1000), ("10.0.0.6", 2000)


def jru(second, number=1, body=""):
    """A record of issue 3.3.0; number 1 is the general message."""
    time = bits((7, 24), (4, 5), (5, 17), (5, 10), (6, 30), (6, second), (5, 0))
    place = bits((2, 1), (24, 75 << 14 | 3), (15, 211), (2, 1), (2, 1), (15, 7), (15, 7))
    driver = (128, int.from_bytes(b"4711".ljust(16, b"\0")))
    rest = bits(time, place, (10, 80), driver, (24, 1234), (7, 0x21), (3, 3), (4, 0), body)
    return packed(bits((8, number), (11, (19 + len(rest) + 7) // 8), rest))


def prefixed(records):
    return b"".join(len(each).to_bytes(2) + each for each in records)


RECORDS = [jru(second) for second in range(8)]


@pytest.mark.parametrize("kind", [None, "jru"])
@pytest.mark.parametrize("size", [2, 41, 100])
def test_over_tcp(kind, size):
    data = prefixed(RECORDS)
    writes = [(True, data[at : at + size]) for at in range(0, len(data), size)]
    found = read(Tcp().whole(writes), kind=kind)
    assert outcome(found) == RECORDS
    assert found[0].message.kind == "jru"


def test_a_start_inside_a_record():
    found = read(Tcp().carry([(True, prefixed(RECORDS)[9:])]), kind="jru")
    assert outcome(found) == ["skipped 32 bytes: no message starts here", *RECORDS[1:]]


@pytest.mark.parametrize("kind", [None, "jru"])
def test_over_udp(kind):
    payloads = prefixed(RECORDS[:3]), prefixed(RECORDS[3:5])[:-1]
    frames = [udp(each, *ENDS) for each in payloads] + [udp(b"other", ("10.0.0.7", 53), ENDS[1])]
    rest = "skipped 40 bytes: no JRU record behind its length"
    assert outcome(read(frames, kind=kind)) == [*RECORDS[:4], rest]


def test_euroradio_beside_it_stays_radio():
    frames = [udp(prefixed(RECORDS[:1]), *ENDS), *Tcp().whole(wire.euroradio(wire.dialogue()))]
    assert [each.message.kind for each in read(frames, kind="jru")] == ["jru"] + ["radio"] * 6


def test_the_message_inside_is_what_is_written():
    message = wire.acknowledgement(1)
    to_rbc = jru(1, 10, bits((10, 75), (14, 1), (8 * len(message), int.from_bytes(message))))
    stream = io.BytesIO()
    assert write(read([udp(prefixed([RECORDS[0], to_rbc]), *ENDS)]), stream) == 1
    assert outcome(wire.records(stream.getvalue())) == [message]


@pytest.mark.parametrize("kind", [None, "jru"])
@pytest.mark.parametrize("padding", [b"\0", b"\xff" * 25, bytes(39), bytes(985)], ids=len)
def test_a_padded_frame(kind, padding):
    frames = [prefixed([each + padding]) for each in RECORDS]
    assert outcome(read(Tcp().whole([(True, each) for each in frames]), kind=kind)) == RECORDS
    assert outcome(read([udp(each, *ENDS) for each in frames], kind=kind)) == RECORDS
    datagrams = [udp(prefixed([each]) + padding, *ENDS) for each in RECORDS]
    assert outcome(read(datagrams, kind=kind)) == RECORDS


def test_nothing_behind_a_record_in_its_frame_is_lost():
    frames = [RECORDS[0] + RECORDS[1], RECORDS[2] + b"\x12\x34", RECORDS[3] + RECORDS[4][:30]]
    found = read(Tcp().whole([(True, prefixed(frames))]))
    assert [each.raw for each in found] == [*RECORDS[:3], b"\x12\x34", RECORDS[3], RECORDS[4][:30]]
    assert [type(each.error).__name__ for each in found if each.error] == ["Aside", "EtcsError"]
