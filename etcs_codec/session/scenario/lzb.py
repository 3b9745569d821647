"""The `lzb` of a scenario, and that of its events."""

from collections.abc import Mapping

from etcs_codec.errors import EtcsError
from etcs_codec.ntc.lzb.inputs import (
    BLOCK_MODES,
    ORDERS,
    CirElke,
    EndProcedure,
    Guidance,
    LzbFigures,
)
from etcs_codec.ntc.lzb.module import ACTIONS, check_action
from etcs_codec.ntc.pzb.unit import BUTTONS
from etcs_codec.session.notation import METRES, SECONDS
from etcs_codec.session.scenario.sections import (
    Value,
    amount,
    any_speed,
    key,
    offering,
    rate,
    record,
    text,
    word_of,
)

_distance = amount(METRES, 0, 1e6)


_end = record(
    EndProcedure,
    button=key(word_of(BUTTONS), "That acknowledges it"),
    within=key(amount(SECONDS, 0.1, 3600), "The time for that", like="7 s"),
)
_cir_elke = record(
    CirElke,
    target_speed=key(any_speed, "From 10 to 85 km/h", like="60 km/h"),
    failure_speed=key(any_speed, "Supervised under the PZB", like="70 km/h"),
    failure_distance=key(_distance, "For how far", like="300 m"),
)
# Nothing has a default, as the documents give none of these figures.
read_lzb = record(
    LzbFigures,
    deceleration=key(rate, "With which the permitted speed falls", like="0.6 m/s2"),
    warning_margin=key(any_speed, "Above the permitted speed", like="2 km/h"),
    brake_margin=key(any_speed, "Above the permitted speed", like="7 km/h"),
    end=key(_end, "The end procedure", None),
    cir_elke=key(_cir_elke, "After a loss of transmission in full block on a CIR-ELKE line", None),
)
_guidance = record(
    Guidance,
    permitted_speed=key(any_speed, "The speed limit", like="160 km/h"),
    block=key(word_of(BLOCK_MODES), "The block mode"),
    target_speed=key(any_speed, "The speed at the target", None, "0 km/h"),
    target_distance=key(_distance, "From the train to the target", None, "2 km"),
    order=key(word_of(ORDERS), "An order", None),
    end_distance=key(_distance, "From the train to the end of the LZB", None, "2 km"),
)


def _action(value: object, figures: LzbFigures | None) -> Guidance | str:
    if figures is None:
        raise EtcsError('the train has no LZB; give the scenario a section "lzb"')
    if not isinstance(value, Mapping):
        return check_action(text(value))
    figures.check(guidance := _guidance(value))
    return guidance


_INPUT = key(offering(text, *ACTIONS), "An input").schema
_GUIDANCE = key(_guidance, "What the LZB centre tells the train").schema
lzb_action = Value(_action, {"if": {"type": "string"}, "then": _INPUT, "else": _GUIDANCE})
