"""Single conditions and fixed values of the on-board, each from both sides."""

from dataclasses import asdict

import pytest

import etcs_codec as etcs
from etcs_codec import Packet
from etcs_codec.ntc import Stm
from etcs_codec.session import Call, Obu, Send, Train, notices
from etcs_codec.supervision.causes import Reason
from etcs_codec.supervision.national_values import NationalValues, read_national_values
from etcs_codec.supervision.terms import Mode
from tests.session.test_obu import RBC, TRACK, Bench, linking


def test_every_national_value_is_read_in_its_unit():
    speeds = {"V_NVSHUNT": 15, "V_NVSTFF": 20, "V_NVONSIGHT": 25, "V_NVLIMSUPERV": 90}
    speeds |= {"V_NVUNFIT": 50, "V_NVREL": 35, "V_NVALLOWOVTRP": 10, "V_NVSUPOVTRP": 45}
    others = {"D_NVROLL": "7 m", "D_NVOVTRP": "150 m", "D_NVPOTRP": "80 m", "D_NVSTFF": "900 m"}
    others |= {"T_NVOVTRP": "44 s", "T_NVCONTACT": "33 s", "Q_NVLOCACC": "9 m", "M_NVAVADH": "0.50"}
    others |= {f"A_NVMAXREDADH{n}": f"0.{n + 3} m/s²" for n in (1, 2, 3)}
    factors = {
        "kv_sets": [
            {
                "Q_NVKVINTSET": 1,
                "A_NVP12": "0.8 m/s²",
                "A_NVP23": "1.2 m/s²",
                "steps": [{"V_NVKVINT": "50 km/h", "M_NVKVINT": 30, "M_NVKVINT_HIGH": 40}],
            }
        ],
        "kr_steps": [{"L_NVKRINT": 0, "M_NVKRINT": 16}],
        "M_NVKTINT": 24,
    }
    packet = Packet(
        3, NID_C=[1], **{k: f"{v} km/h" for k, v in speeds.items()}, **others, **factors
    )
    values = read_national_values((etcs.radio(24, "2.1") / packet).packets[0], NationalValues())
    assert values.speeds == {Mode.SH: 15, Mode.SR: 20, Mode.OS: 25, Mode.LS: 90, Mode.UN: 50}
    expected = {"release_speed": 35, "override_up_to": 10, "override_speed": 45, "accuracy": 9}
    expected |= {"roll_away_distance": 7, "override_distance": 150, "post_trip_distance": 80}
    expected |= {"staff_responsible_distance": 900, "override_time": 44, "contact_time": 33}
    assert expected.items() <= asdict(values).items()
    braking = values.braking
    assert (braking.available_adhesion, braking.reduced_adhesion) == (0.5, (0.4, 0.5, 0.6))
    assert (braking.kv_passenger_a, braking.kv_passenger_b) == (((50, 0.6),), ((50, 0.8),))
    assert (braking.kv_pivots, braking.kr, braking.kt) == ((0.8, 1.2), ((0, 0.8),), 1.2)


@pytest.mark.parametrize(
    ("lowest", "m_version"), [("1.0", 48), ("2.0", 17), ("1.0", 0), ("1.0", 127)]
)
def test_an_incompatible_version_is_answered_with_message_154(lowest, m_version):
    obu = Obu(Train(lowest_version=lowest), rbc="1/1")
    obu.act("open desk")
    obu.connected(RBC)
    obu.receive(RBC, bytes(etcs.radio(32, "2.1", M_VERSION=m_version)))
    assert [each.data[0] for each in obu.events() if isinstance(each, Send)] == [155, 154, 156]


@pytest.mark.parametrize(
    ("level", "rbc", "calls"), [("2", "1/1", 1), ("2", None, 0), ("1", "1/1", 0)]
)
def test_opening_the_desk_calls_a_known_rbc_in_level_2(level, rbc, calls):
    obu = Obu(level=level, rbc=rbc)
    assert obu.act("open desk")
    assert sum(isinstance(each, Call) for each in obu.events()) == calls


def test_there_may_be_nothing_to_acknowledge():
    assert not Bench().obu.act("acknowledge")


def test_an_answer_about_shunting_needs_the_request_and_its_session():
    bench = Bench()
    bench.obu.act("shunting")
    stamp = bench.sent(130)[0].T_TRAIN
    bench.give(28, T_TRAIN_REF=stamp + 1)
    assert bench.obu.mode == "SB"
    bench.give(28, T_TRAIN_REF=stamp)
    assert bench.obu.mode == "SH"


@pytest.mark.parametrize("authorised", [False, True])
def test_only_a_train_with_an_authority_takes_a_shorter_one(authorised):
    bench = Bench().authorise() if authorised else Bench()
    bench.give(9, Packet(15, L_ENDSECTION=900))
    assert (len(bench.sent(137)), bench.noticed("packet 15 in mode SB")) == (
        authorised,
        not authorised,
    )


