"""The telegrams that a train read as it passed one balise group."""

from dataclasses import dataclass, field

from etcs_codec.capture.record import Record
from etcs_codec.codec.message import Message
from etcs_codec.supervision.terms import NOMINAL, REVERSE

# Between two balises, 12 m apart at most, a train neither reaches this speed nor keeps it so long.
_PAST_SPEED, _PAST_TIME = 25, 5.0  # km/h and seconds
_TWIN = (0, +1, -1, 0)  # by M_DUP


def is_past(speed: float | None, elapsed: float) -> bool:
    """Whether a train has left a group, by its speed and the seconds since the last telegram."""
    return speed is not None and speed >= _PAST_SPEED and elapsed >= _PAST_TIME


@dataclass(slots=True)
class Passage:
    group: int
    telegrams: dict[int, Message] = field(default_factory=dict)  # by N_PIG, as they were read
    records: list[Record] = field(default_factory=list)

    def add(self, telegram: Message, record: Record) -> None:
        if telegram.N_PIG not in self.telegrams:
            self.records.append(record)
        self.telegrams[telegram.N_PIG] = telegram

    @property
    def first(self) -> Message:
        return next(iter(self.telegrams.values()))

    @property
    def is_complete(self) -> bool:
        return len(self.telegrams) > int(self.first.N_TOTAL)

    @property
    def heading(self) -> int | None:
        """The direction in which it was passed (3.4.2.2.2)."""
        first, *others = self.telegrams
        return None if not others else NOMINAL if others[-1] > first else REVERSE

    @property
    def missing(self) -> list[int]:
        """The values of N_PIG for which no duplicate stands in either (3.16.2.4.2)."""
        twins = {position + _TWIN[each.M_DUP] for position, each in self.telegrams.items()}
        return sorted(set(range(self.first.N_TOTAL + 1)) - twins - self.telegrams.keys())
