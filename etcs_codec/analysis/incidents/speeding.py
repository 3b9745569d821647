"""The speed of a train against its limits, and the brakes that should have come (3.13.10).

Every doubt counts for the train: its speed is a step lower than recorded, and it is wherever in its
confidence interval the limit is highest.
"""

from functools import partial

from etcs_codec.analysis.incidents.bearings import ANTENNA, Fix
from etcs_codec.analysis.incidents.casebook import Case
from etcs_codec.analysis.incidents.clues import Clue, Weight
from etcs_codec.analysis.incidents.conditions import REACTION_TIME
from etcs_codec.analysis.incidents.episode import Episode, Excess, Unnamed, over_ceiling
from etcs_codec.analysis.incidents.incident import (
    INFERRED,
    Cause,
    Explanation,
    Kind,
)
from etcs_codec.analysis.incidents.limits import Limits
from etcs_codec.analysis.incidents.situation import Situation, at_speed
from etcs_codec.analysis.positions import Brake
from etcs_codec.capture.record import Record
from etcs_codec.supervision.braking.fixed_values import margins
from etcs_codec.supervision.braking.monitoring import Status
from etcs_codec.supervision.braking.targets import Motion, Target, TargetKind
from etcs_codec.supervision.linking import SERVICE_BRAKE, TRIP
from etcs_codec.supervision.terms import INFINITY, KM_H

_BRAKES_ROUNDED = 0.98  # of the speed, since a JRU has the correction factors in steps of 5 %
_DELIVERY = 15.0  # seconds for a message of the RBC, at most
_NOT_DISPLAYED = 1023  # V_PERM
_OVERSPEED = Status.OVERSPEED  # a global is found faster than a member
_ACCELERATION = 1.0  # m/s², for how early an on-board may brake


