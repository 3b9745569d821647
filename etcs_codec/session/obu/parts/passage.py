"""The balise group that is being read."""

from dataclasses import dataclass, field

from etcs_codec.codec.message import Message
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.linking import Link

_COVER_MARKERS = (0, 200)
_DAY = 24 * 3600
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
    repositioned: Link | None = None  # the last link that was found, if it named no group
    covers: dict[tuple[int, int], float] = field(default_factory=dict)  # until when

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

    def find_link(self, link: Link) -> None:
        self.repositioned = link if link.is_repositioning else None

    def forget_linking(self) -> None:
        self.missed_links, self.repositioned = 0, None

    def order_cover(self, order: Packet, now: float) -> None:
        """Packet 6, which sets or removes a virtual balise cover (3.15.9)."""
        self.covers[order.NID_C, order.NID_VBCMK] = now + _DAY * vars(order).get("T_VBC", 0)

    def is_covered(self, telegram: Message, now: float) -> bool:
        markers = (each for each in telegram.packets if each.NID_PACKET in _COVER_MARKERS)
        covers = ((telegram.NID_C, vars(each).get("NID_VBCMK", -1)) for each in markers)
        return any(now < self.covers.get(each, now) for each in covers)

    def enter_country(self, nid_c: int) -> None:
        """3.15.9.5 d)."""
        self.covers = {key: until for key, until in self.covers.items() if key[0] == nid_c}
