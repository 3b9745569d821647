"""Valid input: silent faults are found and explained, and legal variants are left alone."""

import json
from contextlib import closing, nullcontext
from pathlib import Path
from xml.etree import ElementTree

import pytest

from etcs_codec.fuzzing.campaign.bounds import Bounds
from etcs_codec.fuzzing.campaign.judges.reference import Reference
from etcs_codec.fuzzing.campaign.runner import Campaign
from etcs_codec.fuzzing.campaign.targets.python import PythonTarget, load_factory
from etcs_codec.fuzzing.campaign.triage import Triage
from etcs_codec.fuzzing.campaign.walks import SCHEDULES, TrainWalks
from etcs_codec.fuzzing.campaign.walks.walk import Decks, Walk
from etcs_codec.session import load_scenario
from tests.fuzzing.test_campaigns import (  # noqa: F401
    CORRECT,
    FUZZ,
    findings,
    in_a_folder_of_its_own,
    wrapped,
)

LEGAL = f"{FUZZ}/targets/legal.py"


def misreading(base, edit):
    """A target that changes each packet `p` of a message `m` before it reads it."""
    Path("mine.py").write_text(
        "from correct import *\nfrom reading import decoded\n"
        f"class Mine({base}):\n"
        "    def receive(self, data):\n"
        "        if (m := decoded(data)) and bytes(m) == data:\n"
        "            for p in m.packets or [m]:\n"
        f"                {edit}\n"
        "            data = bytes(m)\n"
        "        return super().receive(data)\n"
    )
    return "--python", "mine.py:Mine", "--timeout", 30


@pytest.mark.parametrize(
    ("base", "edit", "kind", "words"),
    [
        ("CorrectRbc", "if vars(p).get('Q_SCALE') == 2: p.Q_SCALE = 1", "differs", "of 10 m"),
        (
            "CorrectRbc",
            "if vars(p).get('Q_DIRLRBG') == 0: p.Q_DIRLRBG = 1",
            "unsafe-authority",
            "direction",
        ),
        (
            "CorrectRbc",
            "if 0 < vars(p).get('NID_LRBG', 0) >> 14 < 1023: p.NID_LRBG = 16385",
            "illegal-reply",
            "lrbg-not-reported",
        ),
        ("CorrectRbc", "if vars(p).get('M_MODE') == 8: p.M_MODE = 7", "no-answer", "message 6"),
        (
            "CorrectObu",
            "if m.NID_MESSAGE == 15 and m.Q_SCALE == 0: m.Q_SCALE = 1",
            "wrong-reaction",
            "emergency stop",
        ),
    ],
)
def test_a_silent_fault_is_found_and_replayed(etcs, base, edit, kind, words):
    target, role = misreading(base, edit), base[-3:].lower()
    etcs("fuzz", role, *target, "--state", "walks", "--stop-after", 1, "--cases", 3000)
    ((path, finding),) = findings().items()
    assert (finding["kind"], words in finding["text"]) == (kind, True), finding["text"]
    assert "\nreproduced: " in etcs("fuzz", "replay", path, *target).stdout
    correct = f"{FUZZ}/targets/correct.py:{base}"
    assert etcs("fuzz", "replay", path, "--python", correct, "--timeout", 30).exit_code == 0
    assert "needs --scenario" in etcs(
        "fuzz", "replay", path, *target, "--scenario", "vde8"
    ).stderr or (kind in ("illegal-reply", "no-answer"))


def aimed(monkeypatch, role, action):
    """The walks do nothing but this action, and follow it up."""
    monkeypatch.setattr(SCHEDULES[role], "TURNS", ["exercise"])
    monkeypatch.setattr(SCHEDULES[role].KIND, "ACTIONS", {action: 1})
    return "fuzz", role, "--state", "walks", "--stop-after", 1


