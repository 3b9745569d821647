"""Changes of mode and level: trips, degraded modes, and what is deleted or released (4.6, 4.10)."""

from etcs_codec.analysis.incidents.bearings import Fix
from etcs_codec.analysis.incidents.clues import Weight
from etcs_codec.analysis.incidents.inbox import Inbox
from etcs_codec.analysis.incidents.incident import STATED, Cause, Explanation, Kind
from etcs_codec.analysis.incidents.juridical import Juridical
from etcs_codec.analysis.incidents.radio import Radio
from etcs_codec.analysis.incidents.reactions import Reactions
from etcs_codec.analysis.incidents.situation import Situation, at_speed
from etcs_codec.analysis.incidents.speeding import Speeding
from etcs_codec.analysis.positions import mode_name
from etcs_codec.supervision.terms import INFINITY, L1, L2, NTC, WITH_AUTHORITY, Mode

_SYSTEM_FAILURE, _ISOLATION, _REVERSING, _AUTOMATIC_DRIVING = 9, 10, 14, 16  # M_MODE
_RULES_OF = {int(each): each for each in Mode} | {_AUTOMATIC_DRIVING: Mode.FS}
_TRIPPED = (Mode.TR, Mode.PT)
_DEGRADED = {
    Mode.SR: Cause.STAFF_RESPONSIBLE,
    Mode.OS: Cause.ON_SIGHT,
    _REVERSING: Cause.REVERSING,
    _SYSTEM_FAILURE: Cause.SYSTEM_FAILURE,
    _ISOLATION: Cause.ISOLATION,
}


class Modes:
    def __init__(
        self,
        now: Situation,
        inbox: Inbox,
        radio: Radio,
        reactions: Reactions,
        speeding: Speeding,
        juridical: Juridical,
    ) -> None:
        self._now, self._inbox, self._radio = now, inbox, radio
        self._reactions, self._speeding, self._juridical = reactions, speeding, juridical

    def change(self, before: Fix | None, fix: Fix) -> None:
        now, told, mode = self._now, self._now.told, fix.position.mode
        was_by_radio = told.is_supervised_by_radio
        if self._reactions.is_trip:
            self.settle()
        if before is None:
            told.enter_level(fix.position.level)
        elif fix.position.level != told.level:
            self._change_level(fix)
        earlier = before.position.mode if before else None
        if mode == earlier:
            pass
        elif mode in _TRIPPED and earlier not in _TRIPPED:
            self._trip(before, fix)
        else:
            if before:
                self._note_degraded(before, fix)
            self._enter(fix)
        if before is None:
            self._inbox.position_known()
        elif told.is_supervised_by_radio and not was_by_radio:
            heard = now.contact.last.time if now.contact.last else -INFINITY
            is_stale = fix.time - heard > told.track.national.contact_time
            if is_stale or (now.contact.last is None and now.is_juridical):
                now.contact.since = fix.time  # 3.16.3.4.1.1

    def settle(self) -> None:
        """A trip takes effect only now, so that the records around it meet the mode before it."""
        pending = self._reactions.pending if self._reactions.is_trip else None
        self._reactions.settle()
        if pending:
            self._now.told.enter(Mode.TR, None)
            self._enter(pending.window.at)

    def _trip(self, before: Fix | None, fix: Fix) -> None:
        if self._now.told.mode is Mode.SN:
            self._note_national_trip()
        self._speeding.mode_changed()
        self._reactions.trip(before, fix)

    def _enter(self, fix: Fix) -> None:
        now, mode = self._now, _RULES_OF.get(fix.position.mode)
        if fix.position.level == NTC and mode is Mode.LS:  # its number in version 1.x
            mode = Mode.SN
        if mode is now.told.mode:
            return
        self._speeding.mode_changed()
        if mode in (Mode.OS, Mode.SH, Mode.LS):
            self._juridical.unacknowledged = fix.time, fix.record
        now.told.enter(mode, fix.front)
        self._reactions.brakes_to_standstill = False
        if mode not in (Mode.PT, *WITH_AUTHORITY):
            now.contact.handover = None
            self._inbox.clear()
        if mode in (None, Mode.SB, Mode.SH):
            self._radio.end_loss(None)

    def _change_level(self, fix: Fix) -> None:
        now, told = self._now, self._now.told
        earlier = told.level
        told.enter_level(fix.position.level)
        self._juridical.unacknowledged = fix.time, fix.record
        self._inbox.level_changed()
        if earlier == NTC and told.mode is Mode.SN:
            self._note_national_trip()
        if told.level < L2:
            self._radio.end_loss(None)
        if earlier < L1 <= told.level and told.mode in (Mode.UN, Mode.SN):
            ordered = any(
                each.cause is Cause.TRIP_ORDER and each.latest == fix.time for each in now.clues
            )
            if not (told.track.authority or ordered):
                sees_all = now.has_telegrams if told.level == L1 else True
                weight = Weight.SHOWN if sees_all and now.before else Weight.POSSIBLE
                words = "it changed the level without a movement authority"
                now.clue(Cause.NO_AUTHORITY_AT_TRANSITION, words, [fix.record], weight=weight)

    def _note_national_trip(self) -> None:
        trip, now = self._juridical.national_trip, self._now
        if trip and now.clock.now <= trip[0]:
            now.clue(Cause.NATIONAL_TRIP, "the national system had tripped it", [trip[1]])

    def _note_degraded(self, before: Fix, fix: Fix) -> None:
        """On Sight and Staff Responsible count only if the train had more, or was tripped."""
        mode, earlier = fix.position.mode, before.position.mode
        if mode not in _DEGRADED:
            return
        had_more = _RULES_OF.get(earlier) in (*WITH_AUTHORITY, Mode.PT)
        if had_more or mode not in (Mode.SR, Mode.OS):
            change = f"from {mode_name(earlier)} to {mode_name(mode)}"
            words = f"the train changed {change}{at_speed(fix.position.speed)}"
            explanation = Explanation(_DEGRADED[mode], STATED, words, (before.record,))
            self._now.report(Kind.DEGRADED_MODE, fix.record, explanation)
