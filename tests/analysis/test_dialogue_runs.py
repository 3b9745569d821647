"""The rules on MA requests, identities, silence to the end and lone balises."""

from dataclasses import replace
from datetime import timedelta

import pytest

from etcs_codec.analysis.dialogue import check_capture
from etcs_codec.analysis.parties import trains_of
from etcs_codec.codec.validation.rule import Rule
from etcs_codec.session import replay
from tests.analysis.incidents.runs import jru_of, level_2, trace_of


def findings(records):
    return [(each.rule, each.text) for _, found in check_capture(records) for each in found]


@pytest.fixture
def trace():
    return trace_of(replay(level_2(duration="100 s")))


def requests(records):
    return [each for each in records if each.raw[0] == 132]


def test_rewording_the_findings_changes_nothing_else(trace, monkeypatch):
    def observed():
        checked = [(record.place, each) for record, found in check_capture(trace) for each in found]
        return [(place, replace(each, text="")) for place, each in checked], checked

    trace.remove(requests(trace)[-2])
    trace.insert(9, trace[7])
    trace = [replace(each, sender=each.sender.replace("engine 7", "engine 0")) for each in trace]
    before, first_words = observed()
    finding = Rule.finding
    monkeypatch.setattr(Rule, "finding", lambda rule, _, **rest: finding(rule, "amiss", **rest))
    after, other_words = observed()
    assert len({each.rule for _, each in before}) > 1
    assert after == before and all(a != b for a, b in zip(first_words, other_words, strict=True))


def test_a_request_is_not_repeated(trace):
    assert findings(trace) == []
    trace.remove(requests(trace)[-2])
    ((rule, text),) = findings(trace)
    assert rule == "ma-request-repetition" and "not repeated" in text and "is 20 s" in text


@pytest.mark.parametrize(("cycle", "words"), [(40, "T_CYCRQST is 40 s"), (255, "none was ordered")])
def test_a_request_is_repeated_too_soon(trace, cycle, words):
    next(p for each in trace for p in each.message.packets if p.NID_PACKET == 57).T_CYCRQST = cycle
    assert set(findings(trace)) == {
        ("ma-request-repetition", f"the MA request is repeated after 20 s; {words}")
    }


def test_a_train_that_calls_under_another_identity_is_one_train(trace):
    def renamed(party):
        return party.replace("engine 7", "engine 0")

    records = [replace(r, sender=renamed(r.sender), receiver=renamed(r.receiver)) for r in trace]
    assert [rule for rule, _ in findings(records)] == ["engine-identity"]
    assert set(trains_of(records)) == {7}


def test_a_train_falls_silent_while_the_recording_goes_on():
    values = {"T_NVCONTACT": "25 s", "M_NVCONTACT": "trip"}
    trace = trace_of(replay(level_2({"at": "300 m", "cut": "1/1"}, national_values=values)))
    trace = trace[: max(n for n, each in enumerate(trace) if each.raw[0] == 136) + 1]
    assert findings(trace) == []
    later = replace(trace[0], sender="engine 8", time=trace[-1].time + timedelta(seconds=40))
    rules = dict(findings([*trace, later]))
    assert rules["radio-silence"].startswith("at the end for engine 7: no message")


def test_a_lone_balise_counts_unless_the_recording_may_have_cut_its_group():
    records = jru_of(replay(level_2(groups={3: {"missing": [0]}}, duration="100 s")))
    expected = ("missing-balise", "group 1/3 lacks the telegram with N_PIG 0")
    assert expected in findings(records)
    lone = next(n for n, each in enumerate(records) if each.sender == "balise 1/3")
    assert expected not in findings(records[lone:]) + findings(records[: lone + 1])
