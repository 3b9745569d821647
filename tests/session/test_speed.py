"""The on-board's speed and distance monitoring, and its protection against unwanted movement."""

import pytest

from etcs_codec import Packet
from etcs_codec.session import notices
from etcs_codec.supervision.causes import Reason
from tests.session.test_obu import TRACK, Bench


def status(bench):
    return bench.obu.monitoring.kind.name, bench.obu.monitoring.status.name, bench.obu.brake


def permitted_at(bench, *places):
    found = []
    for place in places:
        bench.move(place, speed=1)
        found.append(bench.obu.permitted_speed)
    return found


def reasons(bench):
    return [each.cause.reason for each in bench.all(notices.Reacted)]


@pytest.mark.parametrize(
    ("speed", "expected"),
    [
        (100, ("NORMAL", None)),
        (101, ("OVERSPEED", None)),
        (104.1, ("WARNING", None)),
        (105.6, ("INTERVENTION", "service")),
        (107.6, ("INTERVENTION", "emergency")),
    ],
)
def test_the_ceiling_speed(speed, expected):
    bench = Bench().authorise()
    bench.move(10, speed=speed)
    assert status(bench) == ("CEILING", *expected)


def test_the_service_brake_ends_at_the_permitted_speed_and_the_emergency_brake_at_rest():
    bench, brakes = Bench().authorise(), []
    for speed in (106, 101, 100, 108, 50, 0):
        bench.move(speed=speed)
        brakes.append(bench.obu.brake)
    assert brakes == ["service", "service", None, "emergency", "emergency", None]


def test_the_limits_before_an_end_of_authority():
    """From 72 km/h the service brake takes 285.7 m; W, P and I lie 2, 4 and 13 s before that."""
    bench, found = Bench().authorise(), []
    bench.move(100, wait=60, speed=72)
    for place in (4454, 4455, 4635, 4675, 4715):
        bench.move(place, speed=72)
        found.append(status(bench)[1])
    assert found == ["NORMAL", "INDICATION", "OVERSPEED", "WARNING", "INTERVENTION"]


def test_the_next_limit_is_where_the_status_changes():
    bench = Bench(under_reading=0.05).authorise()
    bench.move(100, wait=60, speed=72)
    bench.move(101, speed=72)
    limit = bench.obu.next_limit
    bench.move(limit - 0.01, speed=72)
    assert status(bench)[1] == "NORMAL"
    bench.move(limit, speed=72)
    assert status(bench)[1] == "INDICATION"


@pytest.mark.parametrize(("given", "release"), [("15 km/h", 15), ("national value", 40)])
def test_the_release_speed(given, release):
    bench = Bench().authorise(D_DP="100 m", V_RELEASEDP=given)
    bench.move(4995, wait=600, speed=release)
    assert status(bench) == ("RELEASE", "INDICATION", None)
    bench.move(4996, speed=release + 1)
    assert bench.obu.brake == "emergency"


def test_the_release_speed_of_an_overlap_ends_with_it():
    overlap = {"D_OL": 200, "D_STARTOL": 500, "T_OL": "9 s", "V_RELEASEOL": "30 km/h"}
    bench = Bench().authorise(D_DP="50 m", V_RELEASEDP="10 km/h", **overlap)
    bench.move(4995, wait=600, speed=5)
    assert bench.obu.monitoring.display.release_speed == 30
    bench.move(wait=9, speed=5)
    assert bench.obu.monitoring.display.release_speed == 10


def test_a_section_time_out_gives_the_national_release_speed():
    bench = Bench().authorise(
        sections=[{"L_SECTION": 500}], T_SECTIONTIMER=9, D_SECTIONTIMERSTOPLOC=9
    )
    bench.move(480, wait=60, speed=5)
    assert (bench.obu.authority, bench.obu.monitoring.display.release_speed) == (20, 40)


def test_a_profile_that_starts_further_on_leaves_the_one_before_it():
    bench = Bench()
    short = [{"V_STATIC": "40 km/h"}, {"D_STATIC": 600, "V_STATIC": 127}]
    bench.give(3, Packet(15, L_ENDSECTION=500), TRACK[0], Packet(27, speeds=short))
    bench.give(24, Packet(27, speeds=[{"D_STATIC": 700, "V_STATIC": "90 km/h"}]))
    assert bench.obu.permitted_speed == 40
    bench.give(3, Packet(15, L_ENDSECTION=900))
    assert bench.obu.authority == 500  # the gap from 600 to 700 m is not described
    bench.give(3, Packet(15, L_ENDSECTION=600))
    assert bench.obu.authority == 600


def category(kind, number, speed):
    return {"Q_DIFF": kind, "NC_DIFF" if kind else "NC_CDDIFF": number, "V_DIFF": f"{speed} km/h"}


