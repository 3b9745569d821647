"""What the on-board keeps and deletes, and the ends of authority that are only temporary."""

import pytest

import etcs_codec as etcs
from etcs_codec import Packet
from etcs_codec.language.packets.national_values import with_defaults
from etcs_codec.session import Obu, notices, replay
from etcs_codec.supervision.causes import Reason
from tests.session.test_level_1 import Track, authority, scenario
from tests.session.test_obu import TRACK, Bench, linking
from tests.session.test_speed import area, crossing

STOP_FIRST = crossing(Q_STOPLX=1, L_STOPLX=50)
SHOE = Packet(68, conditions=[{"D_TRACKCOND": 3000, "L_TRACKCOND": 9, "M_TRACKCOND": 8}])


def national(**values):
    return Packet(3, D_VALIDNV="now", NID_C=[1], **with_defaults(values, "2.1"))


def test_a_level_crossing_outlasts_a_shortened_authority():
    bench = Bench().authorise(STOP_FIRST).authorise(L_ENDSECTION=500).authorise()
    bench.move(975, wait=100, speed=15)
    assert bench.obu.monitoring.display.target_speed == 0


def test_a_train_that_does_not_stop_before_a_level_crossing_is_tripped():
    bench = Bench().authorise(STOP_FIRST)
    bench.move(1012, wait=100)
    assert bench.obu.mode == "FS"
    bench.move(1013)
    assert bench.all(notices.ModeChanged)[-1].cause.reason is Reason.END_OF_AUTHORITY


def test_a_level_crossing_that_needs_no_stop_or_lies_behind_trips_no_train():
    bench = Bench().authorise(crossing(Q_STOPLX=0))
    bench.move(1015, wait=100, speed=15)
    bench.move(1100, wait=20, speed=15)
    bench.give(24, STOP_FIRST)
    assert (bench.obu.mode, bench.obu.brake) == ("FS", None)


def test_a_level_crossing_that_was_passed_in_staff_responsible_is_forgotten():
    track = Track()
    track.group(1, 0, STOP_FIRST)
    track.run(1100)
    assert track.group(2, 1200, authority(), *TRACK).mode == "FS"


@pytest.mark.parametrize("beyond", [STOP_FIRST, area(0, Q_MAMODE=0)])
def test_a_temporary_end_just_beyond_a_limit_of_authority_is_a_target(beyond):
    bench = Bench().authorise(beyond, L_ENDSECTION=990, V_EMA="100 km/h", T_EMA=1023)
    bench.move(800, wait=100, speed=90)
    assert (bench.obu.monitoring.display.target_speed, bench.obu.brake) == (0, "emergency")


def test_a_limit_of_authority_before_a_temporary_end_still_holds():
    bench = Bench().authorise(STOP_FIRST, L_ENDSECTION=300, V_EMA="20 km/h", T_EMA=1023)
    bench.move(270, wait=100, speed=50)
    assert (bench.obu.monitoring.display.target_speed, bench.obu.brake) == (20, "emergency")


@pytest.mark.parametrize("start", [0, 200])
def test_shunting_has_the_speed_of_the_profile_that_ordered_it(start):
    bench = Bench().authorise().authorise(area(1, D_MAMODE=start, V_MAMODE="15 km/h"))
    bench.obu.act("acknowledge")
    assert (bench.obu.mode, bench.obu.permitted_speed) == ("SH", 15)


def test_shunting_that_the_driver_chooses_has_the_national_speed():
    track = Track()
    track.group(1, 0, authority(2000), *TRACK, area(1, D_MAMODE=0, V_MAMODE="15 km/h"))
    for action in ("acknowledge", "exit shunting", "shunting"):
        track.run(None, speed=0).act(action)
    assert (track.obu.mode, track.obu.permitted_speed) == ("SH", 30)


def test_an_area_stays_entered_when_the_position_becomes_more_exact():
    bench = Bench(under_reading=0.05).authorise(area(0, L_ACKMAMODE=0), linking(960))
    bench.move(950, wait=200, speed=1)
    assert bench.obu.mode == "OS"
    bench.pass_group(2, 960)
    assert (bench.obu.lrbg, bench.obu.mode) == ("1/2", "OS")


