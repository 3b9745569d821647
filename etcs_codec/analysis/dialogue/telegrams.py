"""What the telegrams of one balise group show by themselves, whatever lies in rear."""

from collections.abc import Callable

from etcs_codec.analysis.aspects import Sent, aspects_of
from etcs_codec.analysis.dialogue import rules
from etcs_codec.analysis.journey import seconds
from etcs_codec.analysis.passage import Passage, is_past
from etcs_codec.analysis.positions import read_position
from etcs_codec.capture.record import Record
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.finding import Finding
from etcs_codec.codec.validation.groups import FITS_ALL, MISSING_BALISE
from etcs_codec.supervision.terms import identity, label

_MAX_TRAINS = 10_000
_CONCERNED = {12, 21, 27}


class GroupJudge:
    """Gathers the telegrams of a group that follow each other."""

    def __init__(self) -> None:
        self._read: list[Sent] = []
        self._said: set[str] = set()

    def take(self, record: Record, telegram: Message) -> list[Finding]:
        if not all(_belong_together(each.message, telegram) for each in self._read):
            self._read, self._said = [], set()
        self._read.append(Sent(record, telegram, 0))
        if _CONCERNED.isdisjoint([packet.NID_PACKET for packet in telegram.packets]):
            return []
        parts = (
            part
            for each in aspects_of(0, self._read)
            for part in (each, each.infill)
            if part.authority
        )
        texts = dict.fromkeys(text for part in parts for text in part.short_profiles())
        new = [text for text in texts if text not in self._said]
        self._said.update(new)
        return list(map(rules.AUTHORITY_BEYOND_PROFILE.finding, new))


class PassageJudge:
    """One telegram of a larger group is no sample where a train passed that group.

    With more of its telegrams, the check of the language finds what is missing.
    """

    def __init__(self, add: Callable[[Record, Finding], None]) -> None:
        self._add = add
        self.by_train: dict[str | None, tuple[Passage, bool]] = {}  # with whether it counts
        self._is_run = False
        self.has_begun = False  # the first record may be from the middle of a group

    def take(self, record: Record, telegram: Message, has_reported: bool) -> None:
        group, train = identity(telegram.NID_C, telegram.NID_BG), record.receiver
        passage, counts = self.by_train.pop(train, (None, False))
        if passage is None or passage.group != group:
            if passage and counts:
                self._judge(passage)
            is_run = self._is_run or has_reported or record.message is not telegram
            passage, counts = Passage(group), is_run and self.has_begun
        passage.add(telegram, record)
        self._is_run |= len(passage.records) > 1 and record.time is not None
        self.by_train[train] = passage, counts
        if len(self.by_train) > _MAX_TRAINS:
            del self.by_train[next(iter(self.by_train))]

    def move(self, record: Record) -> None:
        """Any other record of a train in `by_train`. A recording may end over a group."""
        passage, counts = self.by_train[record.sender]
        if counts and len(passage.records) == 1 and record.message:
            position, start = read_position(record.message), passage.records[0].time
            if position is None or start is None or record.time is None:
                return
            if is_past(position.speed, seconds(record.time) - seconds(start)):
                self._judge(self.by_train.pop(record.sender)[0])

    def _judge(self, passage: Passage) -> None:
        for position in passage.missing if len(passage.records) == 1 else ():
            text = f"group {label(passage.group)} lacks the telegram with N_PIG {position}"
            self._add(passage.records[0], MISSING_BALISE.finding(text))


def _belong_together(one: Message, other: Message) -> bool:
    counters = {one.M_MCOUNT, other.M_MCOUNT} - {FITS_ALL}
    is_same_group = (one.NID_C, one.NID_BG, one.N_TOTAL) == (
        other.NID_C,
        other.NID_BG,
        other.N_TOTAL,
    )
    return is_same_group and one.N_PIG != other.N_PIG and len(counters) < 2
