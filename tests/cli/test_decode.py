import json
import os
import subprocess
import sys

import pytest

from etcs_codec import Packet, balise, jru, radio, read, save
from etcs_codec.airgap import deshape, shape
from tests.support import M136, M155, VECTORS

COMMAND = [sys.executable, "-m", "etcs_codec"]
HOSTILE = '\x1b[2J\x07\x9b1m\x7f\r\n"\\'


def test_tree(etcs):
    lines = [" ".join(line.split()) for line in etcs("decode", M136).stdout.splitlines()]
    assert lines[0] == (
        "Message 136: Train position report (train to track, version 2.1 assumed; the same in 2.0)"
    )
    assert {"Packet 5: Train running number", "NID_OPERATIONAL 4711 [0x4711FFFF]"} < set(lines)


def test_fields(etcs):
    rows = etcs("decode", "-f", "fields", *[M155[n : n + 2] for n in range(0, 20, 2)]).stdout
    assert rows.splitlines()[1:] == [
        "0\t8\tNID_MESSAGE\t155",
        "8\t10\tL_MESSAGE\t10",
        "18\t32\tT_TRAIN\t1000",
        "50\t24\tNID_ENGINE\t1234",
    ]


def test_a_bad_record_does_not_stop_the_others(etcs):
    result = etcs("decode", "-f", "jsonl", input=f"{M155}\n{M136[:40]}\n\n{M155} # again\n")
    first, bad, third = map(json.loads, result.stdout.splitlines())
    assert (first["message"], third["place"]) == (third["message"], "line 4")
    assert (bad["hex"], bad["error"]["path"]) == (M136[:40], "packets[0].L_DOUBTUNDER")
    assert result.exit_code == 1
    assert "etcs: stdin, line 2: bit 155, packets[0].L_DOUBTUNDER: length" in result.stderr


@pytest.mark.parametrize("form", ["yaml", "jsonl"])
def test_bad_records_survive_the_way_back(etcs, form):
    trace = f"{M155}\n{M136[:40]}\n{M155}00\n"
    assert etcs("encode", input=etcs("decode", "-f", form, input=trace).stdout).stdout == trace


def test_a_doubtful_version_is_said_on_standard_error(etcs):
    data = bytes(radio(147, "1.0", Q_EMERGENCYSTOP=1) / Packet(0)).hex()
    assert "settle it with --system-version" in etcs("decode", "-f", "summary", data).stderr
    assert etcs("decode", "--system-version", "1.0", data).stderr == ""


@pytest.mark.parametrize("form", ["tree", "summary", "fields", "jsonl", "yaml"])
def test_control_characters_never_come_out_raw(etcs, form):
    data = bytes(radio(24, "2.0") / Packet(72, X_TEXT=HOSTILE)).hex().upper()
    shown = etcs("decode", "-f", form, data).stdout_bytes.decode()
    assert shown.replace("\n", "").replace("\t", "").isprintable()
    if form in ("jsonl", "yaml"):
        assert etcs("encode", input=shown).stdout == data + "\n"


@pytest.mark.parametrize(
    ("arguments", "status", "text"),
    [
        (["decode", "missing.txt"], 2, "missing.txt: No such file"),
        (["decode", "--system-version", "4", M155], 2, "expected the system version"),
        (["decod"], 2, "did you mean decode?"),
        (["decode", "6302800000FA00013480"], 1, "name the kind with --as"),
        (["decode", "9B02800000FA0001348"], 1, "odd number of digits"),
    ],
)
def test_exit_status(etcs, arguments, status, text):
    result = etcs(*arguments)
    assert result.exit_code == status
    assert text in result.stderr


def test_a_closed_pipe_is_no_error(tmp_path):
    trace = tmp_path / "trace.txt"
    trace.write_text(f"{M136}\n" * 5000)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "decode", trace], **pipes) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait(30)) == (b"", 0)


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(("no_colour", "coloured"), [("", True), ("1", False)])
def test_colour_on_a_terminal(no_colour, coloured):
    screen, terminal = os.openpty()
    settings = os.environ | {"TERM": "xterm", "NO_COLOR": no_colour}
    subprocess.run([*COMMAND, "decode", M155], stdout=terminal, env=settings, check=True)
    shown = os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert b"Message 155" in shown
    assert (b"\x1b[" in shown) == coloured


