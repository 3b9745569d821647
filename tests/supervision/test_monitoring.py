"""The tables of 3.13.10, row by row, on a train whose limits are worked out by hand.

It brakes with 1 m/s², after 2 s (emergency) or 3 s (service). At 72 km/h, which is 20 m/s:

| Target | Curve | EBI | SBI | W | P | I |
|---|---|---|---|---|---|---|
| EOA at 5000 | 4800 | | 4740 | 4700 | 4660 | 4480 |
| SvL at 5100 | 4900 | 4860 | 4800 | 4760 | 4720 | 4540 |
| 28.5 km/h at 5000 | 4850 | 4810 | 4750 | 4710 | 4670 | 4490 |
"""

from dataclasses import replace
from math import inf

import pytest

from etcs_codec.language.juridical.variables import M_SDMSUPSTAT, M_SDMTYPE
from etcs_codec.supervision.braking.in_force import End, ReleaseBy, Supervision
from etcs_codec.supervision.braking.lookahead import next_limits
from etcs_codec.supervision.braking.model import BrakingModel
from etcs_codec.supervision.braking.monitoring import Kind, Monitoring, Status, monitor
from etcs_codec.supervision.braking.perturbation import perturbation, request_lead
from etcs_codec.supervision.braking.release import release_of
from etcs_codec.supervision.braking.targets import Motion, Target, TargetKind
from etcs_codec.supervision.braking.train import BrakedTrain, BuildUp, constant_brakes
from etcs_codec.supervision.national_values import BrakingValues, NationalValues
from etcs_codec.supervision.profiles import Profile, Step

BRAKES = replace(constant_brakes(1, 2), service_time=BuildUp.of(3))
TRAIN = BrakedTrain(BRAKES, 200, 160, commands_cut_off=True)
NATIONAL = NationalValues(braking=BrakingValues(ignores_speed_inaccuracy=True))
EARLY = replace(NATIONAL, early_emergency_release=True)
SLOW = (5000, 28.5)  # its EBD has 10 m/s at 5000 m
END = End(5000, 0, 5100, 18)  # release speed monitoring starts at 4972.5 m
both_issues = pytest.mark.parametrize("version", ["2.1", "3.0"])


def given(*steps, line=100, version="3.0", national=NATIONAL, train=TRAIN, **values):
    return Supervision(BrakingModel(train, version, national), ((0, line), *steps), **values)


def at(speed, front, doubt=0, **values):
    return Motion(speed, front - doubt, front, front + doubt, **values)


def run(supervision, *points, state=None):
    state = state or Monitoring()
    for point in points:
        state = monitor(state, at(*point), supervision)
    return state


def said(state):
    commands = state.commands
    flags = (commands.traction_cut_off, commands.service_brake, commands.emergency_brake)
    names = (name for name, flag in zip(("TCO", "SB", "EB"), flags, strict=True) if flag)
    return " ".join([state.kind.name[0] + "SM", state.status.name.lower(), *names])


@both_issues
@pytest.mark.parametrize(
    ("speeds", "expected"),
    [
        pytest.param([100], "CSM normal", id="t1"),
        pytest.param([100.1], "CSM overspeed", id="t2"),
        pytest.param([104], "CSM overspeed", id="t3 not yet"),
        pytest.param([104.1], "CSM warning", id="t3"),
        pytest.param([105.5], "CSM warning", id="t4 not yet"),
        pytest.param([105.6], "CSM intervention SB", id="t4"),
        pytest.param([107.5], "CSM intervention SB", id="t5 not yet"),
        pytest.param([107.6], "CSM intervention SB EB", id="t5"),
        pytest.param([105, 101], "CSM warning", id="no step down to overspeed"),
        pytest.param([106, 100.1], "CSM intervention SB", id="r1 not yet"),
        pytest.param([105, 100], "CSM normal", id="r1 warning"),
        pytest.param([106, 100], "CSM normal", id="r1 service brake"),
        pytest.param([108, 1], "CSM intervention EB", id="r1 leaves the emergency brake"),
        pytest.param([108, 1, 0], "CSM normal", id="r0"),
    ],
)
def test_tables_5_to_7(version, speeds, expected):
    assert said(run(given(version=version), *((speed, 10) for speed in speeds))) == expected


