"""Telegrams and messages from real lines and other tools."""

import json

import pytest

import etcs_codec as etcs
from etcs_codec.codec.notation.names import VARIABLES
from tests.support import texts

TODAY = {old: name for name, variable in VARIABLES.items() for old in variable.formerly}


def test_every_item_decodes_as_stated(public):
    items = [item for item in public.values() if item["kind"] in ("balise", "radio")]
    assert len(items) == 51
    for item in items:
        message = etcs.decode(item["hex"], item["kind"], item["version"])
        fields = [(field.name, field.raw) for field in message.fields()]
        first = dict(reversed(fields))
        assert [packet.NID_PACKET for packet in message.packets] == item["packets"], item["id"]
        for name, raw in item["expect"].items():
            assert first[TODAY.get(name, name)] == raw, (item["id"], name)
        if "fields" in item:
            stated = [(TODAY.get(name, name), raw) for name, raw in item["fields"]]
            assert fields[: len(stated)] == stated, item["id"]
            # Reader logs stop before free data and the end marker.
            assert {name for name, _ in fields[len(stated) :]} <= {"OTHER_DATA", "NID_PACKET"}
        assert etcs.encode(message) == bytes.fromhex(item["hex"])


def test_the_command_recognises_shaped_telegrams(public, etcs):
    items = [item for item in public.values() if item["kind"] == "shaped" and item["packets"]]
    assert len(items) == 8
    for item in items:
        line = json.loads(etcs("decode", "-f", "jsonl", item["hex"]).stdout)
        assert [each["NID_PACKET"] for each in line["message"]["packets"]] == item["packets"]
        assert line["notes"][0].startswith("deshaped: sb ")


def test_lrbg_keeps_its_country(public):
    message = etcs.decode(public["ams-jru-m24"]["hex"], version="1.0")
    assert (message.NID_LRBG, texts(message)["NID_LRBG"]) == (6979937, "426/353")


def test_scale_is_applied(public):
    assert texts(etcs.decode(public["jru-export-m136"]["hex"]))["D_LRBG"] == "146.2 m"


def test_a_telegram_goes_by_its_own_version(public):
    telegram = etcs.decode(public["ams-bg354-0"]["hex"], version="3.0")
    assert (telegram.version, telegram.packets[3].L_PACKET) == ("1.0", 186)


def test_message_32_sets_the_version_of_a_trace(public, tmp_path):
    trace = tmp_path / "trace.txt"
    trace.write_text("\n".join(public[f"ams-{n}"]["hex"] for n in ("01-m32", "04-m15", "08-m3")))
    _, stop, authority = (record.message for record in etcs.read(trace))
    assert (stop.version, stop.assumed, stop.D_EMERGENCYSTOP) == ("1.0", None, 52)
    assert "D_REF" not in vars(stop)
    assert authority.packets[2].speeds[0].V_STATIC == 32
    with pytest.raises(etcs.DecodeError, match="length mismatch"):
        etcs.decode(public["ams-04-m15"]["hex"], version="2.0")


def test_filler_yields_no_packets(public):
    assert etcs.decode(public["ams-bg351-0"]["hex"]).packets == [etcs.Packet(255)]


def test_building_adds_no_end_marker_to_a_radio_message(public):
    message = (
        etcs.radio(24, "1.0", T_TRAIN=2794554, M_ACK=1, NID_LRBG="426/353")
        / etcs.Packet(57, Q_DIR="both", T_MAR="15 s", T_TIMEOUTRQST=1023, T_CYCRQST="30 s")
        / etcs.Packet(58, Q_DIR="both", T_CYCLOC="6 s", D_CYCLOC="none", M_LOC=1)
    )
    assert bytes(message).hex().upper() == public["ams-jru-m24"]["hex"]
