"""Containers, link layers and IP."""

import gzip
import io
import random
import struct
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import pytest

from etcs_codec import EtcsError
from etcs_codec.capture import pcap as pcap_reader
from etcs_codec.capture.options import Options
from etcs_codec.capture.reader import read_stream
from tests.capture.pcap import wire
from tests.capture.pcap.wire import START, acknowledgement, outcome, pcap, read, records, udp

MESSAGE = acknowledgement(1)
TIME = datetime(2023, 11, 14, 22, 13, 20, tzinfo=UTC)
MACS = bytes(range(12))
V6 = ("2001:db8::1", 50010), ("2001:db8::2", 50040)


def block(order, kind, body):
    body += bytes(-len(body) % 4)
    length = struct.pack(order + "I", len(body) + 12)
    return struct.pack(order + "I", kind) + length + body + length


def section(order):
    return block(order, 0x0A0D0D0A, struct.pack(order + "IHHq", 0x1A2B3C4D, 1, 0, -1))


def interface(order, link_type, *options, snap=0):
    body = struct.pack(order + "HHI", link_type, 0, snap)
    for code, value in options:
        body += struct.pack(order + "HH", code, len(value)) + value + bytes(-len(value) % 4)
    return block(order, 1, body)


def enhanced(order, index, ticks, frame):
    head = struct.pack(order + "5I", index, *divmod(ticks, 2**32), len(frame), len(frame))
    return block(order, 6, head + frame)


def pcapng(frames):
    packets = (enhanced("<", 0, START * 10**6, each) for each in frames)
    return section("<") + interface("<", 101) + b"".join(packets)


def until_error(capture):
    found = []
    with pytest.raises(EtcsError) as error:
        found.extend(records(capture))
    return outcome(found), str(error.value)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("nano", [False, True])
def test_pcap(order, nano):
    (record,) = records(pcap([udp(MESSAGE)], order=order, nano=nano))
    assert (record.place, record.time) == ("frame 1", TIME + timedelta(seconds=1.25))
    assert (record.sender, record.receiver) == ("192.0.2.10:50010", "192.0.2.40:50040")
    assert record.message.NID_MESSAGE == 146


def test_sections_and_interfaces_have_their_own_order_link_and_clock():
    packet = udp(MESSAGE)
    capture = [
        section("<"),
        interface("<", 1, (2, b"eth0x"), (9, b"\x09")),
        interface("<", 101, (9, b"\x8a"), (14, struct.pack("<q", START))),
        enhanced("<", 1, 1536, packet),
        block("<", 5, bytes(12)),
        enhanced("<", 0, START * 10**9 + 123_456_789, MACS + b"\x08\x00" + packet),
        section(">"),
        interface(">", 101),
        block(">", 3, struct.pack(">I", len(packet)) + packet),
        enhanced(">", 0, START * 10**6 + 7, packet),
        enhanced(">", 0, 2**64 - 1, packet),
    ]
    found = list(records(b"".join(capture)))
    assert outcome(found) == [MESSAGE] * 5
    after = [each.time and (each.time - TIME).total_seconds() for each in found]
    assert after == [1.5, 0.123456, None, 0.000007, None]


def test_the_padding_of_a_simple_block_does_not_stand_in_for_cut_bytes():
    packet = udp(MESSAGE)
    simple = block("<", 3, struct.pack("<I", len(packet)) + packet[:-1])
    found = records(section("<") + interface("<", 101, snap=len(packet) - 1) + simple)
    assert outcome(found) == ["the datagram lacks 1 byte: cut off by the snap length"]


