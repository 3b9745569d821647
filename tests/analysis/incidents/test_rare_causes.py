"""Causes that need a national system, an edited recording, or a trace that shows only a part."""

from dataclasses import replace
from datetime import timedelta

import pytest

from etcs_codec import jru, radio
from etcs_codec.capture.contents import carried
from etcs_codec.session import replay
from tests.analysis.incidents.runs import found, jru_of, level_2, trace_of, without_statements
from tests.analysis.incidents.test_causes import CUT, SR_LIST, TRIPS, contact, level_1
from tests.ntc import runs as ntc
from tests.ntc.test_stm_requirements import border

HEADER = ("Q_SCALE", "NID_LRBG", "D_LRBG", "Q_DIRLRBG", "Q_DLRBG", "L_DOUBTOVER", "L_DOUBTUNDER")
HEADER += ("V_TRAIN", "NID_ENGINE", "M_VERSION", "M_LEVEL", "M_MODE")
TRIP, POST_TRIP = 7, 8
BRAKE = {"number": 4, "M_BRAKE_COMMAND_STATE": 1}
PROFILES = [
    {"NID_PACKET": 21, "Q_DIR": "nominal", "gradients": [{"D_GRADIENT": 0, "Q_GDIR": 1, "G_A": 0}]},
    {
        "NID_PACKET": 27,
        "Q_DIR": "nominal",
        "speeds": [{"D_STATIC": 0, "V_STATIC": 8, "Q_FRONT": 0}],
    },
]
RBCS = [{"id": "1/1"}, {"id": "1/2", "border": "1/2"}]


def followed(records, *changes):
    """With further JRU records, each with the header of the last but for its changes."""
    records = list(records)
    for change in map(dict, changes):
        last, number = records[-1], change.pop("number", 1)
        time = last.time + timedelta(seconds=change.pop("after", 0))
        header = {name: getattr(last.message, name) for name in HEADER}
        message = jru(number, "3.3.0", time=time, **header | change)
        records.append(replace(last, message=message, time=time, direction=None))
    return records


def shown(status):
    return {"number": 23, "SYSTEM_STATUS_MESSAGE": status}


def causes(records, kind):
    return [(each.cause, each.basis) for each in found(records, kind)]


def handover(*events):
    """The first RBC's authority ends 50 m beyond its border."""
    signals = [{"name": "A", "at": "550 m"}, {"name": "B", "at": "1 km", "aspect": "stop"}]
    rbcs = [RBCS[0] | {"reach": "550 m"}, RBCS[1]]
    scenario = level_2(*events, line={"signals": signals}, train={"data": {"L_TRAIN": "400 m"}})
    return replay(scenario | {"rbcs": rbcs, "duration": "130 s"})


@pytest.fixture(scope="module")
def running():
    """In Full Supervision, short of the second group."""
    return jru_of(replay(level_2(duration="30 s")))


def test_a_national_trip_when_the_driver_selects_shunting():
    events = [ntc.after(ntc.ACTIVE, 20), ntc.after(ntc.STOPPED, 0, driver="shunting")]
    records = jru_of(replay(ntc.scenario(events, [], [(100, 2000)])))
    assert causes(records, "trip") == [("national-trip", "stated")]
    assert causes(without_statements(records), "trip") == [("national-trip", "inferred")]
    assert causes(records, "brake") == [("national-system", "stated")]


def test_a_national_trip_at_a_level_transition():
    scenario = ntc.scenario([ntc.at(0, 40)], [], [(140, 2000)], line=border("Level 0", 50))
    records = jru_of(replay(scenario | {"duration": "60 s"}))
    assert causes(records, "trip") == [("national-trip", "inferred")]
    end = next(n for n, each in enumerate(records) if each.message.M_MODE == TRIP) + 1
    demand = {"number": 14, "NID_STMX": 9, "NID_STMEVENT": 1, "STM_SYSTEM_STATUS_MESSAGE": 1}
    assert causes(followed(records[:end], demand), "trip") == [("national-trip", "stated")]


