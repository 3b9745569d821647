"""Messages between RBCs, written field by field from SUBSET-039 3.2.0."""

import pytest

import etcs_codec as etcs
from tests.support import bits, message, track_packet, train_packet

SENDER = bits((10, 75), (14, 1))
HEADER = bits(SENDER, (24, 1187064), (10, 78), (14, 9), (32, 500))
AUTHORITY = track_packet(15, (2, 1), (7, 0), (10, 0), (5, 0), (15, 2826), "0000")
GRADIENT = track_packet(21, (2, 1), (15, 0), (1, 0), (8, 255), (5, 0))
SPEED = track_packet(27, (2, 1), (15, 0), (7, 32), (1, 0), (5, 0), (5, 0))
TRAIN = train_packet(
    11, (4, 2), (15, 4), (12, 185), (7, 46), (8, 1), (7, 4), (2, 1), (10, 28), (5, 0), (5, 0)
)
ROOM = bits((5, 29), (5, 31), (5, 6), (5, 30), (5, 20), (6, 15), (5, 3))
REQUEST = bits((15, 5000), (5, 2), (5, 10), (1, 1), ROOM)


@pytest.mark.parametrize(
    ("number", "version", "ack", "body", "expected"),
    [
        (201, "2.1", 1, [(4, 0), TRAIN], {"M_MODE": 0, "L_TRAIN": 185}),
        (201, "1.1", 1, [(4, 11), (1, 1), (24, 7)], {"Q_MASTERENGINE": 1}),
        (202, "1.0", 1, [REQUEST, "00001"], {"N_REMAINASP": 15, "Q_REMAINTRACTIONSYSTEMCHANGE": 1}),
        (
            202,
            "2.0",
            1,
            [REQUEST, (5, 10), (5, 5), (5, 3), "000001"],
            {"N_REMAINLX": 10, "N_REMAINPBD": 3, "Q_REMAINCURRENT": 1},
        ),
        (203, "1.1", 1, [], {}),
        (204, "2.0", 1, [], {}),
        (205, "1.0", 0, [(32, 77)], {"T_RBCACK": 77}),
        (206, "2.1", 1, [(32, 77), (2, 2)], {"T_RBCCONF": 77, "Q_RRICONFSTATUS": 2}),
        (207, "2.1", 1, [TRAIN], {"N_AXLE": 28}),
        (208, "2.0", 1, [train_packet(5, (32, 0x4711FFFF))], {"NID_OPERATIONAL": 0x4711FFFF}),
        (
            221,
            "1.1",
            1,
            [(2, 0), (1, 1), (1, 0), AUTHORITY, GRADIENT, SPEED],
            {"Q_TDCHANGE": 1, "L_ENDSECTION": 2826, "V_STATIC": 32},
        ),
        (222, "2.1", 0, [], {}),
        (223, "1.1", 0, [], {}),
        (224, "2.0", 1, [AUTHORITY], {"L_ENDSECTION": 2826}),
    ],
)
def test_layout(number, version, ack, body, expected):
    data = message(number, HEADER, (1, ack), *body)
    decoded = etcs.decode(data, version=version)
    assert (decoded.kind, decoded.NID_C, decoded.NID_RBC) == ("handover", 75, 1)
    assert (decoded.border.NID_C, decoded.border.NID_BG, decoded.T_RBC) == (78, 9, 500)
    assert {field.name: field.raw for field in decoded.fields()}.items() >= expected.items()
    assert (etcs.validate(decoded), bytes(decoded)) == ([], data)


def test_the_life_sign_has_a_short_header_from_2_0():
    sign = etcs.decode(message(223, SENDER, (32, 500)))
    assert vars(sign) == {
        "NID_NRBCMESSAGE": 223,
        "NID_C": 75,
        "NID_RBC": 1,
        "T_RBC": 500,
        "packets": [],
    }


def test_no_train_running_number_in_version_1():
    with pytest.raises(etcs.DecodeError, match=r"208 is known in 2\.0 and 2\.1"):
        etcs.decode(message(208, HEADER, (1, 1)), version="1.1")