@pytest.mark.parametrize(
    ("link_type", "v4", "v6"),
    [
        (1, MACS + b"\x08\x00", MACS + b"\x86\xdd"),
        (1, MACS + b"\x81\x00\x00\x05\x08\x00", MACS + b"\x88\xa8\x00\x05\x81\x00\x00\x06\x86\xdd"),
        (1, MACS + b"\x88\x64" + bytes(7) + b"\x21", MACS + b"\x88\x64" + bytes(7) + b"\x57"),
        (113, bytes(14) + b"\x08\x00", bytes(14) + b"\x81\x00\x00\x05\x86\xdd"),
        (276, b"\x08\x00" + bytes(18), b"\x86\xdd" + bytes(18)),
        (0, b"\x02\x00\x00\x00", b"\x18\x00\x00\x00"),
        (108, b"\x00\x00\x00\x02", b"\x00\x00\x00\x1e"),
        (9, b"\xff\x03\x00\x21", b"\x57"),
        (101, b"", b""),
    ],
)
def test_link_layers_with_padding(link_type, v4, v6):
    frames = [v4 + udp(MESSAGE) + bytes(9), v6 + udp(MESSAGE, *V6) + bytes(4)]
    found = list(records(pcap(frames, link_type)))
    assert outcome(found) == [MESSAGE] * 2
    assert found[1].sender == "[2001:db8::1]:50010"


def test_ip_options_extension_headers_and_offload():
    datagram = udp(MESSAGE)[20:]
    with_options = wire.ip("10.0.0.1", "10.0.0.2", 17, datagram, hl=6, opts=b"\x01" * 4)
    chain = bytes([43, 0, *bytes(6), 51, 1, *bytes(14), 60, 4, *bytes(22), 17, 0, *bytes(6)])
    offloaded = udp(MESSAGE)[:2] + bytes(2) + udp(MESSAGE)[4:]
    frames = [with_options, wire.ip("::1", "::2", 0, chain + datagram), offloaded]
    assert outcome(read(frames)) == [MESSAGE] * 3