@pytest.mark.parametrize(
    "content", [{"payload": {"M_BIEB_CMD": "release", "M_BISB_CMD": "unchanged"}}, {}]
)
def test_a_released_or_unreadable_national_brake_is_no_cause(running, content):
    command = {"number": 14, "NID_STMX": 9, "NID_STMEVENT": 2, "NID_STMPACKET": 128, **content}
    assert causes(followed(running, command, BRAKE), "brake") == [("unknown", None)]


def test_a_group_that_is_not_in_the_list_for_shunting():
    listed = {"NID_PACKET": 49, "Q_DIR": "nominal", "groups": [{"NID_BG": 9}]}
    authority = {"NID_PACKET": 12, "Q_DIR": "nominal", "V_MAIN": "40 km/h", "V_EMA": 0, "T_EMA": 0}
    area = {"D_MAMODE": "20 m", "M_MAMODE": "Shunting", "V_MAMODE": 127, "L_MAMODE": "300 m"}
    area |= {"L_ACKMAMODE": "20 m", "Q_MAMODE": 0}
    packets = [authority | {"L_ENDSECTION": "400 m"}, listed, *PROFILES]
    packets.append({"NID_PACKET": 80, "Q_DIR": "nominal", "areas": [area]})
    scenario = level_1(packets=packets, duration="100 s")
    scenario["line"]["groups"].append({"id": "1/3", "at": "300 m"})
    records = jru_of(replay(scenario))
    assert causes(records, "trip") == [("group-not-in-sh-list", "stated")]
    assert causes(without_statements(records), "trip") == [("group-not-in-sh-list", "inferred")]


def test_a_listed_group_does_not_stop_a_train_in_staff_responsible():
    """4.6.3 [54]. The emergency stop right after the group is the only cause."""
    order = {"NID_PACKET": 137, "Q_DIR": "both", "Q_SRSTOP": 0}
    listed = SR_LIST | {"packets": [SR_LIST["packets"][0] | {"groups": [{"NID_BG": 2}]}]}
    events = TRIPS["group-not-in-sr-list"]["events"][2:]
    events[-1] = events[-1] | {"send": {"from": "1/1", "message": listed}}
    stop = {"at": "510 m", "emergency_stop": "now"}
    run = replay(level_2(*events, stop, groups={2: {"packets": [order]}}, duration="200 s"))
    assert causes(without_statements(jru_of(run)), "trip") == [("emergency-stop", "inferred")]


def test_a_train_that_sets_back_beyond_its_profiles(running):
    behind = {"after": 1, "D_LRBG": 1, "Q_DLRBG": 0, "M_MODE": TRIP}
    records = followed(running, {"after": 5, "D_LRBG": 2, "V_TRAIN": 10}, behind)
    assert causes(records, "trip") == [("no-track-description", "inferred")]
    records = followed(records, shown("no track description"))
    assert causes(records, "trip") == [("no-track-description", "stated")]


@pytest.mark.parametrize(
    ("place", "display", "expected"),
    [
        (99, [], ("setback-distance", "inferred")),
        (99, [shown("runaway movement")], ("setback-distance", "stated")),
        (250, [], ("unknown", None)),
    ],
)
def test_a_train_that_sets_back_too_far_in_post_trip(running, place, display, expected):
    stopped = {"after": 20, "D_LRBG": 300, "V_TRAIN": 0, "M_MODE": TRIP}
    back = {"after": 60, "D_LRBG": place, "V_TRAIN": 15}
    records = followed(running, stopped, {"after": 5, "M_MODE": POST_TRIP}, back, BRAKE, *display)
    assert causes(records, "brake") == [expected]


def test_a_brake_for_a_mode_that_is_not_acknowledged():
    area = {"on_sight": [{"from": "150 m", "to": "400 m"}]}
    run = replay(level_2(line=area, driver={"acknowledges_after": "never"}, duration="50 s"))
    assert causes(jru_of(run), "brake") == [("acknowledgement", "inferred")]


def test_a_brake_for_changed_train_data(running):
    records = followed(running, BRAKE, shown("train data changed"))
    assert causes(records, "brake") == [("train-data", "stated")]


def test_a_lost_connection_on_display(running):
    records = followed(running, {"number": 21, "DMI_SYMB_STATUS": "ST04"})
    assert causes(records, "radio-loss") == [("connection-lost", "stated")]