@pytest.mark.parametrize(
    ("categories", "speed"),
    [
        ([category(0, 3, 120), category(0, 2, 110), category(0, 4, 130)], 120),
        ([category(0, 1, 105), category(0, 2, 110), category(0, 4, 130)], 110),
        ([category(0, 4, 130)], 100),
        ([category(1, 2, 140), category(0, 3, 120)], 140),
        ([category(2, 2, 140), category(0, 3, 120)], 120),
        ([category(2, 2, 60)], 60),
        ([category(1, 0, 60)], 100),
    ],
)
def test_the_speed_of_a_passenger_train_with_150_mm(categories, speed):
    bench = Bench(data={"NC_CDTRAIN": "150 mm", "NC_TRAIN": "passenger train"}).authorise()
    bench.give(24, Packet(27, speeds=[{"V_STATIC": "100 km/h", "categories": categories}]))
    assert bench.obu.permitted_speed == speed


@pytest.mark.parametrize(("number", "speed"), [(4, 120), (3, 120), (5, 100), (11, 120), (9, 100)])
def test_the_categories_of_version_1(number, speed):
    bench = Bench("1.1", data={"NC_TRAIN": 1 << 4 | 1 << 11}).authorise()
    categories = [{"NC_DIFF": number, "V_DIFF": "120 km/h"}]
    bench.give(24, Packet(27, speeds=[{"V_STATIC": "100 km/h", "categories": categories}]))
    assert bench.obu.permitted_speed == speed


def axle_loads(name, *loads):
    speeds = [{name: load, "V_AXLELOAD": f"{speed} km/h"} for load, speed in loads]
    area = {"D_AXLELOAD": 1000, "L_AXLELOAD": 500, "Q_FRONT": 0, "loads": speeds}
    return Packet(51, restrictions=[area])


@pytest.mark.parametrize(
    ("version", "train", "loads", "speed"),
    [
        ("2.1", 4, [(2, 50), (4, 60), (7, 30)], 50),
        ("3.0", 4, [(2, 50), (4, 60), (7, 30)], 60),
        ("2.1", 1, [(2, 50)], 100),
        ("1.1", "20 t", [("18.5 t", 50), ("20.5 t", 30)], 50),
    ],
)
def test_a_speed_for_the_axle_load_holds_until_the_rear_has_left(version, train, loads, speed):
    name = "M_AXLELOAD" if version < "2" else "M_AXLELOADCAT"
    bench = Bench(version, data={name: train}).authorise(axle_loads(name, *loads))
    assert permitted_at(bench, 980, 990, 1710, 1713) == [100, speed, speed, 100]


def test_axle_load_speeds_return_to_their_initial_state():
    bench = Bench().authorise(axle_loads("M_AXLELOADCAT", (0, 50)))
    bench.give(24, Packet(51, Q_TRACKINIT=1, D_TRACKINIT=1100))
    assert permitted_at(bench, 1200, 1320) == [50, 100]


def crossing(**values):
    usual = {"NID_LX": 130, "D_LX": 1000, "L_LX": 20, "Q_LXSTATUS": 1, "V_LX": "20 km/h"}
    return Packet(88, **usual | values)


def test_a_train_stops_before_a_level_crossing_that_asks_for_it():
    bench = Bench().authorise(crossing(Q_STOPLX=1, L_STOPLX=50))
    bench.move(940, wait=100, speed=0)
    bench.move(975, wait=100, speed=15)
    assert bench.obu.monitoring.display.target_speed == 0
    bench.move(976, speed=0)
    assert permitted_at(bench, 1010, 1040) == [20, 100]


def test_a_level_crossing_without_a_stop_gives_way_to_its_speed():
    bench = Bench().authorise(crossing(Q_STOPLX=0))
    bench.move(900, wait=100, speed=30)
    assert bench.obu.monitoring.display.target_speed == 0
    bench.move(960, wait=10, speed=20)
    assert (*status(bench), bench.obu.permitted_speed) == ("CEILING", "NORMAL", None, 20)


def test_a_crossing_that_is_protected_again_is_no_target():
    bench = Bench().authorise(crossing(Q_STOPLX=0))
    bench.give(24, Packet(88, NID_LX=130, D_LX=1000, L_LX=20, Q_LXSTATUS=0))
    assert permitted_at(bench, 1005) == [100]


def first_limit(*packets, **train):
    bench = Bench(**train).authorise(*packets)
    bench.move(100, wait=60, speed=100)
    bench.move(101, speed=100)
    return bench.obu.next_limit


def test_slippery_rail_moves_the_limits_back():
    slippery, dry = (Packet(71, D_ADHESION=0, L_ADHESION=6000, M_ADHESION=each) for each in (0, 1))
    strong = {"deceleration": 1.0}
    assert first_limit(slippery, **strong) < first_limit(dry, **strong) - 100


def test_an_inhibited_brake_moves_the_limits_back():
    def brakes(value):
        return {
            each: {"deceleration": value, "build_up": "2 s"} for each in ("emergency", "service")
        }

    train = brakes("1 m/s2") | {"without": [brakes("0.5 m/s2") | {"brakes": "magnetic shoe"}]}
    shoe, horn = (
        Packet(68, conditions=[{"D_TRACKCOND": 3000, "L_TRACKCOND": 9, "M_TRACKCOND": each}])
        for each in (8, 2)
    )
    assert first_limit(shoe, brakes=train) == pytest.approx(
        first_limit(horn, brakes=train) - 386, abs=1
    )


