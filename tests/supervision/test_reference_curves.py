"""The model against the Agency's braking curves tool.

ETCS_CURVE_CASES names a file of cases, one JSON object a line. Without it the cases of
tests/vectors/curves.jsonl are checked; curves.md beside it has their origin and their format.
"""

import json
import os
from dataclasses import replace
from math import inf
from pathlib import Path

import pytest

from etcs_codec.supervision.braking.conversion import converted_brakes
from etcs_codec.supervision.braking.fixed_values import T_DRIVER, margins
from etcs_codec.supervision.braking.in_force import End, ReleaseBy, Supervision
from etcs_codec.supervision.braking.model import BrakingModel
from etcs_codec.supervision.braking.perturbation import perturbation
from etcs_codec.supervision.braking.release import release_of
from etcs_codec.supervision.braking.targets import Motion
from etcs_codec.supervision.braking.train import (
    BrakedTrain,
    BrakePosition,
    Brakes,
    BuildUp,
    SpecialBrake,
)
from etcs_codec.supervision.national_values import BrakingValues, NationalValues
from etcs_codec.supervision.profiles import Profile, Step
from etcs_codec.supervision.terms import KM_H

OWN_CASES = Path(__file__).parents[1] / "vectors" / "curves.jsonl"
LINES = Path(os.environ.get("ETCS_CURVE_CASES") or OWN_CASES).read_text("utf-8").splitlines()
CASES = [json.loads(line) for line in LINES if line.strip()]
VERSIONS = {"3.3.0": "2.1", "3.6.0": "2.1", "4.0.0": "3.0"}


def steps(rows, column=1):
    return tuple((row[0], row[column]) for row in rows)


def position_of(given):
    return BrakePosition[given["brake_position"].upper()]


def normal_service(given, train, service):
    if given.get("a_normal"):
        return steps(given["a_normal"])
    if train.get("normal_service_sets"):
        models = tuple(map(steps, train["normal_service_sets"]))
        pivots = train["a_sb01"], train["a_sb12"]  # they choose one of three (3.13.2.2.3.1.10)
        return models[sum(service[0][1] > pivot for pivot in pivots)]
    return steps(train["a_normal"]) if train.get("a_normal") else None


def gamma_brakes(given, train):
    service = steps(given["a_service"])
    return Brakes(
        steps(given["a_emergency"]),
        service,
        BuildUp.of(given["t_emergency"], given.get("t_emergency_react")),
        BuildUp.of(given["t_service"], given.get("t_service_react")),
        (steps(given["kdry"]),),
        steps(given["kwet"]),
        normal_service(given, train, service),
    )


def lambda_brakes(given):
    brakes = converted_brakes(
        given["brake_percentage"], position_of(given), given["length_m"], given["v_max_kmh"]
    )
    time = brakes.service_time
    if given.get("t_service") is not None:
        time = BuildUp.of(given["t_service"], time.reaction)
    if given.get("t_service_react") is not None:
        time = time._replace(reaction=given["t_service_react"])
    normal = normal_service(given, given, brakes.service)
    return replace(brakes, service_time=time, normal_service=normal)


def train_of(given):
    is_lambda, inhibited = given["type"] == "lambda", given.get("brakes_inhibited")
    return BrakedTrain(
        lambda_brakes(given) if is_lambda else gamma_brakes(given["brakes"], given),
        given["length_m"],
        given["v_max_kmh"],
        position_of(given),
        is_lambda,
        ((SpecialBrake.REGENERATIVE, gamma_brakes(inhibited, given)),) if inhibited else (),
        given["rotating_mass_pct"],
        given["antenna_to_front_m"],
        given["t_traction_cut_off"],
        given["traction_cut_off_interface"],
        given["service_brake_interface"],
        given["additional_brake"],
        **{name: steps(given[name]) for name in ("kn_plus", "kn_minus") if given.get(name)},
    )


def national_of(given):
    values = {
        "guidance": given["Q_NVGUIPERM"],
        "ignores_speed_inaccuracy": given["Q_NVINHSMICPERM"],
        "reduced_adhesion": tuple(inf if a is None else a for a in given["A_NVMAXREDADH"]),
        "available_adhesion": given.get("M_NVAVADH"),
        "confidence": given.get("M_NVEBCL"),
        "kv_freight": steps(given.get("kv_freight", ())),
        "kv_passenger_a": steps(given.get("kv_passenger", ())),
        "kv_passenger_b": steps(given.get("kv_passenger", ()), 2),
        "kv_pivots": (given.get("A_NVP12", 0), given.get("A_NVP23", 0)),
        "kr": steps(given.get("kr", ())),
        "kt": given.get("M_NVKTINT"),
    }
    braking = BrakingValues(**{k: v for k, v in values.items() if v not in (None, ())})
    return NationalValues(service_brake_to_target=given["Q_NVSBTSMPERM"], braking=braking)


def supervision_of(case, baseline):
    track, target = case["track"], case["target"]
    slippery, inhibited = track["reduced_adhesion_m"], track["brake_inhibition_from_m"]
    model = BrakingModel(
        train_of(case["train"]),
        VERSIONS[baseline],
        national_of(case["national"]),
        Profile(tuple(Step(*step) for step in track["gradients"]), inf),
        (tuple(slippery),) if slippery else (),
        () if inhibited is None else ((inhibited, SpecialBrake.REGENERATIVE),),
    )
    release = target.get("release_speed")
    end = End(
        target["location_m"],
        target["speed_kmh"],
        target.get("svl_m"),
        ReleaseBy.ON_BOARD if release == "onboard" else release,
        target.get("level") == 1,
    )
    return Supervision(model, ((0, track["line_speed_kmh"]),), end)


