"""Several units on a line, Euroradio packets, network frames and padded JRU records."""

import shutil
import subprocess
from datetime import UTC, datetime

import pytest

import etcs_codec
from tests.airgap.euroradio import example
from tests.capture.text.samples import JRU, M24, SHAPED, USER, base64, found, read, spaced
from tests.capture.text.writing import ale, sapdu
from tests.support import M136, M155


@pytest.mark.parametrize(
    "messages",
    [
        [M155, M24, M136],
        [M136, M136],  # whose length is what a JRU record's L_MESSAGE would say
        [M155, M155, M155, M24, M24, M24, M24, M24, M24, M24, M24, M24],
        [JRU, JRU, JRU],
        [USER, USER],
        [SHAPED, SHAPED],
    ],
)
def test_units_on_one_line_are_split(messages):
    for text in "".join(messages), spaced("".join(messages)), " ".join(map(base64, messages)):
        assert found(text) == found(f"08:00:01 RX {text}") == messages


def test_a_faulty_message_between_sound_ones():
    faulty = f"{M136[:20]}FFFF{M136[24:]}"
    for messages in [M155, faulty, M24], [faulty, M24]:
        records = read("".join(messages))
        assert [each.raw.hex().upper() for each in records] == messages
        assert [each.message is None for each in records] == [each == faulty for each in messages]


def test_a_message_is_found_behind_surplus_bytes():
    first, second = read(f"{M155}ABCDEF{M136}")
    assert (first.message.surplus.hex(), second.raw.hex().upper()) == ("abcdef", M136)


@pytest.mark.parametrize("form", ["tree", "hex", "csv", "jsonl"])
@pytest.mark.parametrize("selection", [[], ["--message", "16"]])
def test_surplus_bytes_are_said_whatever_is_shown(etcs, form, selection):
    result = etcs(
        "decode", "--system-version", "2.1", "-f", form, *selection, input=f"{M136}\n{M136}ABCD"
    )
    assert "line 2: 2 surplus bytes" in result.stderr


@pytest.mark.parametrize("frame", ["{}0000000000", "{}FFFFFFFF", "0027{}", "002C{}0000000000"])
def test_a_jru_record_in_a_frame(frame):
    records = read(f"{frame.format(JRU)}\n{frame.format(JRU) * 2}")
    assert [(each.raw.hex().upper(), each.message.surplus) for each in records] == [(JRU, b"")] * 3


def test_other_bytes_after_a_jru_record_are_surplus():
    assert read(f"{JRU}000100")[0].message.surplus == b"\0\1\0"


def test_packets_without_their_set_up():
    packet = ale(sapdu(bytes.fromhex(M155)))
    records = read(f"08:00:01 {packet.hex()}\n08:00:02 {packet.hex(' ')}\n{packet[10:].hex()}")
    assert [(each.raw.hex().upper(), each.notes) for each in records] == [
        (M155, ("MAC unchecked",))
    ] * 3


def test_a_packet_with_a_wrong_checksum_is_an_error():
    packet = bytearray(ale(sapdu(bytes.fromhex(M155))))
    packet[8] ^= 1
    assert [each.message for each in read(packet.hex())] == [None]


@pytest.mark.parametrize("is_bare", [False, True])
def test_macs_are_checked_as_in_a_pcap(is_bare):
    steps = list((example.PDUS if is_bare else example.PACKETS).values())
    lines = [f"08:00:0{n} {each.hex()}" for n, each in enumerate(steps)]
    records = read("\n".join(lines), keys=example.KEYS)
    assert [(each.raw, each.notes) for each in records] == [
        (example.M155, ("MAC good",)),
        (example.M32, ("MAC good",)),
    ]
    assert (records[1].sender, records[1].place) == (str(example.RBC), "line 6")
    assert len(read("\n".join(lines), link_events=True)) == len(lines)
    lines[5] = example.flipped(steps[5], 8 * len(steps[5]) - 1).hex()
    forged = read("\n".join(lines), keys=example.KEYS)[1]
    assert (forged.message, forged.notes) == (None, ("MAC bad",))


@pytest.mark.skipif(not shutil.which("tshark"), reason="tshark is not installed")
def test_what_tshark_writes(tmp_path):
    start = datetime(2024, 5, 13, 8, tzinfo=UTC)
    records = read("".join(f"{start.isoformat()} {each}\n" for each in (M155, M24, M136, JRU)))
    etcs_codec.save(records, path := tmp_path / "run.pcap")
    expected = sorted(each.raw for each in etcs_codec.read(path))
    for form in "-x", "-T json", "-T ek", "-P -x -t ad":
        command = ["tshark", "-n", "-r", path, *form.split()]
        again = read(subprocess.run(command, capture_output=True, check=True).stdout)
        assert sorted(each.raw for each in again if each.message) == expected, form
        assert len(again) == len(expected), form
        assert form == "-x" or again[0].time.date() == start.date()
