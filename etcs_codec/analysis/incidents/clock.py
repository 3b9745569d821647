"""The on-board's own time, in seconds from an arbitrary start."""

from datetime import datetime, timedelta

from etcs_codec.analysis.journey import seconds
from etcs_codec.session.radio import ticks_after

_RESTART = 10_000.0  # seconds that are taken to have passed when a clock is set back
_MOST_SWAPPED = 30.0  # seconds by which a record may be out of its order


class Clock:
    """A JRU record has it in its header. A trace has T_TRAIN, however fast it was recorded."""

    def __init__(self) -> None:
        self.now = 0.0
        self._stamp: int | None = None  # the train's last
        self._stamped_at = 0.0
        self._stamp_recorded: datetime | timedelta | None = None
        self._offset: float | None = None  # from the time in a JRU header

    def read_header(self, time: datetime | timedelta) -> None:
        written = seconds(time)
        if self._offset is None:
            self._offset = self.now - written
        elif written + self._offset < self.now - _MOST_SWAPPED:
            self._offset = self.now + _RESTART - written
        if written + self._offset > self.now:
            self.now = written + self._offset

    def note_stamp(self, stamp: int) -> None:
        """A message that the train sends now."""
        self._stamp, self._stamped_at = stamp, self.now

    def read_stamp(self, stamp: int, recorded: datetime | timedelta | None) -> bool:
        """A message of the train in a trace. Whether it is the newest."""
        time = self.time_of(stamp)
        if time < self._stamped_at:
            if time >= self._stamped_at - _MOST_SWAPPED:
                return False
            time = self.now + _RESTART
        self.now = self._stamped_at = time
        self._stamp, self._stamp_recorded = stamp, recorded
        return True

    def read_other(self, stamp: int | None, recorded: datetime | timedelta | None) -> None:
        """A message to the train in a trace. An RBC's stamp is never ahead of the train's clock."""
        earlier = self._stamp_recorded
        if stamp is not None:
            time = self.time_of(stamp)
        elif recorded is None:
            return
        elif earlier is None:
            time, self._stamp_recorded = self.now, recorded
        else:
            time = self._stamped_at + seconds(recorded) - seconds(earlier)
        if time > self.now:
            self.now = time

    def time_of(self, stamp: int) -> float:
        if self._stamp is None:
            self.note_stamp(stamp)
            return self.now
        return self._stamped_at + ticks_after(stamp, self._stamp) / 100
