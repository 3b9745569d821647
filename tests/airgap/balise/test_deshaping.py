import pickle
import subprocess
import sys

import pytest

from etcs_codec.airgap import CodingError, ShapedTelegram, deshape, recover, shape
from tests.airgap.balise import model
from tests.airgap.balise.vectors import (
    PAIRS,
    STREAMS,
    digits,
    first_telegram,
    flipped,
    inverted,
    packed,
    pair,
)

both_formats = pytest.mark.parametrize("name", ["long-random-000", "short-random-000"])


def refusal(function, data):
    with pytest.raises(CodingError) as caught:
        function(data)
    return caught.value


def test_every_pair():
    for name, item in PAIRS.items():
        user, shaped = pair(name)
        assert deshape(shaped) == user, name
        assert recover(shaped) == ShapedTelegram(user, shaped, item["sb"], item["esb"]), name


@pytest.mark.parametrize(
    ("name", "condition", "clause"),
    [
        ("rx-long-breaks-off-synch-near", "off-synch parsing", "4.3.2.5.3"),
        ("rx-long-breaks-off-synch-far", "off-synch parsing", "4.3.2.5.3"),
        ("rx-short-breaks-off-synch-near", "off-synch parsing", "4.3.2.5.3"),
        ("rx-short-breaks-off-synch-far", "off-synch parsing", "4.3.2.5.3"),
        ("rx-long-breaks-aperiodicity", "aperiodicity", "4.3.2.5.4"),
        ("rx-long-breaks-undersampling", "under-sampling", "4.3.2.5.5"),
    ],
)
def test_conditions_that_only_the_shaper_must_meet(name, condition, clause):
    shaped = first_telegram(name)
    error = refusal(deshape, shaped)
    assert (error.condition, error.clause) == (condition, f"SUBSET-036 {clause}")
    assert model.first_fault(digits(shaped)) == condition
    telegram = recover(shaped)
    assert telegram.user == bytes.fromhex(STREAMS[name]["user_hex"])
    assert str(telegram.fault) == str(error)
    again = refusal(lambda user: shape(user, sb=telegram.sb, esb=telegram.esb), telegram.user)
    assert str(again) == str(error)


@pytest.mark.parametrize("function", [deshape, recover])
@pytest.mark.parametrize("size", ["long", "short"])
@pytest.mark.parametrize(
    ("case", "text"),
    [
        ("alphabet", "alphabet: b43..b33 is"),
        ("control-000", "unknown telegram format, b108 and b107 are 00"),
        ("control-010", "unknown telegram format, b108 and b107 are 10"),
        ("control-011", "unknown telegram format, b108 and b107 are 11"),
    ],
)
def test_conditions_that_a_receiver_tests(function, size, case, text):
    assert text in str(refusal(function, first_telegram(f"rx-{size}-{case}")))


@both_formats
def test_every_single_bit_error_fails_the_check_bits(name):
    bits = digits(pair(name)[1])
    errors = (refusal(recover, packed(flipped(bits, at))) for at in range(len(bits)))
    assert {error.condition for error in errors} == {"check bits"}


@both_formats
def test_inversion_is_reported(name):
    user, shaped = pair(name)
    buffer = packed(inverted(digits(shaped)))
    telegram = recover(buffer)
    assert (telegram.user, telegram.shaped, telegram.inverted) == (user, shaped, True)
    with pytest.warns(UserWarning, match="inversion bit set"):
        assert deshape(buffer) == user


@both_formats
def test_every_shift_is_reported_or_refused(name):
    _, shaped = pair(name)
    bits = digits(shaped)
    for shift in range(len(bits)):
        telegram = recover(packed(bits[shift:] + bits[:shift]))
        assert (telegram.shaped, telegram.shift) == (shaped, shift)
    assert "shifted by 5 bits" in str(refusal(deshape, packed(bits[5:] + bits[:5])))


def test_a_short_telegram_three_times_in_a_long_buffer():
    user, shaped = pair("short-random-000")
    bits = digits(shaped) * 3
    telegram = recover(packed(inverted(bits)))
    assert (telegram.shaped, telegram.repeated, telegram.inverted) == (shaped, True, True)
    assert deshape(packed(bits)) == user
    assert refusal(recover, packed(flipped(bits, 0))).condition == "check bits"


@both_formats
def test_spare_bits_are_ignored(name):
    user, shaped = pair(name)
    assert deshape(bytearray(shaped[:-1]) + bytes([shaped[-1] | 1])) == user


@pytest.mark.parametrize("buffer", [bytes(43), bytes(128), b"\xff" * 43, b"\xff" * 128])
def test_blank_buffers_hold_nothing(buffer):
    assert refusal(recover, buffer).condition == "check bits"


def test_an_error_survives_the_way_to_another_process():
    error = refusal(deshape, bytes(27))
    copy = pickle.loads(pickle.dumps(error))
    assert (copy.condition, str(copy)) == ("length", str(error))


def test_importing_builds_no_table_and_leaves_the_radio_out():
    program = (
        "import sys, etcs_codec.airgap as airgap;"
        "print(airgap.balise.alphabet.words.cache_info().misses,"
        " 'etcs_codec.airgap.euroradio' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program]).split() == [b"0", b"False"]


def test_public_telegrams(public):
    items = {name: item for name, item in public.items() if item["kind"] == "shaped"}
    refused, remarks = {}, {}
    for name, item in items.items():
        try:
            telegram = recover(bytes.fromhex(item["hex"]))
        except CodingError as error:
            refused[name] = error.condition
            continue
        if "user" in item:
            assert telegram.user == bytes.fromhex(item["user"]), name
        if telegram.fault:
            remarks[name] = telegram.fault.condition
            assert model.first_fault(digits(telegram.shaped)) == remarks[name]
        elif telegram.inverted or telegram.repeated:
            remarks[name] = "inverted" if telegram.inverted else "repeated"
        else:
            assert shape(telegram.user, sb=telegram.sb, esb=telegram.esb) == telegram.shaped
            assert deshape(bytes.fromhex(item["hex"])) == telegram.user
    assert set(refused) == {name for name, item in items.items() if not item["valid"]}
    assert refused == {
        **dict.fromkeys(["s085-S3", "s085-S4", "s085-S5"], "control bits"),
        **dict.fromkeys(["s085-S6", "s085-S8", "ctcs-09"], "check bits"),
        "s085-S7": "alphabet",
    }
    assert remarks == {
        "s085-S1": "inverted",
        "s085-S2": "inverted",
        "ctcs-short-x3": "repeated",
        "s36demo-02": "off-synch parsing",  # a run of 7 that wraps round
    }
