"""What cannot be read whole is shown as far as it goes, and stays an error."""

import json
import pickle
import random

import pytest

import etcs_codec as codec
from etcs_codec import DecodeError, Packet
from etcs_codec.airgap import shape
from etcs_codec.capture.decoder import Decoder
from etcs_codec.capture.masking import masked
from etcs_codec.capture.options import Options
from etcs_codec.codec.partial import partial_of

TSR = {"D_TSR": "730 m", "V_TSR": "45 km/h"}


def general(length, version="2.1"):
    first = Packet(65, L_PACKET=f"force {length}", **TSR)
    return codec.radio(24, version, T_TRAIN=77) / first / Packet(57, T_MAR="19 s")


def partial(data, kind=None, version=None):
    with pytest.raises(DecodeError) as caught:
        codec.decode(data, kind, version)
    return partial_of(caught.value)


def records(tmp_path, text, name="trace.txt"):
    (tmp_path / name).write_text(text)
    return list(codec.read(tmp_path / name))


def values(found):
    return {field.path: field.raw for field in found.fields}


@pytest.mark.parametrize("length", [0, 22, 70, 72, 120, 8191])
@pytest.mark.parametrize("version", ["2.1", None])
def test_the_layouts_read_past_a_wrong_l_packet(length, version):
    data = bytes(general(length))
    message = partial(data, version=version).message
    assert (message.packets[0].D_TSR, message.packets[1].T_MAR) == (730, 19)
    assert bytes(message) == data
    assert bool(message.assumed) == (version is None)
    assert [finding.path for finding in codec.validate(message)] == ["packets[0].L_PACKET"]


def test_a_telegram_with_two_wrong_lengths():
    telegram = codec.balise("2.0", NID_BG=611) / Packet(65, L_PACKET="force 30", **TSR)
    telegram /= Packet(137, L_PACKET="force 99")
    assert partial(bytes(telegram)).message == telegram


def test_no_layout_gives_the_length_of_free_data():
    free = Packet(44, L_PACKET="force 900", NID_XUSER=9, OTHER_DATA="0xABCD")
    found = partial(bytes(codec.radio(24, "2.1") / free / Packet(57)), version="2.1")
    assert found.message is None
    assert values(found)["packets[0].NID_XUSER"] == 9


def test_bits_that_are_read_out_of_step_give_no_message():
    """The packet has 40 bits more than its layout, and its L_PACKET is right."""
    data = bytes(codec.balise("2.0") / Packet(201, OTHER_DATA="0b1" + "00001001" * 5))
    as_137 = int.from_bytes(data) ^ (201 ^ 137) << 8 * len(data) - 58
    found = partial(as_137.to_bytes(len(data)))
    assert found.message is None
    assert values(found)["packets[0].NID_PACKET"] == 137


@pytest.mark.parametrize("kind", [None, "balise"])
@pytest.mark.parametrize("m_version", [0, 3, 64, 127])
def test_the_header_of_a_telegram_of_an_unknown_version(kind, m_version):
    data = bytes(codec.balise("2.0", NID_C=513, NID_BG=9001, size="short") / Packet(137))
    found = values(partial(bytes([128 + m_version]) + data[1:], kind))
    assert (found["M_VERSION"], found["NID_C"], found["NID_BG"]) == (m_version, 513, 9001)
    assert list(found)[-1] == "Q_LINK"


def test_the_header_of_an_unknown_message():
    found = partial(bytes([99]) + bytes(codec.radio(24, "2.0"))[1:], "radio", "2.0")
    assert values(found) == {"NID_MESSAGE": 99, "L_MESSAGE": 10}


def test_a_hint_names_only_versions_without_errors():
    def reason(message):
        with pytest.raises(DecodeError) as caught:
            codec.decode(bytes(message), version="1.0")
        return caught.value.reason

    assert "it fits 2.0 to" in reason(codec.radio(24, "2.1") / Packet(3))
    assert "it fits" not in reason(codec.radio(24, "2.1") / Packet(3, Q_DIR=3))


def test_the_error_keeps_its_partial_result_when_pickled():
    with pytest.raises(DecodeError) as caught:
        codec.decode(bytes(general(9)))
    again = pickle.loads(pickle.dumps(caught.value))
    assert (str(again), again.partial.message) == (str(caught.value), caught.value.partial.message)