LATE = "p.T_SECTIONTIMER += max(int(self.now - m.T_TRAIN / 100), 0)"
BEHIND = "(m.NID_MESSAGE, p.NID_LRBG, p.Q_DLRBG) != (132, 16385, 0)"


@pytest.mark.parametrize(
    ("base", "action", "edit", "words"),
    [
        ("DrivenObu", "time_authority", f"if 'T_SECTIONTIMER' in vars(p): {LATE}", "on its way"),
        (
            "DrivenObu",
            "time_authority",
            "if 'T_ENDTIMER' in vars(p): p.T_ENDTIMER = 1023",
            "end timer",
        ),
        (
            "DrivenObu",
            "ask_for_report",
            "if 'locations' in vars(p): p.locations = []",
            "not report",
        ),
        ("DrivenObu", "approach", "if 'T_MAR' in vars(p): p.T_MAR = 255", "end of its authority"),
        ("DrivenObu", "authorise_staff", "if 'D_SR' in vars(p): p.Q_SCALE = 1", "Q_SCALE"),
        ("TimedRbc", "stray", f"assert 'Q_DLRBG' not in vars(p) or {BEHIND}", "AssertionError"),
    ],
)
def test_an_action_is_followed_until_its_fault_shows(etcs, monkeypatch, base, action, edit, words):
    call = aimed(monkeypatch, base[-3:].lower(), action)
    assert words in etcs(*call, *misreading(base, edit), "--cases", 1000).stdout
    (path,) = findings()
    assert "\nreproduced: " in etcs("fuzz", "replay", path, "--python", "mine.py:Mine").stdout


def test_a_difference_counts_only_if_other_correct_on_boards_agree(etcs, monkeypatch):
    call = *aimed(monkeypatch, "obu", "announce_handover"), "--python", f"{LEGAL}:CyclingObu"
    assert etcs(*call, "--cases", 100, "--timeout", 30).exit_code == 0
    monkeypatch.setattr(Reference, "_other_opinions", lambda _: ())
    monkeypatch.setattr(Triage, "_shrunk", lambda _, finding, trials: finding)
    assert etcs(*call, "--cases", 100, "--timeout", 30).stdout.startswith("wrong-reaction")


def test_an_on_board_must_refuse_a_version_that_it_does_not_list(etcs):
    target = misreading("CorrectObu", "if m.NID_MESSAGE == 32: m.M_VERSION = 33")
    result = etcs("fuzz", "obu", *target, "--state", "connected", "--stop-after", 1, "--cases", 900)
    assert "a system version that it does not support" in result.stdout


def test_a_driver_may_start_in_level_1_where_no_request_tells_of_it(etcs, monkeypatch):
    call = *aimed(monkeypatch, "obu", "order_level 1 now, answer 8"), "--cases", 60
    monkeypatch.setitem(SCHEDULES["obu"].KIND.SITUATIONS, "FS", ("session", ""))
    assert etcs(*call, "--python", f"{LEGAL}:EagerObu", "--timeout", 30).exit_code == 0


def test_a_deck_gives_every_card_before_it_repeats_one():
    decks = Decks("seed")
    drawn = [decks.draw("letters", "abcde") for _ in range(10)]
    assert sorted(drawn[:5]) == sorted(drawn[5:]) == [*"abcde"]


def test_a_procedure_is_interrupted(etcs, monkeypatch):
    Path("mine.py").write_text(
        "from correct import TimedRbc\n"
        "class Mine(TimedRbc):\n"
        "    last = 0\n"
        "    def receive(self, data):\n"
        "        self.last = data[0]\n"
        "        return super().receive(data)\n"
        "    def reconnected(self):\n"
        "        assert self.last != 159\n"
        "        return super().reconnected()\n"
    )
    monkeypatch.setattr(TrainWalks, "TURNS", ["wander"])
    arguments = "--state", "walks", "--stop-after", 1, "--cases", 2000, "--timeout", 30
    result = etcs("fuzz", "rbc", "--python", "mine.py:Mine", *arguments)
    assert "AssertionError in reconnected" in result.stdout


