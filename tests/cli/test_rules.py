"""Rules on the command line and in the manual, and that nothing depends on their wording."""

import json
import re
from pathlib import Path

import pytest

from etcs_codec import Packet, radio
from etcs_codec.capture import checking
from etcs_codec.cli.rules import RULES, TABLES
from etcs_codec.codec.notation.names import everything
from etcs_codec.codec.validation import packets
from etcs_codec.codec.validation.rule import Violation
from etcs_codec.fuzzing.mutation.rules import broken_rule
from tests.support import M155, TESTS

FAULTY = "A0007F896001905023A0000000003E9CA0310000003FFFFFFFFFC0"
DOUBTFUL = bytes(radio(147, "1.0", Q_EMERGENCYSTOP=1) / Packet(0)).hex()
INPUTS = {
    "unreadable-input": M155 + "0",
    "undecodable-message": M155[:-2],
    "assumed-version": DOUBTFUL,
}


def rules_in(result):
    return [json.loads(line)["rule"] for line in result.stdout.splitlines()]


def test_every_rule_of_the_input_fires_and_can_be_kept(etcs):
    assert INPUTS.keys() == {rule.identity for rule in checking.RULES}
    for rule, line in INPUTS.items():
        assert rules_in(etcs("check", "-f", "jsonl", input=f"{M155}\n{line}\n")) == [rule]
    assert rules_in(etcs("check", "-f", "jsonl", "--system-version", "1.0", DOUBTFUL)) == []


def test_identities_are_unique_and_in_kebab_case():
    identities = [rule.identity for table in TABLES for rule in table]
    assert identities == list(RULES)
    assert all(re.fullmatch("[a-z0-9]+(-[a-z0-9]+)+", each) for each in identities)


def test_an_ignored_rule_is_not_shown_or_counted(etcs):
    one = etcs("check", FAULTY, "--ignore", "spare-value")
    assert (one.exit_code, one.stdout.count("\n")) == (1, 1)
    assert one.stdout.endswith("(forbidden-packet)\n") and "1 error," in one.stderr
    both = etcs("check", FAULTY, "--ignore", "Spare-Value", "--ignore", "forbidden-packet")
    assert (both.exit_code, both.stdout) == (0, "")


@pytest.mark.parametrize("call", [("check", FAULTY, "--ignore"), ("explain",)])
def test_a_misspelt_rule_is_refused(etcs, call):
    result = etcs(*call, "spare-values")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "did you mean spare-value?" in result.stderr


def test_no_rule_hides_a_title(etcs):
    for title in {each.definition.title for each in everything() if "-" in each.definition.title}:
        assert title in etcs("explain", title).stdout


def test_the_manual_lists_every_rule(etcs):
    page = (TESTS.parent / "docs/rules.md").read_text(encoding="utf-8")
    assert etcs("explain", "rules").stdout in page, 'paste the output of "etcs explain rules"'


def test_rewording_every_finding_changes_nothing_else(etcs, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    etcs("generate", "M24", "M136", "--system-version", "2.1", "--set", "invalid", "-o", "set.hex")
    lines = Path("set.hex").read_text().splitlines()
    frames = [bytes.fromhex(data) for line in lines if (data := line.partition("#")[0])]

    def observed():
        broken_rule.cache_clear()
        packets.check_packets.cache_clear()
        result = etcs("check", "set.hex", "-f", "jsonl")
        findings = list(map(json.loads, result.stdout.splitlines()))
        texts = {each.pop("text") for each in findings}
        grounds = [broken_rule(data, "2.1", "track to train") for data in frames]
        return texts, (result.exit_code, result.stderr, findings, grounds)

    def reworded(cls, rule, path, text, clause="", reason="", *rest, **named):
        words = "spare, skipped and is unknown"
        return original(cls, rule, path, words, clause, words, *rest, **named)

    texts, before = observed()
    original = Violation.__new__
    with monkeypatch.context() as patch:
        patch.setattr(Violation, "__new__", reworded)
        other_texts, after = observed()
    packets.check_packets.cache_clear()
    assert {"spare", "unknown", "packets", "length"} <= set(before[-1])
    assert other_texts - texts == {"spare, skipped and is unknown"}
    assert after == before
