"""When an RBC must let a train go to its neighbour (3.15.1.2.7, 5.15), in an ordinary mission."""

from etcs_codec.codec.message import Message
from etcs_codec.fuzzing.campaign.judges.routes import Place
from etcs_codec.session.line import Line
from etcs_codec.supervision.terms import INFINITY, L2, Mode, metres

_ROUNDING = 10.0  # metres, at the coarsest Q_SCALE
_MOST_DOUBT = 100.0  # metres


class Handover:
    """Of one session. After anything unusual an RBC may cancel it, and nothing is forced."""

    def __init__(self, line: Line) -> None:
        self.is_ordered = False
        self.is_ordinary = True  # forwards in Full Supervision, ever since the start of mission
        self._border, self._end = line.areas[0].end, line.end
        self._length, self._front, self._rear = 0, -INFINITY, -INFINITY
        self._farthest = -INFINITY  # that the rear may have been, by any length that was given
        self._mode = Mode.SB

    @property
    def is_due(self) -> bool:
        """Whether the session must be ordered to end."""
        return self.is_ordinary and self.is_ordered and self._rear > self._border + _ROUNDING

    @property
    def is_early(self) -> bool:
        return self.is_ordinary and self.is_ordered and self._farthest < self._border - _ROUNDING

    def take(self, message: Message, place: Place | None) -> None:
        """A message with a position report."""
        report = message.packets[0]
        lengths = [self._length, *(p.L_TRAIN for p in message.packets if p.NID_PACKET == 11)]
        if place and self._is_plain(message, place):
            self._front, self._mode = place.front or 0, report.M_MODE
            self._length, self._rear = lengths[-1], (place.least or 0) - max(lengths)
            self._farthest = max(self._farthest, (place.least or 0) - min(lengths))
        else:
            self.is_ordinary = False

    def _is_plain(self, message: Message, place: Place) -> bool:
        report = message.packets[0]
        numbers = (129, 132, 136, 157) if report.M_MODE == Mode.SB else (129, 132, 136)
        doubts = metres(report, report.L_DOUBTOVER), metres(report, report.L_DOUBTUNDER)
        return (
            message.NID_MESSAGE in numbers
            and all(each.NID_PACKET != 4 for each in message.packets)
            and (report.M_LEVEL, report.Q_INTEGRITY) == (L2, 0)
            and report.M_MODE in (self._mode, Mode.FS)
            and report.Q_DIRLRBG == report.Q_DLRBG == report.Q_DIRTRAIN
            and max(doubts) <= _MOST_DOUBT
            and bool(place.forwards)
            and self._front <= (place.front or 0) <= self._end
        )
