"""Fixed values (A.3.1), and the ceiling supervision limits that follow from them (3.13.9.2)."""

from functools import lru_cache
from typing import NamedTuple

T_WARNING, T_DRIVER = 2.0, 4.0
M_ROTATING_MIN, M_ROTATING_MAX = 2.0, 15.0
GRAVITY = 9.81
A_EST2_MAX = 0.4  # 3.13.9.3.2.9
T_41 = 1.0  # SUBSET-041 5.2.1.13: from passing the end of authority to the brake command


class Margins(NamedTuple):
    """dV_warning, dV_sbi and dV_ebi."""

    warning: float
    service: float
    emergency: float


@lru_cache(256)
def margins(speed: float) -> Margins:
    def rising(least: float, most: float, start: float, end: float) -> float:
        return min(least + (most - least) * max(speed - start, 0) / (end - start), most)

    return Margins(rising(4, 5, 110, 140), rising(5.5, 10, 110, 210), rising(7.5, 15, 110, 210))


def speed_inaccuracy(speed: float) -> float:
    """f41 (SUBSET-041 5.3.1.2): 2 km/h up to 30 km/h, rising to 12 km/h at 500 km/h."""
    return 2 + 10 * max(speed - 30, 0) / 470
