"""Campaigns against our own targets in other processes: on standard input, and on loopback."""

import json
import re
import shlex
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support import TESTS

ROOT = TESTS.parent
TARGETS = ROOT / "fuzz" / "targets"
SERVE = sys.executable, TARGETS / "serve.py"


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("keys.txt").write_text("01020407080B0D0E 10131516191A1C1F 20232526292A2C2F")


@contextmanager
def running(*arguments):
    command = [str(each) for each in arguments]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def address_of(server):
    return server.stdout.readline().split()[-1]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as spare:
        return spare.getsockname()[1]


def command(*arguments):
    return "--command", " ".join(f'"{each}"' for each in arguments)


def only_finding():
    (path,) = Path("findings").glob("*.json")
    return json.loads(path.read_bytes())


def test_the_manual_leads_to_a_reproduced_finding(etcs):
    page = (ROOT / "docs" / "fuzzing.md").read_text(encoding="utf-8")
    serve, *calls = "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL)).splitlines()
    with running(sys.executable, *shlex.split(serve.replace("7911", "0"))[1:]) as server:
        address = address_of(server)
        results = [
            etcs(*shlex.split(each.replace("127.0.0.1:7911", address))[1:]) for each in calls
        ]
    assert [each.exit_code for each in results] == [1, 1]
    assert f"`{results[1].stdout.splitlines()[-1]}`" in page


def test_a_safe_rbc_survives_faulty_frames_and_a_dead_one_is_reported(etcs):
    target = f"{TARGETS}/correct.py:CorrectRbc"
    with running(*SERVE, target, "--port", 0, "--keys", Path("keys.txt").resolve()) as server:
        access = "--connect", address_of(server), "--keys", "keys.txt", "--settle", 0.005
        result = etcs("fuzz", "rbc", *access, "--state", "session", "--cases", 110)
    assert result.stdout.startswith("0 findings in 110 cases"), result.output
    result = etcs("fuzz", "rbc", *access, "--wait", 0.01)
    assert (result.exit_code, "no connection to 127.0.0.1" in result.stderr) == (2, True)


def test_an_on_board_calls_us(etcs):
    port = free_port()
    target = f"{TARGETS}/faulty_obus.py:IgnoresLMessage"
    with running(*SERVE, target, "--port", port, "--keys", Path("keys.txt").resolve()):
        access = "--listen", f"127.0.0.1:{port}", "--keys", "keys.txt", "--settle", 0.005
        etcs("fuzz", "obu", *access, "--state", "session", "--stop-after", 1, "--cases", 500)
    finding = only_finding()  # it acknowledges the message, or at least reports no error
    assert finding["confirmed"] and "does not match its lengths" in finding["text"]


@pytest.mark.parametrize(("role", "option"), [("rbc", "--connect"), ("obu", "--listen")])
def test_a_target_is_started_by_the_restart_command(etcs, role, option):
    port = free_port()
    _, restart = command(*SERVE, f"{TARGETS}/correct.py:Correct{role.title()}", "--port", port)
    access = option, f"127.0.0.1:{port}", "--bare", "--settle", 0.01, "--restart", restart
    result = etcs("fuzz", role, *access, "--cases", 3)
    assert result.stdout.startswith("0 findings in 3 cases"), result.output


def test_a_command_that_crashes_is_started_again(etcs):
    target = command(*SERVE, f"{TARGETS}/faulty_rbcs.py:TrustsLPacket")
    assert etcs("fuzz", "rbc", *target, "--stop-after", 1, "--timeout", 20).exit_code == 1
    finding = only_finding()
    assert (finding["kind"], finding["confirmed"]) == ("crash", True)
    assert "IndexError" in finding["detail"]


def test_a_command_that_hangs_is_ended(etcs):
    Path("stuck.py").write_text("import time\ninput()\nprint(flush=True)\ntime.sleep(60)")
    target = command(sys.executable, "stuck.py")
    etcs("fuzz", "rbc", *target, "--stop-after", 1, "--timeout", 0.3)
    assert only_finding()["kind"] == "hang"


def test_a_command_that_chatters_is_told_where_to_log(etcs):
    Path("chatty.py").write_text("input()\nprint('hello\\n', flush=True)")
    result = etcs("fuzz", "rbc", *command(sys.executable, "chatty.py"))
    assert (result.exit_code, "log to standard error" in result.stderr) == (2, True)


def test_several_engines_share_a_campaign(etcs):
    serve = sys.executable, "-m", "etcs_codec", "rbc", "mission", "--bare", "--listen"
    port = free_port()
    with running(*serve, f"127.0.0.1:{port}") as server:
        access = "--connect", f"127.0.0.1:{port}", "--bare", "--scenario", "mission"
        result = etcs("fuzz", "rbc", *access, "--engines", 3, "--state", "session", "--cases", 150)
        server.terminate()
        dialogue = server.stdout.read()
    assert result.stdout.startswith("0 findings in 150 cases"), result.output
    assert len(set(re.findall(r"engine (\d+)", dialogue))) >= 3


def test_a_command_takes_the_optional_lines(etcs):
    target = command(*SERVE, f"{TARGETS}/correct.py:DrivenObu")
    finding = json.loads((TESTS / "stored" / "finding.json").read_bytes())
    steps = [{"call": "elapse 30", "label": "wait"}]
    Path("f.json").write_text(json.dumps(finding | {"role": "obu", "way": [], "steps": steps}))
    assert "  > wait\n" in etcs("fuzz", "replay", "f.json", *target).stdout
    plain = command(*SERVE, f"{TARGETS}/correct.py:CorrectObu")
    assert "holds elapse, which" in etcs("fuzz", "replay", "f.json", *plain).stderr
