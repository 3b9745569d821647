"""A packet without a message around it."""

import base64

import pytest

import etcs_codec as codec
from etcs_codec import DecodeError, Message, Packet
from etcs_codec.language.packets import TRACK, TRAIN

# NID_PACKET 57, Q_DIR 1, L_PACKET 49, T_MAR 25, T_TIMEOUTRQST 1023, T_CYCRQST 10
MA_PARAMETERS = f"{57:08b}01{49:013b}{25:08b}{1023:010b}{10:08b}"
DATA = int(MA_PARAMETERS + "0" * 7, 2).to_bytes(7)


@pytest.mark.parametrize(("kind", "catalogue"), [("track-packet", TRACK), ("train-packet", TRAIN)])
def test_every_packet_finds_its_direction(kind, catalogue):
    for definition in catalogue:
        version = max(each for each in definition.versions if "/" not in each)
        values = {"NID_VBCMK": 5} if (catalogue, definition.number) == (TRACK, 0) else {}
        built = Message(kind, version, packets=[Packet(definition.number, **values)])
        found = codec.decode(bytes(built), "packet", version)
        assert found == built == codec.from_dict(found.to_dict())
        assert found.direction == catalogue.direction


@pytest.mark.parametrize(
    "text",
    [
        DATA.hex(),
        DATA.hex(" "),
        base64.b64encode(DATA).decode(),
        MA_PARAMETERS,
        MA_PARAMETERS + "0" * 7,
        f"0b{MA_PARAMETERS}",
        DATA.hex()[:13],
        "{" + ", ".join(map(hex, DATA)) + "};",
        repr(DATA),
        str(list(DATA)),
        f"12:00:01 sent {DATA.hex()}",
    ],
)
def test_notations(etcs, tmp_path, text):
    (tmp_path / "packet.txt").write_text(f"{text}\n")
    result = etcs("decode", tmp_path / "packet.txt", "--as", "packet")
    assert result.exit_code == 0
    assert "25 s [25]" in result.stdout


@pytest.mark.parametrize(
    "lines",
    [
        "12:00:01 {long}\n12:00:02 {short}\n12:00:03 {damaged}",
        "got {long}\ngot {short}\ngot {damaged}",
        "time;data\n12:00:01;{long}\n12:00:02;{short}\n12:00:03;{damaged}",
        '{{"p":"{long}"}}\n{{"p":"{short}"}}\n{{"p":"{damaged}"}}',
        "<log><p>{long}</p><p>{short}</p><p>{damaged}</p></log>",
    ],
)
def test_a_short_packet_is_not_passed_over(tmp_path, lines):
    long = bytes(Message("track-packet", "2.1", packets=[Packet(65)])).hex()
    (tmp_path / "log.txt").write_text(lines.format(long=long, short="894030", damaged="8940f0"))
    first, second, third = codec.read(tmp_path / "log.txt", kind="packet")
    assert [each.message.packets[0].NID_PACKET for each in (first, second)] == [65, 137]
    assert "L_PACKET" in str(third.error)


@pytest.mark.parametrize("data", [b"", bytes(2), DATA[:5], DATA + bytes(1), DATA + bytes(2)])
def test_too_few_or_too_many_bytes_are_an_error(data):
    with pytest.raises(DecodeError):
        codec.decode(data, "packet")


def test_bits_that_fit_both_directions_need_a_name():
    data = bytes(Message("train-packet", "2.1", packets=[Packet(222, OTHER_DATA="0b0100000")]))
    assert codec.decode(data, "packet").kind == "train-packet"
    # L_PACKET is 24 for the train, and 96 for the track; the train's next packet takes the rest.
    first, second = f"{222:08b}{24:013b}000", f"{222:08b}{72:013b}" + "1" * 51
    both = int(first + second, 2).to_bytes(12)
    with pytest.raises(DecodeError, match="both directions"):
        codec.decode(both, "packet")
    assert len(codec.decode(both, "train-packet").packets) == 2


def test_only_its_values_are_checked():
    assert codec.validate(codec.decode(DATA, "packet")) == []
    spare = Message("track-packet", "2.1", packets=[Packet(65, V_TSR=125)])
    assert [each.path for each in codec.validate(spare)] == ["packets[0].V_TSR"]


def test_a_pcap_leaves_it_out(tmp_path):
    (tmp_path / "packet.txt").write_text(DATA.hex())
    records = codec.read(tmp_path / "packet.txt", kind="packet")
    assert codec.save(records, tmp_path / "out.pcap") == 1
