"""The test cases of SUBSET-092-2 3.1.0, by their numbers, and the vector of SUBSET-114.

Case 31 needs a user who can refuse a call between AU3 and AR, which a Responder does not offer.
Of case 32, high-priority data is not sent over TCP. The transport primitives are ALE packets.
"""

import pytest

from etcs_codec.airgap.euroradio import (
    Connected,
    Disconnected,
    ErrorReport,
    Identity,
    Keys,
    Received,
    ale,
)
from etcs_codec.airgap.euroradio.mac import TripleKey
from tests.airgap.euroradio import example as ex
from tests.airgap.euroradio.example import PACKETS, PDUS, changed, packet, seal

AU1, AU2, AU3, AR = (PDUS[name] for name in ("AU1", "AU2", "AU3", "AR"))
AS_RBC, AS_TRAIN = "DT M155", "DT M32"  # the state DATA, in each role
WITHOUT_DI = b""


def test_triple_des_matches_subset_114():
    """6.5.1.8. The MAC of one block is that block under K1, K2 and K3."""
    key = bytes.fromhex("01020407080B0D0E 10131516191A1C1F 20232526292A2C2F")
    assert TripleKey(key).mac(bytes.fromhex("0123456789ABCDEF")).hex() == "c3cfbca7e2491782"


def sent(link):
    data, packets = bytearray(link.data_to_send()), []
    while each := ale.take_packet(data):
        packets.append((each.type, each.pdu))
    return packets


def indicated(link):
    return [each.reason if isinstance(each, Disconnected) else each for each in link.events()]


def request(pdu):
    return packet(PACKETS["AU1"][10:19] + pdu, 0, ale.CONNECT)


def confirm(pdu):
    return packet(PACKETS["AU2"][10:14] + pdu, 0, ale.ACCEPT)


def au2_with(index, value):
    return confirm(seal(changed(AU2[:13], index, value), False))


def wrong_mac(pdu):
    return changed(pdu, len(pdu) - 1, pdu[-1] ^ 1)


@pytest.mark.parametrize("called", [ex.RBC, Identity(1, 0xFFFFFF)], ids=["case 1", "case 2"])
def test_outgoing_connection(called):
    train = ex.initiator(peer=called)
    assert sent(train) == [(ale.CONNECT, AU1)]
    train.receive_data(PACKETS["AU2"], 0)
    assert (sent(train), indicated(train)) == ([(ale.DATA, AU3)], [])
    train.receive_data(PACKETS["AR"], 0)
    assert indicated(train) == [Connected(ex.RBC)]


@pytest.mark.parametrize(
    ("state", "di"), [("AR", b"\x10\x07\x03"), ("AU2", WITHOUT_DI)], ids=["case 3", "case 4"]
)
def test_time_out(state, di):
    train = ex.awaiting(state)
    train.handle_timer(40)
    train.receive_data(PACKETS[state], 41)
    assert (indicated(train), sent(train)) == ([(7, 3)], [(ale.DISCONNECT, di)])


REFUSALS = {
    "5": ("AU2", au2_with(3, AU2[3] ^ 1), (8, 4)),
    "6": ("AU2", confirm(wrong_mac(AU2)), (4, 2)),
    "7": ("AR", packet(wrong_mac(AR), 1), (4, 4)),
    "8": ("AU2", au2_with(0, AU2[0] ^ 1), (6, 1)),
    "9": ("AR", packet(seal(b"\x12", False), 1), (6, 1)),
    "10": ("AU2", au2_with(0, AU2[0] | 0xE0), (9, 1)),
    "11": ("AU2", au2_with(4, 2), (3, 29)),
    "12": ("AU2", au2_with(0, AU2[0] ^ 0x08), (9, 1)),  # the reason is left to the implementer
    "13": ("AU2", confirm(b""), (9, 1)),
    "14": ("AR", packet(seal(b"\x15", False), 1), (9, 3)),
    "15a": ("AU2", confirm(AU2[:-1]), (10, 2)),
    "15b": ("AU2", confirm(AU2 + b"\0"), (10, 2)),
    "16a": ("AR", packet(AR[:-1], 1), (10, 8)),
    "16b": ("AR", packet(AR + b"\0", 1), (10, 8)),
    "21": ("AU3", packet(wrong_mac(AU3), 1), (4, 3)),
    "22": ("AU1", request(changed(AU1, 0, AU1[0] ^ 1)), (6, 2)),
    "23": ("AU3", packet(seal(b"\x07", True), 1), (6, 2)),
    "24": ("AU1", request(changed(AU1, 0, AU1[0] | 0xE0)), (8, 5)),
    "25": ("AU1", request(changed(AU1, 4, 2)), (3, 29)),
    "26": ("AU1", request(changed(AU1, 0, AU1[0] ^ 0x04)), (8, 1)),
    "27": ("AU1", request(b""), (10, 1)),
    "28": ("AU3", packet(seal(b"\x0e", True), 1), (9, 2)),
    "29a": ("AU1", request(AU1[:-1]), (10, 1)),
    "29b": ("AU1", request(AU1 + b"\0"), (10, 1)),
    "30a": ("AU3", packet(AU3[:-1], 1), (10, 3)),
    "30b": ("AU3", packet(AU3 + b"\0", 1), (10, 3)),
    **{
        f"33, MTI {mti:04b}": (AS_RBC, packet(seal(bytes([mti << 1]) + ex.M155, True)), (8, 1))
        for mti in (0, 4, 6, 7, 10, 13, 14, 15)
    },
    "34": (AS_RBC, packet(seal(b"\x0a", True)), (10, 5)),
    "35": (AS_RBC, packet(seal(b"\x0a" + bytes(1024), True)), (10, 5)),
    "36": (AS_RBC, packet(seal(b"\x0b" + ex.M155, True)), (6, 2)),
    "37": (AS_TRAIN, packet(seal(b"\x0a" + ex.M32, False)), (6, 1)),
}