@both_issues
@pytest.mark.parametrize(
    ("points", "expected"),
    [
        pytest.param([(72, 4489.9)], "CSM normal", id="before I"),
        pytest.param([(72, 4490.1)], "TSM indication", id="t3"),
        pytest.param([(72, 4669.9)], "TSM indication", id="t4 not yet"),
        pytest.param([(72, 4670.1)], "TSM overspeed", id="t4"),
        pytest.param([(101, 4300)], "TSM overspeed", id="t6"),
        pytest.param([(72, 4709.9)], "TSM overspeed", id="t7 not yet"),
        pytest.param([(72, 4710.1)], "TSM warning TCO", id="t7"),
        pytest.param([(32.5, 4999)], "TSM overspeed", id="t7 within dV_warning"),
        pytest.param([(105, 4300)], "TSM warning TCO", id="t9"),
        pytest.param([(72, 4749.9)], "TSM warning TCO", id="t10 not yet"),
        pytest.param([(72, 4750.1)], "TSM intervention TCO SB", id="t10"),
        pytest.param([(34, 4999)], "TSM warning TCO", id="t10 within dV_sbi"),
        pytest.param([(106, 4300)], "TSM intervention TCO SB", id="t12"),
        pytest.param([(72, 4809.9)], "TSM intervention TCO SB", id="t13 not yet"),
        pytest.param([(72, 4810.1)], "TSM intervention TCO SB EB", id="t13"),
        pytest.param([(36, 4999)], "TSM intervention TCO SB", id="t13 within dV_ebi"),
        pytest.param([(108, 4300)], "TSM intervention TCO SB EB", id="t15"),
        pytest.param([(72, 4760), (28.5, 4999)], "TSM indication", id="r1"),
        pytest.param([(72, 4760), (50, 4770)], "TSM indication", id="r3"),
        pytest.param([(72, 4760), (29, 4999)], "TSM intervention TCO SB", id="r3 not yet"),
        pytest.param([(72, 4820), (20, 4990)], "TSM intervention EB", id="r1 leaves EB"),
        pytest.param([(72, 4820), (0, 4990)], "TSM indication", id="r0"),
        pytest.param([(72, 4500), (20, 4501)], "TSM indication", id="the target stays"),
        pytest.param([(72, 4500), (28, 5001)], "CSM normal", id="Table 16 [3]"),
        pytest.param([(72, 4720), (30, 5001)], "CSM warning", id="3.13.10.6.3"),
    ],
)
def test_tables_8_10_and_12(version, points, expected):
    assert said(run(given(SLOW, version=version), *points)) == expected


@both_issues
@pytest.mark.parametrize(
    ("points", "expected"),
    [
        pytest.param([(72, 4479.9)], "CSM normal", id="before I"),
        pytest.param([(72, 4480.1)], "TSM indication", id="t3 EOA"),
        pytest.param([(72, 4440.1, 100)], "TSM indication", id="t3 SvL"),
        pytest.param([(72, 4660.1)], "TSM overspeed", id="t4 EOA"),
        pytest.param([(72, 4620.1, 100)], "TSM overspeed", id="t4 SvL"),
        pytest.param([(72, 4659, 50)], "TSM indication", id="the EOA is for the estimated front"),
        pytest.param([(101, 4300)], "TSM overspeed", id="t6"),
        pytest.param([(72, 4700.1)], "TSM warning TCO", id="t7 EOA"),
        pytest.param([(72, 4660.1, 100)], "TSM warning TCO", id="t7 SvL"),
        pytest.param([(105, 4300)], "TSM warning TCO", id="t9"),
        pytest.param([(72, 4740.1)], "TSM intervention TCO SB", id="t10 EOA"),
        pytest.param([(72, 4700.1, 100)], "TSM intervention TCO SB", id="t10 SvL"),
        pytest.param([(106, 4300)], "TSM intervention TCO SB", id="t12"),
        pytest.param([(72, 4859.9)], "TSM intervention TCO SB", id="t13 not yet"),
        pytest.param([(72, 4860.1)], "TSM intervention TCO SB EB", id="t13"),
        pytest.param([(108, 4300)], "TSM intervention TCO SB EB", id="t15"),
        pytest.param([(18, 4970)], "TSM indication", id="t0"),
        pytest.param([(17, 4970)], "CSM normal", id="below the release speed"),
        pytest.param([(72, 4750), (18, 4970)], "TSM indication", id="r1"),
        pytest.param([(72, 4750), (50, 4760)], "TSM indication", id="r3"),
        pytest.param([(72, 4870), (0, 4960)], "TSM indication", id="r0"),
        pytest.param([(17, 4972.4)], "CSM normal", id="Table 16 [2] not yet"),
        pytest.param([(17, 4972.6)], "RSM indication", id="Table 13 t1"),
        pytest.param([(17, 4962.6, 100)], "RSM indication", id="RSM from the SvL"),
        pytest.param([(18.1, 4980)], "RSM intervention EB", id="Table 13 t2"),
        pytest.param([(19, 4980), (1, 4990)], "RSM intervention EB", id="Table 14 r0 not yet"),
        pytest.param([(19, 4980), (0, 4990)], "RSM indication", id="Table 14 r0"),
        pytest.param([(72, 4710), (18, 4980)], "RSM indication", id="Table 14 r1"),
        pytest.param([(72, 4750), (18, 4980)], "RSM indication", id="3.13.10.6.4"),
    ],
)
def test_tables_9_and_11_to_15(version, points, expected):
    assert said(run(given(end=END, version=version), *points)) == expected


