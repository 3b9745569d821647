"""Campaigns against targets in this process."""

import io
import json
import re
import threading
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

from etcs_codec.cli import main
from etcs_codec.fuzzing.campaign.conversation import Conversation
from etcs_codec.fuzzing.campaign.states import STATES
from tests.support import TESTS

FUZZ = TESTS.parent / "fuzz"
CORRECT = {role: f"{FUZZ}/targets/correct.py:Correct{role.title()}" for role in ("rbc", "obu")}
STORED = TESTS / "stored" / "finding.json"
_, *TABLES = (FUZZ / "README.md").read_text(encoding="utf-8").split("| Faulty ")
PLANTED = [
    (role, *row)
    for role, table in zip(CORRECT, TABLES, strict=True)
    for row in re.findall(r"^\| `(\w+)` \|.*\| `([\w-]+)` \|$", table, re.MULTILINE)
]
# The states that show these soonest. benchmarks/fuzzing.py runs whole campaigns.
AIMS = {"FailsInHandover": "handover", "AcceptsEarlyAuthority": "connected"}
AIMS |= {"FailsOnEmptyText": "train-data", "TakesSpareValue": "authority"}


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(FUZZ / "targets")


def wrapped(role, body):
    """A correct target whose `receive` begins with `body`."""
    Path("mine.py").write_text(
        "import threading\nfrom correct import *\nfrom etcs_codec import decode\n"
        "from etcs_codec.fuzzing.mutation.bits import put\n"
        "from etcs_codec.fuzzing.mutation.rules import broken_rule\n"
        f"class Mine(Correct{role.title()}):\n"
        f"    def receive(self, message):\n        {body}\n"
        "        return super().receive(message)\n"
    )
    return "fuzz", role, "--python", "mine.py:Mine"


def findings():
    return {path: json.loads(path.read_bytes()) for path in sorted(Path("findings").glob("*.json"))}


@pytest.mark.parametrize(("role", "name", "kind"), PLANTED)
def test_a_planted_fault_is_found_shrunk_and_reproduced(etcs, role, name, kind):
    target = "--python", f"{FUZZ}/targets/faulty_{role}s.py:{name}"
    target += ("--timeout", 0.3) * (kind == "hang")
    # An on-board that takes a spare value also reports no error, which may be seen first.
    ignored = ("--ignore", "no-error-report") * (kind == "accepts-spare")
    aim = ("--state", AIMS[name]) if name in AIMS else ()
    assert etcs("fuzz", role, *target, *ignored, *aim, "--stop-after", 1).exit_code == 1
    ((path, finding),) = findings().items()
    assert (finding["kind"], finding["confirmed"]) == (kind, True)
    assert len(finding["steps"]) <= 3
    assert finding["state"] != "handover" or "Handover" in name
    assert "\nreproduced: " in etcs("fuzz", "replay", path, *target).stdout
    assert etcs("fuzz", "replay", path, "--python", CORRECT[role]).exit_code == 0


@pytest.mark.parametrize("role", CORRECT)
def test_nothing_is_found_in_a_correct_target(etcs, role):
    states = [word for state in STATES[role] for word in ("--state", state)]  # walks have their own
    target = "--python", CORRECT[role], "--timeout", 30
    result = etcs("fuzz", role, *target, *states, "--cases", 2500)
    assert (result.exit_code, findings()) == (0, {})
    assert re.fullmatch(
        r"0 findings in 2500 cases\ncovered (\d) of \1 states, (\d+) of \2 messages, .*\n",
        result.stdout,
    )


def test_a_finding_of_format_1_is_still_read(etcs):
    target = f"{FUZZ}/targets/faulty_rbcs.py:AcceptsStaleStamp"
    result = etcs("fuzz", "replay", STORED, "--python", target)
    assert result.exit_code == 1
    assert "\nreproduced: the target takes a message with a stale time stamp" in result.stdout


def test_a_seed_gives_the_same_cases_and_a_fault_one_file(etcs):
    arguments = (*wrapped("rbc", "assert len(message) > 3"), "--cases", 400)
    first, second = (etcs(*arguments).stdout for _ in range(2))
    assert first == second.replace("-2.json", ".json")
    assert int(re.search(r"\((\d+) times\)", first)[1]) > 1
    assert len(findings()) == 2
    suite = ElementTree.parse("findings/junit.xml").find("testsuite")
    assert (suite.get("failures"), suite.find("*/failure").get("type")) == ("1", "crash")


