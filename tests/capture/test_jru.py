"""JRU files: their framings, and what is followed from record to record."""

import gzip
import io
import random
from datetime import UTC
from itertools import islice, pairwise

import pytest

import etcs_codec as etcs
from etcs_codec.capture.options import Options
from etcs_codec.capture.reader import read_stream
from etcs_codec.capture.record import Aside
from tests.language.juridical.records import (
    ISSUES,
    MODERN,
    REPORT,
    RIU,
    START,
    radio,
    record,
    run,
    speeds,
    telegram,
)
from tests.support import from_track, from_train, position

each_issue = pytest.mark.parametrize("issue", ISSUES)


def entry(data, kind=b"JRU    "):
    return b"\2\0\1" + kind + b"%08d%05d" % (42, len(data)) + b"\0\0\3" + data


FILE_HEADER = b"VENDOR JRU dump v1.2\0\0\7\1".ljust(32, b"\0")
FRAMINGS = {
    "bare": lambda data: data,
    "length": lambda data: len(data).to_bytes(2) + data,
    "container": entry,
}


def read(data, **options):
    """The records, which must tile the data."""
    records = list(
        read_stream(io.BufferedReader(io.BytesIO(data), 1 << 16), "", Options(**options))
    )
    edges = [0, *(each.span.stop for each in records)]
    assert [each.span for each in records] == [range(*pair) for pair in pairwise(edges)]
    assert edges[-1] == len(data)
    for each in records:
        assert each.place == f"bytes {each.span.start}-{each.span.stop - 1}"
        assert data[each.span.start : each.span.stop].endswith(each.raw)
        assert each.message or (each.error and len(each.raw) == len(each.span) <= 1 << 16)
    return records


def decoded(records):
    return [each.raw for each in records if each.message]


@each_issue
@pytest.mark.parametrize("framing", FRAMINGS)
@pytest.mark.parametrize("header", [b"", FILE_HEADER], ids=["", "header"])
def test_every_framing_of_every_issue(issue, framing, header):
    records = run(issue, 60, random.Random(framing))
    found = read(header + b"".join(map(FRAMINGS[framing], records)))
    assert decoded(found) == records
    assert [type(each.error) for each in found if each.error] == [Aside] * bool(header)
    assert found[-1].message.version == issue
    assert not [note for each in found for note in each.notes if "damaged" in note]
    assert ("second-hand" in str(found[bool(header)].notes)) == (issue not in MODERN)
    assert ("transcription" in str([each.notes for each in found])) == (issue == "3.1.0")


def test_the_first_status_message_of_issue_4_names_its_open_point():
    status = bytes(etcs.jru(23, "4.0.0", M_VERSION="3.0"))
    assert ["also says 29" in str(each.notes) for each in read(status * 3)] == [True, False, False]


@each_issue
@pytest.mark.parametrize("count", [1, 2, 3])
def test_short_files(issue, count):
    for seed in range(6):
        records = run(issue, count, random.Random(seed))
        assert decoded(read(b"".join(records))) == records


def test_other_entries_of_a_container_and_fill_are_asides():
    one, two, three = run("2.2.4", 3, random.Random(1))
    other = entry(b"\x09diagnosis", b"DRUETCS")
    found = read(bytes(range(47)) + other + entry(one) + other + entry(two) + entry(three) + other)
    assert decoded(found) == [one, two, three]
    assert [isinstance(each.error, Aside) for each in found if not each.message] == [True] * 4
    one, two = record(1, "3.3.0"), record(255, "3.3.0", (), b"\1")
    found = read(bytes(9) + one + b"\xff" * 70_000 + two + bytes(5) + one + b"\xff")
    assert decoded(found) == [one, two, one]
    assert all(isinstance(each.error, Aside) for each in found if not each.message)


@each_issue
def test_a_damaged_first_record_is_no_file_header(issue):
    first, *records = [record(1, issue, SECONDS=second) for second in range(5)]
    for start in (first[5:], first[:20], b"\xee\xee\xee" + first[3:]):
        found = read(start + b"".join(records))
        assert decoded(found) == records
        assert str(found[0].error).startswith(f"skipped {len(start)} bytes")


def test_time_direction_and_parties():
    records = [
        radio(9, "3.3.0", from_track(24)),
        radio(10, "3.3.0", REPORT),
        radio(5, "3.3.0", REPORT, RIU),
        record(6, "3.3.0", (), telegram()),
        record(1, "3.3.0", YEAR=127),
    ]
    found = read(b"".join(records))
    assert [(each.direction, each.sender, each.receiver) for each in found] == [
        ("track to train", "rbc 75/1", "engine 1234"),
        ("train to track", "engine 1234", "rbc 75/1"),
        ("train to track", "engine 1234", "riu 75/9"),
        ("track to train", "balise 75/3", "engine 1234"),
        (None, "engine 1234", None),
    ]
    assert [each.time for each in found] == [START.replace(tzinfo=UTC)] * 4 + [None]