@pytest.mark.parametrize(
    ("end", "points", "expected"),
    [
        (None, [(108, 10), (100, 20)], "CSM normal"),
        (END, [(72, 4870), (18, 4960)], "TSM indication"),
        (END, [(19, 4980), (10, 4990)], "RSM intervention EB"),
    ],
)
def test_the_national_value_releases_the_emergency_brake_early(end, points, expected):
    assert said(run(given(end=end, national=EARLY), *points)) == expected


def test_the_emergency_brake_stands_in_for_the_service_brake_and_is_revoked_like_it():
    without = given(train=replace(TRAIN, commands_service_brake=False))
    assert said(run(without, (106, 10))) == "CSM intervention EB"
    assert said(run(without, (106, 10), (100, 20))) == "CSM normal"
    forbidden = given(end=END, national=replace(NATIONAL, service_brake_to_target=False))
    assert said(run(forbidden, (72, 4799))) == "TSM warning TCO"  # T_bs1 is 0
    assert said(run(forbidden, (72, 4801))) == "TSM intervention TCO EB"
    assert said(run(forbidden, (106, 10), (106, 4400))) == "TSM intervention TCO SB"  # .6.2.1


def test_no_cut_off_without_its_interface():
    supervision = given(SLOW, train=replace(TRAIN, commands_cut_off=False))
    assert said(run(supervision, (72, 4720))) == "TSM warning"


def test_the_ceiling_is_the_lowest_speed_between_the_safe_front_ends():
    supervision = given((1000, 60), (2000, 200))
    places = (980, 995, 2005, 2015)
    speeds = [supervision.lowest_speed(front - 10, front + 10) for front in places]
    assert speeds == [100, 60, 60, 160]
    assert run(supervision, (0, 2005, 10)).display[:2] == (60, 65.5)


def test_a_longer_authority_ends_target_and_release_speed_monitoring():
    for state in (run(given(end=END), (72, 4710)), run(given(end=END), (10, 4990))):
        assert said(run(given(end=End(9000)), (10, 4991), state=state)) == "CSM normal"
    state = run(given(end=End(5100)), (33, 4991), state=state)
    assert (said(state), state.target.at) == ("TSM overspeed", 5100)  # Table 16 [4]


def test_the_staff_responsible_distance_is_supervised_like_a_supervised_location():
    supervision = given(staff_responsible_end=5100)
    assert said(run(supervision, (72, 4719))) == "TSM indication"
    assert said(run(supervision, (72, 4861))) == "TSM intervention TCO SB EB"
    assert run(supervision, (72, 4719, 1)).display[2:] == (0, 380, None)


def test_a_limit_of_authority_stays_a_target_when_it_is_passed():
    assert said(run(given(end=End(*SLOW)), (37, 4999, 5))) == "TSM intervention TCO SB EB"


def test_where_the_issues_differ():
    def in_both(*steps, points, **values):
        return [said(run(given(*steps, version=v, **values), *points)) for v in ("2.1", "3.0")]

    # Below the release speed, only issue 4.0.0 heeds another target (Table 16 [1]).
    far_end = End(9000, 0, 9100, 40)
    found = in_both((5000, 10), (5100, 100), points=[(30, 4900)], end=far_end)
    assert found == ["CSM normal", "TSM indication"]
    # Only there, a target that is not below V_MRSP does not count (3.13.8.2.1).
    assert in_both((4000, 100), (4010, 60), line=60, points=[(61, 3990)]) == [
        "TSM overspeed",
        "CSM overspeed",
    ]
    # It also leaves target speed monitoring when V_MRSP falls to the target speed (Table 16 [6]).
    states = [run(given(SLOW, version=v), (72, 4500)) for v in ("2.1", "3.0")]
    steps = ((4600, 20), (4700, 100), SLOW)
    kinds = [
        run(given(*steps, version=v), (20, 4650), state=state).kind
        for v, state in zip(("2.1", "3.0"), states, strict=True)
    ]
    assert kinds == [Kind.TARGET, Kind.CEILING]