@pytest.mark.parametrize("case", REFUSALS, ids="case {}".format)
def test_refusal(case):
    state, data, reason = REFUSALS[case]
    link = ex.awaiting(state)
    link.receive_data(data, 0)
    di = bytes([0x10 if state in ("AR", AS_TRAIN) else 0x11, *reason])
    assert sent(link) == [(ale.DISCONNECT, WITHOUT_DI if state == "AU2" else di)]
    assert indicated(link) == [reason]


@pytest.mark.parametrize(("state", "di"), [("AU2", WITHOUT_DI), ("AR", b"\x10\x00\x00")])
def test_case_17_revocation(state, di):
    """Before AU2 the case expects a DI, but table 20 of SUBSET-037-2 says that there is none."""
    train = ex.awaiting(state)
    train.close()
    train.receive_data(PACKETS[state], 0)
    assert (sent(train), indicated(train)) == ([(ale.DISCONNECT, di)], [(0, 0)])


@pytest.mark.parametrize("state", ["AU2", AS_TRAIN], ids=["case 18", "case 41"])
def test_no_transport_service(state):
    train = ex.awaiting(state)
    train.receive_eof()
    assert [reason[0] for reason in indicated(train)] == [1]


def test_case_19_incoming_connection():
    rbc = ex.responder()
    rbc.receive_data(PACKETS["AU1"], 0)
    assert (sent(rbc), indicated(rbc)) == ([(ale.ACCEPT, AU2)], [])
    rbc.receive_data(PACKETS["AU3"], 0)
    assert (sent(rbc), indicated(rbc)) == ([(ale.DATA, AR)], [Connected(ex.TRAIN)])


def test_case_20_missing_key():
    rbc = ex.responder(Keys(by_peer={Identity.engine(1): ex.KMAC}))
    rbc.receive_data(PACKETS["AU1"], 0)
    assert sent(rbc) == [(ale.DISCONNECT, b"\x11\x03\x02")]


def test_case_32_data_transfer():
    train, rbc = ex.initiator(), ex.responder()
    ex.converse(train, rbc)
    patterns = [bytes([size & 0xFF]) * size for size in (1, 7, 8, 255, 1023)]
    for pattern in patterns:
        train.send(pattern)
        rbc.send(pattern[::-1])
    ex.converse(train, rbc)
    assert indicated(train)[1:] == indicated(rbc)[1:] == [*map(Received, patterns)]


def test_case_38_wrong_mac_of_data():
    rbc = ex.awaiting(AS_RBC)
    rbc.receive_data(packet(wrong_mac(PDUS[AS_RBC])) + packet(PDUS[AS_RBC], 3), 0)
    report, received = rbc.events()
    assert (type(report), report.reason) == (ErrorReport, (4, 1))
    assert (received, sent(rbc)) == (Received(ex.M155), [])


def test_case_39_disconnect_request():
    train = ex.awaiting(AS_TRAIN)
    train.close()
    assert sent(train) == [(ale.DISCONNECT, b"\x10\x00\x00")]


INCOMING = {
    "40": (AS_TRAIN, "110007", (0, 7)),
    "42, calling": (AS_TRAIN, "100000", (6, 1)),
    "42, called": (AS_RBC, "110000", (6, 2)),
    "43": (AS_TRAIN, "F10401", (4, 1)),
}


@pytest.mark.parametrize("case", INCOMING, ids="case {}".format)
def test_incoming_disconnect(case):
    state, di, reason = INCOMING[case]
    link = ex.awaiting(state)
    link.receive_data(packet(bytes.fromhex(di), 2, ale.DISCONNECT), 0)
    assert (indicated(link), sent(link)) == ([reason], [])


def test_a_link_of_class_a_takes_keep_alives_in_silence():
    train = ex.awaiting(AS_TRAIN, class_of_service=ale.CLASS_A)
    train.receive_data(packet(b"", 0, ale.ACTIVE_ALIVE) + PACKETS[AS_TRAIN], 0)
    assert indicated(train) == [Received(ex.M32)]
