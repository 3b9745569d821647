"""Whether the emergency brake slows the train, once it has had the time to build up."""

from etcs_codec.analysis.incidents.bearings import Fix
from etcs_codec.analysis.incidents.incident import INFERRED, Cause, Explanation, Kind
from etcs_codec.analysis.incidents.situation import Situation
from etcs_codec.capture.record import Record
from etcs_codec.supervision.terms import INFINITY

_SLOWEST_BUILD_UP = 40.0  # seconds, for a train whose brakes are not recorded
_OBSERVED = 5.0  # seconds


class BrakeEffect:
    def __init__(self, now: Situation) -> None:
        self._now = now
        self.command: Record | None = None  # while the effect is still to be seen
        self._commanded_at, self._built_up_at = 0.0, INFINITY
        self._first: Fix | None = None  # with the full force

    def commanded(self, record: Record | None) -> None:
        """None is the release."""
        brakes = self._now.told.train.brakes
        build_up = brakes.brakes.emergency_time.stages()[-1][0] if brakes else _SLOWEST_BUILD_UP
        self.command, self._commanded_at, self._first = record, self._now.clock.now, None
        self._built_up_at = (
            self._commanded_at + build_up + (brakes.traction_cut_off if brakes else 0)
        )

    def watch(self, fix: Fix) -> None:
        first, speed, command = self._first, fix.position.speed, self.command
        if command is None or fix.time < self._built_up_at:
            return
        if first is None:
            self._first = fix
        elif not speed or speed < (first.position.speed or 0):
            self.command = None
        elif fix.time - first.time >= _OBSERVED * fix.step:
            self.command = None
            words = f"the train still ran at {speed:g} km/h {fix.time - self._commanded_at:.0f} s"
            words += " after the emergency brake was commanded, and was not slowing"
            failure = Explanation(Cause.NO_DECELERATION, INFERRED, words, (command, first.record))
            self._now.report(Kind.BRAKE_FAILURE, fix.record, failure)
