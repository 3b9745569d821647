from datetime import UTC, datetime, timedelta

import pytest

from etcs_codec.capture.text import times
from etcs_codec.capture.textfile import UnreadableError
from tests.capture.text.samples import read, spaced
from tests.support import M155

LOCAL = datetime(2024, 5, 13, 8, 0, 1)
FINE = LOCAL.replace(microsecond=250_000)
ZONED = FINE.replace(tzinfo=UTC)
OF_DAY = timedelta(hours=8, seconds=1.25)


@pytest.mark.parametrize(
    ("stamp", "expected"),
    [
        ("2024-05-13T08:00:01.250Z", ZONED),
        ("2024-05-13T13:30:01.250+05:30", ZONED),
        ("2024-05-13 04:00:01.250 -0400", ZONED),
        ("2024-05-13 10:00:01.25 CEST", ZONED),
        ("2024-05-13 10:00:01.25 UTC+2", ZONED),
        ("2024-05-13 08:00:01,250", FINE),
        ("2024-05-13T08:00:01.250000999", FINE),
        ("20240513T080001.25Z", ZONED),
        ("2024/05/13 08:00:01", LOCAL),
        ("2024年05月13日08:00:01", LOCAL),
        ("13.05.2024 08:00:01,25", FINE),
        ("13.05.24 8:00:01", LOCAL),
        ("01.02.2024 08:00", datetime(2024, 2, 1, 8)),
        ("13/05/2024 08:00:01:250", FINE),
        ("13-05-2024 08:00:01", LOCAL),
        ("5/13/2024 8:00:01 AM", LOCAL),
        ("5/13/2024 12:00:01 pm", LOCAL.replace(hour=12)),
        ("2024-05-13 01:00:01 pm", LOCAL.replace(hour=13)),
        ("2024-05-13 01:00:01 p.m.", LOCAL.replace(hour=13)),
        ("2024-05-13 09:00:01.25 BST", ZONED),
        ("13-May-2024 08:00:01", LOCAL),
        ("May 13, 2024 08:00:01", LOCAL),
        ("13/May/2024:10:00:01.25 +0200", ZONED),
        ("Mon May 13 08:00:01 2024", LOCAL),
        ("08:00:01.250", OF_DAY),
        ("08:00:01,250", OF_DAY),
        ("1715587201.25", ZONED),
        ("1715587201250", ZONED),
        ("12.500", timedelta(seconds=12.5)),
        ("12,5", timedelta(seconds=12.5)),
        ("-0.25", timedelta(seconds=-0.25)),
        ("1250 ms", timedelta(seconds=1.25)),
    ],
)
def test_stamps(stamp, expected):
    for text in (
        f"{stamp} {M155}",
        f"{stamp} {spaced(M155)}",
        f"[{stamp}] OBU->RBC {spaced(M155, ':')}",
        f"{stamp};{M155}",
        f"time;hex\n{stamp};{M155}",
        f'<log><m time="{stamp}">{M155}</m></log>',
    ):
        (record,) = read(text)
        assert (record.time, record.raw.hex().upper(), record.notes) == (expected, M155, ()), text


def trace(*dates):
    return "".join(f"{date} 08:00:01 {M155}\n" for date in dates)


def days(text, **options):
    return [each.time and f"{each.time:%Y-%m-%d}" for each in read(text, **options)]


def test_another_line_tells_day_from_month():
    assert days(trace("01/05/2024", "13/05/2024")) == ["2024-05-01", "2024-05-13"]
    assert days(trace("01/05/2024", "01/13/2024")) == ["2024-01-05", "2024-01-13"]
    assert days(trace("01/13/2024", "02/01/2024")) == ["2024-01-13", "2024-02-01"]
    assert days(trace("05/05/2024")) == ["2024-05-05"]


@pytest.mark.parametrize(
    ("order", "day"),
    [("day-first", "2008-05-03"), ("month-first", "2008-03-05"), ("year-first", "2003-05-08")],
)
def test_an_ambiguous_date_needs_the_option(order, day):
    with pytest.raises(
        UnreadableError, match=f'line 1: the date "03/05/08".*--date-order.*{order}'
    ):
        read(trace("03/05/08", "04/05/08"))
    assert days(trace("03/05/08"), date_order=order) == [day]


def test_the_look_ahead_is_bounded(monkeypatch):
    monkeypatch.setattr(times, "LOOK_AHEAD", 100)
    with pytest.raises(UnreadableError, match="--date-order"):
        read(trace(*["01/05/2024"] * 9, "13/05/2024"))


@pytest.mark.parametrize("date", ["05/14/2024", "2024-02-30"])
def test_an_impossible_date_is_an_error_that_keeps_the_bytes(date):
    _, record = read(trace("13/05/2024", date))
    assert (record.message, record.raw.hex().upper()) == (None, M155)
    assert date in str(record.error)


