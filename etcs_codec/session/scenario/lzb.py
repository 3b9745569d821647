"""The `lzb` of a scenario, and that of its events."""

from collections.abc import Mapping

from etcs_codec.ntc.lzb.inputs import (
    BLOCK_MODES,
    ORDERS,
    CirElke,
    EndProcedure,
    Guidance,
    LzbFigures,
)
from etcs_codec.ntc.lzb.module import check_action
from etcs_codec.ntc.pzb.unit import BUTTONS
from etcs_codec.session.notation import ACCELERATION, KM_PER_HOUR, METRES, SECONDS
from etcs_codec.session.scenario.sections import Section, amount, one_of, section, text

_speed = amount(KM_PER_HOUR, 0, 600)
_distance = amount(METRES, 0, 1e6)


def read_lzb(given: Section) -> LzbFigures:
    """Nothing has a default, as the documents give none of these figures."""
    return LzbFigures(
        deceleration=given.take("deceleration", amount(ACCELERATION, 0.01, 5)),
        warning_margin=given.take("warning_margin", _speed),
        brake_margin=given.take("brake_margin", _speed),
        end=given.take("end", section(_end), None),
        cir_elke=given.take("cir_elke", section(_cir_elke), None),
    )


def lzb_action(value: object, figures: LzbFigures) -> Guidance | str:
    if not isinstance(value, Mapping):
        return check_action(text(value))
    figures.check(guidance := section(_guidance)(value))
    return guidance


def _end(given: Section) -> EndProcedure:
    button = given.take("button", one_of({each: each for each in BUTTONS}))
    return EndProcedure(button=button, within=given.take("within", amount(SECONDS, 0.1, 3600)))


def _cir_elke(given: Section) -> CirElke:
    return CirElke(
        target_speed=given.take("target_speed", _speed),
        failure_speed=given.take("failure_speed", _speed),
        failure_distance=given.take("failure_distance", _distance),
    )


def _guidance(given: Section) -> Guidance:
    return Guidance(
        permitted_speed=given.take("permitted_speed", _speed),
        block=given.take("block", one_of({each: each for each in BLOCK_MODES})),
        target_speed=given.take("target_speed", _speed, None),
        target_distance=given.take("target_distance", _distance, None),
        order=given.take("order", one_of({each: each for each in ORDERS}), None),
        end_distance=given.take("end_distance", _distance, None),
    )
