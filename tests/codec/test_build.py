import pytest
from bitstring import Bits
from construct import BitsInteger, BitStruct, Flag, Int8ub, Struct

import etcs_codec as etcs
from etcs_codec import Packet
from tests.support import M136, from_train, position, texts


def general(*packets, version="2.0"):
    return etcs.radio(24, version, packets=list(packets))


def test_words_and_units_give_the_bits():
    report = etcs.radio(136, "2.0", T_TRAIN="10 s", NID_ENGINE=1234) / Packet(
        0,
        NID_LRBG="75/3",
        D_LRBG="211 m",
        L_DOUBTOVER="7 m",
        L_DOUBTUNDER="0.007 km",
        V_TRAIN="10 km/h",
        M_MODE="FS",
        M_LEVEL="level 2",
    )
    assert report.packets[0].V_TRAIN == 2
    assert bytes(report) == from_train(136, position())


def test_a_group_is_a_pair_or_its_24_bits():
    assert etcs.radio(24, "1.0", NID_LRBG="426/353").NID_LRBG == 6979937
    with pytest.raises(etcs.EncodeError, match="42600353 does not fit in 24 bits"):
        etcs.radio(24, "1.0", NID_LRBG=42600353)


@pytest.mark.parametrize(
    ("start", "length", "scale", "raw"),
    [("400 m", "1 km", 1, 400), ("146.2 m", "5 m", 0, 1462), ("40 km", "50 m", 2, 4000)],
)
def test_the_scale_is_chosen(start, length, scale, raw):
    (packet,) = general(Packet(65, D_TSR=start, L_TSR=length)).packets
    assert (scale, raw) == (packet.Q_SCALE, packet.D_TSR)


@pytest.mark.parametrize(
    ("packet", "reason"),
    [
        (Packet(65, Q_SCALE="10 cm", D_TSR="4000 m"), "holds 0 m to 3276.7 m in steps of 0.1 m"),
        (Packet(65, D_TSR="0.5 m", L_TSR="40 km"), "no other Q_SCALE suits"),
        (Packet(65, D_TSR="0.5 m", L_TSR=7), "no other Q_SCALE suits"),
        (Packet(65, V_TSR="132 km/h"), "0 km/h to 600 km/h in steps of 5 km/h"),
        (Packet(65, V_TSR="80 mph"), 'expected a value like "100 km/h"'),
        (Packet(65, V_TSR=-1), "raw values run from 0 to 127"),
        (Packet(65, V_TSR=2.5), "expected a value like"),
        (Packet(65, V_TRS=1), "did you mean V_TSR"),
        (Packet(65, Q_DIR="nomnal"), 'did you mean "nominal"'),
        (Packet(65, L_PACKET=70), 'makes it 71; leave it out, or write "force 70"'),
        (Packet(27, V_STATIC=1), "belongs under speeds"),
        (Packet(27, speeds=[{}] * 33), "expected 1 to 32 items, found 33"),
        (Packet(39, M_TRACTION=1), "belongs to 1.0 and 1.1, not to version 2.0"),
        (Packet(41, levels=[{"M_LEVELTR": "Level 2", "NID_NTC": 6}]), "only if M_LEVELTR is 1"),
        (Packet(42, NID_RADIO=4930123), "could be digits or a raw value"),
        (Packet(72, X_TEXT="€"), "not a character of ISO 8859-1"),
        (Packet(72, X_TEXT="x" * 256), "at most 255 characters"),
        (Packet(73), r"no layout here in version 2\.0 \(it is in 2\.2 to 3\.0\)"),
        (Packet(44, OTHER_DATA="1000000000*0b1"), "expected bits"),
        (Packet(44, OTHER_DATA=bytes(1015)), "the most is 1023"),
    ],
)
def test_nothing_is_rounded_cut_or_dropped(packet, reason):
    with pytest.raises(etcs.EncodeError, match=reason):
        general(packet)


def test_older_names_are_accepted():
    authority = Packet(15, V_LOA="40 km/h", T_LOA="30 s")
    order = Packet(41, levels=[{"M_LEVELTR": "STM", "NID_STM": 6}])
    first, second = etcs.radio(3, "1.0", packets=[authority, order]).packets
    assert (first.V_EMA, first.T_EMA, second.levels[0].NID_NTC) == (8, 30, 6)
    assert (etcs.radio(136, "1.0") / Packet(0, Q_LENGTH=3)).packets[0].Q_INTEGRITY == 3


@pytest.mark.parametrize("gauges", ["G1 + GB", "g1, gb", ["G1", "GB"], 5])
def test_a_set_of_flags(gauges):
    message = general(Packet(70, changes=[{"M_LINEGAUGE": gauges}]))
    assert texts(message)["M_LINEGAUGE"] == "G1 + GB"