def test_an_overspeed_without_a_permitted_speed_on_display(running):
    values = {"M_SDMTYPE": 0, "M_SDMSUPSTAT": "overspeed", "V_PERM": "none"}
    assert len(found(followed(running, {"number": 20, **values}), "overspeed")) == 1


@pytest.mark.parametrize("view", [jru_of, trace_of])
def test_an_emergency_stop_that_does_not_trip_the_train(view):
    records = view(replay(level_2(duration="70 s")))
    place = next(n for n, each in enumerate(records) if is_message(each, 3))
    place = next(n for n in range(place, len(records)) if is_message(records[n], 24))
    general = carried(records[place].message)
    stop = radio(16, "2.1", T_TRAIN=general.T_TRAIN, NID_LRBG=general.NID_LRBG, NID_EM=1)
    if view is jru_of:
        records[place].message.message = stop
    else:
        records[place] = replace(records[place], message=stop)
    assert [(each.kind, each.cause) for each in found(records)] == [
        ("missing-brake", "emergency-stop")
    ]


def is_message(record, number):
    message = carried(record.message)
    return message is not None and vars(message).get("NID_MESSAGE") == number


def test_a_trip_with_the_end_of_authority_in_the_confidence_interval(running):
    there = {"after": 90, "NID_LRBG": "1/5", "D_LRBG": 195, "M_MODE": TRIP, "L_DOUBTUNDER": 9}
    (trip,) = found(followed(running, there), "trip")
    assert trip.cause == "unknown" and "end-of-authority" in trip.candidates


def test_a_cancelled_handover():
    stop = {"after": {"message": 221}, "delay": "2 s", "driver": "close desk", "speed": "0 km/h"}
    run = replay(level_2(stop, duration="40 s") | {"rbcs": RBCS})
    assert causes(run.records(), "handover-failure") == [("cancelled", "stated")]


def test_an_accepting_rbc_whose_answers_do_not_reach_the_train():
    deaf = {"at": "0 s", "lose": {"from": "1/2", "to": "engine"}}
    (failure,) = found(trace_of(replay(level_2(deaf, duration="140 s") | {"rbcs": RBCS})))
    assert (failure.cause, failure.rbc, failure.silence) == ("no-session", "1/2", None)


def test_a_trace_of_the_handing_over_rbc_lacks_the_next_authority():
    trace = trace_of(handover())
    assert found(each for each in trace if "rbc 1/2" not in (each.sender, each.receiver)) == []


@pytest.mark.parametrize("fault", [{"cut": "1/2"}, {"lose": {"message": 159, "to": "1/2"}}])
def test_a_train_that_stands_on_the_border_without_a_session(fault):
    records = jru_of(handover({"at": "0 s", **fault}))
    assert causes(records, "handover-failure") == [("no-session", "inferred")]


def test_the_handing_over_rbc_supervises_until_the_train_reports_to_the_other():
    """3.15.1.3.5. The link to the accepting RBC is lost long before the border."""
    values = {"T_NVCONTACT": "25 s", "M_NVCONTACT": "service brake"}
    rbcs = [{"id": "1/1"}, {"id": "1/2", "border": "1/3"}]
    cut = {"at": "150 m", "cut": "1/2"}
    run = replay(level_2(cut, national_values=values, duration="140 s") | {"rbcs": rbcs})
    told = {(each.kind, each.cause) for each in found(without_statements(jru_of(run)))}
    assert told == {
        ("radio-loss", "radio-silence"),
        ("brake", "radio-silence"),
        ("handover-failure", "no-session"),
    }


def test_a_trace_does_not_show_when_a_deaf_train_heard_again():
    deaf = {"at": "300 m", "lose": {"from": "rbc"}}
    run = replay(level_2(deaf, national_values=contact("trip"), duration="110 s"))
    (loss,) = found(trace_of(run), "radio-loss")
    assert loss.text.endswith("although the RBC had sent one.")


def test_a_trace_names_the_reaction_that_it_cannot_show():
    back = {"after": {"event": "mode PT"}, "restore": "1/1"}
    (loss,) = found(
        trace_of(replay(level_2(CUT, back, national_values=contact("trip")))), "radio-loss"
    )
    assert "the line orders a trip" in loss.text
