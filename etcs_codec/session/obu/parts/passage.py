"""The balise group that is being read."""

from dataclasses import dataclass, field

from etcs_codec.codec.message import Message

_MOST_TELEGRAMS = 16


@dataclass(slots=True)
class Passage:
    """The balises of one group read so far, each with its odometer reading."""

    began: float
    group: int | None = None
    telegrams: list[tuple[Message, float]] = field(default_factory=list)
    last: float = 0

    @property
    def is_complete(self) -> bool:
        first, last = self.telegrams[0][0], self.telegrams[-1][0]
        at_end = (last.N_TOTAL if first.N_PIG < last.N_PIG else 0) == last.N_PIG != first.N_PIG
        return bool(not last.N_TOTAL or at_end or len(self.telegrams) >= _MOST_TELEGRAMS)


@dataclass(slots=True)
class Antenna:
    passage: Passage | None = None
    missed_links: int = 0  # one after the other

    def read(
        self, telegram: Message | None, group: int | None, now: float, odometer: float
    ) -> bool:
        """Whether that completes the group."""
        passage = self.passage = self.passage or Passage(now)
        passage.last = odometer
        if telegram is None:
            return False
        passage.group = group
        passage.telegrams.append((telegram, odometer))
        return passage.is_complete

    def finish(self) -> Passage:
        passage, self.passage, self.missed_links = self.passage, None, 0
        assert passage
        return passage

    def miss_link(self) -> None:
        self.missed_links += 1

    def forget_misses(self) -> None:
        self.missed_links = 0
