import random
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcs_codec.airgap.euroradio import Frame, Identity, Keys, PassiveDecoder, Skipped, ale
from tests.airgap.euroradio import example as ex
from tests.airgap.euroradio.example import PACKETS, PDUS, RBC, TRAIN, packet, seal

RECORD = [(step["sender"], PACKETS[step["name"]]) for step in ex.STEPS]
SET_UP = RECORD[:4]
DT = [packet(seal(b"\x0a" + bytes([n]) * 10, True), n) for n in range(2, 6)]


def decode(record, keys=ex.KEYS):
    """An integer in place of data is a gap."""
    decoder, items = PassiveDecoder(keys), []
    for side, data in record:
        items += decoder.gap(side, data) if isinstance(data, int) else decoder.feed(side, data)
    return items + decoder.finish()


def test_a_whole_connection():
    frames = decode(RECORD)
    assert [(f.kind, f.offset, f.sender, f.receiver, f.message, f.reason) for f in frames] == [
        ("AU1", 0, TRAIN, RBC, None, None),
        ("AU2", 0, RBC, TRAIN, None, None),
        ("AU3", 32, TRAIN, RBC, None, None),
        ("AR", 35, RBC, TRAIN, None, None),
        ("DT", 51, TRAIN, RBC, ex.M155, None),
        ("DT", 54, RBC, TRAIN, ex.M32, None),
        ("DI", 80, TRAIN, RBC, None, (0, 0)),
    ]
    assert [(f.side, f.raw) for f in frames] == RECORD
    assert [f.from_initiator for f in frames] == [side == "initiator" for side, _ in RECORD]


@pytest.mark.parametrize(
    ("keys", "verdict"),
    [
        (None, "unchecked"),
        (Keys(by_peer={Identity.engine(1): ex.KMAC}), "unchecked"),
        (ex.KEYS, "good"),
        (Keys(by_peer={TRAIN: ex.KMAC}), "good"),
        (Keys(by_peer={TRAIN: ex.OTHER_KMAC, RBC: ex.KMAC}), "good"),
        (Keys(ex.OTHER_KMAC), "bad"),
    ],
)
def test_mac_verdicts(keys, verdict):
    frames = decode(RECORD, keys)
    assert [f.mac for f in frames] == [None, *[verdict] * 5, None]
    assert [f.problem is not None for f in frames] == [f.mac == "bad" for f in frames]
    assert [f.message for f in frames if f.message] == [ex.M155, ex.M32]


def test_no_single_bit_change_to_a_dt_passes():
    for bit in range(8 * len(DT[0])):
        [item] = decode([*SET_UP, ("initiator", ex.flipped(DT[0], bit))])[4:]
        assert item.problem, bit
        assert getattr(item, "mac", None) != "good", bit


