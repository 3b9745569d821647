"""Each kind and cause in a run of the simulated on-board, stated and with the statements gone."""

from dataclasses import replace

import pytest

from etcs_codec.session import replay
from tests.analysis.incidents.runs import (
    found,
    generated,
    jru_of,
    level_2,
    outcomes,
    trace_of,
    without_statements,
)

FAILING = ({"at": "1 km", "brakes": "fail"}, {"after": {"event": "mode TR"}, "brakes": "work"})
CUT = {"at": "300 m", "cut": "1/1"}


def contact(reaction):
    return {"T_NVCONTACT": "25 s", "M_NVCONTACT": reaction}


def level_1(*events, start=("train data", "start"), level="1", packets=(), **more):
    """No signal, so the train stays in its first mode as far as the group at 150 m."""
    groups = [{"id": "1/1", "at": "20 m"}, {"id": "1/2", "at": "150 m", "packets": list(packets)}]
    return {
        "line": {"groups": groups, "end": "500 m", **more.pop("line", {})},
        "train": {"level": level},
        "events": [{"at": "0 s", "driver": ["open desk", *start]}, *events],
        **more,
    }


def reversed_link():
    links = [
        {
            "D_LINK": "500 m",
            "NID_BG": 2,
            "Q_LINKORIENTATION": "reverse",
            "Q_LOCACC": "5 m",
            "Q_LINKREACTION": 2,
        }
    ]
    return sending({"NID_PACKET": 5, "Q_DIR": "nominal", "links": links})


def sending(packet):
    message = {"NID_MESSAGE": 24, "packets": [packet]}
    return {"at": "200 m", "send": {"from": "1/1", "message": message}}


SR_LIST = {
    "NID_MESSAGE": 2,
    "D_SR": "2 km",
    "packets": [{"NID_PACKET": 63, "Q_DIR": "both", "groups": [{"NID_BG": 9}]}],
}
TRIPS = {
    "end-of-authority": level_2(*FAILING),
    "radio-silence": level_2(CUT, national_values=contact("trip")),
    "emergency-stop": level_2({"at": "700 m", "emergency_stop": "now"}),
    "linking": level_2(groups={3: {"missing": "all", "reaction": "trip"}}),
    "wrong-direction": level_2(reversed_link()),
    "system-version": level_2(groups={3: {"version": "3.0"}}),
    "trip-order": level_1(
        packets=[
            {
                "NID_PACKET": 12,
                "Q_DIR": "nominal",
                "V_MAIN": 0,
                "V_EMA": 0,
                "T_EMA": 0,
                "L_ENDSECTION": "0 m",
            }
        ]
    ),
    "stop-if-in-sr": level_1(packets=[{"NID_PACKET": 137, "Q_DIR": "both", "Q_SRSTOP": 0}]),
    "stop-if-in-shunting": level_1(
        start=["shunting"], packets=[{"NID_PACKET": 132, "Q_DIR": "both", "Q_ASPECT": 0}]
    ),
    "no-authority-at-transition": level_1(
        level="0",
        packets=[
            {
                "NID_PACKET": 41,
                "Q_DIR": "both",
                "D_LEVELTR": "50 m",
                "levels": [{"M_LEVELTR": "Level 1", "L_ACKLEVELTR": "0 m"}],
            }
        ],
    ),
    "former-end-of-authority": level_2(
        {"after": {"event": "at a standstill"}, "driver": "override", "speed": "0 km/h"},
        {"after": {"event": "override ended"}, "speed": "20 km/h"},
        duration="6 min",
    ),
    "group-not-in-sr-list": level_2(
        {"at": "100 m", "speed": "0 km/h"},
        {"after": {"event": "at a standstill"}, "driver": "override"},
        {
            "after": {"event": "override ended"},
            "speed": "40 km/h",
            "send": {"from": "1/1", "message": SR_LIST},
        },
        duration="200 s",
    ),
    "sr-distance": level_2(
        {"at": "300 m", "speed": "0 km/h"},
        {
            "after": {"event": "at a standstill"},
            "driver": "override",
            "speed": "30 km/h",
            "brakes": "fail",
        },
        FAILING[1],
        national_values={"D_NVSTFF": "400 m"},
    ),
}


@pytest.mark.parametrize("cause", TRIPS)
def test_the_cause_of_a_trip(cause):
    records = jru_of(replay(TRIPS[cause]))
    for view, basis in ((records, "stated"), (without_statements(records), "inferred")):
        assert [(each.cause, each.basis) for each in found(view, "trip")] == [(cause, basis)]


@pytest.mark.parametrize("cause", ["end-of-authority", "emergency-stop", "linking"])
def test_the_cause_of_a_trip_in_a_trace(cause):
    (trip,) = found(without_statements(trace_of(replay(TRIPS[cause]))), "trip")
    assert (trip.cause, trip.basis) == (cause, "inferred")


@pytest.mark.parametrize(
    ("cause", "scenario"),
    [
        ("radio-silence", level_2(CUT, national_values=contact("service brake"))),
        ("linking", level_2(groups={3: {"missing": [1], "reaction": "service brake"}})),
        ("linking", level_2(groups={3: {"missing": "all"}, 4: {"missing": "all"}})),
        ("group-message", level_2(groups={3: {"missing": [0], "linked": False}})),
        ("overspeed", level_2({"at": "100 m", "speed": "120 km/h", "ignore_limits": True})),
        (
            "runaway",
            level_2({"at": "0 s", "speed": "20 km/h", "ignore_limits": True}, duration="20 s"),
        ),
    ],
)
def test_the_cause_of_a_brake(cause, scenario):
    records = jru_of(replay(scenario))
    for view, basis in ((records, "stated"), (without_statements(records), "inferred")):
        brake = found(view, "brake")[0]
        assert (brake.cause, brake.basis) == (cause, basis)


