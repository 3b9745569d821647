"""The reduced build-up times of issue 4.0.0 (A.3.12). Speeds are in m/s.

A brake's force rises along a ramp, so a train may reach its target speed before the brake is fully
applied. The formulas of A.3.12.5 to A.3.12.8 are reconstructed from their derivation in A.3.12.9.
"""

from collections.abc import Callable
from math import sqrt
from typing import NamedTuple


class Traction(NamedTuple):
    """How the train gains speed after the command. The service brake assumes no gain."""

    first: float = 0.0  # A_est1
    second: float = 0.0  # A_est2
    shortest: float = 0.0  # T_traction_min
    longest: float = 0.0  # T_traction_max


_COASTING = Traction()


def reduced_time(
    full: float,
    reaction: float,
    speed: float,
    target: float,
    strongest: float,
    extremes: Callable[[], tuple[float, float]],
    traction: Traction = _COASTING,
) -> float:
    """T_be_reduced or T_bs_reduced. `speed` includes V_delta0.

    `extremes` gives A_EB and A_safe_max, or A_SB and A_expected_max. It is asked only if a brake of
    `strongest` could reach the target speed on its ramp.
    """
    if reaction >= full:
        return full
    first, second, shortest, longest = traction
    if speed + second * reaction + (first - second) * min(longest, reaction) <= target:  # A.3.12.3
        return reaction
    ramp = 2 * (full - reaction)
    start = speed + (first - second) * longest + second * reaction
    to_lose = start + second * ramp - target
    if to_lose >= strongest * ramp / 2:
        return full
    brake, most = extremes()
    if to_lose >= brake * ramp / 2 or min(brake, most) <= 0:  # A.3.12.4
        return full

    # A.3.12.5 and A.3.12.6: when and where the ramp brings the train to the target speed.
    jerk = brake / ramp
    on_ramp = (second + sqrt(second**2 + 2 * jerk * (start - min(target, speed)))) / jerk
    enough = reaction + on_ramp
    distance = speed * enough + first * longest * (enough - longest / 2)
    distance += second * (enough - longest) ** 2 / 2 - jerk * on_ramp**3 / 6

    # A.3.12.7: the time after which one step to the full deceleration gives the same distance.
    base = speed + (first - second) * shortest
    run = distance + (first - second) * shortest**2 / 2 - (base**2 - target**2) / (2 * most)
    run /= 1 + second / most
    by_distance = 2 * run / (base + sqrt(base**2 + 2 * second * run)) if run > 0 else 0
    return max(reaction, min(full, max((reaction + enough) / 2, by_distance)))  # A.3.12.8
