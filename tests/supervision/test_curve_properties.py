"""What holds for any train on any track. ETCS_CURVE_SEEDS asks for more cases."""

import os
import random
from dataclasses import replace
from math import inf, sqrt

import pytest

from etcs_codec.supervision.braking.conversion import converted_brakes
from etcs_codec.supervision.braking.in_force import End, ReleaseBy, Supervision
from etcs_codec.supervision.braking.lookahead import next_limits
from etcs_codec.supervision.braking.model import BrakingModel
from etcs_codec.supervision.braking.monitoring import Monitoring, monitor
from etcs_codec.supervision.braking.targets import Approach, Motion, Target, TargetKind
from etcs_codec.supervision.braking.train import (
    BrakedTrain,
    BrakePosition,
    Brakes,
    BuildUp,
    constant_brakes,
)
from etcs_codec.supervision.national_values import BrakingValues, NationalValues
from etcs_codec.supervision.profiles import Profile, Step
from etcs_codec.supervision.step_function import constant
from etcs_codec.supervision.terms import KM_H

SEEDS = range(int(os.environ.get("ETCS_CURVE_SEEDS", 150)))
TINY = 1e-6


def any_steps(chance, least, most):
    speeds = [0, *sorted(chance.sample(range(10, 200, 10), chance.randrange(4)))]
    return tuple((speed, chance.uniform(least, most)) for speed in speeds)


def any_time(chance):
    seconds = chance.uniform(0, 15)
    return BuildUp.of(seconds, chance.uniform(0, seconds))


def any_model(chance, steepest=25, version=None):
    position, length = chance.choice(list(BrakePosition)), chance.uniform(20, 900)
    if is_lambda := chance.random() < 0.4:
        brakes = converted_brakes(chance.uniform(70, 250), position, length, 200)
    else:
        decelerations = any_steps(chance, 0.6, 1.5), any_steps(chance, 0.4, 1.2)
        brakes = Brakes(*decelerations, any_time(chance), any_time(chance))
        brakes = replace(brakes, dry=(any_steps(chance, 0.75, 1),), wet=any_steps(chance, 0.8, 1))
    train = BrakedTrain(
        replace(brakes, normal_service=any_steps(chance, 0.4, 0.7)),
        *(length, 200, position, is_lambda),
        traction_cut_off=chance.uniform(0, 6),
        commands_cut_off=chance.random() < 0.5,
        commands_service_brake=chance.random() < 0.7,
    )
    values = BrakingValues(chance.random() < 0.3, ignores_speed_inaccuracy=chance.random() < 0.3)
    places = [0, *sorted(chance.sample(range(100, 12000, 50), chance.randrange(12)))]
    return BrakingModel(
        train,
        version or chance.choice(["2.1", "3.0"]),
        NationalValues(braking=values),
        Profile(tuple(Step(at, chance.randint(-steepest, steepest)) for at in places), inf),
        ((start := chance.uniform(7000, 11000), start + 500),) * chance.randrange(2),
    )


def any_target(chance):
    kind = chance.choice(list(TargetKind))
    slow = kind in (TargetKind.MRSP, TargetKind.LOA)
    return Target(kind, 10000, chance.randrange(5, 160, 5) * slow)


def any_motion(chance, slowest=0):
    speed, front = slowest + chance.uniform(0, 1) ** 3 * (200 - slowest), chance.uniform(0, 10000)
    acceleration = chance.choice([0, chance.uniform(-1, 1)])
    return Motion(speed, front, front, front, acceleration, chance.uniform(0, 5))


def any_supervision(chance):
    places = [0, *sorted(chance.sample(range(100, 11000, 50), chance.randrange(12)))]
    release = chance.choice([None, 20, *ReleaseBy])
    end = End(10000, chance.choice([0, 0, 60]), 10000 + chance.randrange(300), release)
    mrsp = tuple((at, chance.randrange(10, 210, 10)) for at in places)
    return Supervision(any_model(chance), mrsp, end)


def cases(make):
    return ((seed, make(random.Random(seed))) for seed in SEEDS)


def test_the_limits_lie_in_order():
    """There is no exception for one target. An end of authority has no EBI (3.13.9.3.1.3)."""
    for seed, (model, target, motion) in cases(
        lambda chance: (any_model(chance, steepest=60), any_target(chance), any_motion(chance))
    ):
        places = list(Approach(model, target).limits(motion)[:5])
        assert places == sorted(places), seed


def weakened(model, chance):
    def lower(function):
        return tuple((speed, value * chance.uniform(0.7, 1)) for speed, value in function)

    brakes = model.train.brakes
    names = ("emergency", "service", "normal_service", "wet")
    brakes = replace(brakes, **{name: lower(getattr(brakes, name)) for name in names})
    return replace(model, train=replace(model.train, brakes=brakes))