def limits_of(supervision, row):
    front, speed = row.get("front_m", 0), row["v_kmh"]
    motion = Motion(speed, front, front, front, row["a_est"], row["v_ura_kmh"])
    *eoa, last = supervision.authority
    limits = [each.limits(motion) for each in supervision.authority]
    found = {
        "EBD": last.curve.place_at(speed * KM_H),
        "EBI": limits[-1].emergency,
        "SBI2": limits[-1].service,
        "W": min(each.warning for each in limits),
        "P": min(each.permitted for each in limits),
        "I": min(each.indication for each in limits),
        "GUI2": last.guidance and last.guidance.place_at(speed * KM_H),
        "T_be": limits[-1].emergency_time,
        "T_bs": limits[-1].service_time,
    }
    for each in eoa:
        found["SBD"], found["SBI1"] = each.curve.place_at(speed * KM_H), limits[0].service
        found["GUI1"] = each.guidance and each.guidance.place_at(speed * KM_H)
    return found


def located(case, front):
    """The three front ends, and the last balise that the antenna has passed."""
    odometry, antenna = case["odometry"], front - case["train"]["antenna_to_front_m"]
    passed = [balise for balise in odometry["balises"] if balise[0] <= antenna]
    at, accuracy = (passed or odometry["balises"][:1])[-1]
    doubt = accuracy + odometry["abs_m"] + odometry["rel_pct"] / 100 * max(antenna - at, 0)
    return Motion(0, front - doubt, front, front + doubt, reference=at, reference_accuracy=accuracy)


def passing(case, estimated, max_safe):
    """The first estimated front at which either front end reaches its place."""
    odometry, antenna = case["odometry"], case["train"]["antenna_to_front_m"]
    share, balises = odometry["rel_pct"] / 100, odometry["balises"]
    for (at, accuracy), (following, _) in zip(balises, [*balises[1:], (inf, 0)], strict=True):
        run = (max_safe - at - antenna - accuracy - odometry["abs_m"]) / (1 + share)
        if at + run < following:
            estimated = min(estimated, at + antenna + max(run, 0))
            break
    return estimated


def approach_of(case, supervision):
    given, front = case["approach"], case["approach"]["front_m"]
    speed = case["track"]["line_speed_kmh"]
    motion = Motion(speed, front, front, front, given["a_est"], given["v_ura_kmh"])
    limits = [each.limits(motion) for each in supervision.authority]
    return {
        "P": passing(case, *[inf, *(each.permitted for each in limits)][-2:]),
        "I": passing(case, *[inf, *(each.indication for each in limits)][-2:]),
        "perturbation": passing(case, *perturbation(supervision, front)),
    }


def check(case, where, found, expected, speed=0):
    for name, value in expected.items():
        if name in ("I", "perturbation") and case["baseline"] == "3.3.0":
            value -= T_DRIVER * speed * KM_H  # issue 3.6.0 added T_driver to T_indication
        unit = "s" if name[:2].lower() == "t_" else "kmh" if name.endswith("kmh") else "m"
        assert found[name] == pytest.approx(value, abs=case["tolerance"][unit]), (where, name)


def check_curves(case):
    supervision = supervision_of(case, case["baseline"])
    newer = supervision_of(case, "4.0.0")
    for row in case["rows"]:
        speed = row["v_kmh"]
        check(case, speed, limits_of(supervision, row), row["expected"], speed)
        if speed >= case.get("same_in_4_0_0_from_kmh", inf):
            names = row["expected"].keys() & {"EBI", "SBI1", "SBI2", "W", "P"}
            same = {name: row["expected"][name] for name in names}
            check(case, (speed, "4.0.0"), limits_of(newer, row), same)
    if "approach" in case:
        found, speed = approach_of(case, supervision), case["track"]["line_speed_kmh"]
        check(case, "approach", found, case["approach"]["expected"], speed)
    if "release" in case:
        motion = located(case, case["release"].get("front_m", 0))
        release = release_of(supervision, motion)
        found = {"speed_kmh": release.speed, "rsm_start": release.start(motion)}
        check(case, "release", found, case["release"]["expected"])


def check_conversion(case):
    brakes = converted_brakes(case["brake_percentage"], position_of(case), case["length_m"], 200)
    expected, tolerance, found = dict(case["expected"]), case["tolerance"], {}
    for name in ("emergency", "service"):
        names = (f"t_{name}_react", f"t_{name}_cm0", f"t_{name}_cmt")
        found.update(zip(names, getattr(brakes, f"{name}_time"), strict=True))
        if table := expected.pop(f"a_{name}", None):
            speeds, values = zip(*getattr(brakes, name), strict=True)
            assert speeds == pytest.approx([row[0] for row in table], abs=tolerance["kmh"])
            assert values == pytest.approx([row[1] for row in table], abs=tolerance["ms2"])
    check(case, "times", found, expected)


def check_ceiling(case):
    for speed, *expected in case["expected"]:
        assert margins(speed)[::-1] == pytest.approx(expected, abs=case["tolerance"]["kmh"])


@pytest.mark.parametrize("case", CASES, ids=[case["id"] for case in CASES])
def test_case(case):
    checks = {"curves": check_curves, "conversion": check_conversion, "ceiling": check_ceiling}
    checks[case["kind"]](case)


def test_there_are_cases():
    assert CASES
