import hmac
import pickle
import secrets

import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcs_codec.airgap.euroradio import (
    Connected,
    Disconnected,
    DisconnectedError,
    ErrorReport,
    Identity,
    Initiator,
    Keys,
    Received,
    Responder,
    Settings,
    ale,
)
from etcs_codec.errors import EtcsError
from tests.airgap.euroradio import example as ex
from tests.airgap.euroradio.example import PACKETS, PDUS, changed, flipped, packet, seal

STATES = ["AU1", "AU2", "AU3", "AR", "DT M155", "DT M32"]


def outcome(link):
    return [(type(event), getattr(event, "reason", None)) for event in link.events()]


def au1(pdu):
    return packet(PACKETS["AU1"][10:19] + pdu, 0, ale.CONNECT)


def au2(pdu):
    return packet(PACKETS["AU2"][10:14] + pdu, 0, ale.ACCEPT)


@pytest.mark.parametrize("name", ["DT M155", "DT M32"])
def test_every_single_bit_change_to_a_dt_is_refused(name):
    for bit in range(8 * len(PACKETS[name])):
        link = ex.awaiting(name)
        link.receive_data(flipped(PACKETS[name], bit), 0)
        [event] = link.events()
        assert isinstance(event, ErrorReport | Disconnected), bit


@pytest.mark.parametrize("name", ["AU2", "AU3", "AR"])
def test_every_single_bit_change_to_an_authentication_step_ends_the_set_up(name):
    start = len(PACKETS[name]) - len(PDUS[name])
    for bit in range(8 * start, 8 * len(PACKETS[name])):
        link = ex.awaiting(name)
        link.receive_data(flipped(PACKETS[name], bit), 0)
        assert [type(event) for event in link.events()] == [Disconnected], bit


FAULTS = [
    ("AU1", au1(PDUS["AU1"][:-1]), (10, 1)),
    ("AU1", au1(changed(PDUS["AU1"], 4, 2)), (3, 29)),
    ("AU1", au1(changed(PDUS["AU1"], 0, 0x43)), (6, 2)),
    ("AU1", au1(changed(PDUS["AU1"], 0, 0xE2)), (8, 5)),
    ("AU1", packet(b"", 0, ale.CONNECT), (10, 1)),  # SUBSET-092-2 test case 27
    ("AU1", packet(PDUS["AU1"], 0), (8, 1)),
    ("AU1", PACKETS["DT M155"], (8, 1)),
    ("AU2", au2(PDUS["AU2"] + b"\0"), (10, 2)),
    ("AU2", au2(changed(PDUS["AU2"], 4, 0)), (3, 29)),
    ("AU2", au2(changed(PDUS["AU2"], 20, 0)), (4, 2)),
    ("AU2", au2(changed(PDUS["AU2"], 3, 0)), (8, 4)),
    ("AU2", au2(seal(changed(PDUS["AU2"][:13], 0, 0x24), False)), (6, 1)),
    ("AU2", PACKETS["AR"], (9, 1)),
    ("AU3", packet(PDUS["AU3"][:-1], 1), (10, 3)),
    ("AU3", packet(changed(PDUS["AU3"], 8, 0), 1), (4, 3)),
    ("AU3", packet(seal(b"\x07", True), 1), (6, 2)),
    ("AU3", packet(seal(b"\x26", True), 1), (8, 1)),
    ("AU3", packet(PDUS["DT M155"], 1), (9, 2)),
    ("AR", packet(PDUS["AR"] + b"\0", 1), (10, 8)),
    ("AR", packet(changed(PDUS["AR"], 8, 0), 1), (4, 4)),
    ("AR", packet(seal(b"\x12", False), 1), (6, 1)),
    ("AR", packet(PDUS["DT M32"], 1), (9, 3)),
    ("DT M155", packet(seal(b"\x0b" + ex.M155, True)), (6, 2)),
    ("DT M155", packet(seal(b"\x0a" + bytes(1024), True)), (10, 5)),
    ("DT M155", packet(seal(b"\x0e" + ex.M155, True)), (8, 1)),
    ("DT M155", packet(b""), (8, 1)),
    ("DT M155", packet(PDUS["AU3"]), (5, 1)),
    ("DT M32", packet(PDUS["AR"]), (5, 1)),
]