@pytest.mark.parametrize("version", ["1.0", "2.1", "2.3", "3.0"])
def test_the_command_writes_the_same_lines_as_the_library(etcs, tmp_path, version):
    opening = radio(32, version, M_VERSION=version), radio(159, version)
    lines = [bytes(each).hex() for each in opening]
    chosen = (each["hex"] for each in VECTORS if each["version"] == version)
    lines += [
        each for data in chosen if data[:2] != "20" for each in (data, data[:-2], data + "00")
    ]
    trace, saved = tmp_path / "trace", tmp_path / "saved.jsonl"
    trace.write_text("\n".join(lines))
    save(read(trace), saved)
    result = etcs("decode", "-f", "jsonl", trace)
    assert result.stdout_bytes == saved.read_bytes()
    assert f"{len(lines)} records read" in result.stderr


def test_check_names_the_telegram_that_breaks_its_group(etcs):
    telegrams = [balise("2.0", N_PIG=n, N_TOTAL=total) for n, total in enumerate([3, 3, 2, 3])]
    result = etcs("check", input="".join(f"{bytes(each).hex()}\n" for each in telegrams))
    assert result.stdout.startswith("stdin, line 3: error: bit 12, N_TOTAL: is 2, but 3 elsewhere")
    assert result.exit_code == 1
    assert result.stderr == "etcs: 4 records read, 4 decoded, 0 failed; 1 error, 0 warnings\n"


def test_check_sees_the_groups_in_a_jru_file(etcs):
    telegrams = [balise("2.0", N_PIG=n, N_TOTAL=1, M_MCOUNT=n) for n in range(2)]
    records = [jru(6, "3.3.0", M_VERSION="2.0", message=each) for each in telegrams]
    result = etcs("check", "--as", "jru", "-f", "jsonl", input=b"".join(map(bytes, records)))
    finding = json.loads(result.stdout)
    (counter,) = (each for each in records[1].fields() if each.name == "M_MCOUNT")
    assert (finding["path"], finding["offset"]) == ("message.M_MCOUNT", counter.offset)


def test_base64_as_an_argument(etcs):
    assert etcs("decode", "-f", "hex", "GAKAAAASNFZ4AA==").stdout == "18028000001234567800\n"
    assert "MyTraceOfTheDay1" in etcs("decode", "MyTraceOfTheDay1").stderr


def test_check_passes_with_warnings(etcs):
    result = etcs("check", "-f", "jsonl", bytes(balise("2.0", size=40)).hex())
    assert (result.exit_code, json.loads(result.stdout)["severity"]) == (0, "warning")


def test_from_yaml_to_a_balise_and_back(etcs):
    document = etcs("template", "P27").stdout
    user, shaped = (etcs("encode", *flag, input=document).stdout for flag in ([], ["--shaped"]))
    assert deshape(bytes.fromhex(shaped)) == bytes.fromhex(user)
    shown = etcs("decode", "-f", "yaml", shaped.strip()).stdout
    assert "# deshaped: sb " in shown
    assert etcs("encode", input=shown).stdout == user


def test_a_damaged_shaped_telegram_is_never_read_as_something_else(etcs):
    shaped = shape(bytes(balise("2.0", size="short")))
    trace = "".join(f"{first:02x}{shaped[1:].hex()}\n" for first in range(256))
    lines = map(json.loads, etcs("decode", "-f", "jsonl", input=trace).stdout.splitlines())
    errors = [line["error"]["reason"] for line in lines if "message" not in line]
    assert len(errors) == 255
    assert all("check bits" in error for error in errors)


def test_a_radio_message_may_have_the_size_of_a_shaped_telegram(etcs):
    data = bytes(radio(24, "2.0") / Packet(44, OTHER_DATA=bytes(29)))
    assert len(data) == 43
    assert "Message 24" in etcs("decode", data.hex()).stdout


def test_only_telegrams_are_shaped(etcs):
    result = etcs("encode", "--shaped", input=etcs("template", "M24").stdout)
    assert (result.exit_code, result.stdout) == (1, "")


def test_check_takes_documents(etcs):
    document = etcs("template", "P27").stdout.replace("V_STATIC: 160 km/h", "V_STATIC: 125")
    assert "125 is a spare value" in etcs("check", input=document).stdout


@pytest.mark.parametrize(
    "messages", [[balise("2.0")], [radio(155, "2.0"), radio(32, "2.0", M_VERSION="2.0")]]
)
def test_binary_files(etcs, tmp_path, messages):
    (path := tmp_path / "data").write_bytes(b"".join(map(bytes, messages)))
    lines = map(json.loads, etcs("decode", "-f", "jsonl", path).stdout.splitlines())
    assert [bytes.fromhex(line["hex"]) for line in lines] == list(map(bytes, messages))