@pytest.mark.parametrize(("gap", "errors"), [(12, []), (12.5, [1])])
def test_a_group_ends_12_m_after_its_last_balise(gap, errors):
    bench = Bench().authorise()
    bench.move(100)
    bench.obu.read_balise(bytes(etcs.balise("2.1", NID_C=1, NID_BG=2, N_TOTAL=1, Q_LINK=1)))
    bench.move(100 + gap)
    assert bench.errors() == errors


@pytest.mark.parametrize(
    ("counters", "lrbg"), [((7, 255), "1/2"), ((254, 254), "1/1"), ((7, 8), "1/1")]
)
def test_the_message_counters_of_a_group(counters, lrbg):
    bench = Bench().authorise()
    bench.pass_group(2, 100, *({"N_PIG": n, "M_MCOUNT": each} for n, each in enumerate(counters)))
    assert bench.obu.lrbg == lrbg


def test_information_for_the_other_direction_is_left_without_a_word():
    bench = Bench().authorise()
    bench.give(24, Packet(65, Q_DIR="reverse", L_TSR=500, V_TSR="40 km/h"))
    assert (bench.obu.permitted_speed, bench.noticed("rejected")) == (100, False)


@pytest.mark.parametrize(("speed", "request_"), [(30, "mode OS"), (31, None)])
def test_on_sight_is_offered_only_at_its_speed(speed, request_):
    area = {"D_MAMODE": 1000, "M_MAMODE": 0, "V_MAMODE": 127, "L_MAMODE": 500, "L_ACKMAMODE": 300}
    bench = Bench().authorise(Packet(80, areas=[area]))
    bench.move(699, wait=99, speed=speed)
    assert bench.obu.request is None
    bench.move(700, speed=speed)
    assert bench.obu.request == request_


def test_a_second_missed_group_that_trips_the_train_does_not_brake_it_too():
    links = linking(100, 100)
    links.links[1]["Q_LINKREACTION"] = "train trip"
    bench = Bench().authorise(links)
    bench.move(300)
    reasons = [each.cause.reason for each in bench.all(notices.Reacted)]
    assert (bench.obu.mode, reasons) == ("TR", [Reason.GROUP_NOT_FOUND])


class Deaf(Stm):
    def order(self, state, **_):
        pass


def test_an_stm_has_10_s_to_go_to_hot_standby():
    obu = Obu(level="NTC 9")
    obu.fit(9, Deaf())
    obu.act("open desk")
    silent = []
    for now in (9.9, 10):
        obu.advance(now)
        silent.append(any(isinstance(each, notices.StmSilent) for each in obu.events()))
    assert silent == [False, True]


def test_an_authority_needs_both_profiles_from_the_front_end_on():
    bench = Bench()
    late = Packet(27, speeds=[{"D_STATIC": 1, "V_STATIC": "100 km/h"}])
    bench.give(3, Packet(15, L_ENDSECTION=900), TRACK[0], late)
    assert bench.obu.mode == "SB"


def test_the_special_values_of_reduced_adhesion_set_no_maximum():
    packet = Packet(3, NID_C=[1], A_NVMAXREDADH1=60, A_NVMAXREDADH2=61, A_NVMAXREDADH3=63)
    values = read_national_values((etcs.radio(24, "2.1") / packet).packets[0], NationalValues())
    assert values.braking.reduced_adhesion == (3, float("inf"), float("inf"))


def test_a_group_of_another_country_may_bring_its_own_values():
    bench = Bench().authorise(Packet(3, D_VALIDNV="now", NID_C=[1]))
    values = Packet(3, D_VALIDNV="now", NID_C=[2], V_NVSTFF="20 km/h")
    bench.pass_group(2, 100, {"NID_C": 2, "packets": [values]}, {"NID_C": 2, "N_PIG": 1})
    assert not bench.noticed("default values apply")


@pytest.mark.parametrize(("at", "lrbg"), [(126, "1/2"), (128, "1/1")])
def test_linking_keeps_a_group_that_the_antenna_may_not_have_reached(at, lrbg):
    bench = Bench(antenna=10).authorise()
    bench.move(at)
    bench.give(24, linking(100, 900))
    bench.obu.read_balise(bytes(etcs.balise("2.1", NID_C=1, NID_BG=2, Q_LINK=1)))
    assert bench.obu.lrbg == lrbg


def to_level_1(distance):
    return Packet(41, D_LEVELTR=distance, levels=[{"M_LEVELTR": "Level 1", "L_ACKLEVELTR": 0}])


def test_a_level_announcement_leaves_a_proposed_mode_to_be_acknowledged():
    bench = Bench()
    bench.give(2, D_SR="900 m")
    bench.give(24, to_level_1("500 m"))
    assert (bench.noticed("level 1 announced"), bench.obu.request) == (True, "mode SR")


def test_an_immediate_level_order_is_no_announcement():
    bench = Bench().authorise()
    bench.give(24, to_level_1("now"))
    assert (bench.obu.level, bench.noticed("announced")) == ("1", False)


def test_national_values_apply_only_from_their_place_on():
    bench = Bench().authorise(Packet(3, D_VALIDNV="500 m", NID_C=[1], V_NVALLOWOVTRP="40 km/h"))
    bench.move(499)
    assert not bench.obu.act("override")
    bench.move(500)
    assert bench.obu.act("override")