@pytest.mark.parametrize(
    ("state", "data", "reason"), FAULTS, ids=[f"{s}-{r[0]}/{r[1]}" for s, _, r in FAULTS]
)
def test_a_fault_releases_with_its_reason(state, data, reason):
    link = ex.awaiting(state)
    link.receive_data(data + PACKETS[state], 0)
    assert outcome(link) == [(Disconnected, reason)]
    answer = ale.take_packet(bytearray(link.data_to_send()))
    first = 0x10 if isinstance(link, Initiator) else 0x11
    assert answer.type == ale.DISCONNECT
    assert answer.pdu == (b"" if state == "AU2" else bytes([first, *reason]))


@pytest.mark.parametrize(
    ("pdu", "reason", "by_peer"),
    [
        ("110007", (0, 7), True),
        ("11C801", (200, 1), True),
        ("", (127, 127), True),
        ("1100", (127, 127), True),
        ("100000", (6, 1), False),
    ],
)
def test_di_ends_the_connection_unanswered(pdu, reason, by_peer):
    train = ex.awaiting("DT M32")
    train.receive_data(packet(bytes.fromhex(pdu), 2, ale.DISCONNECT), 0)
    [end] = train.events()
    assert (end.reason, end.by_peer, train.data_to_send()) == (reason, by_peer, b"")


def test_a_dt_with_reserved_bits_is_discarded_and_the_connection_goes_on():
    rbc = ex.awaiting("DT M155")
    rbc.receive_data(packet(seal(b"\x2a" + ex.M155, True)) + packet(PDUS["DT M155"], 3), 0)
    assert outcome(rbc) == [(ErrorReport, (8, 1)), (Received, None)]
    assert rbc.data_to_send() == b""


def test_different_keys_connect_nobody():
    train, rbc = ex.initiator(Keys(ex.OTHER_KMAC)), ex.responder()
    ex.converse(train, rbc)
    assert outcome(train) == [(Disconnected, (4, 2))]
    [end] = rbc.events()
    assert "keys or identities may differ" in end.text


def test_a_replayed_connection_delivers_nothing():
    rbc = Responder(ex.RBC, ex.KEYS)
    rbc.start(0)
    rbc.receive_data(ex.STREAMS["initiator"], 0)
    assert outcome(rbc) == [(Disconnected, (4, 3))]


def test_each_connection_has_fresh_random_numbers_from_secrets():
    nonces = set()
    for _ in range(5):
        train, rbc = Initiator(ex.TRAIN, ex.RBC, ex.KEYS), Responder(ex.RBC, ex.KEYS)
        train.start(0)
        rbc.start(0)
        (_, first), (_, second), *_ = ex.converse(train, rbc)
        nonces |= {first[-8:], second[-16:-8]}
    assert len(nonces) == 10
    assert Settings().random is secrets.token_bytes


def test_macs_are_compared_in_constant_time(monkeypatch):
    train = ex.awaiting("DT M32")
    monkeypatch.setattr(hmac, "compare_digest", lambda *_: False)
    train.receive_data(PACKETS["DT M32"], 0)
    assert outcome(train) == [(ErrorReport, (4, 1))]


def test_input_after_the_end_is_not_kept():
    rbc = ex.responder()
    rbc.close()
    rbc.receive_data(ex.STREAMS["initiator"], 0)
    assert (len(rbc.events()), rbc.data_to_send(), rbc._incoming) == (1, b"", b"")


def test_keys_are_chosen_by_peer():
    train, rbc = ex.initiator(), ex.responder(Keys(ex.OTHER_KMAC, {ex.TRAIN: ex.KMAC}))
    ex.converse(train, rbc)
    assert rbc.events() == [Connected(ex.TRAIN)]

    train, rbc = ex.initiator(), ex.responder(Keys(by_peer={Identity.engine(1): ex.KMAC}))
    ex.converse(train, rbc)
    assert rbc.events() == [Disconnected((3, 2), "no key for engine 1234567")]
    assert outcome(train) == [(Disconnected, (3, 2))]