@both_issues
def test_the_display_meets_the_speed_at_each_limit(version):
    slow, end = given(SLOW, version=version), given(end=END, version=version)
    assert run(slow, (72, 4670)).display.permitted_speed == pytest.approx(72)
    assert run(slow, (72, 4750)).display.intervention_speed == pytest.approx(72)
    assert run(end, (72, 4660)).display.permitted_speed == pytest.approx(72)
    assert run(end, (72, 4740)).display.intervention_speed == pytest.approx(72)
    assert run(end, (72, 4500)).display[2:] == (0, 500, 18)
    assert run(end, (72, 4500, 150)).display.target_distance == 450
    assert run(end, (40, 4960)).display[:2] == (0, pytest.approx(18))
    assert run(end, (10, 4990)).display == (0, None, 0, 10, 18)
    # The EBD has 28.5 km/h at 5018.66 m, and P lies 9 s before that.
    assert run(slow, (72, 4500)).display[2:] == (28.5, pytest.approx(447.41, abs=0.01), None)
    assert run(slow, (30, 4999)).display[:2] == (28.5, 34)


def test_the_displayed_speed_does_not_rise_while_build_up_times_are_reduced():
    train = replace(TRAIN, brakes=replace(BRAKES, service_time=BuildUp.of(9, 1)))
    for version, is_held in (("2.1", False), ("3.0", True)):
        supervision = given(end=End(5000), train=train, version=version)
        first = run(supervision, (20, 4900))
        then = run(supervision, (5, 4901), state=first)
        assert (then.display.permitted_speed == first.display.permitted_speed) is is_held


@both_issues
def test_a_target_that_is_masked_is_displayed_first(version):
    def displayed(end):
        return run(given((5000, 60), end=End(end, 0, 9000), version=version), (100, 4500)).target

    assert displayed(5190) == Target(TargetKind.EOA, 5190)
    assert displayed(5300) == Target(TargetKind.MRSP, 5000, 60)
    supervision = given((5000, 60), end=End(5190, 0, 9000), version=version)
    motion = at(100, 4500)
    targets = (supervision.approach(supervision.decreases[-1]), supervision.authority[0])
    nearer, masked = (each.permitted_speed(motion, each.limits(motion)) for each in targets)
    assert nearer < masked


def test_the_release_speed_is_given_national_or_limited_by_the_mrsp():
    def release(speed, *steps):
        return release_of(given(*steps, end=End(5000, 0, 5100, speed)), at(0, 4900))

    assert release(None) is None
    assert release(18)[:3] == (18, 4972.5, 5062.5)
    assert release(ReleaseBy.NATIONAL_VALUE).speed == 40
    assert release(40, (4950, 18), (4960, 100))[:2] == (18, 4972.5)
    assert release(40, (5015, 18)).speed == 18  # the trip location is at 5020 m
    assert release(40, (5025, 18)).speed == release(40, (4000, 18), (4800, 100)).speed == 40
    # From the trip location 80 m are left: 2 v + v² / 2 = 80.
    assert release(ReleaseBy.ON_BOARD).speed == pytest.approx(38.90, abs=0.02)
    # A restriction of 5 km/h at 5040 m: 2 v + (v² - 3.472²) / 2 = 20.
    assert release(ReleaseBy.ON_BOARD, (5040, 5)).speed == pytest.approx(19.75, abs=0.02)


def test_a_restriction_beyond_the_gradient_profile_has_the_default_gradient():
    def ebi(**values):
        supervision = given(SLOW, **values)
        return supervision.approach(supervision.decreases[-1]).limits(at(72, 0)).emergency

    downhill = 5000 - 150 / (1 - 9.81 * 20 / 1020) - 40
    assert ebi(restriction_gradient=-20) == pytest.approx(4810)
    assert ebi(restriction_gradient=-20, restriction_starts=(5000,)) == pytest.approx(downhill)