def test_the_driver_is_not_asked_about_an_area_that_is_deleted():
    bench = Bench().authorise(area(0))
    bench.move(800, wait=200, speed=10)
    assert bench.obu.request == "mode OS"
    bench.give(15, NID_EM=1, D_EMERGENCYSTOP=900, Q_DIR="nominal")
    assert bench.obu.request is None


def test_infill_leaves_the_list_of_a_shunting_area_before_its_signal():
    track, listed = Track(), Packet(49, groups=[{"NID_BG": 7}])
    track.group(1, 0, authority(), *TRACK, area(1, D_MAMODE=500), listed, linking(1000))
    header = {"NID_C": 1, "NID_BG": 5, "N_TOTAL": 0, "Q_LINK": 0}
    both = [Packet(136, NID_BG=2, Q_DIR="both"), authority(Q_DIR="both")]
    obu = track.run(100)
    obu.read_balise(bytes(etcs.balise("2.1", **header, packets=both)))
    assert obu.authority == 1900
    assert (track.run(500).mode, track.group(8, 510).mode) == ("SH", "TR")


@pytest.mark.parametrize(("run", "mode"), [(300, "SR"), (301, "TR")])
def test_a_new_staff_responsible_distance_counts_from_the_start_of_the_mode(run, mode):
    track = Track()
    track.group(1, 100, national(D_NVSTFF="300 m"))
    assert track.run(run).mode == mode


@pytest.mark.parametrize(
    ("values", "then"), [({"D_NVOVTRP": "50 m"}, {"to": 51}), ({"T_NVOVTRP": "9 s"}, {"wait": 7})]
)
def test_new_national_values_hold_for_an_override_that_is_active(values, then):
    track = Track()
    track.override()
    assert track.group(1, 10, national(**values)).override
    assert not track.run(**{"to": 20} | then).override


def test_level_1_accepts_the_restrictions_that_an_rbc_had_inhibited():
    bench = Bench().authorise()
    bench.give(24, Packet(64))
    bench.give(24, Packet(41, D_LEVELTR="now", levels=[{"M_LEVELTR": "level 1"}]))
    restriction = Packet(65, NID_TSR=5, L_TSR=900, V_TSR="40 km/h")
    bench.pass_group(2, 10, {"N_PIG": 0, "packets": [restriction]}, {"N_PIG": 1})
    assert (bench.obu.level, bench.obu.permitted_speed) == ("1", 40)


def test_an_inhibited_brake_outlasts_a_trip_but_not_a_shortened_authority():
    tripped, shortened = Bench().authorise(SHOE), Bench().authorise(SHOE)
    tripped.give(16, NID_EM=1)
    shortened.authorise(L_ENDSECTION=500)
    assert [len(each.obu._state.track.inhibitions) for each in (tripped, shortened)] == [1, 0]


def test_a_spare_national_value_is_refused():
    with pytest.raises(etcs.EtcsError, match="M_NVEBCL"):
        Obu(national_values={"M_NVEBCL": 15})
    with pytest.raises(etcs.EtcsError, match=r"national_values.*M_NVCONTACT"):
        replay(scenario() | {"national_values": {"M_NVCONTACT": 3}})


@pytest.mark.parametrize(
    "values",
    [{"V_NVSTFF": 40}, {"M_NVKTINT": "1"}, {"kr_steps": [{"L_NVKRINT": 0, "M_NVKRINT": 1}]}],
)
def test_a_national_value_that_would_be_read_as_raw_is_refused(values):
    with pytest.raises(etcs.EtcsError, match=r"(NVSTFF|INT): expected a"):
        Obu(national_values=values)


def test_events_that_never_came_are_named():
    events = [{"at": at, "speed": "30 km/h"} for at in ("5 s", "9 min", "90 km")]
    run = replay(scenario(*events, {"after": {"message": 3}, "end": True}) | {"duration": "9 s"})
    assert run.missed_events == [2, 3, 4]
