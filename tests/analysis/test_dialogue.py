"""Each rule of the dialogue, broken alone in the recorded journey."""

import copy
import pickle
from dataclasses import replace
from itertools import islice

import pytest

import etcs_codec
from etcs_codec.analysis.dialogue import check_capture
from tests.session.journeys import changed, group, whole
from tests.support import VECTORS


@pytest.fixture(scope="module")
def pickled():
    return pickle.dumps(list(islice(whole("vde8").records(), 150)))


@pytest.fixture
def records(pickled):
    """To just after the first handover."""
    return pickle.loads(pickled)


def findings(records):
    return [(record.place, each) for record, found in check_capture(records) for each in found]


def numbered(records, number):
    return [
        record for record in records if record.raw[0] == number and record.message.kind == "radio"
    ]


def only(records, rule, clause, text):
    ((place, finding),) = findings(records)
    assert finding.rule == rule
    assert finding.clause == f"SUBSET-026 {clause}" and text in finding.text
    return place


@pytest.mark.parametrize(
    ("number", "rule", "clause", "text"),
    [
        (32, "no-session", "3.5.3.7", "message 159 before the system version"),
        (159, "no-session", "3.5.3.7", "message 129 before the session is established"),
        (129, "train-data-missing", "3.18.3.4.1", "message 8 without train data"),
        (156, "termination-not-requested", "3.5.5.2", "message 39 without message 156"),
        (
            146,
            "acknowledgement-missing",
            "3.16.3.5.1",
            "no message 146 within 15 s for message 24 of step",
        ),
    ],
)
def test_a_message_is_missing(records, number, rule, clause, text):
    records.remove(numbered(records, number)[0])
    only(records, rule, clause, text)


def test_train_data_is_not_acknowledged(records):
    records.remove(numbered(records, 8)[1])
    only(records, "train-data-unacknowledged", "3.18.3.4.1", "no message 8 within 15 s")


def test_an_authority_comes_before_the_train_data_is_acknowledged(records):
    a, b = numbered(records, 8)[0], numbered(records, 3)[0]
    records.remove(a)
    records.insert(records.index(b) + 1, a)
    a.message.T_TRAIN = b.message.T_TRAIN + 1
    assert (
        only(
            records,
            "authority-too-early",
            "4.8.3",
            "message 3 before the train data is acknowledged",
        )
        == b.place
    )


@pytest.mark.parametrize(
    ("after", "rule", "clause"),
    [(156, "session-closing", "3.5.5.3"), (39, "session-ended", "3.5.5.4")],
)
def test_a_message_after_the_termination(records, after, rule, clause):
    (end,), late = numbered(records, after), copy.deepcopy(numbered(records, 146)[0])
    late.message.T_TRAIN = numbered(records, 156)[0].message.T_TRAIN + 1
    records.insert(records.index(end) + 1, late)
    only(records, rule, clause, "message 146 after")


def test_a_time_stamp_goes_back(records):
    record = numbered(records, 132)[0]
    record.message.T_TRAIN -= 100
    assert (
        only(records, "stale-time-stamp", "3.16.3.3.2", "s before that of the sender's last")
        == record.place
    )


def test_an_unknown_lrbg(records):
    numbered(records, 3)[1].message.NID_LRBG = 75 << 14 | 99
    only(records, "lrbg-not-reported", "3.6.2.2.2", "75/99 is none of the LRBGs")


def test_a_profile_ends_before_the_authority(records):
    numbered(records, 3)[1].message.packets[0].D_DP += 1
    numbered(records, 3)[1].message.packets[2].gradients[-1].D_GRADIENT += 1
    only(
        records,
        "authority-beyond-profile",
        "3.7.2.3",
        "the speed profile ends at 5120 m, the authority at 5121 m",
    )


def test_an_authority_outgrows_the_profile_sent_before(records):
    del numbered(records, 3)[1].message.packets[2]
    only(
        records,
        "authority-beyond-profile",
        "3.7.2.3",
        "the gradient profile ends at 2215 m, the authority at 5120 m",
    )


def test_radio_silence(records):
    quiet = [each for each in numbered(records, 24) if not each.message.packets][:4]
    only(
        [each for each in records if each not in quiet],
        "radio-silence",
        "3.16.3.4.1",
        "T_NVCONTACT is 40 s",
    )


def test_a_late_position_report(records):
    records.remove(numbered(records, 136)[-4])
    only(
        records,
        "position-report-late",
        "3.6.5.1.4",
        "since the last position report; T_CYCLOC is 6 s",
    )


@pytest.mark.parametrize("with_telegrams", [True, False])
def test_a_missed_linked_group(with_telegrams):
    run = changed(
        "vde8", change=lambda it: group(it, "75/4").update(missing="all"), duration="5 min"
    )
    records = [each for each in run.records() if with_telegrams or each.message.kind != "balise"]
    only(records, "linked-group-missed", "3.16.2.3.1", "has not read the linked group 75/4")


def test_a_telegram_tells_of_a_missed_group_where_no_report_does(records):
    kept = [each for each in records if each.sender != "balise 75/5"]
    only(kept, "linked-group-missed", "3.16.2.3.1", "has not read the linked group 75/5")


@pytest.mark.parametrize("parties", [True, False])
def test_no_alarm_wherever_the_recording_starts(records, parties):
    if not parties:
        records = [replace(each, receiver=None) for each in records]
    for start in range(140):
        if not (records[start].message.kind == "balise" and records[start].message.N_PIG):
            assert findings(records[start : start + 45]) == [], start


@pytest.mark.parametrize("direction", ["train to track", "track to train"])
def test_no_alarm_for_one_direction_alone(records, direction):
    assert findings([each for each in records if each.direction == direction]) == []


def test_a_bare_list_is_judged_once_a_session_opens(etcs, records):
    lines = [record.raw.hex() for record in records]
    assert etcs("check", input="\n".join(lines)).exit_code == 0
    lines.remove(numbered(records, 159)[0].raw.hex())
    assert "before the session is established" in etcs("check", input="\n".join(lines)).stdout
    assert etcs("check", "--no-dialogue", input="\n".join(lines)).exit_code == 0


def test_samples_are_no_dialogue(tmp_path):
    radio = (each["hex"] for each in VECTORS if (each["version"], each["kind"]) == ("2.0", "radio"))
    (path := tmp_path / "samples.txt").write_text("\n".join(radio))
    assert findings(etcs_codec.read(path, version="2.0")) == []