def slowed(model, chance, name):
    time = BuildUp(
        *(chance.uniform(1.2, 1.21) * each for each in getattr(model.train.brakes, name))
    )
    brakes = replace(model.train.brakes, **{name: time})
    return replace(model, train=replace(model.train, brakes=brakes))


def test_worse_brakes_never_move_a_limit_later():
    """With the full build-up times. The exceptions are the tests below."""
    for seed in SEEDS:
        chance = random.Random(seed)
        model, target = any_model(chance, steepest=60), any_target(chance)
        motion = any_motion(chance, slowest=target.speed + 15)._replace(acceleration=0)
        usual = Approach(model, target).limits(motion, reduced=False)
        for worse in (
            weakened(model, chance),
            slowed(model, chance, "emergency_time"),
            replace(model, slippery=((-inf, inf),)),
        ):
            limits = Approach(worse, target).limits(motion, reduced=False)
            first = 2 if model.uses_guidance and target.speed else 0
            assert all(limits[n] <= usual[n] + TINY for n in range(first, 5)), seed


def test_nor_with_reduced_times_where_the_deceleration_is_the_same_everywhere():
    for seed in SEEDS:
        chance = random.Random(seed)
        times = any_time(chance), any_time(chance)
        brakes = Brakes(constant(chance.uniform(0.5, 1.5)), constant(1), *times)
        train = BrakedTrain(replace(brakes, normal_service=constant(1)), 200, 200)
        model, target = BrakingModel(train, "3.0"), any_target(chance)
        motion = any_motion(chance, slowest=target.speed + 15 * bool(target.speed))
        usual = Approach(model, target).limits(motion)
        for worse in (
            weakened(model, chance),
            slowed(model, chance, "emergency_time"),
            slowed(model, chance, "service_time"),
        ):
            limits = Approach(worse, target).limits(motion)
            assert all(limits[n] <= usual[n] + TINY for n in range(5)), seed


def test_the_reduced_times_lie_between_the_reaction_time_and_the_full_time():
    reduced = 0
    for seed, (model, target, motion) in cases(
        lambda chance: (any_model(chance, 60, "3.0"), any_target(chance), any_motion(chance))
    ):
        approach, (emergency, service) = Approach(model, target), model.build_up(motion.front)
        limits, full = approach.limits(motion), approach.limits(motion, reduced=False)
        assert min(emergency) <= limits.emergency_time <= full.emergency_time, seed
        assert min(service) <= limits.service_time <= full.service_time, seed
        reduced += limits.is_reduced
    assert reduced > len(SEEDS) / 4


def ebi(brakes, target, speed, acceleration=0, version="2.1", **values):
    model = BrakingModel(BrakedTrain(brakes, 200, 200, **values), version)
    return Approach(model, target).limits(Motion(speed, 0, 0, 0, acceleration)).emergency


def test_exception_a_weaker_brake_reaches_the_target_speed_further_beyond_the_target():
    """3.13.8.3.1: the EBD has V_target + dV_ebi at the target. No brake is due below that speed."""
    target = Target(TargetKind.MRSP, 1000, 60)
    assert ebi(constant_brakes(0.5), target, 62) > ebi(constant_brakes(1), target, 62)


def test_exception_that_also_moves_the_foot_of_a_guidance_curve():
    """3.13.9.3.5.10 takes it from the EBD below V_target + dV_ebi. P and I move with it."""

    def permitted(deceleration):
        brakes = replace(constant_brakes(deceleration), normal_service=constant(0.3))
        national = NationalValues(braking=BrakingValues(guidance=True))
        model = BrakingModel(BrakedTrain(brakes, 200, 200), "2.1", national)
        return Approach(model, Target(TargetKind.MRSP, 5000, 60)).limits(Motion(120, 0, 0, 0))[1]

    assert permitted(0.8) > permitted(1)


def test_exception_a_stronger_brake_further_back_lengthens_the_reduced_time():
    """A.3.12.2.3 takes the highest deceleration from the train on, which is on the safe side."""
    brakes = replace(constant_brakes(1.4), emergency_time=BuildUp.of(12, 1))

    def limit(slippery_from):
        model = BrakingModel(BrakedTrain(brakes, 200, 200), "3.0", slippery=((slippery_from, inf),))
        return Approach(model, Target(TargetKind.SVL, 5000)).limits(Motion(20, 0, 0, 0)).emergency

    assert limit(-inf) > limit(1000)


def test_exception_a_slower_service_brake_gives_more_time_to_cut_off_traction():
    """3.13.9.3.2.3 takes T_bs2 from T_traction."""
    quick = constant_brakes(1, 2)
    slow = replace(quick, service_time=BuildUp.of(4))
    case = {"acceleration": 1, "traction_cut_off": 6, "commands_cut_off": True}
    target = Target(TargetKind.SVL, 1000)
    assert ebi(slow, target, 60, **case) > ebi(quick, target, 60, **case)


