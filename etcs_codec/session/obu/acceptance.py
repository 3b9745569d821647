"""Using the information that the table of 4.8 accepts, and keeping or rejecting the rest."""

from collections.abc import Callable
from enum import Enum
from typing import Any

from etcs_codec.session.obu.orders import movement, procedures, track
from etcs_codec.session.obu.parts.information import Buffer, Information
from etcs_codec.session.obu.state import State
from etcs_codec.supervision.acceptance import INFILL, RULES, SHORTENING, Needs, Rule
from etcs_codec.supervision.national_values import is_valid_now
from etcs_codec.supervision.terms import FAR, L1, L2, NOT_LEADING, Mode


class _Until(Enum):
    LEVEL = "level transition"
    HANDOVER = "handover"


_HANDLERS: dict[str, Callable[[State, Any, Information], None]] = {
    "P41": procedures.level_order,
    "P46": procedures.level_order,
    "P12": movement.authority,
    "P15": movement.authority,
    "P16": movement.repositioning,
    "P3": track.national_values,
    "P5": track.linking,
    "P21": track.description,
    "P27": track.description,
    "P51": track.description,
    "P68": track.description,
    "P71": track.description,
    "P88": track.crossing,
    "P141": track.description,
    "P64": track.inhibition,
    "P6": track.cover,
    "P65": track.restriction,
    "P66": track.revocation,
    "P131": procedures.handover_order,
    "P31": procedures.handover_order,
    "P42": procedures.session_order,
    "P32": procedures.session_order,
    "P45": procedures.network_order,
    "P57": procedures.request_parameters,
    "P58": procedures.report_parameters,
    "P132": movement.danger_for_shunting,
    "P137": movement.stop_if_in_staff_responsible,
    "P140": procedures.running_number,
    "M2": movement.staff_responsible,
    "M6": procedures.trip_exit,
    "M15": movement.conditional_stop,
    "M16": movement.unconditional_stop,
    "M18": movement.stop_revocation,
    "M27": procedures.shunting_answer,
    "M28": procedures.shunting_answer,
    "M40": procedures.train_verdict,
    "M41": procedures.train_verdict,
    "M45": procedures.coordinate_system,
}
_RANKS = {key: rank for rank, key in enumerate(RULES)}
_FROM_ANY_RBC = ("P42", "P32")
_NEVER_KEPT = ("M18", "P31", "P131")  # 4.8.2.1 c)
_STORED_FOR = {"1": (L1,), "2": (L2,), "B": (L1, L2)}


def evaluate(state: State, information: Information) -> None:
    """Use what is acceptable now, and keep what will be after a transition."""
    keys = {key for key, _ in information.items}
    if "M4" in keys:  # this on-board never asks for a Supervised Manoeuvre
        state.notice("rejected: message 4, an answer to no request", "4.8")
        return
    rules = RULES
    if information.infill is not None:
        rules, information = INFILL, information.from_main_signal(state.track.links)
    ruled = [each for each in information.items if each[0] in rules]
    ruled.sort(key=lambda each: _RANKS[each[0]])
    used = information
    for key, item in information.items:
        if key in ("M15", "M33"):
            used = information.shifted(item)
    kept: dict[_Until, list[tuple[str, Any]]] = {_Until.LEVEL: [], _Until.HANDOVER: []}
    for key, item in ruled:
        rule = SHORTENING if key == "P15" and "M9" in keys else rules[key]
        verdict = _by_level(state, rule, information) or _by_sender(state, key, keys, information)
        if isinstance(verdict, _Until):
            kept[verdict].append((key, item))
        elif reason := verdict or _objection(state, rule, key, item, information):
            state.notice(f"rejected: {_named(key)} {reason}", "4.8")
        else:
            _HANDLERS[key](state, item, used)
    for until, items in kept.items():
        if items:
            context = [each for each in information.items if each[0] not in RULES]
            if holder := state.levels if until is _Until.LEVEL else state.sessions.handover:
                holder.buffer.keep(information._replace(items=items + context))
            names = ", ".join(key for key, _ in items)
            state.notice(f"kept until the {until.value}: {names}", "4.8.5")


def release(state: State, buffer: Buffer) -> None:
    """4.8.5.5."""
    for information in buffer.empty():
        evaluate(state, information)


def _named(key: str) -> str:
    return f"{'packet' if key[0] == 'P' else 'message'} {key[1:]}"


def _by_level(state: State, rule: Rule, information: Information) -> _Until | str:
    """Nothing to accept, until when to keep, or why it is rejected."""
    letters = rule.from_balise if information.rbc is None else rule.from_rbc
    letter, order = letters[min(state.level.number, L2)], state.levels.order
    if letter == "A":
        return ""
    if order and min(order.level.number, L2) in _STORED_FOR.get(letter, ()):
        return _Until.LEVEL
    return f"in level {state.level}"


def _by_sender(state: State, key: str, keys: set[str], information: Information) -> _Until | str:
    """3.15.1.3.5 and 3.15.1.3.6."""
    if information.rbc in (None, state.sessions.supervising) or key in _FROM_ANY_RBC:
        return ""
    if state.sessions.is_accepting(information.rbc) and key not in _NEVER_KEPT and "M9" not in keys:
        return _Until.HANDOVER
    return "from an RBC that does not supervise the train"


def _objection(state: State, rule: Rule, key: str, item: Any, information: Information) -> str:
    session = None if information.rbc is None else state.sessions.by_rbc.get(information.rbc)
    mode, needs = state.mode, rule.needs
    if mode.name not in rule.modes:
        return f"in mode {mode.name}"
    if mode is Mode.SB and not state.modes.desk_open and key not in _FROM_ANY_RBC:
        return "with the desk closed"
    if mode is Mode.PT and not state.modes.trip_recognised and key != "M6":
        return "before the exit from Trip is recognised"
    if not information.reference and (Needs.PLACE in needs or _has_a_place(key, item)):
        return "refers to a balise group that is not known"
    if Needs.TRAIN_DATA in needs and not state.data.valid and mode not in NOT_LEADING:
        return "without valid train data"
    if Needs.ACKNOWLEDGED_DATA in needs and session and session.awaits_first_data_answer:
        return "before the train data is acknowledged"
    if Needs.NO_EMERGENCY_STOP in needs and state.track.emergency_stops:
        return "while an emergency stop is not revoked"
    return ""


def _has_a_place(key: str, item: Any) -> bool:
    """Of the two packets that may hold from "now"."""
    if key == "P3":
        return not is_valid_now(item)
    return key == "P41" and item.D_LEVELTR != FAR
