import re

import pyarrow.parquet as pq
import pytest

import etcs_codec
from etcs_codec import Packet, Record, balise, jru, radio
from etcs_codec.airgap import shape
from etcs_codec.capture.masking import masked
from tests.capture.exports.journey import (
    DRIVER,
    PHONE,
    RECORDING,
    START,
    TELEGRAM,
    TRACE,
    hex_of,
    lines_of,
    recorded,
    report,
    written,
)
from tests.support import M155, VECTORS

SECRETS = [bytes.fromhex(PHONE[4:]), PHONE[4:].encode(), DRIVER[:6].encode()]
BCD = SECRETS[0]
CONTACT = radio(24, "2.0") / Packet(42, NID_RADIO=PHONE)


def bits_of(data):
    return "".join(f"{byte:08b}" for byte in data)


def leaks(output):
    """Whether a secret stands in the bytes, or in any hex within them, at any bit offset."""
    runs = (run[: len(run) // 2 * 2] for run in re.findall(rb"[0-9A-Fa-f]{10,}", output))
    places = [bits_of(output), *(bits_of(bytes.fromhex(run.decode())) for run in runs)]
    raw_value = str(int(PHONE.ljust(16, "F"), 16)).encode()
    return any(bits_of(secret) in place for secret in [*SECRETS, raw_value] for place in places)


@pytest.mark.parametrize("form", ["tree", "fields", "yaml", "jsonl", "csv", "hex", "pcap", "jru"])
def test_no_format_leaks(etcs, tmp_path, form):
    entry = recorded(24, 5, Q_RBCENTRY=2, NID_RADIO=PHONE)
    arguments = ["decode", "-f", form, written(tmp_path / "run", [*RECORDING, entry])]
    assert leaks(etcs(*arguments).stdout_bytes)
    result = etcs(*arguments, "--mask")
    assert result.exit_code == 0
    assert not leaks(result.stdout_bytes + result.stderr_bytes)


@pytest.mark.parametrize("flags", [[], ["--per-field"]])
def test_parquet_does_not_leak(etcs, tmp_path, flags):
    def cells(*mask):
        etcs("decode", *flags, *mask, written(tmp_path / "run", RECORDING), "-o", path)
        return str(pq.read_table(path).to_pylist()).encode()

    path = tmp_path / "run.parquet"
    assert (leaks(cells()), leaks(cells("--mask"))) == (True, False)


@pytest.mark.parametrize(
    "data",
    [
        bytes(radio(159, "2.0") / Packet(3, NID_RADIO=["1", PHONE])),
        bytes(radio(24, "2.0") / Packet(200, OTHER_DATA=BCD)),
        bytes(radio(24, "2.0") / Packet(44, OTHER_DATA=DRIVER.encode())),
        bytes(radio(24, "2.0") / Packet(72, X_TEXT=f"Call +{PHONE[2:]} now")),
        bytes.fromhex(M155) + BCD,
        bytes(balise("2.0"))[:-12] + BCD + bytes(7),
        bytes(CONTACT)[:-1],
        b"\x63" + bytes(CONTACT),
        bytes(recorded(255, 0, DATA=BCD)),
        bytes(recorded(200, 0, DATA=BCD)),
        bytes(recorded(9, 0, OTHER_DATA=bytes(CONTACT)[:-1])),
        bytes(recorded(9, 0, message=etcs_codec.decode(bytes.fromhex(M155) + BCD))),
        bytes(jru(1, "2.2.4", time=START, DRIVER_ID=int.from_bytes(DRIVER[:8].encode()))),
    ],
    ids=[
        *("list", "unknown packet", "packet 44", "text", "surplus", "filler", "cut", "no kind"),
        *("proprietary", "unknown record", "broken within", "surplus within", "old issue"),
    ],
)
def test_hiding_places(etcs, data):
    kind = ["--as", "jru"] * (data[0] in (1, 9, 200, 255))
    arguments = ["decode", "-f", "jsonl", *kind, data.hex()]
    plain, result = etcs(*arguments), etcs(*arguments, "--mask")
    assert leaks(plain.stdout_bytes)
    assert not leaks(result.stdout_bytes + result.stderr_bytes)
    assert result.exit_code == plain.exit_code
    (line,) = lines_of(result)
    assert any("mask" in note for note in line["notes"])
    if "message" in line:
        assert hex_of(etcs_codec.from_dict(line["message"])) == line["hex"]
        assert "message" in lines_of(etcs("decode", "-f", "jsonl", *kind, line["hex"]))[0]


def test_shaped_bits_give_way_to_the_masked_user_bits(etcs):
    (line,) = lines_of(etcs("decode", "--mask", "-f", "jsonl", shape(bytes(TELEGRAM)).hex()))
    expected = balise("2.0", NID_C=75, NID_BG=3) / Packet(42, NID_RADIO="0" * 16)
    assert (line["hex"], line["notes"]) == (hex_of(expected), ["deshaped", "masked: NID_RADIO"])


def test_skipped_bytes_are_withheld_and_counted(etcs, tmp_path):
    parts = [*RECORDING, bytes(RECORDING[0])[3:], *RECORDING]
    result = etcs("decode", "--mask", "-f", "jsonl", written(tmp_path / "run", parts))
    assert not leaks(result.stdout_bytes + result.stderr_bytes)
    withheld = [line for line in lines_of(result) if not line["hex"]]
    assert sum(line["notes"][0].startswith("may be damaged") for line in withheld) >= 1
    assert f"{len(withheld)} records with bits withheld by masking" in result.stderr


def test_text_that_an_error_or_a_party_quotes(etcs):
    trace = f"08:00:00 {PHONE} -> RBC {hex_of(report())}\n{M155}\n{M155}{PHONE}G\n"
    assert leaks(etcs("decode", "-f", "jsonl", input=trace).stdout_bytes)
    result = etcs("decode", "--mask", "-f", "jsonl", input=trace)
    assert not leaks(result.stdout_bytes + result.stderr_bytes)


def test_the_rest_is_untouched(etcs):
    plain, hidden = (etcs("decode", "-f", "hex", *flag, input=TRACE) for flag in ([], ["--mask"]))
    pairs = zip(plain.stdout.splitlines(), hidden.stdout.splitlines(), strict=True)
    assert [ours == theirs for ours, theirs in pairs] == [True, False, True, True, True]


def test_only_secrets_and_free_data_change_in_any_vector():
    changed = set()
    for vector in VECTORS:
        message = etcs_codec.decode(vector["hex"], vector["kind"], vector["version"])
        raw = masked(Record("", "", bytes(message), message)).raw
        assert bytes(message) == bytes.fromhex(vector["hex"])
        after = etcs_codec.decode(raw, vector["kind"], vector["version"]).fields()
        changed |= {a.name for a, b in zip(message.fields(), after, strict=True) if a != b}
    assert changed == {"NID_RADIO", "OTHER_DATA"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Tel:01701234567", "Tel:XXXXXXXXXXX"),
        ("Tel.01701234567", "Tel.XXXXXXXXXXX"),
        ("MSISDN491701234567", "MSISDNXXXXXXXXXXXX"),
        ("0170.123.4567", "XXXX.XXX.XXXX"),
        ("1.70.12.34.56", "X.XX.XX.XX.XX"),
        ("192.168.100.200:7911", "192.168.100.200:7911"),
        ("+41 (0) 51 - 220 / 11", "+XX (X) XX - XXX / XX"),
        ("[030]\xa0297    0_1", "[XXX]\xa0XXX    X_X"),
        ("0 3 0 2 9 7 1", "X X X X X X X"),
        ("trains 4711, 4712 at 08:15", "trains 4711, 4712 at 08:15"),
        ("km 123.456", "km 123.456"),
    ],
)
def test_phone_numbers_in_any_setting(text, expected):
    message = radio(24, "2.0") / Packet(72, X_TEXT=text)
    record = masked(Record("", "", bytes(message), message, sender=text))
    assert (record.message.packets[0].X_TEXT, record.sender) == (expected, expected)
