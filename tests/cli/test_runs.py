"""A run of `etcs decode` or `etcs check` over files: its inputs, its output file, its remarks."""

import json
import os
import subprocess
import sys

import pytest

import etcs_codec
from etcs_codec import EtcsError, Packet, radio
from tests.capture.exports.journey import TRACE, hex_of, recorded
from tests.support import M136, M155

DOUBTFUL = hex_of(radio(147, "1.0", Q_EMERGENCYSTOP=1) / Packet(0))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "run.txt").write_text(TRACE)
    return tmp_path


@pytest.mark.parametrize("command", ["decode", "check"])
def test_an_unreadable_file_does_not_stop_the_others(etcs, folder, command):
    (folder / "cut.gz").write_bytes(b"\x1f\x8b\x08\x00")
    result = etcs(command, "missing.txt", "cut.gz", "run.txt", "-o", "out.txt")
    missing, cut, count = result.stderr.splitlines()
    assert missing == "etcs: missing.txt: No such file or directory"
    assert cut.startswith("etcs: cut.gz: the gzip data is damaged")
    assert count.startswith("etcs: 5 records read, 5 decoded, 0 failed; 2 files unreadable")
    assert (result.exit_code, (folder / "out.txt").exists()) == (2, True)


def test_an_output_is_kept_if_nothing_could_be_read(etcs, folder):
    assert etcs("decode", "missing.txt", "-o", "run.txt").exit_code == 2
    assert [path.read_text() for path in folder.iterdir()] == [TRACE]


def test_an_input_is_never_overwritten(etcs, folder):
    result = etcs("decode", "*.txt", "-o", folder / "run.txt")
    assert (result.exit_code, "would overwrite the input run.txt" in result.stderr) == (2, True)
    with pytest.raises(EtcsError, match="would overwrite"):
        etcs_codec.save(etcs_codec.read("run.txt"), "run.txt", "hex")
    with open("run.txt", "rb") as stream:
        command = [sys.executable, "-m", "etcs_codec", "decode", "-o", "run.txt"]
        assert subprocess.run(command, stdin=stream, capture_output=True).returncode == 2
    assert [path.read_text() for path in folder.iterdir()] == [TRACE]


@pytest.mark.parametrize("name", ["t.csv", "t.parquet", "t.pcap"])
def test_a_saved_file_appears_whole_or_not_at_all(folder, name):
    def interrupted():
        yield from etcs_codec.read("run.txt")
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        etcs_codec.save(interrupted(), name)
    assert os.listdir(folder) == ["run.txt"]


@pytest.mark.parametrize(
    ("name", "start"),
    [("t.CSV", b"\xef\xbb\xbftime,"), ("t.ndjson", b"{"), ("t.yml", b"---"), ("t.txt", b"# ")],
)
def test_the_extension_picks_the_format(etcs, folder, name, start):
    etcs("decode", "run.txt", "-o", name)
    assert (folder / name).read_bytes().startswith(start)


def test_what_a_format_cannot_hold_is_counted(etcs):
    assert "5 records left out" in etcs("decode", "run.txt", "-o", "t.jru").stderr
    assert etcs_codec.save(etcs_codec.read("run.txt"), "t.jru") == 5


def test_wildcards(etcs, folder):
    (folder / "old").mkdir()
    (folder / "old/[a].txt").write_text(f"{M155}\n")
    assert "6 records read" in etcs("decode", "**/*.txt").stderr
    assert "1 record read" in etcs("decode", "old/[a].txt").stderr
    assert etcs("decode", "*.pcap").exit_code == 2


@pytest.mark.parametrize("form", ["tree", "summary", "yaml"])
def test_time_parties_and_notes_are_shown(etcs, form):
    line = {"hex": M155, "seconds": 12.5, "sender": "OBU", "receiver": "RBC\x1b", "notes": ["late"]}
    shown = etcs("decode", "-f", form, input=json.dumps(line)).stdout
    assert "12.500 s  OBU -> RBC\\x1b" in shown
    assert "late" in shown


@pytest.mark.parametrize("command", ["decode", "check"])
def test_bytes_set_aside_are_no_failure(etcs, command):
    result = etcs(command, input=json.dumps({"hex": "CAFE", "aside": "a file header"}))
    assert result.exit_code == 0
    assert "1 record read, 0 decoded, 0 failed, 1 set aside" in result.stderr


def test_a_jru_record_fails_with_the_message_that_it_carries(etcs):
    data = hex_of(recorded(10, 0, OTHER_DATA=bytes.fromhex(M136[:40])))
    result = etcs("decode", "--as", "jru", "-f", "jsonl", input=data)
    assert {"message", "error"} < set(json.loads(result.stdout))
    assert (result.exit_code, "0 decoded, 1 failed" in result.stderr) == (1, True)


def test_a_flood_of_warnings_is_cut_short(etcs):
    trace = f"{DOUBTFUL}\n" * 50
    remarks = etcs("decode", input=trace).stderr.splitlines()
    assert (len(remarks), remarks[3][:29]) == (5, "etcs: 47 more times: version ")
    result = etcs("check", input=trace)
    assert "47 more times: warning" in result.stdout
    assert "50 warnings" in result.stderr


def test_every_error_is_reported(etcs):
    assert etcs("decode", input=f"{M136[:40]}\n" * 9).stderr.count("length mismatch") == 9


def test_keys_come_from_the_environment_or_a_file(etcs, folder, monkeypatch):
    monkeypatch.setenv("ETCS_KMAC", "12")
    assert "ETCS_KMAC: line 1: a key is 48 hex digits" in etcs("decode", M155).stderr
    (folder / "keys").write_text("01" * 24)
    assert etcs("decode", "--keys", "keys", M155).exit_code == 0


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("to_file", [True, False])
def test_progress_shows_unless_the_data_goes_to_the_terminal(to_file):
    at_once = "from etcs_codec.cli import main, progress; progress._QUIET_SECONDS = 0; main()"
    command = [sys.executable, "-c", at_once, "decode", "-f", "hex", "run.txt"]
    screen, terminal = os.openpty()
    settings = {"stdout": terminal, "stderr": terminal, "env": os.environ | {"TERM": "xterm"}}
    subprocess.run(command + ["-o", "t.hex"] * to_file, **settings, check=True, timeout=60)
    shown = b""
    while b"5 records read" not in shown:
        shown += os.read(screen, 1 << 16)
    os.close(screen)
    os.close(terminal)
    assert (f"of {len(TRACE)} bytes".encode() in shown) == to_file
