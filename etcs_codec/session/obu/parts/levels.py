"""The level, and a transition that is announced (5.10)."""

from dataclasses import dataclass, field
from typing import NamedTuple

from etcs_codec.session.obu.parts.information import Buffer
from etcs_codec.supervision.terms import L2, Level


class LevelOrder(NamedTuple):
    level: Level
    border: float
    acknowledge_from: float


def same_level(one: Level, other: Level) -> bool:
    """Level 3 counts as level 2 (6.6.3.2.3 [21])."""
    return (min(one.number, L2), one.ntc) == (min(other.number, L2), other.ntc)


@dataclass(slots=True)
class Levels:
    level: Level
    order: LevelOrder | None = None
    buffer: Buffer = field(default_factory=Buffer)
    left_level_2_at: float | None = None
    _asked: bool = False

    def announce(self, order: LevelOrder) -> bool:
        """Whether it is news, and not a repetition."""
        if is_new := self.order is None or self.order.level != order.level:
            self.cancel()  # 4.8.5.4 a)
        self.order = order
        return is_new

    def cancel(self) -> None:
        self.order, self._asked = None, False
        self.buffer.empty()

    def ask_once(self) -> bool:
        """Whether the driver is still to be asked about this order."""
        asked, self._asked = self._asked, True
        return not asked

    def switch(self, level: Level, border: float) -> bool:
        """Whether it is another level."""
        previous, self.level, self.order = self.level, level, None
        if same_level(previous, level):
            self.cancel()
            return False
        self.left_level_2_at = border if previous.by_radio else None
        return True

    def leave_level_2(self, rear: float) -> bool:
        """True once, when the whole train has left it."""
        if self.left_level_2_at is None or rear < self.left_level_2_at:
            return False
        self.left_level_2_at = None
        return True
