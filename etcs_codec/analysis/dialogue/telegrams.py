"""What the telegrams of one balise group show by themselves, whatever lies in rear."""

from etcs_codec.analysis.aspects import Sent, aspects_of
from etcs_codec.analysis.dialogue import rules
from etcs_codec.capture.record import Record
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.finding import Finding
from etcs_codec.codec.validation.groups import FITS_ALL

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
        parts = (part for each in aspects_of(0, self._read) for part in (each, each.infill))
        texts = dict.fromkeys(text for part in parts for text in part.short_profiles())
        new = [text for text in texts if text not in self._said]
        self._said.update(new)
        return list(map(rules.AUTHORITY_BEYOND_PROFILE.finding, new))


def _belong_together(one: Message, other: Message) -> bool:
    counters = {one.M_MCOUNT, other.M_MCOUNT} - {FITS_ALL}
    is_same_group = (one.NID_C, one.NID_BG, one.N_TOTAL) == (
        other.NID_C,
        other.NID_BG,
        other.N_TOTAL,
    )
    return is_same_group and one.N_PIG != other.N_PIG and len(counters) < 2
