"""Which information is accepted, kept for later or rejected (4.8), as one table.

A rule has a letter for each of the levels 0, NTC, 1 and 2: A accepts, R rejects, and 1, 2 or B keep
the information if a transition to level 1, level 2 or either is announced. Rules run in the order
of the table. Information without a rule is consistent, but has no effect.
"""

from collections.abc import Callable
from enum import Enum, Flag, auto
from typing import Any, NamedTuple

from etcs_codec.session.obu.orders import movement, procedures, track
from etcs_codec.session.obu.parts.information import Buffer, Information
from etcs_codec.session.obu.state import State
from etcs_codec.supervision.national_values import is_valid_now
from etcs_codec.supervision.terms import FAR, L1, L2, NOT_LEADING, Mode


class Needs(Flag):
    NOTHING = 0
    PLACE = auto()  # a known reference group
    ACKNOWLEDGED_DATA = auto()  # 4.8.3 [3]
    NO_EMERGENCY_STOP = auto()  # 4.8.3 [5]
    TRAIN_DATA = auto()  # 4.8.4 [4]


class _Until(Enum):
    LEVEL = "level transition"
    HANDOVER = "handover"


class Rule(NamedTuple):
    handler: Callable[[State, Any, Information], None]
    from_balise: str
    from_rbc: str
    modes: str
    needs: Needs = Needs.NOTHING


_ALL = "SB SH FS LS SR OS UN TR PT SN SL NL"
_RUNNING = "SB FS LS SR OS UN PT SN"
_HANDING_OVER = "SB FS LS SR OS TR PT SL NL"
_TRACK = Needs.PLACE | Needs.ACKNOWLEDGED_DATA | Needs.TRAIN_DATA
_AUTHORITY = _TRACK | Needs.NO_EMERGENCY_STOP
_NEVER = "RRRR"
_SHUNTING_ANSWER = Rule(
    procedures.shunting_answer, _NEVER, "RRRA", "SB FS LS SR OS PT", Needs.ACKNOWLEDGED_DATA
)

RULES = {
    "P41": Rule(procedures.level_order, "AAAA", "AAAA", _ALL),
    "P46": Rule(procedures.level_order, "AAAA", _NEVER, _ALL),
    "P12": Rule(movement.authority, "11A1", _NEVER, _RUNNING, _AUTHORITY),
    "P15": Rule(movement.authority, _NEVER, "222A", _RUNNING, _AUTHORITY),
    "P16": Rule(movement.repositioning, "RRAR", _NEVER, "FS LS OS"),
    "P3": Rule(track.national_values, "AAAA", "222A", _ALL),
    "P5": Rule(track.linking, "11A1", "222A", f"{_RUNNING} NL", _TRACK),
    "P21": Rule(track.description, "11A1", "222A", _RUNNING, _TRACK),
    "P27": Rule(track.description, "11A1", "222A", _RUNNING, _TRACK),
    "P51": Rule(track.description, "11A1", "222A", _RUNNING, _TRACK),
    "P68": Rule(track.description, "11A1", "222A", f"{_RUNNING} NL TR", _TRACK),
    "P71": Rule(track.description, "11AR", "222A", _RUNNING, _TRACK ^ Needs.ACKNOWLEDGED_DATA),
    "P88": Rule(track.crossing, "BBAA", "222A", f"{_RUNNING} TR", _TRACK),
    "P141": Rule(track.description, "ABAA", _NEVER, f"{_RUNNING} TR", Needs.TRAIN_DATA),
    "P64": Rule(track.inhibition, _NEVER, "222A", f"{_RUNNING} TR"),
    "P6": Rule(track.cover, "AAAA", _NEVER, _ALL),
    "P65": Rule(track.restriction, "ABAA", "222A", f"{_RUNNING} TR", _TRACK),
    "P66": Rule(track.revocation, "ABAA", "222A", f"{_RUNNING} TR", _TRACK ^ Needs.PLACE),
    "P131": Rule(procedures.handover_order, "RRRA", "RRRA", _HANDING_OVER, _TRACK),
    "P31": Rule(procedures.handover_order, "RRRA", "RRRA", _HANDING_OVER, _TRACK),
    "P42": Rule(procedures.session_order, "AAAA", "AAAA", _ALL),
    "P32": Rule(procedures.session_order, "AAAA", "AAAA", _ALL),
    "P45": Rule(procedures.network_order, "AAAA", "AAAA", _ALL),
    "P57": Rule(procedures.request_parameters, _NEVER, "AAAA", _RUNNING),
    "P58": Rule(procedures.report_parameters, _NEVER, "AAAA", f"{_RUNNING} NL"),
    "P132": Rule(movement.danger_for_shunting, "RRAA", _NEVER, "SH"),
    "P137": Rule(movement.stop_if_in_staff_responsible, "RRAA", _NEVER, "SR"),
    "P140": Rule(procedures.running_number, _NEVER, "RRRA", "SB FS LS SR OS TR PT NL"),
    "M2": Rule(movement.staff_responsible, _NEVER, "RRRA", "SB SR PT", _TRACK ^ Needs.PLACE),
    "M6": Rule(procedures.trip_exit, _NEVER, "RRRA", "PT"),
    "M15": Rule(movement.conditional_stop, _NEVER, "222A", "FS LS OS UN SN", Needs.PLACE),
    "M16": Rule(movement.unconditional_stop, _NEVER, "222A", "SB FS LS SR OS UN SN"),
    "M18": Rule(movement.stop_revocation, _NEVER, "RRRA", "FS LS OS PT"),
    "M27": _SHUNTING_ANSWER,
    "M28": _SHUNTING_ANSWER,
    "M40": Rule(procedures.train_verdict, _NEVER, "RRRA", "SB"),
    "M41": Rule(procedures.train_verdict, _NEVER, "RRRA", "SB"),
    "M45": Rule(procedures.coordinate_system, _NEVER, "AAAA", "SB SR UN PT SN NL"),
}
_SHORTENING = Rule(
    movement.authority, _NEVER, "RRRA", "FS LS OS", _AUTHORITY
)  # packet 15 in message 9
_INFILL = {
    key: RULES[key]._replace(from_balise="RRA1", modes="FS LS", needs=Needs.PLACE)  # 4.8.4.1.1
    for key in ("P41", "P12", "P5", "P21", "P27", "P51", "P68", "P71", "P88", "P65")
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
        rules, information = _INFILL, information.from_main_signal(state.track.links)
    ruled = [each for each in information.items if each[0] in rules]
    ruled.sort(key=lambda each: _RANKS[each[0]])
    used = information
    for key, item in information.items:
        if key in ("M15", "M33"):
            used = information.shifted(item)
    kept: dict[_Until, list[tuple[str, Any]]] = {_Until.LEVEL: [], _Until.HANDOVER: []}
    for key, item in ruled:
        rule = _SHORTENING if key == "P15" and "M9" in keys else rules[key]
        verdict = _by_level(state, rule, information) or _by_sender(state, key, keys, information)
        if isinstance(verdict, _Until):
            kept[verdict].append((key, item))
        elif reason := verdict or _objection(state, rule, key, item, information):
            state.notice(f"rejected: {_named(key)} {reason}", "4.8")
        else:
            rule.handler(state, item, used)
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