def test_an_authority_past_a_signal_at_stop_is_found(etcs):
    line = etcs("replay", "handover", "--print-scenario").stdout
    Path("line.yaml").write_text(line.replace("at: 350 m}", "at: 350 m, aspect: stop}"))
    result = etcs(
        "fuzz", "rbc", "--python", CORRECT["rbc"], "--scenario", "line.yaml", "--stop-after", 1
    )
    assert "lets the train pass signal A, at stop at 350 m" in result.stdout


@pytest.mark.parametrize(
    "name", ["DismissingRbc", "ReleasingRbc", "LateRbc", "UnhurriedObu", "AbortingObu", "EagerObu"]
)
def test_a_legal_variant_reaches_every_state_and_gives_no_finding(etcs, name):
    arguments = "--python", f"{LEGAL}:{name}", "--cases", 600, "--timeout", 30
    result = etcs("fuzz", name[-3:].lower(), *arguments)
    assert (result.exit_code, "not reached" in result.stdout) == (0, False), result.stdout
    is_weak = name in ("DismissingRbc", "ReleasingRbc")
    skipped = [
        each.get("message") for each in ElementTree.parse("findings/junit.xml").iter("skipped")
    ]
    assert ("the target ended" in result.stdout, "the target ended" in str(skipped)) == (
        is_weak,
    ) * 2


def test_a_state_that_is_not_reached_has_its_reason(etcs):
    result = etcs(*wrapped("rbc", "if message[0] == 132: return []"), "--cases", 1)
    assert "not reached: authority, as it gave no authority" in result.stdout


@pytest.mark.parametrize("role", CORRECT)
def test_the_first_cases_hold_every_kind(monkeypatch, role):
    sent, admit = set(), Campaign._admit
    monkeypatch.setattr(
        Campaign, "_admit", lambda *its: admit(*its) and not sent.add(its[2].operator)
    )
    with closing(PythonTarget(role, 30, load_factory(CORRECT[role]))) as target:
        campaign = Campaign(target, load_scenario("handover"), "findings", Bounds(cases=500))
        campaign.run()
    queues = campaign._rounds._schedules["session"].queues.values()
    assert {"walk", "random", *(kind for each in queues for kind in each.one_of_each())} <= sent


def test_a_finding_names_what_differs_and_the_exception(etcs):
    body = "for each in packets(message, 11): assert len(each.NID_NTC) < 9, 'no room'"
    arguments = wrapped("rbc", f"from reading import packets\n        {body}")
    lines = etcs(*arguments, "--stop-after", 1).stdout.splitlines()
    assert lines[0].endswith("AssertionError in receive of mine.py, line 9: no room")
    assert lines[1] == "  M129 P11: NID_NTC of 9 items"


def test_the_step_that_wedges_a_target_is_marked(etcs):
    body = "self.deaf = getattr(self, 'deaf', 0) or message[0] == 149\n        "
    result = etcs(
        *wrapped("rbc", f"{body}if self.deaf and message[0] == 129: return []"), "--stop-after", 1
    )
    (marked,) = [line for line in result.stdout.splitlines() if "<- without this step" in line]
    assert "149" in marked


def test_a_campaign_resumes_with_other_cases(etcs):
    arguments = "fuzz", "rbc", "--python", CORRECT["rbc"], "--state", "session"
    assert "no campaign to resume" in etcs(*arguments, "--resume").stderr
    progress = Path("findings/campaign.progress")
    etcs(*arguments, "--cases", 200)
    first = json.loads(progress.read_bytes())
    assert "in 400 cases" in etcs(*arguments, "--cases", 400, "--resume").stdout
    second = json.loads(progress.read_bytes())
    assert second["taken"]["session faulty"] > first["taken"]["session faulty"] > 0
    assert set(first["tried"]) < set(second["tried"])
    assert "--seed 0" in etcs(*arguments, "--resume", "--seed", 1).stderr
    progress.write_text("[")
    assert "holds no campaign" in etcs(*arguments, "--resume").stderr


