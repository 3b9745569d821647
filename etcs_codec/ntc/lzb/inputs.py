"""What the LZB is given: the guidance, and the figures that no document to hand states.

Speeds are km/h, lengths metres, and times seconds.
"""

from collections.abc import Collection
from dataclasses import dataclass
from math import inf

from etcs_codec.errors import EtcsError
from etcs_codec.ntc.lzb import figures
from etcs_codec.ntc.pzb.unit import BUTTONS
from etcs_codec.text import listed, shown

FULL, PARTIAL = BLOCK_MODES = ("full", "partial")
SUBSTITUTE, CAUTION, OTHER_TRACK = ORDERS = ("substitute", "caution", "other track")


@dataclass(frozen=True, kw_only=True)
class Guidance:
    """What the centre tells the train. Distances count from where the train is."""

    permitted_speed: float
    block: str
    target_speed: float | None = None
    target_distance: float | None = None
    order: str | None = None
    end_distance: float | None = None  # to the end of the LZB, which starts the end procedure

    def __post_init__(self) -> None:
        _check_amounts(self, "permitted_speed", "target_speed", "target_distance", "end_distance")
        _check_word(self.block, BLOCK_MODES)
        if (self.target_speed is None) != (self.target_distance is None):
            raise EtcsError("expected both target_speed and target_distance, or neither")
        if self.order is not None:
            _check_word(self.order, ORDERS)
            if not self.permitted_speed:  # Run 5.5
                raise EtcsError("an order needs a permitted_speed above 0 km/h")


@dataclass(frozen=True, kw_only=True)
class EndProcedure:
    """The driver acknowledges the end of the LZB with `button`, `within` so many seconds."""

    button: str
    within: float

    def __post_init__(self) -> None:
        _check_amounts(self, "within")
        _check_word(self.button, BUTTONS)


@dataclass(frozen=True, kw_only=True)
class CirElke:
    """What holds after a loss of transmission in full block on a CIR-ELKE line (Run 6.4)."""

    target_speed: float
    failure_speed: float
    failure_distance: float

    def __post_init__(self) -> None:
        _check_amounts(self, "failure_speed", "failure_distance")
        lowest, highest = figures.LOSS_TARGET_RANGE
        if not lowest <= self.target_speed <= highest:
            raise EtcsError(f"expected a target_speed of {lowest} to {highest} km/h")


@dataclass(frozen=True, kw_only=True)
class LzbFigures:
    """The permitted speed falls with `deceleration`, in m/s². The margins lie above it."""

    deceleration: float
    warning_margin: float
    brake_margin: float
    end: EndProcedure | None = None
    cir_elke: CirElke | None = None  # without it the line is of type L72

    def __post_init__(self) -> None:
        _check_amounts(self, "deceleration", "warning_margin", "brake_margin")
        if not self.deceleration:
            raise EtcsError("expected a deceleration above 0 m/s2")
        if self.brake_margin <= self.warning_margin:  # Run 5.1
            raise EtcsError("expected a brake_margin above the warning_margin")

    def check(self, guidance: Guidance) -> None:
        if guidance.end_distance is not None and self.end is None:
            raise EtcsError('an end_distance needs the figures "end": a button, and within')


def _check_amounts(given: object, *names: str) -> None:
    for name in names:
        if (value := getattr(given, name)) is not None and not 0 <= value < inf:
            raise EtcsError(f"expected a finite {name} from 0 on, found {shown(value)}")


def _check_word(word: str, known: Collection[str]) -> None:
    if word not in known:
        raise EtcsError(f"expected {listed(known)}, found {shown(word)}")