class Speeding:
    def __init__(self, now: Situation) -> None:
        self._now = now
        self._episode: Episode | None = None
        self._case: Case | None = None  # of that episode
        self._status: tuple[int, int, Record] | None = None  # from JRU message 20, with V_PERM
        # Up to this speed and short of this place, these limits need no closer look.
        self._clear: tuple[Limits | None, float, float, float] = (None, 0.0, 0.0, 0.0)
        self._is_braking_due = False
        self._missed_silence = -INFINITY

    def display(self, status: int, permitted: int, has_target: bool, record: Record) -> None:
        self._is_braking_due = has_target
        now, before = self._now, self._status
        self._status = status, permitted, record
        if status == Status.INTERVENTION and not (before and before[0] == status):
            words = "it ran above its intervention limit"
            now.clue(Cause.OVERSPEED, words, [record], SERVICE_BRAKE, Weight.DISPLAYED)
        if now.fix:
            self.watch(now.fix)

    def watch(self, fix: Fix) -> None:
        now, speed, episode = self._now, fix.position.speed, self._episode
        limits = now.told.limits()
        if limits is None or speed is None:
            return
        known, fastest, start, end = self._clear
        excess = None
        if known is not limits or speed > fastest or fix.least < start or fix.most >= end:
            excess = self._excess(fix, limits, speed - fix.step)
        status = self._status
        is_stated = status is not None and self._is_stated(speed, status[0], status[1])
        if excess is None and not (is_stated and speed):
            if episode:
                self.end()
            return
        if episode is None:
            self._case = now.open(Kind.OVERSPEED, fix.record)
            episode = self._episode = Episode(fix, fix, fix)
        episode.last, episode.excess = fix, episode.excess or excess
        if status and is_stated and not episode.statement:
            episode.statement, episode.displayed = status[2], self._limit_at(fix, limits, status[1])
        if now.brakes:
            episode.was_braked = True
        if speed > (episode.fastest.position.speed or 0):
            episode.fastest = fix
        if now.is_juridical and not episode.is_brake_missed:
            self._watch_brake(episode, fix, excess() if excess else None)

    def _is_stated(self, speed: float, status: int, permitted: int) -> bool:
        if status < _OVERSPEED:
            return False
        is_above = speed >= permitted or permitted == _NOT_DISPLAYED
        return bool(self._episode or is_above or self._is_braking_due)

    def watch_trips(self, fix: Fix) -> None:
        """A train that goes on where it should have been tripped."""
        now, told = self._now, self._now.told
        authority = told.track.authority
        if authority and fix.least > authority.end and told.is_sure():
            way = REACTION_TIME * (fix.position.speed or 0) * KM_H
            if fix.least - now.slack(fix) - ANTENNA - way > authority.end:
                beyond = f"{(fix.front or 0) - authority.end:.0f} m beyond its end of authority"
                words = f"the train ran {beyond}{at_speed(fix.position.speed)}, and was not tripped"
                self._missing(Cause.END_OF_AUTHORITY, words, told.source("authority"), fix.record)
                told.is_in_doubt = True
        if not now.is_juridical:
            return
        national, since = told.track.national, now.contact.since
        overdue = fix.time - since - national.contact_time
        if overdue > REACTION_TIME and now.told.is_supervised_by_radio:
            reaction, is_new = national.contact_reaction, since != self._missed_silence
            self._missed_silence = since
            if is_new and (reaction == TRIP or (reaction == SERVICE_BRAKE and not now.brakes)):
                what = "tripped" if reaction == TRIP else "braked"
                words = f"the train was not {what} when T_NVCONTACT ran out"
                if reaction == TRIP or fix.position.speed:
                    self._missing(Cause.RADIO_SILENCE, words, told.source(3), fix.record)

    def watch_stop_order(self, fix: Fix, order: Record) -> None:
        """4.6.3 [20]. An order that the train has not answered may still be on its way."""
        told = self._now.told
        if told.ran_on_since is None:
            told.ran_on_since = fix.time
        elif fix.time - told.ran_on_since > (_DELIVERY if told.unanswered_stops else REACTION_TIME):
            told.stop_order = told.ran_on_since = None
            words = "the train was not tripped after an unconditional emergency stop"
            words += ", which may not have reached it" * bool(told.unanswered_stops)
            self._missing(Cause.EMERGENCY_STOP, words, (order,), fix.record)

    def suspicion(self, fix: Fix) -> list[Clue]:
        """Whether the speed can be the cause of a brake. Here each doubt counts for that."""
        now, speed = self._now, fix.position.speed
        limits = now.told.limits()
        if limits is None or not speed:
            return []
        slack, fast = now.slack(fix), speed + fix.step
        least, most = fix.least - slack, fix.most + slack
        ceiling = limits.lowest(least, most)
        if fix.front is not None and fast > ceiling + margins(min(ceiling, 600)).warning:
            _, words, key = limits.name(ceiling, least, most)
            words = f"it exceeded {words}"
            return [Clue(Cause.OVERSPEED, Weight.SHOWN, SERVICE_BRAKE, words, now.told.source(key))]
        source = now.told.source("authority", "train")
        if fix.front is not None and most - least < INFINITY and limits.train.supervisor:
            motion = Motion(fast, least, fix.front + slack, most, _ACCELERATION, fix.step)
            monitoring = limits.monitor(motion)
            if not monitoring or monitoring.status < Status.WARNING:
                return []
            words = f"it was above {_curve_words(monitoring.target)}"
            return [Clue(Cause.OVERSPEED, Weight.SHOWN, SERVICE_BRAKE, words, source)]
        words = "it was above a braking curve, for which the train's brakes are not recorded"
        return [Clue(Cause.OVERSPEED, Weight.POSSIBLE, SERVICE_BRAKE, words, source)]

    def mode_changed(self) -> None:
        self._status = None
        self.end()

    def end(self) -> None:
        if self._episode and self._case:
            self._case.explain(partial(self._episode.explanation, self._now.is_juridical))
            self._now.book.close(self._case)
            self._episode = self._case = None

    def _excess(self, fix: Fix, limits: Limits, speed: float) -> Unnamed | None:
        now, told = self._now, self._now.told
        if not told.is_sure():
            return None
        slack = now.slack(fix) + ANTENNA + told.misplacement
        least, most = fix.least - slack, fix.most + slack
        lowest, ceiling, end = limits.between(least, most)
        if speed > ceiling:
            if self._episode and self._episode.excess and not now.is_juridical:
                return self._episode.excess  # the first names the episode, and no brake shows
            return partial(over_ceiling, limits, told.sources.copy(), speed, ceiling, least, most)
        if limits.train.supervisor and fix.front is not None and most - least < INFINITY:
            front = fix.front - slack + ANTENNA
            motion = Motion(max(speed * _BRAKES_ROUNDED, 0), front, front, front)
            if supervision := limits.supervision(motion):
                end = min(end, supervision.next_target(front) - supervision.reach(motion, ceiling))
                if front >= end and (excess := self._over_curve(limits, motion)):
                    return lambda: excess
        self._clear = limits, lowest, fix.least, end - slack
        return None

    def _limit_at(self, fix: Fix, limits: Limits, permitted: int) -> Excess | None:
        """What the permitted speed on display comes from."""
        told, ceiling = self._now.told, limits.lowest(fix.least, fix.most)
        if fix.front is None or told.is_in_doubt or permitted > ceiling:
            return None
        if permitted == ceiling:
            cause, words, key = limits.name(ceiling, fix.least, fix.most)
            return Excess(cause, words, told.source(key))
        if self._is_braking_due:
            return Excess(Cause.BRAKING_CURVE, "a braking curve", told.source("authority"))
        return None

    def _over_curve(self, limits: Limits, motion: Motion) -> Excess | None:
        told = self._now.told
        is_assumed = not told.knows_national_values
        if is_assumed and self._status:  # the on-board knows its national values
            if self._status[0] < Status.OVERSPEED:
                return None
            is_assumed = False
        monitoring = limits.monitor(motion)
        if monitoring is None or monitoring.target is None or monitoring.status < Status.OVERSPEED:
            return None
        if monitoring.display.permitted_speed >= limits.lowest(motion.front, motion.front):
            return None  # it is above a ceiling that it may not have reached yet
        words = _curve_words(monitoring.target) + " by the default national values" * is_assumed
        sources = told.source("authority", "train")
        return Excess(Cause.BRAKING_CURVE, words, sources, monitoring.commands.emergency_for_ebi)

    def _watch_brake(self, episode: Episode, fix: Fix, excess: Excess | None) -> None:
        is_due = excess and excess.needs_emergency_brake and Brake.EMERGENCY not in self._now.brakes
        if not (excess and is_due):
            episode.unbraked = None
        elif episode.unbraked is None:
            episode.unbraked = fix, excess
        elif fix.time - episode.unbraked[0].time > REACTION_TIME:
            (since, excess), episode.is_brake_missed = episode.unbraked, True
            words = f"the train ran{at_speed(since.position.speed)}, beyond the intervention limit"
            words += f" of {excess.words}, and the emergency brake was not commanded"
            self._missing(Cause.OVERSPEED, words, (*excess.sources, since.record), fix.record)

    def _missing(self, cause: Cause, words: str, sources: tuple[Record, ...], at: Record) -> None:
        self._now.report(Kind.MISSING_BRAKE, at, Explanation(cause, INFERRED, words, sources))


def _curve_words(target: Target | None) -> str:
    if target is None:
        return "its permitted speed"
    if target.kind is TargetKind.MRSP:
        return f"the braking curve to {target.speed:g} km/h"
    return f"the braking curve to its {'limit' if target.speed else 'end'} of authority"