def test_a_driver_may_choose_shunting_without_the_rbc(etcs):
    arguments = "--python", f"{LEGAL}:ShuntingObu", "--state", "walks", "--cases", 500
    assert etcs("fuzz", "obu", *arguments, "--timeout", 30).exit_code == 0


@pytest.mark.parametrize(("role", "name"), [("rbc", "TimedRbc"), ("obu", "DrivenObu")])
def test_no_action_is_lost_to_a_message_that_cannot_be_encoded(etcs, monkeypatch, role, name):
    done = set()
    monkeypatch.setattr("etcs_codec.fuzzing.campaign.walks.walk.suppress", lambda _: nullcontext())
    monkeypatch.setattr(
        Walk, "act", lambda walk, its, act=Walk.act: (done.add(its), act(walk, its))
    )
    arguments = "--python", f"{FUZZ}/targets/correct.py:{name}", "--state", "walks"
    result = etcs("fuzz", role, *arguments, "--cases", 600, "--timeout", 30)
    assert (result.exit_code, len(done) > 20) == (0, True), result.output
    assert "covered" not in result.stdout


def test_an_on_board_may_keep_its_limit_of_authority_at_a_stop_beyond_it(etcs, monkeypatch):
    Path("mine.py").write_text(
        "from correct import *\nfrom reading import decoded\n"
        "class Mine(DrivenObu):\n"
        "    end = None\n"
        "    def receive(self, data):\n"
        "        self.end = self.obu.authority\n"
        "        return super().receive(data)\n"
        "    def replies(self):\n"
        "        messages = [*map(decoded, super().replies())]\n"
        "        for m in messages:\n"
        "            if vars(m).get('Q_EMERGENCYSTOP') == 0 and self.end == self.obu.authority:\n"
        "                m.Q_EMERGENCYSTOP = 1\n"
        "        return [*map(bytes, messages)]\n"
    )
    call = *aimed(monkeypatch, "obu", "time_authority limit"), "--cases", 300, "--timeout", 30
    result = etcs(*call, "--python", "mine.py:Mine")
    assert result.exit_code == 0, result.output


def test_an_on_board_may_act_on_a_down_link_telegram(etcs, monkeypatch):
    Path("mine.py").write_text(
        "from correct import *\n"
        "class Mine(DrivenObu):\n"
        "    def balise(self, data):\n"
        "        return super().balise(bytes([data[0] | 0x80]) + data[1:])\n"
    )
    call = *aimed(monkeypatch, "obu", "pass_odd_group"), "--cases", 300, "--timeout", 30
    result = etcs(*call, "--python", "mine.py:Mine")
    assert result.exit_code == 0, result.output


@pytest.mark.parametrize(
    ("action", "holds"),
    [
        ("change_level, change_mode, trip", "(p.M_MODE == 4) <= (p.M_LEVEL == 0)"),
        ("change_level, change_mode, trip", "p.M_MODE not in (0, 1, 2, 8, 12) or p.M_LEVEL > 1"),
        (
            "lose_position",
            "p.NID_PACKET == 0 or p.NID_PRVLRBG != p.NID_LRBG"
            " and (p.NID_PRVLRBG < 0xFFFFFF or p.Q_DIRLRBG == p.Q_DLRBG == p.Q_DIRTRAIN == 2)",
        ),
    ],
)
def test_the_position_reports_of_a_walk_are_consistent(etcs, monkeypatch, action, holds):
    target = misreading("TimedRbc", f"assert 'D_LRBG' not in vars(p) or ({holds})")
    result = etcs(*aimed(monkeypatch, "rbc", action), *target, "--cases", 300)
    assert result.exit_code == 0, result.output
