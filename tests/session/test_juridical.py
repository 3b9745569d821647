"""What the JRU file of a run holds (SUBSET-027 4.3)."""

from itertools import pairwise

import pytest

from etcs_codec import Packet, radio
from etcs_codec.analysis.dialogue import check_capture
from etcs_codec.session import replay
from etcs_codec.session.scenario.juridical import juridical_records
from etcs_codec.supervision.braking.recorded import recorded_train
from tests.analysis.incidents.runs import jru_of, level_2

GAMMA = {
    "emergency": {
        "deceleration": {"0 km/h": "1.1 m/s2", "100 km/h": "0.9 m/s2"},
        "build_up": "2.5 s",
        "kdry": 0.85,
    },
    "service": {"deceleration": "0.8 m/s2", "build_up": "3 s"},
    "commands_cut_off": True,
    "traction_cut_off": "1.5 s",
}


def numbered(records, number):
    return [each.message for each in records if number == each.message.NID_MESSAGE]


def words(message, name):
    return next(field.text for field in message.fields() if field.name == name)


@pytest.mark.parametrize("version", ["1.1", "2.1", "3.0"])
@pytest.mark.parametrize("brakes", [GAMMA, {"percentage": "120 %", "position": "freight P"}])
def test_the_train_data_gives_the_same_brakes_back(version, brakes):
    run = replay(level_2(train={"brakes": brakes}, version=version, duration="16 s"))
    records, given = jru_of(run), run.scenario.train.braked
    read = recorded_train(*numbered(records, 2), *numbered(records, 47))
    assert (read.brakes.emergency, read.brakes.service) == (
        given.brakes.emergency,
        given.brakes.service,
    )
    assert read.brakes.dry[-1][0] == given.brakes.dry[0][0]
    assert read.brakes.service_time.to_stop == pytest.approx(
        given.brakes.service_time.to_stop, abs=0.025
    )
    for name in ("length", "max_speed", "position", "commands_cut_off", "traction_cut_off"):
        assert getattr(read, name) == getattr(given, name)
    assert [each for _, found in check_capture(records) for each in found] == []


def test_monitoring_general_messages_and_the_reason_of_a_trip():
    events = {"at": "1 km", "brakes": "fail"}, {"after": {"event": "mode TR"}, "brakes": "work"}
    records = jru_of(replay(level_2(*events)))
    times = [each.time for each in numbered(records, 1)]
    assert max(later - earlier for earlier, later in pairwise(times)).total_seconds() == 5
    monitoring = numbered(records, 20)
    assert list(dict.fromkeys(each.M_SDMSUPSTAT for each in monitoring)) == [0, 1, 2, 3, 4]
    assert (monitoring[0].V_PERM, monitoring[0].V_SBI, monitoring[0].D_TARGET) == (100, 1023, 32767)
    assert [each.SYSTEM_STATUS_MESSAGE for each in numbered(records, 23)] == [1 << 11]


@pytest.mark.parametrize(
    ("group", "error"),
    [
        ({"missing": "all", "reaction": "service brake"}, 0),
        ({"missing": [1], "reaction": "service brake"}, 1),
        ({"missing": [1], "linked": False}, 2),
    ],
)
def test_an_error_of_a_group_and_the_reason_of_its_brake(group, error):
    records = jru_of(replay(level_2(groups={2: group}, duration="150 s")))
    assert [(each.NID_C, each.NID_ERRORBG, each.M_ERROR) for each in numbered(records, 12)] == [
        (1, 2, error)
    ]
    shown, gone = numbered(records, 23)
    assert (shown.SYSTEM_STATUS_MESSAGE, gone.SYSTEM_STATUS_MESSAGE) == (1, 0)
    assert 30 <= (gone.time - numbered(records, 4)[-1].time).total_seconds() <= 35


def test_a_message_that_does_not_decode_is_kept_with_its_error():
    simulator = replay(level_2(duration="20 s"))._simulator
    data = bytes(radio(24, "2.1") / Packet(57, L_PACKET="force 40"))
    simulator.to_train(simulator.step("rbc 1/1", simulator.engine, data=data))
    records = list(juridical_records(simulator))
    assert numbered(records, 9)[-1].OTHER_DATA.to_bytes() == data
    assert [(each.NID_RBC, each.M_ERROR) for each in numbered(records, 13)] == [(1, 3)]


def test_the_direction_controller_and_the_release_of_a_brake():
    rolling = {"at": "100 m", "driver": "direction neutral"}
    records = jru_of(replay(level_2(rolling, duration="70 s")))
    assert [words(each, "M_DIRECTION_CONTROLLER") for each in numbered(records, 39)] == ["neutral"]
    assert words(numbered(records, 23)[0], "SYSTEM_STATUS_MESSAGE") == "runaway movement"
    actions = [words(each, "M_DRIVERACTIONS") for each in numbered(records, 11)]
    assert "brake release acknowledged" in actions