def test_a_time_that_is_not_understood_is_noted():
    (record,) = read(f"time,hex\n00:01.3,{M155}")
    assert (record.time, record.notes) == (None, ('the time "00:01.3" is not understood',))


@pytest.mark.parametrize(
    ("header", "cells", "expected", "is_noted"),
    [
        ("Date;Time", "45425;0,333344907", LOCAL, False),
        ("Date;Time", "45425;0", datetime(2024, 5, 13), False),
        ("Date;Time", "45425;08:00:01", LOCAL, False),
        ("Date;Time", "13.05.2024;080001", timedelta(seconds=80001), True),
        ("Date;Time", "13.05.2024;0,5", timedelta(seconds=0.5), True),
        ("time [us]", "1250000", timedelta(seconds=1.25), False),
    ],
)
def test_times_as_numbers(header, cells, expected, is_noted):
    (record,) = read(f"{header};hex\n{cells};{M155}")
    assert (record.time, bool(record.notes)) == (expected, is_noted)


@pytest.mark.parametrize(
    ("stamp", "expected"),
    [
        ("20240513 080001.25", FINE),
        ("20240513_080001", LOCAL),
        ("20240513-080001,250", FINE),
        ("20240513 08:00:01", LOCAL),
        ("20240513-08:00:01.250", FINE),
        ("20240513080001", LOCAL),
        ("20240513080001.250", FINE),
        ("20240513080001250", FINE),
        ("2024-05-13_080001", LOCAL),
        ("1,234.75", timedelta(seconds=1234.75)),
        ("1.234,75", timedelta(seconds=1234.75)),
        ("1'234'567.5", timedelta(seconds=1234567.5)),
    ],
)
def test_compact_dates_and_thousands(stamp, expected):
    test_stamps(stamp, expected)


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("date;time", ["20240513;80001.25"], FINE),
        ("date;time", ["20240513;08:00:01"], LOCAL),
        ("seconds", ["1 234,5"], timedelta(seconds=1234.5)),
        ("time [ms]", ["1,234,500"], timedelta(seconds=1234.5)),
        ("seconds", ["999.5", "1,000"], timedelta(seconds=1000)),
        ("seconds", ["0,5", "1,250"], timedelta(seconds=1.25)),
        ("seconds", ["0.500", "1.250"], timedelta(seconds=1.25)),
    ],
)
def test_compact_and_grouped_cells(header, cells, expected):
    assert (
        read("\n".join([f"{header};hex", *(f"{each};{M155}" for each in cells)]))[-1].time
        == expected
    )


@pytest.mark.parametrize(
    "heading",
    [
        "2024-05-13 08:00:01",
        "# 2024-05-13 08:00:01",
        "[13.05.2024 08:00:01] RBC->OBU, 10 bytes:\n",
        "--- 2024-05-13 08:00:01 ---",
        "Time: 20240513 080001\nDirection: RBC->OBU\nLength: 10",
    ],
)
@pytest.mark.parametrize("data", [M155, f"Data: {spaced(M155)}", f"0000  {spaced(M155)}"])
def test_a_time_on_the_line_before(heading, data):
    records = read(f"{heading}\n{data}\n{heading}\n{data}\n{data}\n")
    assert [each.time for each in records] == [LOCAL, LOCAL, None]
    assert bool(records[1].notes) == ("RBC" in heading)  # which the message contradicts


def test_a_heading_speaks_for_all_that_is_indented_but_a_date_is_a_title():
    assert [each.time for each in read(f"2024-05-13 08:00:01\n {M155}\n {M155}")] == [LOCAL] * 2
    for title in "Run of 13.05.2024", "2024-05-13", "13 May 2024", "1.5 Results":
        assert read(f"{title}\n{M155}")[0].time is None, title


def test_midnight(etcs):
    clocks = ["08:00:00", "23:59:59", "00:00:01", "23:59:58", "00:00:02", "22:00:00", "01:00:00"]
    text = "".join(f"{clock} {M155}\n" for clock in clocks)
    seconds = [28800, 86399, 86401, 86398, 86402, 86400 + 79200, 2 * 86400 + 3600]
    assert [each.time.total_seconds() for each in read(text)] == seconds
    result = etcs("decode", "-f", "hex", "--from", "00:00", "--until", "00:30", input=text)
    assert [line.split()[0] for line in result.stdout.splitlines()] == ["86401.000", "86402.000"]


@pytest.mark.parametrize(
    "command", [["decode", "-f", "hex"], ["decode", "--train", "7"], ["check"]]
)
@pytest.mark.parametrize(
    "text",
    ["time,hex\nnoon,{}", "\n08h00m01s RX {}", "\n240513 080001.250 RX {}", "\n[00:01.3] {}"],
)
def test_a_time_that_is_not_understood_is_said(etcs, command, text):
    assert "line 2: the time is not understood" in etcs(*command, input=text.format(M155)).stderr
