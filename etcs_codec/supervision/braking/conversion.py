"""The conversion model: the brakes of a lambda train (3.13.3, A.3.7 to A.3.9)."""

from etcs_codec.errors import EtcsError
from etcs_codec.supervision.braking.train import BrakePosition, Brakes, BuildUp
from etcs_codec.supervision.step_function import StepFunction
from etcs_codec.supervision.terms import INFINITY

# A.3.7.5 and A.3.7.6: the speed at which each step ends, and its coefficients a3 to a0.
_STEPS = (
    (100, (-6.30e-07, 6.10e-05, 4.72e-03, 0.0663)),
    (120, (2.73e-07, -4.54e-06, 5.14e-03, 0.1300)),
    (150, (5.58e-08, -6.76e-06, 5.81e-03, 0.0479)),
    (180, (3.00e-08, -3.85e-06, 5.52e-03, 0.0480)),
    (INFINITY, (3.23e-09, 1.66e-06, 5.06e-03, 0.0559)),
)
_HIGHEST_SERVICE_PERCENTAGE = 135
_LONG = 900  # a longer freight train has other coefficients

# By brake position: the reaction time, the least length that counts, and a, b and c.
_EMERGENCY = (
    (1.42, 400, (2.30, 0.00, 0.17)),
    (2.99, 400, (2.30, 0.00, 0.17)),
    (9.30, 0, (12.00, 0.00, 0.05)),
)
_SERVICE = (
    (1.06, 0, (3.00, 1.50, 0.10)),
    (2.07, 0, (3.00, 2.77, 0.00)),
    (5.70, 400, (3.00, 2.77, 0.00)),
)
_LONG_EMERGENCY, _LONG_SERVICE = (-0.40, 1.60, 0.03), (10.50, 0.32, 0.18)
_KTO = (1.20, 1.20, 1.16)

_Coefficients = tuple[float, float, float]


def converted_brakes(
    percentage: float, position: BrakePosition, length: float, max_speed: float
) -> Brakes:
    """Refuses a train outside the limits of 3.13.3.2.1."""
    longest = _LONG if position is BrakePosition.PASSENGER_P else 1500
    for holds, limit, found in (
        (30 <= percentage <= 250, "a brake percentage of 30 to 250 %", f"{percentage:g} %"),
        (max_speed <= 200, "a maximum speed of up to 200 km/h", f"{max_speed:g} km/h"),
        (length <= longest, f"up to {longest} m in this brake position", f"{length:g} m"),
    ):
        if not holds:
            raise EtcsError(f"the conversion model is for {limit}; this train has {found}")

    def build_up(row: tuple[float, int, _Coefficients], if_long: _Coefficients) -> BuildUp:
        reaction, shortest, usual = row
        a, b, c = if_long if length > _LONG else usual
        hundreds = max(length, shortest) / 100
        basic = a + b * hundreds + c * hundreds**2
        return BuildUp(reaction, basic, _KTO[position] * basic)

    return Brakes(
        emergency=_basic_deceleration(percentage),
        service=_basic_deceleration(min(percentage, _HIGHEST_SERVICE_PERCENTAGE)),
        emergency_time=build_up(_EMERGENCY[position], _LONG_EMERGENCY),
        service_time=build_up(_SERVICE[position], _LONG_SERVICE),
    )


def _basic_deceleration(percentage: float) -> StepFunction:
    steps = [(0.0, 0.0075 * percentage + 0.076)]
    start = 16.85 * percentage**0.428
    for end, (a3, a2, a1, a0) in _STEPS:
        if start < end:
            steps.append((start, a3 * percentage**3 + a2 * percentage**2 + a1 * percentage + a0))
            start = end
    return tuple(steps)
