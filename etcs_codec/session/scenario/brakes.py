"""A train's brakes as users write them, in a scenario and for `etcs curves`."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial, reduce
from operator import or_

from etcs_codec.errors import EtcsError
from etcs_codec.session.notation import ACCELERATION, KM_PER_HOUR, SECONDS
from etcs_codec.session.scenario.sections import (
    Parser,
    Section,
    amount,
    one_of,
    section,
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
_speed = amount(KM_PER_HOUR, 0, 600)


def braked_train(length: float, max_speed: float, antenna: float = 0) -> Parser[BrakedTrain]:
    """The reader of the mapping `brakes`, for a train of this length and maximum speed."""

    def read(given: Section) -> BrakedTrain:
        position = given.take("position", one_of(_POSITIONS), BrakePosition.PASSENGER_P)
        percentage = given.take("percentage", amount(_PERCENT, 30, 250), None)
        if percentage is None:
            brakes, without = _gamma(given), given.each("without", section(_without))
        else:
            brakes, without = converted_brakes(percentage, position, length, max_speed), []
            brakes = replace(
                brakes,
                service_time=given.take("service", section(_build_up), brakes.service_time),
                normal_service=given.take("normal_service", _deceleration, None),
            )
        kn = _by_speed(amount(ACCELERATION, 0, 10))
        return BrakedTrain(
            brakes,
            length,
            max_speed,
            position,
            is_lambda=percentage is not None,
            without=tuple(without),
            rotating_mass=given.take("rotating_mass", amount(_PERCENT, 0, 50), None),
            antenna=antenna,
            traction_cut_off=given.take("traction_cut_off", _seconds, 0.0),
            commands_cut_off=given.take("commands_cut_off", truth, False),
            commands_service_brake=given.take("commands_service_brake", truth, True),
            has_adhesion_free_brake=given.take("adhesion_free_brake", truth, False),
            kn_plus=given.take("kn_plus", kn, constant(0)),
            kn_minus=given.take("kn_minus", kn, constant(0)),
        )

    return section(read)


def _gamma(given: Section) -> Brakes:
    if "emergency" not in given:
        raise EtcsError("expected a brake percentage, or else the brakes emergency and service")
    deceleration, time = given.take("service", section(_brake))
    (emergency, emergency_time), dry, wet = given.take("emergency", section(_emergency_brake))
    normal = given.take("normal_service", _deceleration, None)
    return Brakes(emergency, deceleration, emergency_time, time, (dry,), wet, normal)


def _without(given: Section) -> tuple[SpecialBrake, Brakes]:
    absent = given.each("brakes", special_brake)
    if not absent:
        raise EtcsError("expected the special brakes that this combination lacks, under brakes")
    return reduce(or_, absent), _gamma(given)


def _brake(given: Section) -> tuple[StepFunction, BuildUp]:
    return given.take("deceleration", _deceleration), _build_up(given)


def _emergency_brake(
    given: Section,
) -> tuple[tuple[StepFunction, BuildUp], StepFunction, StepFunction]:
    factor = partial(given.take, parse=_by_speed(_factor), default=constant(1))
    return _brake(given), factor("kdry"), factor("kwet")


def _build_up(given: Section) -> BuildUp:
    seconds = given.take("build_up", _seconds)
    return BuildUp.of(seconds, given.take("reaction", amount(SECONDS, 0, seconds), None))


def _factor(value: object) -> float:
    written = text(value)
    if not re.fullmatch(r"[01](\.[0-9]{1,6})?", written) or not 0 < float(written) <= 1.55:
        raise EtcsError(f"expected a factor above 0 and up to 1.55, found {shown(value)}")
    return float(written)


def _by_speed(parse: Parser[float]) -> Parser[StepFunction]:
    """One value for all speeds, or a mapping from speeds to the value that holds above each."""

    def read(value: object) -> StepFunction:
        if not isinstance(value, Mapping):
            return constant(parse(value))
        if len(value) > _MOST_STEPS:
            raise EtcsError(f"expected up to {_MOST_STEPS} speeds, found {len(value)}")
        steps: dict[float, float] = {}
        for speed, each in value.items():
            with under(str(speed)[:64]):
                steps[_speed(speed)] = parse(each)
        if 0 not in steps or len(steps) < len(value):
            raise EtcsError("expected a value for 0 km/h, and each speed once")
        return tuple(sorted(steps.items()))

    return read


_deceleration = _by_speed(amount(ACCELERATION, 0.01, 2.55))
