"""The STM control function (SUBSET-035 chapter 10): which national system does what, and when."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from etcs_codec.errors import EtcsError
from etcs_codec.ntc.stm import EntryLimits, Stm, StmState
from etcs_codec.session import notices
from etcs_codec.session.obu.parts.levels import Levels
from etcs_codec.session.obu.parts.log import Log
from etcs_codec.session.obu.parts.modes import Modes
from etcs_codec.session.obu.parts.position import Position
from etcs_codec.supervision.profiles import Limit
from etcs_codec.supervision.terms import INFINITY, NOT_LEADING, NTC, Level, Mode
from etcs_codec.supervision.track import Track

COLD, HOT, ACTIVE = StmState.COLD_STANDBY, StmState.HOT_STANDBY, StmState.DATA_AVAILABLE
_ANSWER_TIMES = {COLD: 10.0, HOT: 10.0, ACTIVE: 5.0}  # 10.3.2.4 C16, D16 and E16
_NATIONAL = (Mode.SN, *NOT_LEADING)  # the modes in which the level's STM is active
_HORIZON = 60.0  # seconds for which an STM is asked about its timers


@dataclass(slots=True)
class FittedStm:
    """An STM, with what it was last ordered and what it last reported."""

    stm: Stm
    ntc: int
    reported: StmState
    overrides: int
    ordered: StmState | None = None
    answer_due: float = INFINITY
    leading: bool = True  # as it was told with the last order
    silent: bool = False
    missed: bool = False  # it was needed and not available, so the train is braked
    limits: EntryLimits = field(default_factory=EntryLimits)
    knows_of_override: bool = False
    tripped: bool = False
    brake: bool = False

    @property
    def level(self) -> Level:
        return Level(NTC, self.ntc)

    @property
    def is_available(self) -> bool:
        return self.reported.is_available and not self.silent


@dataclass(slots=True)
class Stms:
    log: Log
    position: Position
    track: Track
    modes: Modes
    levels: Levels
    fitted: dict[int | None, FittedStm] = field(default_factory=dict)  # by NID_NTC

    def fit(self, ntc: int, stm: Stm) -> None:
        if ntc in self.fitted or any(each.stm is stm for each in self.fitted.values()):
            raise EtcsError(f"level NTC {ntc} has an STM already, or this STM has a level")
        self.fitted[ntc] = FittedStm(stm, ntc, stm.state, stm.overrides)

    def supervise(self, trip: Callable[[], None]) -> None:
        """`trip` is called for a national trip that outlasts its level."""
        fitted, modes = self.fitted.values(), self.modes
        for each in fitted:
            each.stm.advance(self.log.now, self.position.odometer, self.position.speed)
            self._listen(each)
            if each.tripped and self.levels.level.number != NTC:
                trip()
        for each in fitted:
            if each.knows_of_override != modes.overriding:  # 10.10.2.3
                each.knows_of_override = modes.overriding
                each.stm.etcs_override(modes.overriding)
                self._listen(each)
        while any(self._order(each) for each in fitted):
            pass
        for each in fitted:
            self._supervise_availability(each)

    @property
    def brake(self) -> bool:
        return any(each.missed or each.brake or each.tripped for each in self.fitted.values())

    @property
    def tripped(self) -> bool:
        return any(each.tripped for each in self.fitted.values())

    def deadlines(self) -> Iterator[float]:
        position = self.position
        for each in self.fitted.values():
            yield each.answer_due
            yield each.stm.next_change(self.log.now + _HORIZON, position.odometer, position.speed)

    @property
    def permitted_speed(self) -> float:
        """The advice of the STM in charge."""
        active = (each.stm for each in self.fitted.values() if each.reported is ACTIVE)
        return min((stm.permitted_speed for stm in active), default=INFINITY)

    def limits(self) -> Iterator[Limit]:
        """10.12."""
        level, order = self.levels.level, self.levels.order
        for each in self.fitted.values():
            if each.reported is ACTIVE:
                continue
            if order and order.level == each.level != level:
                max_speed, system_speed, system_distance = each.limits
                yield order.border, INFINITY, max_speed if each.is_available else 0
                yield order.border - system_distance, order.border, system_speed
            elif level == each.level and each.is_available:
                yield -INFINITY, INFINITY, each.limits.max_speed

    def _listen(self, fitted: FittedStm) -> None:
        stm, ntc, tell, now = fitted.stm, fitted.ntc, self.log.add, self.log.now
        if stm.state is not fitted.reported:
            fitted.reported, fitted.silent = stm.state, False
            if stm.state is fitted.ordered or not stm.state.is_available:
                fitted.ordered, fitted.answer_due = None, INFINITY
            tell(notices.StmReported(ntc, stm.state))
        for note in stm.notes():
            tell(notices.StmNoted(ntc, note, clause=note.source))
        old, new = fitted.limits, stm.entry_limits if stm.state is HOT else EntryLimits()
        fitted.limits = new
        if old.max_speed != new.max_speed < INFINITY:
            tell(notices.StmMaxSpeed(ntc, new.max_speed, clause="SUBSET-035 10.12.1.1"))
        if old[1:] != new[1:] and new.system_speed < INFINITY:
            tell(notices.StmSystemSpeed(ntc, *new[1:], clause="SUBSET-035 10.12.1.4"))
        activated, fitted.overrides = stm.overrides != fitted.overrides, stm.overrides
        if activated and stm.state is ACTIVE and self.levels.level.number == NTC:
            self.modes.begin_override(self.position.odometer)
            tell(notices.StmOverride(ntc, clause="SUBSET-035 10.10.2.1"))
        if stm.tripped and not fitted.tripped:
            tell(notices.StmTripped(ntc, clause="SUBSET-035 9.2.1.3"))
        if stm.brake != fitted.brake:
            tell(notices.StmBrake(ntc, stm.brake))
        if fitted.ordered is COLD and (stm.tripped or fitted.tripped):  # 10.3.2.4 F16
            fitted.answer_due = now + _ANSWER_TIMES[COLD]
        fitted.tripped, fitted.brake = stm.tripped, stm.brake
        if now >= fitted.answer_due:
            fitted.silent, fitted.ordered, fitted.answer_due = True, None, INFINITY
            tell(notices.StmSilent(ntc, clause="SUBSET-035 10.3.2.4"))

    def _order(self, fitted: FittedStm) -> bool:
        """Whether an order was due. None is given while another is open (10.3.3.1)."""
        if fitted.ordered or not fitted.is_available:
            return False
        wanted, mode = self._wanted(fitted), self.modes.mode
        if wanted is fitted.reported:
            return False
        to_another = self.levels.level.number == NTC and mode in _NATIONAL
        conditional = fitted.reported is ACTIVE and to_another  # 10.3.2.7
        fitted.ordered, fitted.answer_due = wanted, self.log.now + _ANSWER_TIMES[wanted]
        self.log.add(
            notices.StmOrdered(fitted.ntc, wanted, conditional, clause="SUBSET-035 10.3.2.4")
        )
        fitted.leading = mode not in NOT_LEADING
        fitted.stm.order(wanted, conditional=conditional, leading=fitted.leading)
        self._listen(fitted)
        return True

    def _wanted(self, fitted: FittedStm) -> StmState:
        """Table 10.3.2.4."""
        mode, order = self.modes.mode, self.levels.order
        present, in_level = fitted.reported, self.levels.level == fitted.level
        others = [
            each.reported
            for each in self.fitted.values()
            if each is not fitted and each.is_available
        ]
        if present is ACTIVE and fitted.leading == (mode in NOT_LEADING):
            return COLD  # E4a, which it missed while it did not answer
        if in_level and mode in _NATIONAL:
            return present if ACTIVE in others else ACTIVE  # A9
        if present is ACTIVE or mode is Mode.SH or not (self.modes.desk_open or mode is Mode.SL):
            return COLD
        if (order and order.level == fitted.level) or (in_level and mode is Mode.SB):
            return present if HOT in others else HOT  # A6, B6
        waits = self.modes.overriding and order is None  # another order ends it: C4a, J4a
        return present if in_level or waits else COLD  # G4a

    def _supervise_availability(self, fitted: FittedStm) -> None:
        """10.3.3.4. DB's Teil-LH 4.3.59 holds this brake until standstill."""
        if self.levels.level != fitted.level or self.modes.mode is not Mode.SN:
            fitted.missed = False
        elif not fitted.is_available and not fitted.missed:
            fitted.missed = True
            self.log.add(notices.StmNotAvailable(fitted.ntc, clause="SUBSET-035 10.3.3.4"))
        elif fitted.is_available and fitted.reported is ACTIVE and not self.position.speed:
            fitted.missed = False
