"""Recognising the format of a file."""

import gzip
import subprocess
import sys

import pytest

from etcs_codec import EtcsError, read
from etcs_codec.capture.batches import in_batches
from tests.capture.text.samples import SHAPED, USER, found
from tests.support import M155


@pytest.mark.parametrize("name", ["B12.tlg", "B12.TLG", "B12"])
@pytest.mark.parametrize("telegram", [USER, USER.replace("02", "22"), SHAPED])
def test_a_telegram_as_bytes_is_no_text_even_without_control_characters(tmp_path, name, telegram):
    (path := tmp_path / name).write_bytes(data := bytes.fromhex(telegram))
    assert [(each.raw, each.message.kind) for each in read(path)] == [(data, "balise")]


def test_a_tlg_file_may_hold_hex():
    assert found(USER, name="B12.tlg") == [USER]


def test_the_records_before_damaged_gzip_data_are_kept(tmp_path):
    (path := tmp_path / "trace.gz").write_bytes(gzip.compress(f"{M155}\n".encode() * 50)[:-6])
    records = []
    with pytest.raises(EtcsError, match="gzip data is damaged"):
        records.extend(read(path))
    assert len(records) == 50


def test_a_spreadsheet_is_named():
    with pytest.raises(EtcsError, match="save it as CSV"):
        found(b"PK\x03\x04" + bytes(40))


def test_bare_hex_loads_no_other_reader():
    script = (
        "import sys; from etcs_codec.capture import options, text;"
        f"list(text.read_lines(['{M155}'], '', 'argument', options.Options()));"
        "print([name for name in sys.modules if 'capture.text.' in name])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


def test_reading_ahead_gives_all_that_came_before_an_error():
    def items():
        yield from range(100)
        raise ValueError("cut short")

    given = []
    with pytest.raises(ValueError, match="cut short"):
        given += in_batches(items())
    assert given == list(range(100))
