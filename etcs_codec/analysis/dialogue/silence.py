"""A silence of the track for longer than T_NVCONTACT (3.16.3.4)."""

from datetime import datetime, timedelta

from etcs_codec.analysis.dialogue import rules
from etcs_codec.analysis.journey import seconds
from etcs_codec.codec.validation.finding import Finding
from etcs_codec.session.radio import ticks_after
from etcs_codec.supervision.terms import INFINITY, L2, Mode

SUPERVISED = frozenset((Mode.FS, Mode.OS, Mode.LS, 16))  # with Automatic Driving
_TRIPPED = frozenset((Mode.TR, Mode.PT))

Time = datetime | timedelta | None


class SilenceJudge:
    """A silence that begins under supervision is followed on through the trip that it causes."""

    def __init__(self, found: list[Finding]) -> None:
        self._found = found
        self.limit = INFINITY
        self.is_excused = False  # by an announced radio hole
        self._is_supervised = self._is_tripped = False
        self._heard_at: int | None = None
        self.clock: tuple[int, Time] = (0, None)  # the train's last stamp, and its record's time

    @property
    def is_running(self) -> bool:
        return self._is_supervised and self.limit < INFINITY

    def at_stamp(self, stamp: int) -> None:
        if self._is_supervised and self._heard_at is not None and not self.is_excused:
            silent = ticks_after(stamp, self._heard_at) / 100
            if silent > self.limit:
                self._heard_at = None  # say it once
                text = f"no message from the track for {silent:g} s"
                text += f"; T_NVCONTACT is {self.limit:g} s"
                self._found.append(rules.RADIO_SILENCE.finding(text))

    def at_time(self, time: Time) -> None:
        """For a record without a time stamp of the train."""
        stamp, recorded = self.clock
        if time is not None and type(time) is type(recorded):
            assert recorded is not None
            self.at_stamp(stamp + round(100 * (seconds(time) - seconds(recorded))))

    def hear(self, stamp: int) -> None:
        if self.limit < INFINITY:
            self.at_stamp(stamp)
        self._is_supervised &= not self._is_tripped
        if self._heard_at is None or ticks_after(stamp, self._heard_at) > 0:
            self._heard_at = stamp

    def follow(self, level: int, mode: int, stamp: int | None) -> None:
        """The level and the mode. Only a report, with its `stamp`, starts the supervision."""
        was_tripped, self._is_tripped = self._is_tripped, mode in _TRIPPED
        if level < L2 or not (self._is_tripped or mode in SUPERVISED):
            self._is_supervised = self.is_excused = False
        elif (
            (was_tripped or not self._is_supervised) and stamp is not None and not self._is_tripped
        ):
            self._is_supervised = True
            if self._heard_at is not None:
                self._heard_at = stamp  # 3.16.3.4.1.1