@pytest.mark.parametrize(
    ("called", "expected"),
    [
        (None, Connected),
        (Identity.rbc(253, 16383), Connected),
        (Identity.rbc(253, 1), Disconnected),
        (Identity.parse("riu 253/16383"), Disconnected),
    ],
)
def test_who_may_answer(called, expected):
    train = ex.initiator(peer=called)
    ex.converse(train, ex.responder())
    assert [type(event) for event in train.events()] == [expected]


@pytest.mark.parametrize(
    ("state", "di"), [("AU1", None), ("AU2", ""), ("AU3", "110703"), ("AR", "100703")]
)
def test_the_set_up_times_out_after_40_s(state, di):
    link = ex.awaiting(state)
    assert link.deadline == 40
    link.handle_timer(39.9)
    assert link.events() == []
    link.handle_timer(40)
    assert outcome(link) == [(Disconnected, (7, 3))]
    answer = ale.take_packet(bytearray(link.data_to_send()))
    assert (answer and answer.pdu.hex()) == di
    assert link.deadline is None


def test_a_late_ar_is_ignored_even_before_the_timer_is_handled():
    train = ex.awaiting("AR")
    train.receive_data(PACKETS["AR"], 41)
    assert outcome(train) == [(Disconnected, (7, 3))]


def test_a_trickle_does_not_extend_the_time_for_a_packet():
    train = ex.awaiting("DT M32")
    assert train.deadline is None
    train.receive_data(PACKETS["DT M32"][:5], 100)
    train.receive_data(PACKETS["DT M32"][5:] + b"\0", 110)
    train.receive_data(b"\x1c", 124)
    assert train.deadline == 125
    train.handle_timer(125)
    assert outcome(train) == [(Received, None), (Disconnected, (1, 1))]


def test_only_a_good_message_restarts_the_idle_timer():
    train = ex.awaiting("DT M32", idle_timeout=20)
    train.receive_data(PACKETS["DT M32"], 10)
    train.receive_data(packet(flipped(PDUS["DT M32"], 20), 3), 25)
    assert train.deadline == 30
    train.handle_timer(30)
    assert train.events()[-1] == Disconnected((1, 1), "no message for 20 s")


@given(st.lists(st.integers(0, len(ex.STREAMS["initiator"]))))
def test_any_split_of_the_stream_gives_the_same_result(cuts):
    stream, rbc = ex.STREAMS["initiator"], ex.responder()
    for start, end in zip([0, *sorted(cuts)], [*sorted(cuts), None], strict=True):
        rbc.receive_data(stream[start:end], 0)
    assert rbc.data_to_send() == PACKETS["AU2"] + PACKETS["AR"]
    assert outcome(rbc) == [(Connected, None), (Received, None), (Disconnected, (0, 0))]


@pytest.mark.parametrize("length", [0, 7, 65009, 65535])
def test_an_impossible_length_is_refused_from_the_header_alone(length):
    fields = length.to_bytes(2) + PACKETS["DT M32"][2:8]
    train = ex.awaiting("DT M32")
    train.receive_data(fields + ale.checksum(fields), 0)
    assert train.events() == [Disconnected((1, 1), f"impossible ALE packet length {length}")]


def test_repeated_and_unknown_packets_are_discarded_and_a_jump_is_reported():
    train, good = ex.awaiting("DT M32"), PDUS["DT M32"]
    train.receive_data(packet(good) * 2 + packet(b"", 3, 255) + packet(good, 30000), 0)
    assert [getattr(event, "text", event) for event in train.events()] == [
        Received(ex.M32),
        "ALE sequence number 2 instead of 3: the packet is old or repeated",
        "unknown ALE packet type 255",
        "ALE sequence number 30000 instead of 3: packets are missing",
        Received(ex.M32),
    ]