def area(mode, **values):
    usual = {"D_MAMODE": 1000, "M_MAMODE": mode, "V_MAMODE": 127, "L_MAMODE": 500}
    return Packet(80, areas=[usual | {"L_ACKMAMODE": 300} | values])


@pytest.mark.parametrize(("mode", "name", "speed"), [(0, "OS", 30), (2, "LS", 100), (1, "SH", 30)])
def test_a_mode_area_is_an_end_of_authority_until_it_is_acknowledged(mode, name, speed):
    bench = Bench().authorise(area(mode))
    bench.move(920, wait=100, speed=25)
    assert (bench.obu.monitoring.display.target_speed, bench.obu.request) == (0, f"mode {name}")
    bench.obu.act("acknowledge")
    assert (bench.obu.mode, status(bench)[0], bench.obu.permitted_speed) == (name, "CEILING", speed)


def test_limited_supervision_has_the_speed_of_its_area_and_ends_with_it():
    bench = Bench().authorise(area(2, D_MAMODE=0, V_MAMODE="70 km/h"))
    bench.obu.act("acknowledge")
    assert (bench.obu.mode, permitted_at(bench, 511, 513), bench.obu.mode) == (
        "LS",
        [70, 100],
        "FS",
    )


def test_a_shorter_authority_is_granted_only_before_its_indication_limit():
    for end, answer in [(647, 137), (645, 138)]:
        bench = Bench().authorise()
        bench.move(100, wait=60, speed=72)
        bench.move(101, speed=72)
        bench.give(9, Packet(15, L_ENDSECTION=end))
        assert len(bench.sent(answer)) == 1


def test_a_train_may_not_move_in_stand_by():
    bench = Bench()
    bench.move(-2, speed=1)
    assert bench.obu.brake is None
    bench.move(-2.1, speed=1)
    assert (bench.obu.brake, bench.obu.request, reasons(bench)) == (
        "service",
        None,
        [Reason.STANDSTILL],
    )
    bench.move(speed=0)
    assert (bench.obu.brake, bench.obu.request) == ("service", "the brake")
    bench.obu.act("acknowledge")
    bench.move(-4, speed=1)
    assert bench.obu.brake is None


def test_a_train_may_not_run_backwards_under_an_authority():
    bench = Bench().authorise()
    for place in (100, 98, 150, 148):
        bench.move(place, speed=1)
    assert bench.obu.brake is None
    bench.move(147.9, speed=1)
    assert (bench.obu.brake, reasons(bench)) == ("service", [Reason.WRONG_DIRECTION])


def test_balises_are_ignored_while_the_train_runs_the_wrong_way():
    bench = Bench().authorise()
    bench.move(100)
    bench.pass_group(7, 99, {"N_PIG": 0, "N_TOTAL": 0})
    assert bench.obu.lrbg == "1/1"


@pytest.mark.parametrize(("direction", "brakes"), [("forwards", None), ("neutral", "service")])
def test_roll_away_protection_follows_the_direction_controller(direction, brakes):
    bench = Bench().authorise()
    bench.obu.act(f"direction {direction}")
    bench.move(3, speed=1)
    assert (bench.obu.brake, reasons(bench)) == (brakes, [Reason.ROLL_AWAY] * bool(brakes))


def post_trip():
    bench = Bench().authorise()
    bench.move(1000, wait=100, speed=0)
    bench.give(16, NID_EM=1)
    bench.obu.act("acknowledge")
    return bench


def test_in_post_trip_a_train_may_only_set_back_and_not_far():
    forwards, backwards = post_trip(), post_trip()
    forwards.move(1003, speed=5)
    assert (forwards.obu.mode, reasons(forwards)) == ("PT", [Reason.WRONG_DIRECTION])
    backwards.move(800, speed=5)
    assert backwards.obu.brake is None
    backwards.move(799, speed=0)
    backwards.obu.act("acknowledge")
    assert backwards.obu.brake is None
    backwards.move(798.9, speed=1)  # any further movement
    assert reasons(backwards) == [Reason.POST_TRIP_DISTANCE] * 2


def test_a_change_of_mode_revokes_the_brake_of_stand_by():
    bench = Bench()
    bench.move(3, speed=0)
    assert (bench.authorise().obu.brake, bench.obu.request) == (None, None)


def test_a_train_in_rear_of_its_profiles_is_tripped():
    bench = Bench().authorise()
    bench.move(-1, speed=1)
    assert bench.all(notices.ModeChanged)[-1].cause.reason is Reason.BEHIND_PROFILES


def test_an_rbc_can_inhibit_the_revocable_restrictions_of_balises():
    bench = Bench().authorise()
    bench.give(24, Packet(64))
    for at, number, speed in [(10, 5, "40 km/h"), (100, 255, "60 km/h")]:
        restriction = Packet(65, NID_TSR=number, L_TSR=900, V_TSR=speed)
        bench.pass_group(at, at, {"N_PIG": 0, "packets": [restriction]}, {"N_PIG": 1})
    assert bench.obu.permitted_speed == 60