def fragments(version, payload, number=7):
    datagram = udp(payload)[20:]
    for at in range(0, len(datagram), 8):
        part, more = datagram[at : at + 8], at + 8 < len(datagram)
        if version == 4:
            yield wire.ip("10.0.0.1", "10.0.0.2", 17, part, id=number, mf=more, offset=at // 8)
        else:
            yield wire.ip("::1", "::2", 44, struct.pack("!BxHI", 17, at | more, number) + part)


@pytest.mark.parametrize("version", [4, 6])
def test_fragments(version):
    first, second, third = fragments(version, MESSAGE)
    (record,) = read([third, first, first, second])
    assert (record.raw, record.place, record.error) == (MESSAGE, "frame 4", None)
    lost = "the datagram lacks 14 bytes: missing from the IP packet or its fragments"
    assert outcome(read([first, third])) == [lost]


def test_a_reused_identification_does_not_mix_packets():
    old, new = list(fragments(4, acknowledgement(1))), list(fragments(4, acknowledgement(2)))
    much_later = [udp(b"", ("10.0.0.9", 9))] * 40
    assert outcome(read([old[2], *much_later, *new])) == [acknowledgement(2)]


@pytest.mark.parametrize("container", [pcap, pcapng])
def test_a_cut_file_gives_what_it_holds(container):
    found, error = until_error(container([udp(MESSAGE)] * 3)[:-5])
    assert found == [MESSAGE] * 2
    assert error.startswith("the capture is cut short")


def test_what_waits_for_a_hole_comes_before_the_error():
    frames = wire.Tcp().carry(wire.euroradio(wire.dialogue()))
    found, _ = until_error(pcap(frames[:7] + frames[8:])[:-5])
    assert found[-2:] == [acknowledgement(1), acknowledgement(2)]


@pytest.mark.parametrize(
    ("capture", "reason"),
    [
        (pcap([udp(MESSAGE)]) + struct.pack("<4I", 0, 0, 2**32 - 1, 0), "the most is 16,777,216"),
        (pcap([udp(MESSAGE)]) + bytes(64), "not that of a frame"),
        (pcapng([udp(MESSAGE)]) + struct.pack("<3I", 6, 2**31, 0), "the most is 16,777,216"),
        (pcapng([udp(MESSAGE)]) + bytes(12), "length of 0 bytes"),
        (pcapng([udp(MESSAGE)] * 2)[:-1] + b"\x01", "differ"),
        (pcapng([udp(MESSAGE)]) + interface("<", 1) * 4096, "4,096 interfaces"),
    ],
    ids=range(6),
)
def test_damage(capture, reason):
    found, error = until_error(capture)
    assert found == [MESSAGE]
    assert reason in error


FRAME = udp(MESSAGE)


@pytest.mark.parametrize(
    ("container", "odd", "reason"),
    [
        (pcap, struct.pack("<4I", START, 5, 0, 60), "it is empty"),
        (pcap, bytes(16), "skipped 16 bytes"),
        (pcap, struct.pack("<4I", START, 5, 2**31, 42) + FRAME, "skipped 58 bytes"),
        (pcap, struct.pack("<4I", START, 5, 4138, 42) + FRAME, "skipped 58 bytes"),
        (pcap, b"tcpdump: listening on eth0\n", "skipped 27 bytes"),
        (pcapng, enhanced("<", 1, 0, b"x"), "interface 1"),
        (pcapng, block("<", 6, bytes(8)), "too short"),
        (pcapng, block("<", 6, struct.pack("<5I", 0, 0, 0, 99, 99)), "longer than its block"),
    ],
    ids=range(8),
)
def test_an_odd_frame_is_reported_and_the_next_is_read(container, odd, reason):
    before, whole = container([FRAME]), container([FRAME, udp(acknowledgement(2))])
    first, fault, last = records(before + odd + whole[len(before) :])
    assert (first.raw, last.raw, last.place) == (MESSAGE, acknowledgement(2), "frame 3")
    assert (fault.place, reason in str(fault.error)) == ("frame 2", True)


def test_a_frame_with_an_impossible_time_is_read_without_one():
    odd = struct.pack("<4I", START, 1_000_001, len(FRAME), len(FRAME)) + FRAME
    fault, record = records(pcap([]) + odd)
    assert ("impossible" in str(fault.error), record.raw, record.time) == (True, MESSAGE, None)


def test_frames_need_no_length_on_the_wire():
    frame = struct.pack("<4I", START, 0, len(FRAME), 0) + FRAME
    assert outcome(records(pcap([]) + frame * 3)) == [MESSAGE] * 3


def test_gzip():
    assert outcome(records(gzip.compress(pcapng([udp(MESSAGE)])))) == [MESSAGE]


def test_a_cut_gzip_file_gives_what_it_holds():
    messages = [acknowledgement(n) for n in range(200)]
    found, error = until_error(gzip.compress(pcap(map(udp, messages)))[:-30])
    assert found == messages[: len(found)]
    assert len(found) > 150
    assert "gzip" in error


@pytest.mark.parametrize("container", [pcap, pcapng])
def test_a_pipe_gives_each_record_without_waiting_for_more(container):
    data = io.BytesIO(container([udp(MESSAGE)] * 2))

    class Pipe(io.RawIOBase):
        def readable(self):
            return True

        def readinto(self, buffer):
            return data.readinto(memoryview(buffer)[:7]) or pytest.fail("this read would block")

    found = read_stream(io.BufferedReader(Pipe()), "pipe", Options())
    assert outcome([next(found), next(found)]) == [MESSAGE] * 2


def test_frames_that_cannot_be_read_are_reported_once():
    radio = [enhanced("<", 1, 0, b"802.11")] * 50
    capture = pcapng([udp(MESSAGE)]) + interface("<", 105) + b"".join(radio)
    reason = "50 frames not read: link type 105 is not supported"
    assert outcome(records(capture)) == [MESSAGE, reason]


def test_no_traffic_is_one_message():
    assert until_error(pcap([])) == ([], "no ETCS traffic found in 0 frames")
    found, error = until_error(pcap([udp(MESSAGE)] * 3, snap=24))
    assert not found
    assert "3 frames not read: the headers are damaged, or cut off by the snap length" in error


@pytest.mark.parametrize("container", [pcap, pcapng])
def test_random_damage_never_gives_a_false_message_under_a_good_mac(container):
    messages = wire.dialogue()
    frames = wire.Tcp().whole(wire.euroradio(messages)) + wire.Tcp(("::1", 1), ("::2", 2)).whole(
        messages
    )
    capture = container([*frames, *fragments(4, MESSAGE), *fragments(6, MESSAGE)])
    rng, checked = random.Random(1), 0
    for _ in range(250):
        damaged = bytearray(capture)
        for _ in range(rng.randint(1, 12)):
            damaged[rng.randrange(4, len(damaged))] = rng.randrange(256)
        with suppress(EtcsError):
            for record in records(bytes(damaged), keys=wire.KEYS):
                if record.message and "MAC good" in record.notes:
                    assert record.raw in wire.contents(messages)
                    checked += 1
    assert checked > 300


def test_the_frames_of_a_pipe_are_not_held_back():
    whole = pcap([udp(acknowledgement(number)) for number in range(3)])
    size = (len(whole) - 24) // 3
    pieces = [whole[: 24 + size], whole[24 + size : -size], whole[-size:]]

    class Pipe(io.RawIOBase):
        def readable(self):
            return True

        def readinto(self, buffer):
            piece = pieces.pop(0) if pieces else b""
            buffer[: len(piece)] = piece
            return len(piece)

    given = read_stream(io.BufferedReader(Pipe()), "pipe", Options())
    assert [len(pieces) for _ in given] == [2, 1, 0]


def test_a_long_capture_keeps_its_order_around_a_damaged_frame():
    frames = [udp(acknowledgement(number)) for number in range(300)]
    data = bytearray(pcap(frames))
    at = 24 + 200 * (16 + len(frames[0]))
    data[at + 4 : at + 8] = b"\xff" * 4  # the fraction of its time
    found = list(read_stream(io.BufferedReader(io.BytesIO(data)), "file", Options()))
    assert [each.message and each.message.T_TRAIN_REF for each in found] == [
        *range(200),
        None,
        *range(200, 300),
    ]


def read_in_pieces(pieces):
    """All that the reader says of a pipe, each read of which gives one piece at most."""
    waiting = [io.BytesIO(each) for each in pieces]

    class Pipe(io.RawIOBase):
        def readable(self):
            return True

        def readinto(self, buffer):
            while waiting and not (size := waiting[0].readinto(buffer)):
                del waiting[0]
            return size if waiting else 0

    said = []
    try:
        for each in pcap_reader.read(io.BufferedReader(Pipe()), "pipe", Options()):
            said.append((each.place, each.time, each.sender, each.notes, *outcome([each])))
    except EtcsError as error:
        said.append((str(error),))
    return said


@pytest.mark.parametrize(
    ("container", "odd", "reason"),
    [
        (pcap, b"tcpdump: listening on eth0\n", "skipped 27 bytes"),
        (pcap, struct.pack("<4I", START, 5, 0, 60), "skipped: it is empty"),
        (pcapng, section(">") + section("<") + enhanced("<", 0, 0, b"x") + pcapng([]), "skipped"),
    ],
    ids=range(3),
)
def test_the_records_are_the_same_wherever_a_read_ends(container, odd, reason):
    messages = wire.dialogue(count=1)
    frames = [FRAME, *wire.Tcp().carry(messages), *fragments(4, MESSAGE), FRAME]
    at = len(container(frames[:1]))
    capture = container(frames)[:at] + odd + container(frames)[at:-5]
    expected = read_in_pieces([capture])
    first, fault, *others, error = (each[-1] for each in expected)
    assert sorted([first, *others]) == sorted([MESSAGE, MESSAGE, *wire.contents(messages)])
    assert fault.startswith(reason)
    assert error.startswith(f"the capture is cut short: it ends after {len(capture)} bytes")
    assert read_in_pieces(bytes([byte]) for byte in capture) == expected
    for cut in range(1, len(capture)):
        assert read_in_pieces([capture[:cut], capture[cut:]]) == expected, cut


@pytest.mark.parametrize("container", [pcap, pcapng])
@pytest.mark.parametrize("window_end", [8192, 3 * 8192])
def test_the_records_are_the_same_wherever_the_window_ends(container, window_end):
    """The first frame has padding, which moves the others over that place."""
    messages = [acknowledgement(number) for number in range(4)]
    first, *others = map(udp, messages)
    for padding in range(window_end - 320, window_end):
        assert outcome(records(container([first + bytes(padding), *others]))) == messages, padding
