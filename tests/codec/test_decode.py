import copy
import pickle

import pytest
from bitstring import Bits

import etcs_codec as etcs
from tests.support import M136, M155, bits, from_track, from_train, position, texts, track_packet


@pytest.mark.parametrize(
    "data",
    [
        M155,
        M155.lower(),
        "9B 02 80 00 00 FA 00 01 34 80",
        "9b:02:80:00:00:fa:00:01:34:80",
        "0x9B, 0x02, 0x80, 0x00, 0x00, 0xFA, 0x00, 0x01, 0x34, 0x80",
        "0x" + M155,
        bytes.fromhex(M155),
        bytearray.fromhex(M155),
        Bits.from_bytes(bytes.fromhex(M155))[:74],
    ],
)
def test_zero_filler_is_no_packet(data):
    message = etcs.decode(data)
    assert vars(message) == {"NID_MESSAGE": 155, "T_TRAIN": 1000, "NID_ENGINE": 1234, "packets": []}


def test_surplus_bytes_are_kept_and_reported():
    message = etcs.decode(M155 + "00000000")
    (finding,) = etcs.validate(message)
    assert (message.packets, message.surplus, finding.offset) == ([], bytes(4), 80)
    assert finding.text == "4 surplus bytes after the 10 of L_MESSAGE"
    assert bytes(etcs.from_dict(message.to_dict())).hex().upper() == M155 + "00000000"


def test_packet_5_from_the_train_is_its_running_number():
    message = etcs.decode(M136, version="2.1")
    assert [packet.NID_PACKET for packet in message.packets] == [0, 5]
    assert texts(message)["NID_OPERATIONAL"] == "4711"


def test_an_unknown_packet_is_skipped_by_its_length():
    data = from_track(24, track_packet(99, "10110"), track_packet(66, (8, 130)))
    message = etcs.decode(data, version="2.0")
    assert (Bits("0b10110"), 130) == (message.packets[0].OTHER_DATA, message.packets[1].NID_TSR)
    assert [str(finding) for finding in etcs.validate(message)] == [
        "error: bit 75, packets[0].NID_PACKET: packet 99 is unknown, and was skipped by L_PACKET "
        "[SUBSET-026 7.3.3.4]"
    ]
    assert bytes(message) == data


def test_an_unknown_lrbg_is_no_group():
    data = bytes.fromhex("2002C00061A81FFFFFE840")
    assert texts(etcs.decode(data))["NID_LRBG"] == "unknown"
    assert bytes(etcs.decode(data)) == data


def test_the_scale_is_applied():
    area = bits((15, 30), (2, 0), (7, 6), (15, 5), (15, 0), (1, 0), (5, 0))
    message = etcs.decode(from_track(24, track_packet(80, (2, 2), area)), version="2.0")
    assert texts(message)["D_MAMODE"] == "300 m"


def test_a_spare_scale_gives_no_metres():
    gradient = track_packet(21, (2, 3), (15, 100), (1, 1), (8, 5), (5, 0))
    data = from_track(24, gradient, track_packet(66, (8, 130)))
    message = etcs.decode(data, version="2.0")
    (finding,) = etcs.validate(message)
    assert (message.packets[0].Q_SCALE, message.packets[1].NID_TSR) == (3, 130)
    assert (finding.offset, finding.text) == (98, "3 is a spare value in version 2.0")
    assert texts(message)["D_GRADIENT"] == "no valid scale"
    assert bytes(etcs.from_dict(message.to_dict())) == data


def test_d_ref_is_signed_but_its_field_is_raw():
    data = from_track(34, (2, 1), (16, 65536 - 20), (2, 1), (15, 0), (15, 9))
    message = etcs.decode(data, version="2.0")
    (field,) = (field for field in message.fields() if field.name == "D_REF")
    assert (message.D_REF, field.raw, field.text) == (-20, 65516, "-20 m")


def test_an_error_has_the_place_and_what_was_read():
    with pytest.raises(etcs.DecodeError) as caught:
        etcs.decode(from_train(136, position())[:18], version="2.0")
    error = caught.value
    assert (error.offset, error.path) == (140, "packets[0].L_DOUBTOVER")
    assert error.reason.startswith("length mismatch: L_MESSAGE says 24 bytes, but the data has 18")
    assert (error.fields[-2].name, error.fields[-3].text) == ("Q_DIRLRBG", "211 m")


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (("",), "found no data"),
        (("9B0",), "odd number of digits"),
        (("9B 0G",), 'found "G"'),
        ((5,), "expected bytes, hex text or bitstring.Bits"),
        (("6302800000FA00013480",), "name the kind with --as"),
        (("6302800000FA00013480", "radio"), "there is no radio message 99"),
        ((M155, "raido"), "did you mean radio"),
        ((M155, "radio", "2.4"), "expected the system version"),
        ((from_train(136, position()), "radio", "3.0"), "it fits 1.0 to 2.1"),
        ((b"\xa0" + bytes(26),), "expected packet 255"),
        ((b"\xa0" + b"\x7f" * 2000,), "at most 1023 bytes"),
    ],
)
def test_bad_input(arguments, reason):
    with pytest.raises(etcs.EtcsError, match=reason):
        etcs.decode(*arguments)


def test_without_a_version_the_assumption_is_stated():
    assumed = etcs.decode(from_train(147, (4, 1), (2, 1), position())).assumed
    assert str(assumed) == (
        "version 2.1 assumed; the same in 2.0; "
        'but in 1.0 and 1.1 Q_EMERGENCYSTOP 1 means "rejected"'
    )
    assert not etcs.decode(from_train(147, (4, 1), (2, 0), position())).assumed.alike[1:]
    assert not etcs.decode(from_train(147, (4, 1), (2, 2), position())).assumed.differing


def test_an_axle_load_category_means_more_before_3_0():
    loads = bits((5, 1), (7, 4), (7, 4))
    profile = track_packet(51, (2, 1), (1, 0), (15, 0), (15, 1), (1, 0), loads, (5, 0))
    assert '"C2 or heavier"' in etcs.decode(from_track(24, profile)).assumed.differing["2.0"]


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))])
def test_messages_can_be_copied(clone):
    message = clone(etcs.decode(M136))
    assert (bytes(message).hex().upper(), message.packets[1].L_PACKET) == (M136, 53)