def test_causes_that_the_evidence_does_not_tell_apart_are_all_named():
    (trip,) = found(without_statements(trace_of(replay(TRIPS["system-version"]))), "trip")
    assert (trip.cause, trip.basis) == ("unknown", None)
    assert {"wrong-direction", "system-version"} <= set(trip.candidates)


def test_a_silence_is_only_a_candidate_without_the_national_values():
    records = without_statements(jru_of(replay(TRIPS["radio-silence"])))
    start = next(n for n, each in enumerate(records) if 15 in packets_of(each))
    (trip,) = found(records[start:], "trip")
    assert (trip.cause, trip.candidates) == ("unknown", ("radio-silence",))


def packets_of(record):
    return [each.NID_PACKET for each in record.message.packets]


def test_a_trace_shows_a_trip_in_a_radio_hole_afterwards():
    back = {"after": {"event": "mode PT"}, "restore": "1/1"}
    run = replay(level_2(CUT, back, national_values=contact("trip")))
    loss, trip = found(without_statements(trace_of(run)))[:2]
    assert (loss.kind, trip.kind, trip.cause) == ("radio-loss", "trip", "radio-silence")


def test_an_error_of_a_group_is_one_incident_however_often_it_is_stated():
    run = replay(level_2(groups={3: {"missing": "all"}}))
    for view, basis in ((jru_of(run), "stated"), (without_statements(trace_of(run)), "inferred")):
        told = [(each.kind, each.cause, each.group, each.basis) for each in found(view)]
        assert told == [("balise-error", "group-missed", "1/3", basis)]


def test_brakes_that_fail_and_brakes_that_are_not_commanded():
    records = jru_of(replay(TRIPS["end-of-authority"]))
    kinds = ["overspeed", "brake", "brake", "brake-failure", "trip"]
    assert [each.kind for each in found(records)] == kinds
    unbraked = [each for each in without_statements(records) if each.raw[0] not in (3, 4)]
    overspeed, missing, _ = found(unbraked)
    assert (overspeed.cause, missing.kind) == ("braking-curve", "missing-brake")
    assert missing.authority > 100 and missing.limit < missing.speed
    assert [each.kind for each in found(each for each in unbraked if each.raw[0] != 2)] == ["trip"]


def test_a_train_that_is_not_tripped_beyond_its_authority():
    records = trace_of(replay(TRIPS["end-of-authority"]))
    for each in records:
        for packet in each.message.packets:
            if vars(packet).get("M_MODE") in (7, 8):
                packet.M_MODE = 0
    (missing,) = found(records)
    assert (missing.kind, missing.cause) == ("missing-brake", "end-of-authority")


@pytest.mark.parametrize(("excess", "is_overspeed"), [(5, False), (10, True)])
def test_a_reported_speed_may_be_a_step_too_high(excess, is_overspeed):
    records = trace_of(replay(level_2()))
    for each in records:
        for packet in each.message.packets:
            if vars(packet).get("V_TRAIN") == 20:
                packet.V_TRAIN += excess // 5
    assert [each.cause for each in found(records)] == ["static-profile"] * is_overspeed


def test_a_handover_without_a_session_and_a_degraded_mode():
    rbcs = [{"id": "1/1"}, {"id": "1/2", "border": "1/3"}]
    scenario = level_2({"at": "0 s", "cut": "1/2"}, duration="4 min") | {"rbcs": rbcs}
    (failure,) = found(jru_of(replay(scenario)), "handover-failure")
    assert (failure.cause, failure.rbc) == ("no-session", "1/2")
    assert found(jru_of(replay(level_2() | {"rbcs": rbcs}))) == []
    unheard = level_2({"at": "0 s", "lose": {"message": 221}}, duration="70 s") | {"rbcs": rbcs}
    assert [each.cause for each in found(replay(unheard).records())] == ["no-answer"]
    (degraded,) = found(trace_of(replay(TRIPS["former-end-of-authority"])), "degraded-mode")
    assert degraded.cause == "staff-responsible"


def test_two_trains_in_one_trace_are_told_apart():
    one, other = (
        trace_of(replay(TRIPS[cause] | {"train": {"engine": engine, "at": "50 m"}}))
        for engine, cause in ((1, "emergency-stop"), (2, "end-of-authority"))
    )
    trips = found(sorted(one + other, key=lambda each: each.time), "trip")
    assert [(each.train, each.cause) for each in trips] == [
        (1, "emergency-stop"),
        (2, "end-of-authority"),
    ]


def test_a_trace_needs_neither_times_nor_parties():
    bare = {"time": None, "sender": None, "receiver": None}
    records = [replace(each, **bare) for each in trace_of(replay(TRIPS["end-of-authority"]))]
    assert [each.cause for each in found(records)] == ["end-of-authority"]


@pytest.mark.parametrize("seed", [*range(8), 199, 211, 237])
def test_an_inferred_cause_is_the_true_one_or_unknown(seed):
    run = generated(seed, faults=seed % 4)
    for view, cause, trip in outcomes(run):
        assert trip.cause == cause or cause in trip.candidates, view
    if seed % 4 == 0:
        assert found(jru_of(run)) == found(run.records()) == []