@pytest.mark.parametrize(
    ("data", "mac", "problem"),
    [
        (PACKETS["DT M32"], "bad", "wrong MAC"),
        (packet(seal(b"\x0bx", True)), "good", "direction flag 1 from the initiator"),
        (packet(seal(b"\x0a" + bytes(2000), True)), "unchecked", "wrong length of DT"),
        (packet(b"", 2, 255), None, "unknown ALE packet type 255"),
        (packet(b""), None, "no known SaPDU"),
        (packet(PDUS["DI"]), None, "DI in ALE packet type 3"),
        (DT[0] * 2, "good", "old or repeated"),
        (DT[1], "good", "3 instead of 2: packets are missing"),
        (DT[0] + packet(PDUS["AU3"], 3), "good", "authentication message after the set-up"),
        (PACKETS["AU1"], None, "a second set-up"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_problems(data, mac, problem):
    frame = decode([*SET_UP, ("initiator", data)])[-1]
    assert frame.mac == mac
    assert problem in frame.problem


def test_an_unreadable_sapdu_does_not_cast_doubt_on_the_next_packet():
    unreadable, good = decode([*SET_UP, ("initiator", packet(b"\xff") + DT[1])])[4:]
    assert "no known SaPDU" in unreadable.problem
    assert (good.mac, good.problem) == ("good", None)


def test_a_refused_set_up():
    train, rbc = ex.initiator(peer=Identity.rbc(253, 1)), ex.responder()
    au1, au2, di = decode(ex.converse(train, rbc))
    assert au1.receiver == Identity.rbc(253, 1)
    assert au2.problem == "rbc 253/1 was called, but rbc 253/1234 answered"
    assert (di.kind, di.reason, di.problem, di.from_initiator) == ("DI", None, None, True)


@pytest.mark.parametrize("start", range(1, 52))
def test_a_recording_that_starts_anywhere(start):
    stream = ex.STREAMS["initiator"]
    items = decode([("x", stream[start:])])
    boundary = 32 if start <= 32 else 51
    skipped = [item.raw for item in items if isinstance(item, Skipped)]
    assert skipped == ([] if start == boundary else [stream[start:boundary]])
    dt = items[-2]
    assert (dt.message, dt.mac, dt.from_initiator) == (ex.M155, "unchecked", True)
    assert (dt.sender, dt.receiver, dt.problem, dt.offset) == (None, None, None, 51 - start)


def test_every_gap_loses_only_the_packets_that_it_touches():
    stream, size = b"".join(DT[:3]), len(DT[0])
    for start in range(2 * size):
        for end in range(start + 1, 2 * size + 1):
            pieces = [stream[:start], end - start, stream[end:]]
            items = decode([*SET_UP, *(("initiator", piece) for piece in pieces)], None)[4:]
            frames = [item for item in items if isinstance(item, Frame)]
            whole = [n for n in range(3) if (n + 1) * size <= start or n * size >= end]
            assert [(f.raw, f.problem, f.sender) for f in frames] == [
                (DT[n], None, TRAIN) for n in whole
            ]
            assert b"".join(item.raw for item in items) == stream[:start] + stream[end:]
            assert all(stream[item.offset - 51 :].startswith(item.raw) for item in items)


def test_macs_are_still_checked_after_a_gap():
    pieces = [DT[0][:15], 30, DT[1][16:] + DT[2] + DT[3][:12]]
    cut, rest, frame, tail = decode([*SET_UP, *(("initiator", piece) for piece in pieces)])[4:]
    assert cut.problem == "packet cut short by a gap in the recording"
    assert rest.problem == "no valid ALE header"
    assert (frame.mac, frame.problem) == ("good", None)
    assert tail.problem == "packet cut short by the end of the recording"


@pytest.mark.parametrize(
    "noise", [random.Random(1).randbytes(1 << 20), b"\x01" * 100_000], ids=["random", "header-like"]
)
def test_noise_is_skipped_exactly_and_in_bounded_pieces(noise):
    stream = noise + DT[0]
    decoder = PassiveDecoder()
    *skipped, frame = (
        item for n in range(0, len(stream), 1400) for item in decoder.feed(0, stream[n : n + 1400])
    )
    assert b"".join(item.raw for item in skipped) == noise
    assert max(len(item.raw) for item in skipped) == 65536
    assert (frame.raw, frame.offset) == (DT[0], len(noise))


PIECES = st.one_of(
    st.binary(max_size=20),
    st.sampled_from(list(PACKETS.values())),
    st.builds(packet, st.binary(max_size=25), st.integers(0, 3), st.integers(0, 5)),
    st.builds(packet, st.sampled_from(list(PDUS.values())), st.just(0), st.integers(1, 4)),
)


@given(st.lists(st.tuples(st.booleans(), PIECES)), st.integers(1, 12))
def test_every_byte_comes_back_once_whatever_the_split(record, step):
    items = decode(record)
    for side in (False, True):
        stream = b"".join(data for sender, data in record if sender == side)
        assert b"".join(item.raw for item in items if item.side == side) == stream
    split = [(s, data[n : n + step]) for s, data in record for n in range(0, len(data), step)]
    for side in (False, True):
        assert [i for i in decode(split) if i.side == side] == [i for i in items if i.side == side]


def test_a_header_is_found_whatever_its_length():
    for size in (0, 247, 248, 1032):
        assert ale.find_header(bytearray(b"\xff" + packet(bytes(size), 0x0A0A))) == 1


def test_decoding_without_keys_loads_neither_asyncio_nor_cryptography():
    program = (
        # From Python 3.14 on, construct loads asyncio through pdb.
        "import sys, construct; sys.modules.pop('asyncio', None);"
        "from etcs_codec.airgap.euroradio import PassiveDecoder;"
        f"print(len(PassiveDecoder().feed(0, {ex.STREAMS['initiator']!r})),"
        "'asyncio' in sys.modules, 'cryptography' in sys.modules)"
    )
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert result.stdout.split() == [b"4", b"False", b"False"]
