"""`etcs report`, without a browser."""

import json

import pytest

import etcs_codec as library
from etcs_codec import Packet
from etcs_codec.airgap import shape
from etcs_codec.report import document
from tests.report.runs import at, data_of, position
from tests.support import M136, M155


@pytest.fixture
def page(tmp_path):
    return tmp_path / "run.html"


def test_files_are_merged_by_time_and_filtered(etcs, tmp_path, page):
    library.save([position(0, 1, 0), position(20, 1, 500)], tmp_path / "a.hex")
    library.save([position(10, 1, 250), position(11, 1, 0, engine=8)], tmp_path / "b.hex")
    result = etcs("report", tmp_path / "*.hex", "--train", 7, "--system-version", "2.0", "-o", page)
    assert result.exit_code == 0
    assert [time[17:19] for time in data_of(page)["time"]] == ["00", "10", "20"]
    assert "4 records read, 4 decoded, 0 failed; 3 selected" in page.read_text(encoding="utf-8")


def test_the_findings_are_those_of_check_but_a_filter_is_no_fault(etcs, tmp_path, page):
    run = [position(0, 1, 0, stamp=900), position(6, 1, 150, stamp=300)]
    library.save(run, tmp_path / "run.hex")
    reading = tmp_path / "run.hex", "--system-version", "2.0"
    checked = [line.partition(": ")[2] for line in etcs("check", *reading).stdout.splitlines()]
    etcs("report", *reading, "-o", page)
    data = data_of(page)
    shown = [data["texts"][text] for _, found in data["findings"] for *_, text in found]
    assert shown == checked != []
    for option in (["--no-dialogue"], ["--message", 136]):
        assert etcs("report", *reading, *option, "-o", page).exit_code == 0
        assert data_of(page)["findings"] == []


def test_past_the_limit_the_filters_are_named_and_the_old_file_stays(etcs, page, monkeypatch):
    monkeypatch.setattr(document, "MAX_RECORDS", 2)
    page.write_text("old")
    result = etcs("report", M155, M155, M136, "-o", page)
    assert result.exit_code == 2
    assert "at most 2 records" in result.stderr and "--from, --until, --train" in result.stderr
    assert [each.read_text() for each in page.parent.iterdir()] == ["old"]
    assert etcs("report", M155, M155, M136, "--message", 155, "-o", page).exit_code == 0


def test_an_unreadable_file_is_named_on_the_page_unless_it_is_the_only_one(etcs, tmp_path, page):
    assert etcs("report", tmp_path / "gone.txt", "-o", page).exit_code == 2
    assert not page.exists()
    (tmp_path / "here.txt").write_text(M155)
    assert etcs("report", tmp_path / "gone.txt", tmp_path / "here.txt", "-o", page).exit_code == 2
    assert "gone.txt: No such file" in page.read_text(encoding="utf-8")


def test_masking_reaches_the_values_and_the_hex(etcs, tmp_path, page):
    order = library.balise("2.0") / Packet(42, NID_RADIO="0049183512345678")
    driver = library.jru(6, "3.3.0", DRIVER_ID="Erika", message=order)
    library.save([at(0, driver)], tmp_path / "run.jru")
    for options, is_there in (((), True), (("--mask",), False)):
        etcs("report", tmp_path / "run.jru", "--jru-issue", "3.3.0", *options, "-o", page)
        data = data_of(page)
        bits = f"{int(data['hex'][0], 16):b}"
        for text, value in (("Erika", int.from_bytes(b"Erika")), ("183512345678", 0x183512345678)):
            assert (text in str(data), f"{value:b}" in bits) == (is_there, is_there)


def test_the_fields_of_a_shaped_telegram_lie_in_its_user_bits(etcs, page):
    user = bytes(library.balise("2.0", size="short", NID_BG=5))
    etcs("report", shape(user).hex(), "-o", page)
    assert data_of(page)["hex"] == [user.hex().upper()]


def test_a_replay_has_a_record_for_each_step(etcs, page):
    assert etcs("replay", "mission", "-o", page).exit_code == 0
    data = data_of(page)
    assert data["texts"][data["notes"][0][0]] == "driver: open desk"
    assert [data["texts"][place] for place in data["place"][:40:13]] == [
        f"step {number}" for number in (1, 14, 27, 40)
    ]


def test_a_message_that_a_program_has_edited_is_checked_and_shown_as_it_is(page):
    record = at(0, library.jru(9, "3.3.0", message=library.radio(24, "2.0") / Packet(65)))
    record.message.packets[0].V_TSR = "121"
    record.message.packets[0].NID_TSR = 200
    document.save_report([record], page)
    data = data_of(page)
    ((_, [(*_, text)]),) = data["findings"]
    assert "message.packets[0].V_TSR: 121 is a spare value" in data["texts"][text]
    assert data["hex"] == [bytes(record.message).hex().upper()] != [record.raw.hex().upper()]


def test_a_document_keeps_the_finding_of_a_forced_count(etcs, tmp_path):
    message = library.radio(24, "2.0") / Packet(58, N_ITER_locations="force 2")
    (tmp_path / "forced.json").write_text(json.dumps(message.to_dict()))
    assert "(item-count)" in etcs("check", tmp_path / "forced.json").stdout
