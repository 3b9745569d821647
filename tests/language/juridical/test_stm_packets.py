"""STM packets in message 14. The widths and values are typed from SUBSET-058 3.2.0."""

import json

import pytest

import etcs_codec as etcs
from etcs_codec.codec.notation.display import summary
from etcs_codec.language.stm import PACKETS


def string(width, data):
    return [(width, len(data)), *((8, each) for each in data)]


CASES = [
    (6, [], "no variables"),
    (14, [(4, 5)], "NID_STMSTATEORDER=Conditional Cold Standby"),
    (15, [(4, 7)], "NID_STMSTATE=Data Available"),
    (16, [(7, 127)], "V_STMMAX=none"),
    (17, [(7, 34), (15, 70)], "V_STMSYS=170 km/h, D_STMSYS=700 m"),
    (18, [], "no variables"),
    (20, [(1, 0)], "Q_CHECKNEEDED=not needed"),
    (20, [(1, 1), (1, 0)], "Q_CHECKNEEDED=needed, Q_ANTN_BTM_ACTIVE=none"),
    (
        20,
        [(1, 1), (1, 1), (2, 2)],
        "Q_CHECKNEEDED=needed, Q_ANTN_BTM_ACTIVE=one, NID_ANTENNA_BTM=antenna 3",
    ),
    (21, [(8, 9)], "NID_TEST=9"),
    (22, [], "no variables"),
    (23, [(1, 1), *string(8, "Prüfung".encode())], 'M_TESTOK=passed, X_TEXT="Prüfung"'),
    (31, [(3, 4)], "NID_DMICHANNEL=channel 4"),
    (
        32,
        [(5, 1), (8, 3), (5, 2), (8, 0), (10, 0b1_1_01_010_001), *string(6, b"Frei")],
        "NID_BUTTON=3, NID_BUTPOS=2, NID_ICON=none, "
        'M_BUT_ATTRIB=white on red flashing slowly in counterphase, X_CAPTION="Frei"',
    ),
    (
        34,
        [(5, 2), (8, 3), (1, 0), (32, 1000), (8, 3), (1, 1), (32, 1200)],
        "NID_BUTTON=3, Q_BUTTON=pushed, T_BUTTONEVENT=1000 ms, "
        "NID_BUTTON=3, Q_BUTTON=released, T_BUTTONEVENT=1200 ms",
    ),
    (
        35,
        [(5, 1), (8, 7), (5, 19), (8, 4), (10, 0b0_0_11_000_000), (6, 0)],
        "NID_INDICATOR=7, NID_INDPOS=19, NID_ICON=4, M_IND_ATTRIB=not shown",
    ),
    (
        38,
        [(8, 2), (10, 0b1_0_00_000_101), (1, 1), *string(8, b"\x1b[2J")],
        "NID_XMESSAGE=2, M_XATTRIBUTE=group 2 yellow on dark blue, Q_ACK=required, "
        "X_TEXT=0x1B5B324A",
    ),
    (39, [(8, 2)], "NID_XMESSAGE=2"),
    (40, [(8, 2)], "NID_XMESSAGE=2"),
    (
        43,
        [
            *((2, 2), (10, 160), (7, 8), (10, 1023), (10, 165), (15, 120)),
            *((3, 1), (3, 4), (2, 3), (3, 3), (2, 1), (3, 2), (2, 0), (3, 6), (2, 2), (2, 1)),
        ],
        "Q_SCALE=10 m, V_PERMIT=160 km/h, V_TARGET=40 km/h, V_RELEASE=unknown, V_INTERV=165 km/h, "
        "D_TARGET=1200 m, M_COLOUR_SP=grey, M_COLOUR_PS=yellow, Q_DISPLAY_PS=bar with hook, "
        "M_COLOUR_TS=dark grey, Q_DISPLAY_TS=hook, M_COLOUR_RS=medium grey, "
        "Q_DISPLAY_RS=not shown, M_COLOUR_IS=red, Q_DISPLAY_IS=wide bar, Q_DISPLAY_TD=digits",
    ),
    (
        46,
        [(5, 1), (8, 1), (2, 2), (5, 2), (8, 25), (8, 5), (8, 0), (8, 1)],
        "NID_SOUND=1, Q_SOUND=continuously, M_FREQ=800 Hz, T_SOUND=500 ms, "
        "M_FREQ=silence, T_SOUND=100 ms",
    ),
    (47, [(1, 1), (1, 0)], "Q_BTM_ALARM=active, Q_BMM_ANNOUNCED=not announced"),
    (128, [(2, 1), (2, 3)], "M_BIEB_CMD=apply, M_BISB_CMD=unchanged"),
    (
        129,
        [(2, 1), (2, 2), (2, 3), (2, 1)],
        "M_TIRB_CMD=allow, M_TIMSH_CMD=suppress, M_TIEDCBEB_CMD=unchanged, M_TIEDCBSB_CMD=allow",
    ),
    (
        130,
        [(2, 2), (2, 2), (2, 2), (2, 1)],
        "M_TIPANTO_CMD=lower, M_TIFLAP_CMD=close, M_TIMS_CMD=open, M_TITR_C_CMD=cut off",
    ),
    (161, [(32, 5), *string(8, b"\x00\xff")], "T_JD=5 ms, M_DATA=0x00FF"),
]


