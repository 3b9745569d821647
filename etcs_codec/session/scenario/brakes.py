"""A train's brakes as users write them, in a scenario and for `etcs curves`."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import reduce
from operator import or_

from etcs_codec.errors import EtcsError
from etcs_codec.session.notation import ACCELERATION, SECONDS
from etcs_codec.session.scenario.sections import (
    REQUIRED,
    Key,
    Parser,
    Section,
    Value,
    amount,
    any_speed,
    each,
    form,
    key,
    one_of,
    text,
    truth,
    under,
)
from etcs_codec.supervision.braking.conversion import converted_brakes
from etcs_codec.supervision.braking.train import (
    BrakedTrain,
    BrakePosition,
    Brakes,
    BuildUp,
    SpecialBrake,
)
from etcs_codec.supervision.step_function import StepFunction, constant
from etcs_codec.text import shown

_MOST_STEPS = 32
_PERCENT = {"%": 1}
_POSITIONS = {
    "passenger P": BrakePosition.PASSENGER_P,
    "freight P": BrakePosition.FREIGHT_P,
    "freight G": BrakePosition.FREIGHT_G,
}
special_brake = one_of(
    {
        "regenerative": SpecialBrake.REGENERATIVE,
        "eddy current": SpecialBrake.EDDY_CURRENT,
        "magnetic shoe": SpecialBrake.MAGNETIC_SHOE,
    }
)
_seconds = amount(SECONDS, 0, 200)
percentage = amount(_PERCENT, 30, 250)


def _factor(value: object) -> float:
    written = text(value)
    if not re.fullmatch(r"[01](\.[0-9]{1,6})?", written) or not 0 < float(written) <= 1.55:
        raise EtcsError(f"expected a factor above 0 and up to 1.55, found {shown(value)}")
    return float(written)


def _by_speed(parse: Parser[float]) -> Value[StepFunction]:
    """One value for all speeds, or a mapping from speeds to the value that holds above each."""

    def read(value: object) -> StepFunction:
        if not isinstance(value, Mapping):
            return constant(parse(value))
        if len(value) > _MOST_STEPS:
            raise EtcsError(f"expected up to {_MOST_STEPS} speeds, found {len(value)}")
        steps: dict[float, float] = {}
        for speed, its in value.items():
            with under(str(speed)[:64]):
                steps[any_speed(speed)] = parse(its)
        if 0 not in steps or len(steps) < len(value):
            raise EtcsError("expected a value for 0 km/h, and each speed once")
        return tuple(sorted(steps.items()))

    return Value(read, {"type": ["string", "number", "object"]})


def _stepped(parse: Parser[float], about: str, default: StepFunction | None = None) -> Key:
    about += "; or a mapping from speeds to the value that holds above each"
    return key(_by_speed(parse), about, default)


_deceleration, _kn = amount(ACCELERATION, 0.01, 2.55), amount(ACCELERATION, 0, 10)
_BRAKE = {
    "deceleration": _stepped(_deceleration, "Such as 0.7 m/s2"),
    "build_up": key(_seconds, "The equivalent build-up time", like="3 s"),
    "reaction": key(_seconds, "The time before the force starts to rise", None, "1 s"),
}


@form(**_BRAKE)
def _service(given: Section, is_gamma: bool = True) -> tuple[StepFunction | None, BuildUp]:
    return given.read("deceleration", required=True) if is_gamma else None, _build_up(given)


@form(
    **_BRAKE | {"deceleration": _BRAKE["deceleration"]._replace(default=REQUIRED)},
    kdry=_stepped(_factor, "Kdry_rst", constant(1)),
    kwet=_stepped(_factor, "Kwet_rst", constant(1)),
)
def _emergency(given: Section) -> tuple[StepFunction, BuildUp, StepFunction, StepFunction]:
    return given["deceleration"], _build_up(given), given["kdry"], given["kwet"]


def _build_up(given: Section) -> BuildUp:
    seconds = given["build_up"]
    return BuildUp.of(seconds, given.take("reaction", amount(SECONDS, 0, seconds), None))


_GAMMA = {
    "service": key(_service, "The service brake", None),
    "emergency": key(_emergency, "The emergency brake", None),
    "normal_service": _stepped(_deceleration, "The deceleration of the guidance curve"),
}


def _gamma(given: Section) -> Brakes:
    if "emergency" not in given:
        raise EtcsError("expected a brake percentage, or else the brakes emergency and service")
    service, service_time = given.read("service", required=True)
    emergency, time, dry, wet = given["emergency"]
    return Brakes(emergency, service, time, service_time, (dry,), wet, given["normal_service"])


@form(brakes=each(special_brake, "Those that it lacks"), **_GAMMA)
def _without(given: Section) -> tuple[SpecialBrake, Brakes]:
    if not (absent := given["brakes"]):
        raise EtcsError("expected the special brakes that this combination lacks, under brakes")
    return reduce(or_, absent), _gamma(given)


_EQUIPMENT = {
    "rotating_mass": key(amount(_PERCENT, 0, 50), "The share of rotating mass", None, "5 %"),
    "traction_cut_off": key(_seconds, "The time that traction takes to end", 0.0, "1 s"),
    "commands_cut_off": key(truth, "Whether the on-board can cut off traction", False),
    "commands_service_brake": key(truth, "Whether the on-board can apply the service brake", True),
    "adhesion_free_brake": key(truth, "Whether A_NVMAXREDADH1 applies", False),
    "kn_plus": _stepped(_kn, "The correction of the guidance curve uphill", constant(0)),
    "kn_minus": _stepped(_kn, "The correction of the guidance curve downhill", constant(0)),
}


@form(
    position=key(one_of(_POSITIONS), "The brake position", BrakePosition.PASSENGER_P),
    percentage=key(percentage, "The brake percentage of a lambda train", None, "120 %"),
    **_GAMMA,
    without=each(_without, "Other combinations of brakes"),
    **_EQUIPMENT,
)
def braked_train(given: Section, length: float, max_speed: float, antenna: float) -> BrakedTrain:
    """The mapping `brakes`, for a train of this length and maximum speed."""
    position, share = given["position"], given["percentage"]
    if share is None:
        brakes, without = _gamma(given), tuple(given["without"])
    else:
        brakes, without = converted_brakes(share, position, length, max_speed), ()
        _, time = given.read("service", False) or (None, brakes.service_time)
        brakes = replace(brakes, service_time=time, normal_service=given["normal_service"])
    equipment, is_lambda = given.all(_EQUIPMENT), share is not None
    equipment.update(antenna=antenna, has_adhesion_free_brake=equipment.pop("adhesion_free_brake"))
    return BrakedTrain(brakes, length, max_speed, position, is_lambda, without, **equipment)