def test_damage_never_breaks_the_partial_result():
    chance = random.Random(5)
    sound = [general(71), codec.balise("1.1") / Packet(27), codec.radio(136, "3.0") / Packet(0)]
    for _ in range(150):
        data = bytearray(bytes(chance.choice(sound)))
        data[chance.randrange(min(len(data), 20))] ^= 1 << chance.randrange(8)
        try:
            codec.decode(data)
        except DecodeError as error:
            for field in (partial_of(error) or error).fields:
                shift = 8 * len(data) - field.offset - field.width
                assert int.from_bytes(data) >> shift & (1 << field.width) - 1 == field.raw


USER = bytes(codec.balise("2.0", NID_BG=4242, size="short"))
OTHER = bytes(codec.balise("2.0", NID_BG=17, size="short"))


def shaped(user):
    return shape(user)


@pytest.mark.parametrize(
    ("user", "block", "reason"),
    [
        (USER.hex(), lambda: "55" * 43, "check bits"),
        (USER.hex(), lambda: shaped(USER).hex()[:-4], "expected 43 bytes"),
        (USER.hex(), lambda: shaped(OTHER).hex(), "disagrees"),
        (USER.hex(), lambda: shaped(OTHER[:7] + bytes(20)).hex(), "disagrees"),
        (USER.hex()[:-2], lambda: shaped(USER).hex(), "expected 27 bytes"),
    ],
)
def test_the_sound_half_of_a_pair(tmp_path, etcs, user, block, reason):
    (record,) = records(tmp_path, f".DATAS {user}\n.TGMS {block()}\n", "b.tgm")
    assert record.message is None
    assert reason in str(record.error)
    assert record.partial.message.NID_BG == 4242
    for form in ("hex", "jsonl", "yaml"):
        exported = etcs("decode", tmp_path / "b.tgm", "-f", form).stdout
        assert "1 decoded" not in etcs("decode", "-", input=exported).stderr


def test_an_untrusted_message_does_not_set_the_version_of_sound_ones():
    decoder = Decoder(Options())
    decoder.decode(codec.Record("", "", bytes(codec.radio(32, "1.1", M_VERSION="1.1"))))
    assert decoder.preview(bytes(codec.radio(32, "3.0", M_VERSION="3.0")), "radio").message
    later = decoder.decode(codec.Record("", "", bytes(codec.radio(24, "1.1")))).message
    assert (later.version, later.assumed) == ("1.1", None)


def test_the_malformed_message_of_a_jru_record(tmp_path, etcs):
    carried = f"0x{bytes(general(33)).hex()}"
    data = bytes(codec.jru(9, "3.3.0", OTHER_DATA=carried))
    (record,) = records(tmp_path, data.hex())
    assert record.message.message is None
    assert record.partial.message.packets[1].T_MAR == 19
    result = etcs("decode", data.hex())
    assert result.exit_code == 1
    assert "19 s" in result.stdout.partition("Malformed message in this record")[2]


@pytest.mark.parametrize(
    ("form", "mark", "shown"),
    [
        ("tree", "L_PACKET says 50, but its layout takes 71 bits", "19 s"),
        ("summary", "not decoded", "packets=65,57"),
        ("fields", "not decoded", "T_MAR\t19"),
        ("yaml", "# not decoded", "19 s"),
        ("jsonl", '"error"', '"T_MAR":19'),
        ("csv", "length mismatch", "packets=65,57"),
        ("hex", "# the next line has an error", bytes(general(50)).hex().upper()),
    ],
)
def test_every_format_shows_and_marks_it(etcs, form, mark, shown):
    result = etcs("decode", bytes(general(50)).hex(), "-f", form)
    assert result.exit_code == 1
    assert mark in result.stdout
    assert shown in result.stdout
    if form == "jsonl":
        assert "message" not in json.loads(result.stdout)


def test_masking_withholds_it(tmp_path):
    call = Packet(42, L_PACKET="force 40", NID_RADIO="4930123456")
    (record,) = records(tmp_path, bytes(codec.radio(24, "2.1") / call).hex())
    assert "4930123456" in [field.text for field in record.partial.fields]
    assert masked(record).partial is None
