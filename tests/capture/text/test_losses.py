"""Lines in which a message or a time could vanish without a word."""

import json
import random
from base64 import encodebytes
from datetime import datetime, timedelta

import pytest

from etcs_codec.capture.textfile import UnreadableError
from tests.capture.text.samples import DECIMAL, M24, USER, base64, found, read
from tests.capture.text.writing import WRAPPINGS, escaped
from tests.support import M136, M155

STOP = "10028000012C0D502BE2"
BYTES = bytes.fromhex(STOP)


@pytest.mark.parametrize(
    "other",
    [
        STOP[:-4],
        f"{STOP[:8]}x{STOP[9:]}",
        f"1?{STOP[2:]}",
        BYTES.hex("."),
        "".join(f"%{byte:02X}" for byte in BYTES),
        "".join(f"[{byte:02X}]" for byte in BYTES),
    ],
)
@pytest.mark.parametrize("line", ["08:00:01 RX {0} and {1}", "08:00:01 RX {1} and {0}"])
def test_an_unreadable_message_beside_a_sound_one_is_reported(line, other):
    records = read(line.format(M136, other))
    assert [each.raw.hex().upper() for each in records if each.message] == [M136]
    assert sum(bool(each.error) for each in records) == 1


def test_an_identity_beside_a_message_is_no_fault():
    assert found(f"08:00:01 trace 5F3A77C1D2E49B60 RX {M136}") == [M136]


@pytest.mark.parametrize("mark", [",", ";"])
def test_messages_after_words_are_no_columns(mark):
    assert found(f"08:00:01 RX {M136}{mark}{STOP}") == [M136, STOP]


@pytest.mark.parametrize("mark", ["#", "#ab ", "rbc // "])
def test_a_message_behind_the_mark_of_a_comment_is_reported(mark):
    _, aside = read(f"08:00:01 RX {M155}\n08:00:02 RX {mark}{STOP}\n# {M136}\n")
    assert STOP in aside.warnings[0]


@pytest.mark.parametrize("row", [{"id": STOP}, {"value": dict(enumerate(BYTES))}])
def test_json_values_that_hide_a_message(row):
    assert found(f"{json.dumps({'hex': M155, 'md5': '5a' * 16})}\n{json.dumps(row)}") == [
        M155,
        STOP,
    ]


@pytest.mark.parametrize("widths", [(14, 26), (22, 9, 7), (10, 30, 4)])
@pytest.mark.parametrize("spell", [str, base64])
@pytest.mark.parametrize("message", [M136, USER])
def test_lines_of_uneven_width_are_joined(message, spell, widths):
    text, lines = spell(message), []
    for width in (*widths, 100):
        lines += [text[:width]] * bool(text)
        text = text[width:]
    assert found("\n".join([M155, *lines, STOP])) == [M155, message, STOP]


def test_faulty_messages_of_uneven_width_stay_apart():
    assert len(found("\n".join([M136[:28], M155[:8], DECIMAL[:12], M24]))) == 4


def test_a_dump_behind_the_words_of_a_logger():
    rows = WRAPPINGS["offsets"](bytes.fromhex(M136 + STOP))
    assert found("".join(f"2024-05-13 08:00:01 DEBUG {row}\n" for row in rows)) == [M136, STOP]


@pytest.mark.parametrize("text", ["We sent `{}`", "| n | hex |\n|---|---|\n| 1 | `{}` |"])
def test_the_end_of_markdown_code_is_no_byte(text):
    assert found(text.format(escaped(BYTES))) == [STOP]


def noise(form):
    data = random.Random(7).randbytes(9_000)
    return encodebytes(data).decode() if form == "base64" else "\n".join(WRAPPINGS[form](data))


@pytest.mark.parametrize("form", ["xxd -p", "xxd", "base64"])
def test_random_bytes_are_refused(form):
    with pytest.raises(UnreadableError, match="line 1: found no ETCS data in the first 8,192"):
        read(noise(form))


def test_random_bytes_amid_messages_are_one_error():
    first, error, last = found(f"08:00:01 {M155}\n{noise('xxd -p')}\n08:00:02 {STOP}")
    assert (first, last) == (M155, STOP) and "skipped all up to line 301" in error


def test_six_digits_with_a_zero_are_a_time_of_day():
    records = read("".join(f"{time} {STOP}\n" for time in ("095959.250", "100001.5", "106101.5")))
    assert [each.time for each in records] == [
        timedelta(hours=9, minutes=59, seconds=59.25),
        timedelta(hours=10, seconds=1.5),
        None,
    ]
    assert "as HHMMSS" in records[0].warnings[0] and records[2].warnings


@pytest.mark.parametrize(
    ("text", "doubts"), [("120001.250", 1), ("000012.500", 0), ("127001.5", 0)]
)
def test_other_six_digits_are_seconds(text, doubts):
    (record,) = read(f"{text} {STOP}")
    assert (record.time.total_seconds(), len(record.warnings)) == (float(text), doubts)


@pytest.mark.parametrize("clock", ["08.00.01,5", "08-00-01.500", "8h00m01.5s"])
def test_a_clock_without_colons_is_not_midnight(clock):
    (record,) = read(f"2024-05-13 {clock} RX {STOP}")
    assert record.time == datetime(2024, 5, 13, 8, 0, 1, 500_000)


@pytest.mark.parametrize("stamp", ["13.05.24 08h00", "13 Okt 2024 08:00:01"])
def test_a_part_of_a_stamp_that_is_not_understood_is_reported(stamp):
    (record,) = read(f"{stamp} RX {STOP}")
    assert record.message and "not understood" in record.warnings[0]
