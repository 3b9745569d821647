"""Every example of euroradio.json, byte for byte."""

import pytest
from cryptography.hazmat.decrepit.ciphers.algorithms import TripleDES
from cryptography.hazmat.primitives.ciphers import Cipher, modes

from etcs_codec.airgap.euroradio import (
    Connected,
    Disconnected,
    ErrorReport,
    Identity,
    Received,
    ale,
)
from etcs_codec.airgap.euroradio.mac import TripleKey, session_key
from etcs_codec.airgap.euroradio.sapdu import Association
from tests.airgap.euroradio import example as ex

SPEC = ex.VECTORS["spec_examples"]
unhex = bytes.fromhex


def test_annex_b_mac():
    case = SPEC["cbc_mac"]
    key, message = unhex(case["key_hex"]), unhex(case["message_hex"])
    assert TripleKey(key).mac(message) == unhex(case["mac_hex"])
    # With K2 equal to K3 the last two steps cancel, which lays the chain bare.
    chain = TripleKey(key[:16] + key[8:16])
    assert [chain.mac(message[:end]).hex().upper() for end in (8, 16, 24)] == case[
        "after_each_block_hex"
    ]
    undo_k3 = Cipher(TripleDES(key[16:] * 3), modes.ECB()).decryptor().update
    assert undo_k3(TripleKey(key).mac(message)) == unhex(case["after_k2_decryption_hex"])


@pytest.mark.parametrize(
    ("name", "attribute"), [("dns_name", "host_name"), ("frmcs_name", "frmcs_host_name")]
)
def test_host_names(name, attribute):
    case = SPEC[name]
    identity = Identity(case["etcs_id_type"], int(case["etcs_id_hex"], 16))
    assert getattr(identity, attribute) == case["name"]


@pytest.mark.parametrize("case", SPEC["ale_checksums"]["cases"], ids=lambda c: c["checksum_hex"])
def test_ale_checksums(case):
    fields = unhex(case["header_hex"])
    body = bytes(int.from_bytes(fields[:2]) - 8)
    built = ale.build(fields[7], int.from_bytes(fields[4:6]), body, fields[2], fields[3])
    assert built == fields + unhex(case["checksum_hex"]) + body


def test_peer_example():
    case = ex.VECTORS["peer_example"]
    kmac, ra, rb = (unhex(case[name]) for name in ("kmac_hex", "ra_hex", "rb_hex"))
    assert session_key(kmac, ra, rb) == unhex(case["ksmac_raw_hex"])
    for step in (case["au2"], case["au3"]):
        mac = TripleKey(unhex(case["ksmac_raw_hex"])).mac(unhex(step["mac_input_hex"]))
        assert mac == unhex(step["mac_hex"])
    au1, au2 = unhex("C28AC00201") + rb, unhex("C58AC00101") + ra
    association = Association(kmac, au1, au2)
    assert association.seal(au2, False) == au2 + unhex(case["au2"]["mac_hex"])
    assert association.seal(b"\x06", True) == b"\x06" + unhex(case["au3"]["mac_hex"])


@pytest.mark.parametrize("key", ["ksmac_raw_hex", "ksmac_odd_parity_hex"])
def test_session_key_and_macs(key):
    ra, rb = unhex(ex.CONNECTION["ra_hex"]), unhex(ex.CONNECTION["rb_hex"])
    assert session_key(ex.KMAC, ra, rb) == unhex(ex.CONNECTION["ksmac_raw_hex"])
    steps = [step for step in ex.STEPS if "mac_hex" in step]
    mac = TripleKey(unhex(ex.CONNECTION[key])).mac
    assert len(steps) == 5
    assert [mac(unhex(s["mac_input_hex"])) for s in steps] == [unhex(s["mac_hex"]) for s in steps]


def test_whole_connection():
    train, rbc = ex.initiator(), ex.responder()
    record = ex.converse(train, rbc)
    train.send(ex.M155)
    rbc.send(ex.M32)
    record += ex.converse(train, rbc)
    train.close()
    record += ex.converse(train, rbc)

    roles = {"initiator": train, "responder": rbc}
    assert record == [(roles[step["sender"]], unhex(step["ale_hex"])) for step in ex.STEPS]
    pdus = [ale.take_packet(bytearray(data)).pdu for _, data in record]
    assert pdus == list(ex.PDUS.values())
    for role, link in roles.items():
        assert b"".join(data for sender, data in record if sender is link) == ex.STREAMS[role]
    assert train.events() == [
        Connected(ex.RBC),
        Received(ex.M32),
        Disconnected((0, 0), "normal release"),
    ]
    assert rbc.events() == [
        Connected(ex.TRAIN),
        Received(ex.M155),
        Disconnected((0, 0), "normal release", by_peer=True),
    ]


@pytest.mark.parametrize("case", ex.VECTORS["more_data"]["cases"], ids=lambda c: c["note"])
def test_length_edges(case):
    links = [ex.awaiting("DT M32"), ex.awaiting("DT M155")]
    sender, receiver = links if case["sender"] == "initiator" else reversed(links)
    sender.send(unhex(case["user_data_hex"]))
    data = sender.data_to_send()
    assert data[10:] == unhex(case["sapdu_hex"])
    receiver.receive_data(data, 0)
    assert receiver.events() == [Received(unhex(case["user_data_hex"]))]


@pytest.mark.parametrize(
    "case", ex.VECTORS["refused_by_initiator"]["cases"], ids=lambda c: c["note"]
)
def test_refusals(case):
    train = ex.awaiting("DT M32")
    train.receive_data(ex.packet(unhex(case["sapdu_hex"])), 0)
    [event] = train.events()
    assert event.reason == (case["reason"], case["sub_reason"])
    if case["releases"]:
        assert isinstance(event, Disconnected)
        assert train.data_to_send() == ex.packet(bytes([0x10, *event.reason]), 2, ale.DISCONNECT)
    else:
        assert isinstance(event, ErrorReport)
        train.receive_data(ex.packet(ex.PDUS["DT M32"], 3), 0)
        assert (train.events(), train.data_to_send()) == ([Received(ex.M32)], b"")
