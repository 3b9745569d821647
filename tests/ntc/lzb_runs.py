"""Scenarios for a train with LZB. All figures here are inputs of the tests, and none is DB's."""

from tests.ntc.runs import at, passed, scenario

DECELERATION, WARNING_MARGIN, BRAKE_MARGIN = 1, 3, 8
END = {"button": "free", "within": "6 s"}
CIR_ELKE = {"target_speed": "60 km/h", "failure_speed": "70 km/h", "failure_distance": "200 m"}
FIGURES = {
    "deceleration": f"{DECELERATION} m/s2",
    "warning_margin": f"{WARNING_MARGIN} km/h",
    "brake_margin": f"{BRAKE_MARGIN} km/h",
    "end": END,
}
GUIDES, REST = "LZB guides", "at a standstill"


def guidance(speed, target=None, block="full", **more):
    values = {"permitted_speed": f"{speed} km/h", "block": block, **more}
    if target:
        values |= {"target_speed": f"{target[0]} km/h", "target_distance": f"{target[1]} m"}
    return values


def entry(*values, **more):
    return at(10, lzb=guidance(*values, **more))


def with_lzb(events, expect, magnets=(), figures=None, **options):
    return scenario(events, expect, magnets, **options) | {"lzb": FIGURES | (figures or {})}


def driven(events, expect, magnets=(), figures=None, **options):
    return passed(with_lzb(events, expect, magnets, figures, **options))


def stm(run):
    """As the run left it."""
    return run._simulator.vehicle.pzb.stm


def shows(lamps):
    return f"LZB/PZB shows {lamps}"