def bits(variables, length=None):
    body = "".join(f"{value:0{width}b}" for width, value in variables)
    return f"0b{length or 21 + len(body):013b}{body}"


def record(number, issue="3.3.0", **content):
    values = {"NID_STMX": 9, "NID_STMEVENT": 2, "NID_STMPACKET": number} | content
    return etcs.decode(bytes(etcs.Message("jru", issue, NID_MESSAGE=14, **values)), "jru", issue)


def shown(message):
    return message.fields()[-1].text


def test_every_packet_that_a_jru_records_has_a_case():
    assert {number for number, *_ in CASES} == set(PACKETS)
    assert len(PACKETS) == 24


@pytest.mark.parametrize(("number", "variables", "text"), CASES, ids=[str(x[0]) for x in CASES])
def test_a_packet_is_shown_in_words_and_written_from_its_values(number, variables, text):
    for issue in "3.1.0", "3.3.0", "4.0.0":
        message = record(number, issue, OTHER_DATA=bits(variables))
        assert shown(message) == text
        assert summary(message).endswith(f"OTHER_DATA=({text})")
        assert etcs.validate(message) == []
        assert bytes(record(number, issue, payload=message.payload)) == bytes(message)


def test_values_may_be_written_in_words():
    message = record(17, payload={"V_STMSYS": "170 km/h", "D_STMSYS": "700 m"})
    assert message.payload == {"V_STMSYS": 34, "D_STMSYS": 70}


@pytest.mark.parametrize(
    ("payload", "reason"),
    [
        ({}, "lacks NID_STMSTATE"),
        ({"NID_STMSTATE": "Warm"}, 'found "Warm"'),
        ({"NID_STMSTATE": 16}, "expected the values of STM packet 15"),
        ({"NID_STMSTATE": 6, "V_STMMAX": 1}, "V_STMMAX has no place"),
        ([1], "expected the values"),
    ],
)
def test_wrong_values_are_named(payload, reason):
    with pytest.raises(etcs.EtcsError, match=reason):
        record(15, payload=payload)


@pytest.mark.parametrize(
    ("data", "finding"),
    [
        (bits([(4, 7)], length=26), "L_PACKET says 26 bits, but the content has 25"),
        (bits([(4, 7)], length=999), "L_PACKET says 999 bits"),
        (bits([(4, 7)]) + "0" * 16, "17 bits follow the STM packet"),
        (bits([(4, 5)]), "NID_STMSTATE has the spare value 5"),
    ],
)
def test_a_faulty_packet_keeps_its_bits_and_is_reported(data, finding):
    message = record(15, OTHER_DATA=data)
    assert message.OTHER_DATA.bin.startswith(data[2:])
    (found,) = etcs.validate(message)
    assert (found.rule, found.clause) == ("payload-misfit", "SUBSET-058 7.1.2")
    assert finding in str(found)


def test_a_document_holds_the_bits_as_it_always_has():
    data = bytes.fromhex(
        "0E0566442800003FFFFFFFFFEBFFFFFFF000FCFCFCFCFCFCFCFCFCFCFCFCFCFCFCFC4873E089609838032C"
    )
    document = json.loads(json.dumps(etcs.decode(data, "jru", "3.3.0").to_dict()))
    assert (document["NID_STMPACKET"], document["OTHER_DATA"]) == (14, "0x00CB, 0b00")
    assert bytes(etcs.from_dict(document)) == data


@pytest.mark.parametrize(
    ("reason", "text"),
    [(5, "idle cycle time-out"), (0x22, "local clock lost its synchronisation"), (9, "9")],
)
def test_disconnect_reasons_have_names(reason, text):
    values = {"NID_STMEVENT": 0, "M_DISCSENDER": 0, "M_DISCTYPE": 0, "M_DISCREASON": reason}
    assert shown(etcs.Message("jru", "3.3.0", NID_MESSAGE=14, **values)) == text
