import pytest

from etcs_codec import Record
from etcs_codec.capture.selection import Selection
from tests.capture.exports.journey import (
    AUTHORITY,
    OTHER_TRAIN,
    RECORDING,
    TRACE,
    TRAIN,
    hex_of,
    lines_of,
    report,
    written,
)
from tests.support import M136, M155


def seconds_of(result):
    return [int(line["time"][17:19]) for line in lines_of(result)]


@pytest.mark.parametrize(
    ("filters", "seconds"),
    [
        ("--message 136", [2, 4]),
        ("--message M3,m32 --message balise", [0, 1, 3]),
        ("--packet P15", [3]),
        ("--packet T15", []),
        ("--packet P0", [2, 4]),
        ("--packet 42,T0", [1, 2, 4]),
        (f"--train {TRAIN}", [0, 1, 2, 3]),
        (f"--train {OTHER_TRAIN:#x}", [4]),
        (f"--train {TRAIN} --message 136", [2]),
        ("--balise-group 75/3", [1, 2]),
        ("--balise-group 3", [1, 2, 4]),
        (f"--balise-group {75 << 14 | 4}", [3]),
        ("--from 08:00:01.25 --until 08:00:03", [1, 2, 3]),
        ("--from 2024-05-01T10:00:03+02:00", [3, 4]),
        ("--until 2024-05-01", [0, 1, 2, 3, 4]),
        ("--from 2024-05-02", []),
    ],
)
def test_filters(etcs, filters, seconds):
    result = etcs("decode", "-f", "jsonl", *filters.split(), input=TRACE)
    assert (result.exit_code, seconds_of(result)) == (0, seconds)


@pytest.mark.parametrize(
    ("filters", "seconds"),
    [
        ("--message M3", [3]),
        ("--message J3", [4]),
        ("--message 3", [3, 4]),
        ("--message balise", [1]),
        ("--packet T0,P42", [1, 2]),
        ("--balise-group 75/3,75/9", [1, 2, 4]),
        (f"--train {TRAIN}", [1, 2, 3, 4]),
        (f"--train {OTHER_TRAIN}", []),
    ],
)
def test_filters_see_inside_jru_records(etcs, tmp_path, filters, seconds):
    path = written(tmp_path / "run", RECORDING)
    assert seconds_of(etcs("decode", "-f", "jsonl", *filters.split(), path)) == seconds


def test_a_packet_from_the_track_is_not_the_trains_of_that_number(etcs):
    assert etcs("decode", "--packet", "P5", M136).stdout == ""
    assert "running number" in etcs("decode", "--packet", "train running number", M136).stdout


def test_the_version_comes_from_a_record_that_is_left_out(etcs):
    (line,) = lines_of(etcs("decode", "-f", "jsonl", "--message", "3", input=TRACE))
    assert (line["message"]["version"], "assumed" in line) == ("2.0", False)


def test_a_message_to_an_address_is_for_the_train_that_sends_from_it():
    def record(message, sender, receiver):
        return Record("", "", b"", message, sender=sender, receiver=receiver)

    records = [
        *(record(report(TRAIN), "a", "rbc"), record(report(OTHER_TRAIN), "b", "rbc")),
        *(record(AUTHORITY, "rbc", "a"), record(AUTHORITY, "rbc", "b")),
        *(record(report(OTHER_TRAIN), "a", "rbc"), record(AUTHORITY, "rbc", "a")),
    ]
    assert list(Selection(trains=TRAIN).select(records)) == [records[0], records[2]]


@pytest.mark.parametrize("filters", [["--train", "1234"], ["--from", "08:00"]])
def test_what_a_filter_cannot_judge_is_counted(etcs, filters):
    result = etcs("decode", *filters, input=f"{hex_of(AUTHORITY)}\n")
    assert result.stdout == ""
    assert "1 record left out, for not telling the time or the train" in result.stderr


def test_a_filter_hides_no_error(etcs):
    result = etcs("decode", "-f", "hex", "--message", "155", input=f"{M136[:40]}\n{M155}\n")
    assert (result.exit_code, result.stdout.split()[-1]) == (1, M155)
    assert "line 1: bit 155" in result.stderr
    assert result.stderr.endswith("2 records read, 1 decoded, 1 failed; 1 selected\n")


@pytest.mark.parametrize(
    ("filters", "text"),
    [
        ("--message P3", "expected a message like M136"),
        ("--message 3,", "expected a message like M136"),
        ("--packet 256", "expected a packet like P27"),
        ("--packet linkin", "did you mean Linking?"),
        ("--train 16777216", "expected a train's NID_ENGINE"),
        ("--balise-group 42600353", "expected a balise group like 75/3"),
        ("--from 01/05/2024", "expected a time like 2024-05-01T08:00:30"),
        ("--from 09:00 --until 08:00", "ends (08:00) before it starts"),
    ],
)
def test_a_wrong_filter_is_refused(etcs, filters, text):
    result = etcs("decode", *filters.split(), M155)
    assert (result.exit_code, result.stdout) == (2, "")
    assert text in result.stderr
