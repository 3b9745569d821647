from datetime import UTC, datetime, timedelta

import pytest

from etcs_codec import read as read_path
from etcs_codec.capture.record import Aside
from etcs_codec.capture.textfile import UnreadableError
from tests.capture.text.samples import (
    DECIMAL,
    M24,
    REPORT_2,
    SHAPED,
    USER,
    base64,
    found,
    read,
    spaced,
    version_message,
)
from tests.support import M136, M155

ROWS = [
    ["Time", "From", "To", "Message", "Payload", "Remark"],
    ["2024-05-01T08:00:01Z", "Zug Ö", "rbc 75/1", "155", M155, "first"],
    ["2024-05-01T08:00:02Z", "rbc 75/1", "Zug Ö", "24", DECIMAL, ""],
]


def table(separator=",", cell="{}", rows=ROWS):
    return "".join(separator.join(map(cell.format, row)) + "\n" for row in rows)


def summary(content, **options):
    return [(r.time, r.sender, r.receiver, r.raw.hex().upper()) for r in read(content, **options)]


@pytest.mark.parametrize(
    "content",
    [
        *(table(separator) for separator in (",", ";", "\t", "|", ", ")),
        *(table(";", cell) for cell in ('"{}"', '="{}"', '"=""{}"""', "'{}", " {} ")),
        table("\t").encode("utf-16"),
        table().encode("utf-8-sig"),
        table(rows=[row[::-1] for row in ROWS]),
        table("\t", rows=[row[::-1] for row in ROWS]),
        table(rows=[row[:5] for row in ROWS]).replace(M155, f"{M155} # a remark"),
        "sep=;\n" + table(";"),
        "# " + table(),
        "Run 5, data of Monday\nDate,2024-05-01\n,,,,,\n" + table() + ",,,,,\nTotal,,,179,,\n",
        table(rows=[ROWS[0], ["UTC", "", "", "no.", "hex", ""], *ROWS[1:]]),
        table(rows=[*ROWS[:2], ROWS[0], ROWS[2]]),
        table().replace("first", '"two\nlines, ""quoted"""'),
        table().replace("first", '"never closed'),
        table().replace("\n", ",\n"),
        table().replace("Time", "Wann").replace("Payload", "Inhalt"),
    ],
    ids=lambda content: "",
)
def test_a_table_saved_in_another_way(content):
    assert summary(content) == [
        (datetime(2024, 5, 1, 8, 0, 1, tzinfo=UTC), "Zug Ö", "rbc 75/1", M155),
        (datetime(2024, 5, 1, 8, 0, 2, tzinfo=UTC), "rbc 75/1", "Zug Ö", DECIMAL),
    ]


def test_a_code_page_matters_only_for_names():
    data = table().encode("cp1252")
    assert summary(data, encoding="cp1252") == summary(table())
    first, _ = read(data)
    assert first.message
    assert "--encoding" in first.notes[0]


@pytest.mark.parametrize(
    "cell", [f'"{spaced(M155, ",")}"', spaced(M155), base64(M155), f"0x{M155}"]
)
def test_spellings_in_a_cell(cell):
    assert found(f"n,hex,md5\n10,{cell},{'5a' * 16}") == [M155]


def test_two_hex_columns_need_the_option():
    text = f"time,sent,echo\n1,{M155},{M136}\n"
    with pytest.raises(UnreadableError, match=r'line 2: the columns "sent" and "echo".*--column'):
        read(text)
    assert found(text, column="SENT") == found(text, column="2") == [M155]
    assert found(text, column="echo") == found(f"1,{M155},{M136}", column="3") == [M136]
    assert found(f"1 {M155} {M136}", column="3") == [M136]


def test_a_second_hex_column_may_show_late():
    with pytest.raises(UnreadableError, match=r"line 3: .*--column"):
        read(f"time,tx,rx\n1,{M155},\n2,,{M24}\n")


def test_a_column_that_is_not_there():
    with pytest.raises(UnreadableError, match=r'--column "bits".*"Time", "From"'):
        read(table(), column="bits")
    with pytest.raises(UnreadableError, match='"7" is not there; found 6 columns'):
        read(table(), column="7")
    with pytest.raises(UnreadableError, match='no data in the column "Remark"'):
        read(table(), column="Remark")