def test_the_version_is_followed_per_train_and_rbc():
    other = [("NID_C", 10, 75), ("NID_RBC", 14, 2)]
    records = [
        radio(10, "4.0.0", REPORT),
        radio(9, "4.0.0", from_track(32, (7, 16))),
        radio(9, "4.0.0", from_track(32, (7, 48)), other),
        radio(10, "4.0.0", REPORT),
        radio(10, "4.0.0", from_train(136, position(5)), other),
        radio(10, "4.0.0", REPORT, NID_ENGINE=99, M_VERSION=33),
    ]
    found = [each.message.message for each in read(b"".join(records))]
    assert [each.version for each in found] == ["2.0", "1.0", "3.0", "1.0", "3.0", "2.1"]
    assert [bool(found[index].assumed) for index in (0, 3, 4, 5)] == [True, False, False, True]
    forced = read(b"".join(records), version="2.0")
    assert forced[3].message.message.version == "2.0"
    assert forced[4].message and forced[4].error and "kept as bits" in forced[4].notes[0]


@pytest.mark.parametrize("as_text", [False, True])
def test_the_issue_is_remembered_and_a_change_is_noted(as_text, tmp_path):
    action = record(11, "3.1.0", [("M_DRIVERACTIONS", 8, 33)])
    records = [action, record(20, "3.1.0", speeds("3.1.0")), action, *[record(1, "4.0.0")] * 2]
    path = tmp_path / "run"
    path.write_bytes("\n".join(r.hex() for r in records).encode() if as_text else b"".join(records))
    found = list(etcs.read(path))
    assert [each.message.version for each in found] == ["3.3.0", "3.1.0", "3.1.0", "4.0.0", "4.0.0"]
    assert [bool(each.message.assumed) for each in found] == [True, False, False, False, False]
    assert "3.1.0" in found[0].message.assumed.differing
    assert "before were of issue 3.1.0" in str(found[3].notes)


def test_a_stated_issue_holds(etcs):
    data = record(1, "3.1.0") * 3
    assert {(r.message.version, r.message.assumed) for r in read(data, jru_issue="3.1.0")} == {
        ("3.1.0", None)
    }
    assert "the header suits 3.1.0 or 3.3.0" in str(read(data, jru_issue="4.0.0")[0].notes)
    unsure = etcs("decode", input=record(11, "3.1.0", [("M_DRIVERACTIONS", 8, 33)]))
    assert "settle it with --jru-issue" in unsure.stderr


@pytest.mark.parametrize(
    "habit",
    [
        {"M_VERSION": 0, "driver": b"\1\2\3"},
        {"YEAR": 127, "MONTH": 15, "DAY": 0, "HOUR": 31, "driver": b"?" * 16},
        {"Q_SCALE": 3, "Q_DIRLRBG": 3, "Q_DLRBG": 3},
        {"driver": b"\xff" * 16},
    ],
)
def test_a_recorder_with_odd_habits_is_read(habit):
    records = [record(1, "3.3.0", SECONDS=second, **habit) for second in range(10)]
    found = read(b"".join(records[:5]) + b"\x55" * 9 + b"".join(records[5:]))
    assert decoded(found) == records


def test_the_records_of_several_trains_can_alternate():
    records = [
        record(1, "3.3.0", NID_ENGINE=n % 7, driver=b"%d" % (n % 7), DAY=1 + n % 3)
        for n in range(30)
    ]
    assert decoded(read(b"".join(records))) == records


def test_a_malformed_record_gets_its_reason():
    good, bad = record(1, "3.3.0"), record(3, "3.3.0", (), b"\0\0")
    error = read(good * 2 + bad + good)[2].error
    assert "message 3 is malformed" in str(error) and "L_MESSAGE says 41 bytes" in str(error)
    assert "a record of 39 bytes is cut short" in str(read(good * 2 + good[:-1])[-1].error)


def test_a_file_without_records_gets_one_message(etcs, tmp_path):
    noise = random.Random(1).randbytes(100_000)
    (path := tmp_path / "noise.bin").write_bytes(noise)
    result = etcs("decode", path)
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.count("no JRU record was found") == 1
    assert [len(each.raw) for each in read(noise, input_format="jru")] == [65536, 34464]


@pytest.mark.parametrize("pattern", [b"\x06", b"\x55", b"\xde\xad\xbe\xef", b"Some text. \0\1"])
def test_a_repeating_pattern_holds_no_records(pattern):
    assert decoded(read(pattern * (4000 // len(pattern)), input_format="jru")) == []


class Endless(io.RawIOBase):
    """A pipe that gives a few bytes at a time."""

    def __init__(self, data):
        self.data, self.given = data, 0

    def readable(self):
        return True

    def readinto(self, buffer):
        piece = (self.data * 2)[self.given % len(self.data) :][:50]
        buffer[: len(piece)] = piece
        self.given += len(piece)
        return len(piece)


def test_a_pipe_is_read_no_further_than_needed():
    records = [record(1, "4.0.0", SECONDS=second) for second in range(5)]
    pipe = Endless(b"".join(records))
    found = islice(read_stream(io.BufferedReader(pipe), "", Options()), 20)
    assert [each.raw for each in found] == records * 4
    assert pipe.given <= 24 * 39


def test_gzip_and_the_command(etcs, tmp_path):
    records = run("3.3.0", 30, random.Random(2))
    (path := tmp_path / "run.jru.gz").write_bytes(gzip.compress(b"".join(records)))
    result = etcs("decode", "-f", "jsonl", path)
    assert result.exit_code == 0
    assert etcs("encode", input=result.stdout).stdout.split() == [r.hex().upper() for r in records]
    again = etcs("decode", "-f", "summary", input=result.stdout).stdout
    assert "2024-03-09" in again and "rbc 75/1 -> engine 1234" in again