def test_an_interruption_loses_no_finding(etcs):
    body = "if os.listdir('findings')[1:]: raise KeyboardInterrupt\n        1 / (message[0] - 130)"
    result = etcs(*wrapped("rbc", f"import os\n        {body}"))
    assert result.exit_code == 130
    ((path, finding),) = findings().items()
    assert (finding["kind"], finding["confirmed"]) == ("crash", False)
    assert str(path) in result.stdout
    assert ElementTree.parse("findings/junit.xml").find(".//error").get("message") == "interrupted"


def test_a_target_that_blocks_is_left_behind(etcs, monkeypatch):
    gate = threading.Event()
    monkeypatch.setattr(threading, "gate", gate, raising=False)
    arguments = wrapped("rbc", "if message[0] == 155: threading.gate.wait()")
    result = etcs(*arguments, "--timeout", 0.1, "--stop-after", 1)
    gate.set()
    assert "hang in state connected" in result.stdout
    assert "gate.wait()" in next(iter(findings().values()))["detail"]


def test_an_on_board_that_rejects_in_silence_is_found_unless_that_is_ignored(etcs):
    arguments = (*wrapped("obu", "if len(message) < 10: return []"), "--cases", 400)
    assert etcs(*arguments).stdout.startswith("no-error-report in state session")
    assert etcs(*arguments, "--ignore", "no-error-report").exit_code == 0


def test_a_stale_stamp_is_never_one_that_may_pass_for_a_later_one(etcs):
    body = "assert not 1 << 31 <= int.from_bytes(message[2:7]) >> 6 & 0xFFFFFFFF < 0xFFFF0000"
    assert etcs(*wrapped("obu", f"{body} or len(message) < 7"), "--cases", 600).exit_code == 0


def test_a_stop_must_be_acknowledged_by_its_number(etcs):
    body = "if message[0] == 16: message = put(message, 75, 4, 7)"
    result = etcs(*wrapped("obu", body), "--stop-after", 1, "--state", "authority", "--cases", 500)
    assert "acknowledges an emergency stop that it was never sent" in result.stdout


def test_a_stop_must_trip_the_train(etcs):
    body = (
        "if message[0] == 16 and self.obu.mode == 'FS' and not message[6] & 0x20:\n"
        "            replies = [decode(x, 'radio', '2.1') for x in super().receive(message)]\n"
        "            for each in replies:\n"
        "                for report in each.packets[:1]: report.M_MODE = 0\n"
        "            return map(bytes, replies)"
    )
    result = etcs(*wrapped("obu", body), "--stop-after", 1, "--state", "authority", "--cases", 500)
    assert "does not report a trip after an emergency stop" in result.stdout


def test_a_tolerated_fault_needs_no_error_report(etcs):
    body = "if broken_rule(message, '2.1', 'track to train') == 'packets': return []"
    arguments = (*wrapped("obu", body), "--state", "session", "--cases", 600)
    assert etcs(*arguments, "--stop-after", 1).stdout.startswith("no-error-report")
    assert etcs(*arguments, "--ignore", "accepts-packets").exit_code == 0


@pytest.mark.parametrize(
    ("role", "state", "labels"),
    [
        ("rbc", "ended", ["M155: from the start again"]),
        ("rbc", "authority", ["in a burst", "T_TRAIN unknown", "M132 P0: NID_LRBG = 16777215"]),
        ("obu", "session", ["in a group", "valid: again", "ahead", "at their highest"]),
    ],
)
def test_a_campaign_sends_every_sort_of_case(etcs, monkeypatch, role, state, labels):
    sent, say = [], Conversation.say
    monkeypatch.setattr(Conversation, "say", lambda *both: sent.append(both[1].label) or say(*both))
    result = etcs("fuzz", role, "--python", CORRECT[role], "--state", state, "--cases", 4000)
    assert result.exit_code == 0
    assert [label for label in labels if label not in "\n".join(sent)] == []


def test_a_leap_of_the_clock_is_saved_and_replayed(etcs):
    arguments = wrapped("rbc", "assert message != put(message, 18, 32, -1) or len(message) < 7")
    etcs(*arguments, "--stop-after", 1, "--state", "connected")
    ((path, finding),) = findings().items()
    assert finding["steps"][0]["age"] < 0
    assert "\nreproduced: " in etcs("fuzz", "replay", path, *arguments[2:]).stdout


