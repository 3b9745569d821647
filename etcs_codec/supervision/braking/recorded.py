"""A train's brakes from the train data that it recorded (SUBSET-027 4.2.4.2)."""

from dataclasses import replace
from typing import Any

from etcs_codec.errors import EtcsError
from etcs_codec.supervision.braking.conversion import converted_brakes
from etcs_codec.supervision.braking.train import (
    BrakedTrain,
    BrakePosition,
    Brakes,
    BuildUp,
    SpecialBrake,
)
from etcs_codec.supervision.step_function import StepFunction

_CONFIDENCE_LEVELS = 10
_UNKNOWN_MASS = 16
# The bits of M_BRAKE_LAMBDA_CONF and M_BRAKE_GAMMA_CONF that are those of a SpecialBrake.
_LAMBDA_BITS, _GAMMA_BITS = 0b011, 0b111


def recorded_train(record: Any, interfaces: Any = None) -> BrakedTrain:
    """JRU message 2. `interfaces` is message 47, which says what the on-board can command.

    The record does not tell which special brakes are switched on, so all are taken to be.
    """
    if not hasattr(record, "Q_BRAKE_CAPT_TYPE"):
        raise EtcsError("this record holds no brake model")
    if record.M_BRAKE_POSITION not in list(BrakePosition):
        raise EtcsError("the recorded brake position is a spare value")
    position, is_lambda = BrakePosition(record.M_BRAKE_POSITION), not record.Q_BRAKE_CAPT_TYPE
    length, max_speed = record.L_TRAIN, 5 * record.V_MAXTRAIN
    if is_lambda:
        converted = converted_brakes(record.M_BRAKE_PERCENTAGE, position, length, max_speed)
        combinations = [
            (each.M_BRAKE_LAMBDA_CONF, replace(converted, service_time=_time(each, "SERVICE")))
            for each in record.lambda_configurations
        ]
    else:
        combinations = [(c.M_BRAKE_GAMMA_CONF, _gamma(c)) for c in record.gamma_configurations]
    (fitted, brakes), *others = sorted(combinations, key=lambda each: -each[0].bit_count())
    fitted &= _LAMBDA_BITS if is_lambda else _GAMMA_BITS
    interfaces = interfaces or record
    return BrakedTrain(
        brakes,
        length,
        max_speed,
        position,
        is_lambda,
        without=tuple((SpecialBrake(fitted & ~active), left) for active, left in others),
        rotating_mass=record.M_NOM_ROT_MASS if record.M_NOM_ROT_MASS < _UNKNOWN_MASS else None,
        traction_cut_off=record.T_TRACTION_CUT_OFF / 100,
        commands_cut_off=bool(getattr(interfaces, "Q_TRACTIONCUTOFFINTERFACE", False)),
        commands_service_brake=bool(getattr(interfaces, "Q_SERVICEBRAKEINTERFACE", True)),
        has_adhesion_free_brake=bool(getattr(interfaces, "Q_SPECADDBRAKEINDADH", False)),
    )


def _gamma(configuration: Any) -> Brakes:
    def by_speed(brake: str, name: str, divisor: int) -> StepFunction:
        sections = [vars(each) for each in getattr(configuration, f"{brake.lower()}_sections")]
        if not sections:
            raise EtcsError(f"the recorded {brake.lower()} brake has no deceleration")
        steps = {each[f"V_BRAKE_{brake}_COMP"]: each[name] / divisor for each in sections}
        return tuple(sorted(steps.items()))

    return Brakes(
        by_speed("EMERGENCY", "A_BRAKE_EMERGENCY_COMP", 100),
        by_speed("SERVICE", "A_BRAKE_SERVICE_COMP", 100),
        _time(configuration, "EMERGENCY"),
        _time(configuration, "SERVICE"),
        tuple(by_speed("EMERGENCY", f"M_KDRY_RST_{n}", 20) for n in range(_CONFIDENCE_LEVELS)),
        by_speed("EMERGENCY", "M_KWET_RST", 20),
    )


def _time(configuration: Any, brake: str) -> BuildUp:
    values, name = vars(configuration), f"T_BRAKE_{brake}"
    full = values[name]
    reaction, to_slow = values.get(f"{name}_REACT", full), values.get(f"{name}_ABOVE_0", full)
    return BuildUp(reaction / 20, full / 20, to_slow / 20)
