"""The train's data and brakes as JRU messages 2 and 47 (SUBSET-027 4.2.4.2, 4.2.4.47)."""

from functools import reduce
from operator import or_
from typing import Any

from etcs_codec.session.scenario.brakes import percentage
from etcs_codec.session.train import Train
from etcs_codec.supervision.braking.train import BrakedTrain, Brakes, BuildUp, SpecialBrake
from etcs_codec.supervision.categories import read_categories
from etcs_codec.supervision.step_function import StepFunction, value_at

_MOST_SECTIONS, _MOST_COMBINATIONS, _CONFIDENCE_LEVELS = 7, 16, 10
_UNKNOWN_MASS = 16
_EMERGENCY_ONLY, _BOTH_BRAKES = 1, 3  # what a special brake's status affects


def train_data(train: Train, issue: str) -> dict[str, Any]:
    packet, braked = vars(train.packets()[0]), train.braked
    cant, others, load = read_categories(train.packets()[0])
    mass = braked.rotating_mass
    values = {name: packet[name] for name in ("V_MAXTRAIN", "L_TRAIN", "M_AIRTIGHT", "NID_NTC")}
    values |= {
        "NC_CDTRAIN": max(cant, 0),
        "NC_TRAIN": others,
        "M_AXLELOADCAT": load,
        "T_TRACTION_CUT_OFF": _raw(braked.traction_cut_off, 0.01, 4095),
        "M_BRAKE_POSITION": int(braked.position),
        "M_NOM_ROT_MASS": _UNKNOWN_MASS if mass is None else _raw(mass, 1, 15),
        "Q_BRAKE_CAPT_TYPE": int(not braked.is_lambda),
    }
    if "N_AXLE" in packet:  # version 1.x has other values for these, or none
        values |= {name: packet[name] for name in ("M_LOADINGGAUGE", "N_AXLE")}
        values["traction_systems"] = [dict(vars(each)) for each in packet["traction"]]
    if braked.is_lambda:
        time = braked.brakes.service_time
        only = _times("SERVICE", time, issue) | {"T_BRAKE_SERVICE_ABOVE_0": _delay(time.to_slow)}
        share = round(percentage(train.brakes["percentage"]))
        return values | {"M_BRAKE_PERCENTAGE": share, "lambda_configurations": [only]}
    fitted = _fitted(braked)
    combinations = [(SpecialBrake.NONE, braked.brakes), *braked.without][:_MOST_COMBINATIONS]
    values["gamma_configurations"] = [
        {"M_BRAKE_GAMMA_CONF": (fitted & ~absent).value, **_gamma(brakes, issue)}
        for absent, brakes in combinations
    ]
    return values


def interfaces(braked: BrakedTrain) -> dict[str, Any]:
    fitted = _fitted(braked)
    return {
        "Q_SERVICEBRAKEINTERFACE": int(braked.commands_service_brake),
        "M_REGENERATIVEBRAKE": _BOTH_BRAKES * (SpecialBrake.REGENERATIVE in fitted),
        "M_EDDYCURRENTBRAKE": _BOTH_BRAKES * (SpecialBrake.EDDY_CURRENT in fitted),
        "M_MAGNETICSHOEBRAKE": _EMERGENCY_ONLY * (SpecialBrake.MAGNETIC_SHOE in fitted),
        "Q_SPECADDBRAKEINDADH": int(braked.has_adhesion_free_brake),
        "Q_TRACTIONCUTOFFINTERFACE": int(braked.commands_cut_off),
    }


def _fitted(braked: BrakedTrain) -> SpecialBrake:
    return reduce(or_, (absent for absent, _ in braked.without), SpecialBrake.NONE)


def _gamma(brakes: Brakes, issue: str) -> dict[str, Any]:
    dry = [brakes.dry[min(level, len(brakes.dry) - 1)] for level in range(_CONFIDENCE_LEVELS)]
    factors = {f"M_KDRY_RST_{level}": each for level, each in enumerate(dry)}
    return {
        **_times("EMERGENCY", brakes.emergency_time, issue),
        "emergency_sections": _sections(
            "EMERGENCY", brakes.emergency, factors | {"M_KWET_RST": brakes.wet}
        ),
        **_times("SERVICE", brakes.service_time, issue),
        "service_sections": _sections("SERVICE", brakes.service, {}),
    }


def _sections(
    brake: str, deceleration: StepFunction, factors: dict[str, StepFunction]
) -> list[dict[str, int]]:
    """The record has room for seven. The last then runs on."""
    speeds = sorted({speed for steps in (deceleration, *factors.values()) for speed, _ in steps})
    return [
        {
            f"V_BRAKE_{brake}_COMP": round(speed),
            f"A_BRAKE_{brake}_COMP": _raw(value_at(deceleration, speed + 0.01), 0.01, 255),
            **{name: _raw(value_at(it, speed + 0.01), 0.05, 31) for name, it in factors.items()},
        }
        for speed in speeds[:_MOST_SECTIONS]
    ]


def _times(brake: str, time: BuildUp, issue: str) -> dict[str, int]:
    reaction = {f"T_BRAKE_{brake}_REACT": _delay(time.reaction)} if issue == "4.0.0" else {}
    return reaction | {f"T_BRAKE_{brake}": _delay(time.to_stop)}


def _delay(seconds: float) -> int:
    return _raw(seconds, 0.05, 4095)


def _raw(value: float, step: float, most: int) -> int:
    return min(round(value / step), most)