def test_progress_shows_the_coverage(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr("sys.stderr", terminal)
    monkeypatch.setattr("etcs_codec.cli.progress._QUIET_SECONDS", 0)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")
    main(["fuzz", "rbc", "--python", CORRECT["rbc"], "--cases", "50"], standalone_mode=False)
    assert "of 50 cases, 0 findings" in terminal.getvalue()
    assert re.search(r"1/7 states, \d+/19 messages, .* \d+/\d+ fields", terminal.getvalue())


def test_the_rate_bounds_the_cases_that_fit_in_the_time(etcs, monkeypatch):
    slept = []  # the campaign's clock runs only while it sleeps
    clock = SimpleNamespace(monotonic=lambda: sum(slept), sleep=slept.append)
    monkeypatch.setattr("etcs_codec.fuzzing.campaign.runner.time", clock)
    bounds = "--rate", 16, "--time", 1, "--cases", 50, "--timeout", 30
    result = etcs("fuzz", "rbc", "--python", CORRECT["rbc"], *bounds)
    assert result.stdout.startswith("0 findings in 17 cases")  # the first at 0 s, the last at 1 s


def test_a_fault_that_shows_only_once_is_in_the_summary_and_in_junit(etcs):
    body = "if message[0] == 130 and not hasattr(Mine, 'once'): Mine.once = 1; return [b'x']"
    result = etcs(*wrapped("rbc", body), "--cases", 300, "--timeout", 30)
    for text in (result.stdout, Path("findings/junit.xml").read_text()):
        assert "1 fault did not stand a second run" in text


def test_an_example_campaign_runs_and_options_override_it(etcs, monkeypatch, tmp_path):
    monkeypatch.chdir(FUZZ.parent)
    arguments = "fuzz", "rbc", "--campaign", "fuzz/campaigns/rbc-in-process.yaml", "-o", tmp_path
    assert etcs(*arguments).stdout.startswith("crash in state handover")
    assert "0 findings in 1 cases" in etcs(*arguments, "--cases", 1).stdout


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        (["rbc"], "give the RBC as one of --python, --command or --connect"),
        (["obu", "--connect", "127.0.0.1:1"], "--python, --command or --listen"),
        (["rbc", "--connect", "127.0.0.1:1"], "give --keys FILE"),
        (["rbc", "--python", "none.py:X"], "cannot load none.py"),
        (["rbc", "--python", "json"], "expected module:name"),
        (["rbc", "--python", "json:Nothing"], 'json has no class or function "Nothing"'),
        (["rbc", "--python", "builtins:dict"], "has no method receive()"),
        (["obu", "--python", CORRECT["rbc"]], "has no method start()"),
        (["rbc", "--python", CORRECT["rbc"], "--system-version", "2.0"], "--system-version 2.1"),
        (["obu", "--python", CORRECT["obu"], "--system-version", "2.3"], "--system-version 2.1"),
        (["rbc", "--command", "no-such-program-here"], "cannot run the command"),
        (["rbc", "--campaign", STORED], 'there is no option "format"'),
        (["rbc", "--rate", "nan"], "expected a number"),
        (["replay", __file__], "is no finding"),
        (["replay", STORED], "give the RBC as one of"),
    ],
)
def test_a_wrong_call_names_its_cause(etcs, monkeypatch, arguments, error):
    monkeypatch.delenv("ETCS_KMAC", raising=False)
    result = etcs("fuzz", *arguments)
    assert (result.exit_code, error in result.stderr) == (2, True), result.stderr


@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"format": 2}, "this release reads format 1"),
        ({"steps": [{"data": "xyz"}]}, "steps[0].data"),
        ({"steps": [{"data": "00", "frame": "no MAC"}]}, "needs TCP and --keys"),
        ({"steps": [{"data": "00", "balise": True}]}, "this target does not take"),
    ],
)
def test_a_finding_that_cannot_be_played_is_refused(etcs, change, error):
    Path("f.json").write_text(json.dumps(json.loads(STORED.read_bytes()) | change))
    result = etcs("fuzz", "replay", "f.json", "--python", CORRECT["rbc"])
    assert (result.exit_code, error in result.stderr) == (2, True), result.stderr
