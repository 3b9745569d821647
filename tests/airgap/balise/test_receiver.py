import random
import tracemalloc

import pytest

from etcs_codec import EtcsError
from etcs_codec.airgap import Receiver
from tests.airgap.balise import model
from tests.airgap.balise.vectors import STREAMS, digits, flipped, inverted, packed, pair

LONG, SHORT, OTHER = (
    digits(pair(name)[1]) for name in ("long-random-000", "short-random-000", "short-random-001")
)


def received(stream):
    return [(r.offset, digits(r.telegram.shaped)) for r in Receiver().feed(stream)]


@pytest.mark.parametrize("name", STREAMS)
def test_receiver_case(name):
    case = STREAMS[name]
    receptions = Receiver().feed(case["stream_bits"])
    if case["user_hex"]:
        (reception,) = receptions
        assert reception.telegram.user == bytes.fromhex(case["user_hex"])
        assert reception.inverted == reception.telegram.inverted == ("inverted" in name)
        assert bool(reception.telegram.fault) == ("breaks" in name)
    else:
        assert [r.telegram for r in receptions] == [None] * ("control" in name)


def test_an_unknown_format_still_reports_its_inversion():
    stream = STREAMS["rx-long-control-011"]["stream_bits"]
    for bits, expected in (stream, False), (inverted(stream), True):
        assert [(r.telegram, r.inverted) for r in Receiver().feed(bits)] == [(None, expected)]


def test_a_telegram_comes_with_the_last_bit_of_its_window_and_only_then():
    for bits, last in (LONG * 4, 1100), (SHORT * 12, 462):
        receiver = Receiver()
        assert [count for count, bit in enumerate(bits, 1) if receiver.feed(bit)] == [last]


@pytest.mark.parametrize("largest", [9, 700, 3000])
def test_any_split_gives_the_same_receptions(largest):
    stream = ("0" * 75).join([LONG * 2, SHORT * 9, inverted(OTHER * 9), LONG * 3, SHORT * 2])
    whole = Receiver().feed(stream)
    assert [digits(r.telegram.shaped) for r in whole] == [LONG, SHORT, OTHER, LONG, SHORT]
    chance, receiver, found, at = random.Random(1), Receiver(), [], 0
    while at < len(stream):
        size = chance.randrange(largest)
        found += receiver.feed(stream[at : at + size])
        at += size
    assert found == whole


def test_bytes_are_read_from_the_highest_bit():
    stream = "0" * 10 + SHORT * 6
    assert received(packed(stream)) == received(stream) != []


@pytest.mark.parametrize(("offset", "safe"), [(7499, True), (7500, False)])
def test_a_late_window_is_two_whole_telegrams(offset, safe):
    before = inverted(SHORT[-1]) * offset
    assert bool(received(before + (SHORT * 2)[:-1])) == safe
    assert received(before + SHORT * 2) == [(offset, SHORT)]


@pytest.mark.parametrize("telegram", [LONG, SHORT], ids=["long", "short"])
def test_damaged_streams_give_what_the_model_gives(telegram):
    chance, outcomes = random.Random(2), set()
    for _ in range(40):
        stream = (telegram * 4)[chance.randrange(len(telegram)) :][: len(telegram) * 5 // 2]
        for _ in range(chance.randrange(1, 4)):
            at = chance.randrange(len(stream))
            slipped, stuffed = stream[:at] + stream[at + 1 :], stream[:at] + "1" + stream[at:]
            stream = chance.choice([flipped(stream, at), slipped, stuffed])
        found = received(stream)
        assert next(iter(found), None) == model.first_window(stream, len(telegram))
        assert all(bits == telegram for _, bits in found)
        outcomes.add(bool(found))
    assert outcomes == {True, False}


def test_memory_does_not_grow_with_the_stream():
    receiver, chance = Receiver(), random.Random(3)
    tracemalloc.start()
    try:
        for _ in range(500):
            receiver.feed(chance.randbytes(500))
        assert tracemalloc.get_traced_memory()[1] < 500_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("bad", ["01 0", "0_1", "012", "\u0661", [0, 1], None])
def test_what_is_not_bits_is_refused_and_changes_nothing(bad):
    receiver = Receiver()
    receiver.feed(SHORT)
    with pytest.raises(EtcsError, match="0 and 1"):
        receiver.feed(bad)
    assert len(receiver.feed(SHORT)) == 1