def test_a_curve_is_the_path_of_a_braking_train():
    """Small steps of distance, which owe nothing to the arcs, end at the target."""
    for seed in SEEDS[::5]:
        chance = random.Random(seed)
        model, speed = any_model(chance, steepest=15), chance.uniform(5, 120)
        curve = Approach(model, Target(TargetKind.SVL, 10000)).curve
        place, square = curve.place_at(speed * KM_H), (speed * KM_H) ** 2
        assert curve.speed_at(place) == pytest.approx(speed * KM_H)
        while square > 0:
            square -= 2 * 0.25 * sum(model.braking(sqrt(square) / KM_H, place + 0.125, True))
            place += 0.25
        assert place == pytest.approx(10000, abs=1), seed


def test_a_slope_that_outweighs_the_brake_must_be_entered_slower():
    gradients = Profile((Step(0, 0), Step(600, -102), Step(700, 0)), inf)
    train = BrakedTrain(constant_brakes(0.5), 100, 200)
    curve = Approach(BrakingModel(train, "3.0", gradients=gradients), Target(TargetKind.SVL, 1000))
    # 200 m²/s² are left at 800 m, and the slope adds 2 · 0.481 · 200 of them.
    assert curve.curve.speed_at(600) == pytest.approx(sqrt(7.6))
    assert curve.curve.place_at(10) == pytest.approx(600 - 92.4)


def test_a_train_without_a_brake_may_not_move():
    train = BrakedTrain(replace(constant_brakes(1), wet=constant(0)), 100, 200)
    supervision = Supervision(BrakingModel(train, "3.0"), end=End(10000))
    assert monitor(Monitoring(), Motion(5, 0, 0, 0), supervision).commands.emergency_brake


def test_a_train_that_is_braked_at_the_ebi_stops_before_the_supervised_location():
    """On level and dry track, with the stages of the brake's build-up."""
    for seed in SEEDS:
        chance = random.Random(seed)
        model = replace(any_model(chance, steepest=0), slippery=())
        motion = any_motion(chance)._replace(acceleration=0, under_reading=0)
        place = Approach(model, Target(TargetKind.SVL, 10000)).limits(motion).emergency
        speed, seconds, stages = motion.speed * KM_H, 0, model.build_up(0)[0].stages()
        while speed > 0:
            seconds += 0.05
            share = max((share for start, share in stages if seconds > start), default=0)
            speed -= 0.05 * share * model.braking(speed / KM_H, place, True)[0]
            place += 0.05 * max(speed, 0)
        assert place <= 10000, seed


def test_the_ebi_before_the_end_of_a_slippery_area_is_that_of_a_brake_in_one_step():
    """From 30 m/s: 6 s of build-up, 100 m at 0.7 m/s², and then 380 m at 1 m/s²."""
    train = BrakedTrain(constant_brakes(1, 6), 200, 160)
    model = BrakingModel(train, "2.1", slippery=((0, 10000 - 380 - 200),))
    limits = Approach(model, Target(TargetKind.SVL, 10000)).limits(Motion(108, 0, 0, 0))
    assert limits.emergency == pytest.approx(10000 - 380 - 100 - 180)


def test_leaving_out_far_targets_changes_nothing(monkeypatch):
    def journey(chance):
        supervision, state, states = any_supervision(chance), Monitoring(), []
        for front in range(0, 10100, 250):
            motion = any_motion(chance)._replace(min_front=front - 9, front=front, max_front=front)
            states.append(
                state := monitor(state if front % 1000 else Monitoring(), motion, supervision)
            )
        return states

    quick = [journey(random.Random(seed)) for seed in SEEDS[::3]]
    monkeypatch.setattr(Supervision, "reach", lambda *_: inf)
    assert quick == [journey(random.Random(seed)) for seed in SEEDS[::3]]


def test_nothing_changes_before_the_next_limit():
    changes = 0
    for seed in SEEDS[::3]:
        chance = random.Random(seed)
        supervision, speed = any_supervision(chance), chance.uniform(1, 160)
        front, state = 0, Monitoring()
        while front < 10000:
            here = Motion(speed, front - 20, front, front + 20, reference=0)
            before, state = state, monitor(state, here, supervision)
            changes += before[:3] != state[:3]
            places = next_limits(here, supervision)
            run = min(10000, *(place - now for place, now in zip(places, here[1:4], strict=True)))
            front += max(run - TINY, 0)
            there = Motion(speed, front - 20, front, front + 20, reference=0)
            assert monitor(state, there, supervision)[:3] == state[:3], (seed, front)
            front += 2 * TINY
    assert changes > len(SEEDS)