def test_a_gradient_holds_until_the_rear_has_left_it():
    gradients = Profile((Step(0, -20), Step(1000, 10)), 2000)
    model = BrakingModel(TRAIN, "3.0", gradients=gradients)
    slopes = [model.braking(50, front, True)[1] for front in (1199, 1201, 2001)]
    assert slopes == pytest.approx([-9.81 * 20 / 1020, 9.81 * 10 / 1150, 0])


def test_a_shortened_authority_is_accepted_up_to_its_indication_limit():
    shorter = given(end=END)
    motions = (at(72, 4479), at(72, 4481), at(72, 4441, 100), at(0, 4999))
    assert list(map(shorter.accepts_as_shortened, motions)) == [True, False, False, True]


def test_the_perturbation_location():
    assert perturbation(given(line=72, end=END), 0) == pytest.approx((4480, 4540))
    assert perturbation(given((4400, 72), end=END, line=36), 0) == pytest.approx((4480, 4540))
    assert perturbation(given((4600, 72), end=END, line=36), 0) == (4600, 4600)  # 3.13.11.6
    assert perturbation(given(line=72, end=End(*SLOW)), 0) == pytest.approx((inf, 4490))
    assert perturbation(given(line=72, end=End(5000, 80)), 0) == (inf, 5000)  # 3.13.11.7.1.1
    assert perturbation(given(line=72, end=End(100)), 0) == (0, 0)  # 3.13.11.9
    assert perturbation(given(), 0) == (inf, inf)
    assert request_lead(68, 10) == pytest.approx(200)


def test_the_next_limit_at_this_speed():
    supervision = given(SLOW, end=End(9000))
    assert next_limits(at(72, 100), supervision) == pytest.approx((5000, inf, 4490))
    assert next_limits(at(72, 4680), supervision).max_front == pytest.approx(4710)
    assert next_limits(at(17, 100), given(end=END)).front < 4972.5
    assert next_limits(at(17, 4970), given(end=END)).front == pytest.approx(4972.5)


def test_the_status_has_the_numbers_of_the_recorder():
    assert all(M_SDMSUPSTAT.meaning.text(each) == each.name.lower() for each in Status)
    assert all(M_SDMTYPE.meaning.text(each).startswith(each.name.lower()) for each in Kind)


def test_issue_4_ignores_a_release_speed_that_is_not_below_the_ceiling():
    """3.13.10.4.13. At 40 km/h, P lies at 4860 m and W at 4883 m."""
    for version, expected in (("2.1", "TSM indication"), ("3.0", "TSM overspeed")):
        supervision = given(line=40, end=End(5000, 0, 5100, 40), version=version)
        assert said(run(supervision, (40, 4870))) == expected


def test_which_target_replaces_the_one_on_display():
    """3.13.10.4.5: in issue 3.6.0 one that is new, and in 4.0.0 one that is not faster."""
    eoa = Target(TargetKind.EOA, 5000)
    near, far = (Target(TargetKind.MRSP, place, 80) for place in (4300, 4900))

    def after(shown, step, front):
        state = Monitoring(Kind.TARGET, shown=shown)
        supervisions = (given(step[1:], end=END, version=v) for v in ("2.1", "3.0"))
        return [run(each, (100, front), state=state).target for each in supervisions]

    assert after((eoa,), near, 4210) == [near, eoa]
    assert after((far,), far, 4600) == [eoa, eoa]
    assert after((eoa, far), far, 4600) == [far, eoa]


def test_release_speed_monitoring_lasts_when_the_train_rolls_back():
    assert said(run(given(end=END), (5, 4980), (5, 4960))) == "RSM indication"


def test_below_the_release_speed_a_target_beyond_the_trip_location_does_not_count():
    supervision, motion = given((5050, 5), end=END), at(17, 4970)
    assert supervision.approach(supervision.decreases[-1]).limits(motion).indication < 4970
    assert said(run(supervision, (17, 4970))) == "CSM normal"


def test_issue_4_limits_the_release_speed_from_a_confidence_interval_further_back():
    """3.13.9.4.9. Monitoring at 40 km/h would start at 4905 m."""
    for version, expected in (("2.1", 40), ("3.0", 18)):
        supervision = given((4000, 18), (4890, 100), end=End(5000, 0, 5100, 40), version=version)
        assert release_of(supervision, at(0, 4800, 10)).speed == expected


def test_a_limit_of_authority_skips_the_steps_below_its_speed():
    """3.13.11.7.1."""
    assert perturbation(given((4600, 72), line=30, end=End(*SLOW)), 0) == (inf, 4600)
    assert perturbation(given((4600, 72), line=20, end=End(*SLOW)), 0) == (inf, 5000)
