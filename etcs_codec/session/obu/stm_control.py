"""The STM control function (SUBSET-035 chapter 10): which national system does what, and when."""

from collections.abc import Iterator

from etcs_codec.ntc.stm import EntryLimits, StmState
from etcs_codec.session.obu import modes
from etcs_codec.session.obu.state import FittedStm, State
from etcs_codec.supervision.terms import INFINITY, NOT_LEADING, NTC, Mode

COLD, HOT, ACTIVE = StmState.COLD_STANDBY, StmState.HOT_STANDBY, StmState.DATA_AVAILABLE
_ANSWER_TIMES = {COLD: 10.0, HOT: 10.0, ACTIVE: 5.0}  # 10.3.2.4 C16, D16 and E16
_NATIONAL = (Mode.SN, *NOT_LEADING)  # the modes in which the level's STM is active
_HORIZON = 60.0  # seconds for which an STM is asked about its timers


def supervise(state: State) -> None:
    position, fitted = state.position, state.stms.values()
    for each in fitted:
        each.stm.advance(state.now, position.odometer, position.speed)
        _listen(state, each)
        if each.tripped and state.level.number != NTC and state.mode is not Mode.TR:
            modes.trip(state, "national trip at the level transition", "SUBSET-035 10.3.2.8")
    for each in fitted:
        if each.knows_of_override != state.overriding:  # 10.10.2.3
            each.knows_of_override = state.overriding
            each.stm.etcs_override(state.overriding)
            _listen(state, each)
    while any(_order(state, each) for each in fitted):
        pass
    for each in fitted:
        _supervise_availability(state, each)


def brakes(state: State) -> bool:
    return any(each.missed or each.brake or each.tripped for each in state.stms.values())


def deadlines(state: State) -> Iterator[float]:
    position = state.position
    for each in state.stms.values():
        yield each.answer_due
        yield each.stm.next_change(state.now + _HORIZON, position.odometer, position.speed)


def limits(state: State) -> Iterator[tuple[float, float, float]]:
    """Start, end and speed (10.12), and the advice of the STM in charge."""
    for each in state.stms.values():
        order = state.level_order
        if each.reported is ACTIVE:
            yield -INFINITY, INFINITY, each.stm.permitted_speed
        elif order and order.level == each.level != state.level:
            max_speed, system_speed, system_distance = each.limits
            yield order.border, INFINITY, max_speed if each.is_available else 0
            yield order.border - system_distance, order.border, system_speed
        elif state.level == each.level and each.is_available:
            yield -INFINITY, INFINITY, each.limits.max_speed


def _tell(state: State, fitted: FittedStm, text: str, clause: str = "") -> None:
    state.notice(f"STM {fitted.level.ntc} {text}", clause and f"SUBSET-035 {clause}")


def _listen(state: State, fitted: FittedStm) -> None:
    stm = fitted.stm
    if stm.state is not fitted.reported:
        fitted.reported, fitted.silent = stm.state, False
        if stm.state is fitted.ordered or not stm.state.is_available:
            fitted.ordered, fitted.answer_due = None, INFINITY
        _tell(state, fitted, f"reports {stm.state.value}")
    for note in stm.notes():
        state.notice(note.text, note.source)
    _take_limits(state, fitted, stm.entry_limits if stm.state is HOT else EntryLimits())
    activated, fitted.overrides = stm.overrides != fitted.overrides, stm.overrides
    if activated and stm.state is ACTIVE and state.level.number == NTC:
        national = state.national
        odometer = state.position.odometer + national.override_distance
        state.override_until = state.now + national.override_time, odometer
        _tell(state, fitted, "reports override", "10.10.2.1")
    if stm.tripped and not fitted.tripped:
        _tell(state, fitted, "reports a national trip", "9.2.1.3")
    if stm.brake != fitted.brake:
        _tell(state, fitted, f"{'commands' if stm.brake else 'releases'} the emergency brake")
    if fitted.ordered is COLD and (stm.tripped or fitted.tripped):  # 10.3.2.4 F16
        fitted.answer_due = state.now + _ANSWER_TIMES[COLD]
    fitted.tripped, fitted.brake = stm.tripped, stm.brake
    if state.now >= fitted.answer_due:
        fitted.silent, fitted.ordered, fitted.answer_due = True, None, INFINITY
        _tell(state, fitted, "does not answer", "10.3.2.4")


def _take_limits(state: State, fitted: FittedStm, new: EntryLimits) -> None:
    old, fitted.limits = fitted.limits, new
    if old.max_speed != new.max_speed < INFINITY:
        _tell(state, fitted, f"reports max speed {new.max_speed:g} km/h", "10.12.1.1")
    if old[1:] != new[1:] and new.system_speed < INFINITY:
        what = f"{new.system_speed:g} km/h for {new.system_distance:g} m"
        _tell(state, fitted, f"reports system speed {what}", "10.12.1.4")


def _order(state: State, fitted: FittedStm) -> bool:
    """Whether an order was due. None is given while another is open (10.3.3.1)."""
    if fitted.ordered or not fitted.is_available:
        return False
    wanted = _wanted(state, fitted)
    if wanted is fitted.reported:
        return False
    to_another = state.level.number == NTC and state.mode in _NATIONAL
    conditional = fitted.reported is ACTIVE and to_another  # 10.3.2.7
    fitted.ordered, fitted.answer_due = wanted, state.now + _ANSWER_TIMES[wanted]
    _tell(state, fitted, f"ordered to {'conditional ' * conditional}{wanted.value}", "10.3.2.4")
    fitted.leading = state.mode not in NOT_LEADING
    fitted.stm.order(wanted, conditional=conditional, leading=fitted.leading)
    _listen(state, fitted)
    return True


def _wanted(state: State, fitted: FittedStm) -> StmState:
    """Table 10.3.2.4."""
    present, in_level = fitted.reported, state.level == fitted.level
    others = [
        each.reported for each in state.stms.values() if each is not fitted and each.is_available
    ]
    if present is ACTIVE and fitted.leading == (state.mode in NOT_LEADING):
        return COLD  # E4a, which it missed while it did not answer
    if in_level and state.mode in _NATIONAL:
        return present if ACTIVE in others else ACTIVE  # A9
    if present is ACTIVE or state.mode is Mode.SH or not (state.desk_open or state.mode is Mode.SL):
        return COLD
    announced = state.level_order is not None and state.level_order.level == fitted.level
    if announced or (in_level and state.mode is Mode.SB):
        return present if HOT in others else HOT  # A6, B6
    waits = state.overriding and state.level_order is None  # another order ends it: C4a, J4a
    return present if in_level or waits else COLD  # G4a


def _supervise_availability(state: State, fitted: FittedStm) -> None:
    """10.3.3.4. DB's Teil-LH 4.3.59 holds this brake until standstill."""
    if state.level != fitted.level or state.mode is not Mode.SN:
        fitted.missed = False
    elif not fitted.is_available and not fitted.missed:
        fitted.missed = True
        _tell(state, fitted, "is not available", "10.3.3.4")
    elif fitted.is_available and fitted.reported is ACTIVE and not state.position.speed:
        fitted.missed = False