@pytest.mark.parametrize("header", ["time;hex\n", "time;what\n", ""])
@pytest.mark.parametrize("number", ["9.6E+19", "1,8028E+19", "1E+20"])
def test_hex_that_a_spreadsheet_made_a_number(header, number):
    for outcome in found(f"{header}08:00:01;{number}\n08:00:02;{M155}\n08:00:03;{number}")[::2]:
        assert "a spreadsheet has turned the hex into the number" in outcome


def test_hex_that_a_spreadsheet_may_have_rounded_is_noted():
    assert "rounded" in read("n,hex\n1,18028000001234500000")[0].notes[0]


@pytest.mark.parametrize("cell", [M155[:6], M155[:-1], f"{M155[:-1]}x", "#VALUE!", "9B"])
def test_a_damaged_cell_is_an_error(cell):
    records = read(f"n,hex\n1,{M155}\n2,{cell}\n3,\n4,{M155}")
    assert [(each.place, bool(each.message)) for each in records] == [
        ("line 2", True),
        ("line 3", False),
        ("line 5", True),
    ]


def test_a_row_whose_cells_have_shifted_is_not_lost():
    text = f"remark,hex\nplain,{M155}\nwith, comma,{M136}\n{M24}\n"
    assert found(text) == [M155, M136, M24]
    assert found(text, column="hex")[1:] == [f"expected 2 columns, found {n}" for n in (3, 1)]


@pytest.mark.parametrize(
    ("names", "cells", "expected"),
    [
        ("Date;Time", "13.05.2024;08:00:01,5", datetime(2024, 5, 13, 8, 0, 1, 500_000)),
        ("Time [ms]", "1500", timedelta(seconds=1.5)),
        ("Time (UTC)", "2024-05-13 08:00", datetime(2024, 5, 13, 8, tzinfo=UTC)),
        ("timestamp", "1715587200000000", datetime(2024, 5, 13, 8, tzinfo=UTC)),
        ("date;time", "45425;08:00:01", datetime(2024, 5, 13, 8, 0, 1)),
        ("date", "45425,333344907405", datetime(2024, 5, 13, 8, 0, 1)),
        ("time;seconds", ";12", timedelta(seconds=12)),
    ],
)
def test_time_columns(names, cells, expected):
    assert read(f"{names};hex\n{cells};{M155}")[0].time == expected


def test_a_time_that_may_count_days():
    with pytest.raises(UnreadableError, match=r'line 2: .*"seconds" or "date"'):
        read(f"time,hex\n45425.33334,{M155}")


def test_words_in_place_of_hex_are_an_aside():
    words, _ = read(f"time,hex\n08:00:01,timeout\n08:00:02,{M155}")
    assert isinstance(words.error, Aside)


def test_kind_and_version_columns():
    rows = [f"RTM;{version};{REPORT_2}" for version in ("2", "1,1", "v2.1")] + [f"loop;;{M155}"]
    *reports, wrong = read("\n".join(["kind;version;hex", *rows]))
    assert [each.message.version for each in reports] == ["2.0", "1.1", "2.1"]
    assert wrong.error
    assert read(f"version;hex\n2.1;{REPORT_2}", version="1.0")[0].message.version == "1.0"


def test_a_connection_column_keeps_versions_apart():
    rows = [f"a,{version_message(1, 0)}", f"b,{version_message(2, 1)}"]
    records = read("\n".join(["connection,hex", *rows, f"a,{REPORT_2}", f"b,{REPORT_2}"]))
    assert [each.message.version for each in records[2:]] == ["1.0", "2.1"]


@pytest.mark.parametrize("form", ["csv", "hex"])
def test_our_own_exports_read_back(etcs, tmp_path, form):
    lines = [
        f"2024-05-01T08:00:01.250Z engine 1234 -> rbc 75/1 {M155}",
        f"2024-05-01T08:00:02.000 rbc 75/1 -> engine 1234 {version_message(2, 1)}",
        f"12.500 balise 77/1234 -> engine 1234 {SHAPED}",
        f"13.000 ? -> engine 1234 {DECIMAL}",
        "14.000 ? -> engine 1234 0102",
        f"engine 1234 -> ? {M136[:40]}",
        USER,
    ]
    (trace := tmp_path / "trace.log").write_text("\n".join(lines))
    etcs("decode", trace, "-f", form, "-o", export := tmp_path / "export")
    before, after = (
        [(r.time, r.sender, r.receiver, r.raw, r.message) for r in read_path(path)]
        for path in (trace, export)
    )
    assert [row[3].hex() for row in after] == [line.split()[-1].lower() for line in lines]
    assert after == before