@pytest.mark.parametrize(("copy", "state"), [("AU1", "AU3"), ("AU2", "AR")])
def test_copies_of_au1_and_au2_are_discarded_in_silence(copy, state):
    link = ex.awaiting(state)
    link.receive_data(PACKETS[copy] * 100, 39)
    assert (link.events(), link.data_to_send(), link.deadline) == ([], b"", 40)
    link.receive_data(PACKETS[state], 39)
    assert outcome(link) == [(Connected, None)]


@pytest.mark.parametrize("data", [packet(PDUS["AU3"], 0), packet(b"", 1, 255)], ids=["old", "type"])
def test_any_other_discarded_packet_ends_the_set_up(data):
    rbc = ex.awaiting("AU3")
    rbc.receive_data(data + PACKETS["AU3"], 0)
    assert outcome(rbc) == [(Disconnected, (1, 1))]


def test_sequence_numbers_wrap():
    train, rbc = ex.awaiting("DT M32"), ex.awaiting("DT M155")
    for _ in range(65536):
        train.send(b"x")
    ex.converse(train, rbc)
    assert rbc.events() == [Received(b"x")] * 65536


def test_ale_fields_are_sent_as_set_and_class_a_need_not_count():
    train = ex.initiator(ale_version=0, application_type=0x11, class_of_service=0)
    first = train.data_to_send()
    assert (first[2], first[3], first[18]) == (0, 0x11, 0)
    rbc = ex.responder()
    rbc.receive_data(first + packet(PDUS["AU3"], 0) + packet(PDUS["DT M155"], 0), 0)
    assert rbc.events() == [Connected(ex.TRAIN), Received(ex.M155)]


@pytest.mark.parametrize(("rest", "text"), [(b"", "without DI"), (b"\0\x1c", "inside a packet")])
def test_the_end_of_the_stream_is_a_network_error(rest, text):
    train = ex.awaiting("DT M32")
    train.receive_data(rest, 0)
    train.receive_eof()
    [end] = train.events()
    assert end.reason == (1, 1)
    assert text in end.text


@given(
    st.sampled_from(STATES),
    st.lists(st.builds(packet, st.binary(max_size=30), st.integers(0, 4), st.integers(0, 5))),
)
def test_well_framed_noise_delivers_nothing(state, packets):
    link = ex.awaiting(state)
    link.receive_data(b"".join(packets), 0)
    link.receive_eof()
    *reports, last = link.events()
    assert all(isinstance(event, ErrorReport) for event in reports)
    assert isinstance(last, Disconnected)


def test_wrong_use_is_named():
    with pytest.raises(RuntimeError, match="Connected"):
        ex.awaiting("AR").send(ex.M155)
    with pytest.raises(RuntimeError, match="one connection"):
        ex.initiator().start(0)
    with pytest.raises(RuntimeError, match="start"):
        Responder(ex.RBC, ex.KEYS).receive_data(b"", 0)
    with pytest.raises(EtcsError, match="type 8"):
        Responder(Identity(8, 1), ex.KEYS)
    with pytest.raises(TypeError, match="Identity or None"):
        Initiator(ex.TRAIN, "rbc 253/1234", ex.KEYS)
    train = ex.awaiting("DT M32")
    with pytest.raises(TypeError, match="bytes, not str"):
        train.send(ex.M155.hex())
    for size in (0, 1024):
        with pytest.raises(EtcsError, match=f"1 to 1023 bytes, not {size}"):
            train.send(bytes(size))
    train.close()
    with pytest.raises(DisconnectedError, match=r"normal release \(reason 0/0\)") as caught:
        train.send(ex.M155)
    assert pickle.loads(pickle.dumps(caught.value)).event == caught.value.event


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("setup_timeout", None),
        ("stall_timeout", 0),
        ("idle_timeout", float("nan")),
        ("ale_version", 256),
    ],
)
def test_settings_are_checked(name, value):
    with pytest.raises(EtcsError, match=name):
        Settings(**{name: value})
