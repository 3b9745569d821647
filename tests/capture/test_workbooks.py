"""xlsx workbooks, and what a spreadsheet does to cells."""

import io
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from etcs_codec import EtcsError, read
from tests.capture.test_containers import outcome, zipped
from tests.support import M136, M155


@pytest.fixture
def workbook(tmp_path):
    def make(*rows, change=lambda xml: xml, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, content in (sheets or {"Run": rows}).items():
            sheet = book.create_sheet(name)
            for row in content:
                sheet.append(row)
        book.save(data := io.BytesIO())
        with zipfile.ZipFile(data) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        parts |= {name: change(xml) for name, xml in parts.items() if "worksheets/" in name}
        (path := tmp_path / "book.xlsx").write_bytes(zipped(parts))
        return path

    return make


@pytest.mark.parametrize(
    ("names", "cells", "expected"),
    [
        (["time"], [datetime(2025, 2, 3, 9, 5, 1, 250000)], datetime(2025, 2, 3, 9, 5, 1, 250000)),
        (["time"], [datetime(2025, 2, 3)], datetime(2025, 2, 3)),
        (["date", "time"], [date(2025, 2, 3), time(9, 5)], datetime(2025, 2, 3, 9, 5)),
        (["time"], [time(9, 5, 1)], timedelta(hours=9, seconds=301)),
        (["time"], [timedelta(hours=26, seconds=1.5)], timedelta(hours=26, seconds=1.5)),
        (["seconds"], [1234.5], timedelta(seconds=1234.5)),
        (["seconds"], [1.125], timedelta(seconds=1.125)),
        (["seconds"], [12.345], timedelta(seconds=12.345)),
    ],
)
def test_times_keep_their_value(workbook, names, cells, expected):
    (record,) = read(workbook([*names, "data"], [*cells, M155]))
    assert (record.time, record.raw.hex().upper()) == (expected, M155)


def test_rows_keep_their_numbers_and_sheets_their_names(workbook):
    rows = [["Test run"], [], ["remark", "hex"], ['a "b"\tc\nd', M155], [], [None, M136]]
    path = workbook(Cover=[["Written by the lab"]], Empty=[], One=rows, Two=[[M136], [M155]])
    assert [(each.source[-3:], each.place, each.raw.hex().upper()) for each in read(path)] == [
        ("One", "row 4", M155),
        ("One", "row 6", M136),
        ("Two", "row 1", M136),
        ("Two", "row 2", M155),
    ]


@pytest.mark.parametrize("header", [[], [["hex"]], [["time", "data"]]])
@pytest.mark.parametrize("number", [10028000012005020000, 1.0028000012005e19])
def test_hex_that_became_a_number_is_an_error(workbook, header, number):
    before = ["08:00:00"] * (header == [["time", "data"]])
    rows = [*header, [*before, M155], [*before, number], [*before, M136]]
    first, lost, last = outcome(workbook(*rows))
    assert (first, "spreadsheet" in lost, last) == (M155, True, M136)


@pytest.mark.parametrize("cell", [date(2025, 2, 3), time(18, 2), 1802, "#REF!"])
def test_another_value_in_place_of_hex_is_an_error(workbook, cell):
    first, lost, last = read(workbook(["hex", "remark"], [M155], [cell], [M136]))
    assert (first.error, lost.place, lost.message, last.error) == (None, "row 3", None, None)


def test_a_version_that_became_a_number_or_a_date(workbook):
    rows = [[2, M136], [2.1, M136], [date(2025, 1, 2), M136]]
    whole, tenth, lost = read(workbook(["version", "hex"], *rows))
    assert [each.message.version for each in (whole, tenth)] == ["2.0", "2.1"]
    assert (whole.message.assumed, "2025-01-02" in f"{lost.error} {lost.notes}") == (None, True)


def test_a_formula_without_its_result_is_reported(workbook):
    found = outcome(workbook(["hex"], [M155], ["=A2"]))
    assert (found[0], "cell A3 has a formula without a result" in found[1]) == (M155, True)


def test_a_wrong_stated_size_hides_no_row(workbook):
    path = workbook([M155], [M136], change=lambda xml: xml.replace(b"A1:A2", b"A1:A1"))
    assert outcome(path) == [M155, M136]


def test_a_workbook_without_messages_is_an_error(workbook):
    assert [bool(each.error) for each in read(workbook(["Nothing here"]))] == [True]


def test_damage_and_xml_entities_are_refused(workbook):
    assert "damaged" in outcome(workbook([M155], change=lambda xml: xml[:-30]))[-1]
    entity = b'<!DOCTYPE a [<!ENTITY b "c">]>'
    with pytest.raises(EtcsError, match="the workbook is damaged"):
        list(read(workbook([M155], change=lambda xml: entity + xml)))