def test_an_accent_may_be_a_character_of_its_own():
    assert general(Packet(72, X_TEXT="Su\u0308d")).packets[0].X_TEXT == "Süd"


def test_phone_numbers_keep_their_zeros():
    message = general(Packet(42, NID_RADIO="00491835"))
    assert message.packets[0].NID_RADIO == 0x00491835FFFFFFFF
    assert message.to_dict()["packets"][0]["NID_RADIO"] == "00491835"


def test_editing_a_decoded_message_keeps_its_lengths_right():
    message = etcs.decode(M136, version="2.1")
    message.packets[0].M_LEVEL = "NTC"
    message.packets[0].NID_NTC = 6
    del message.packets[1]
    again = etcs.decode(bytes(message), version="2.1")
    assert (again.L_MESSAGE, again.packets[0].L_PACKET, again.packets[0].NID_NTC) == (25, 122, 6)


@pytest.mark.parametrize(
    ("name", "value"), [("V_TRAIN", 128), ("V_TRAIN", -1), ("V_TRIAN", 1), ("NID_NTC", 6)]
)
def test_a_bad_edit_is_refused(name, value):
    message = etcs.decode(M136, version="2.1")
    with pytest.raises(etcs.EncodeError, match=name):
        setattr(message.packets[0], name, value)  # which refuses a misspelt name at once
        etcs.encode(message)


def test_wrong_lengths_and_counts_can_be_forced():
    packet = Packet(21, L_PACKET="force 99", N_ITER_gradients="force 31")
    message = etcs.radio(24, "2.0", L_MESSAGE="force 5") / packet
    written = f"{int.from_bytes(bytes(message)):0136b}"
    assert [int(written[a:b], 2) for a, b in [(8, 18), (85, 98), (124, 129)]] == [5, 99, 31]
    assert [finding.path for finding in etcs.validate(message)] == [
        "L_MESSAGE",
        "packets[0].L_PACKET",
        "packets[0].N_ITER",
    ]


def test_a_telegram_ends_and_fills_itself():
    short = etcs.balise("2.0", NID_C=75, NID_BG=3, size="short") / Packet(137) / Packet(132)
    assert [packet.NID_PACKET for packet in short.packets] == [137, 132, 255]
    assert bytes(short).endswith(b"\xff\xc0") and len(bytes(short)) == 27
    assert len(bytes(etcs.balise("2.0"))) == 104
    with pytest.raises(etcs.EncodeError, match="has 283 bits, but short holds 210"):
        short / Packet(44, OTHER_DATA=Bits.from_zeros(145))


def test_the_repr_builds_the_message():
    message = etcs.decode(M136, version="2.1")
    assert eval(repr(message), vars(etcs)) == message


def test_a_document_must_be_complete():
    with pytest.raises(etcs.EncodeError, match="NID_ENGINE: is missing"):
        etcs.from_dict({"version": "2.0", "NID_MESSAGE": 155})
    with pytest.raises(etcs.EncodeError, match="needs a version"):
        etcs.from_dict({"NID_MESSAGE": 155, "NID_ENGINE": 1})
    with pytest.raises(etcs.EncodeError, match="this release reads 1"):
        etcs.from_dict({"format": 2, "version": "2.0", "NID_MESSAGE": 155, "NID_ENGINE": 1})


@pytest.fixture
def register():
    yield lambda schema: etcs.register_payload(7, schema)
    etcs.register_payload(7, None)


@pytest.mark.parametrize(
    ("schema", "data"),
    [
        (Struct("aspect" / BitsInteger(4), "lit" / Flag), "0b10011"),
        (BitStruct("aspect" / BitsInteger(7), "lit" / Flag), "0x13"),
        (Struct("aspect" / Int8ub, "lit" / Flag), "0x0901"),
    ],
)
def test_a_payload_schema_reads_and_writes(register, schema, data):
    register(schema)
    built = general(Packet(44, NID_XUSER=7, payload={"aspect": 9, "lit": True}))
    decoded = etcs.decode(bytes(built), version="2.0")
    assert Bits(data) == decoded.packets[0].OTHER_DATA
    assert decoded.packets[0].payload == {"aspect": 9, "lit": True}
    assert texts(decoded)["OTHER_DATA"] == "aspect=9, lit=True"


def test_a_payload_that_does_not_fit_is_kept_and_reported(register):
    register(Struct("aspect" / Int8ub))
    message = general(Packet(44, NID_XUSER=7, OTHER_DATA="0x0102"))
    assert etcs.validate(message)[0].text == "the payload's schema leaves 8 bits unread"
    assert texts(message)["OTHER_DATA"] == "0x0102"
