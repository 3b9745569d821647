"""Telegrams in any order, gathered into groups and into the messages that each group can send."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from etcs_codec.analysis.aspects import DEFAULT_INFORMATION, Sent
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.groups import FITS_ALL, FITS_NONE


def is_default(telegram: Message) -> bool:
    """What a switchable balise sends when its input fails."""
    numbers = (packet.NID_PACKET for packet in telegram.packets)
    return telegram.M_MCOUNT == FITS_NONE or DEFAULT_INFORMATION in numbers


class Balise:
    """The different telegrams that have one N_PIG."""

    def __init__(self, telegrams: list[Sent]) -> None:
        self.telegrams = telegrams
        self.regular = [each for each in telegrams if not is_default(each.message)] or telegrams
        self.by_counter: dict[int, list[Sent]] = {}
        for each in self.regular:
            self.by_counter.setdefault(each.message.M_MCOUNT, []).append(each)

    def partner(self, telegram: Message, counter: int) -> Sent:
        """The telegram that is read together with another balise's."""
        fitting = self.by_counter.get(counter) or self.by_counter.get(FITS_ALL) or self.regular
        duplicates = (each for each in fitting[:32] if each.message.packets == telegram.packets)
        return next(duplicates, fitting[0]) if telegram.M_DUP else fitting[0]


@dataclass(eq=False)
class Group:
    identity: int
    telegrams: list[Sent] = field(default_factory=list)

    @cached_property
    def is_linked(self) -> bool:
        return any(each.message.Q_LINK for each in self.telegrams)

    @cached_property
    def size(self) -> int:
        return int(self.telegrams[0].message.N_TOTAL) + 1

    @cached_property
    def balises(self) -> list[Balise]:
        return _balises(self.telegrams)

    @property
    def is_complete(self) -> bool:
        return len(self.balises) >= self.size

    def messages(self) -> Iterable[tuple[Sent, ...]]:
        """Each telegram with those that fit it. Unlinked groups may share an identity."""
        if all(len(_sizes(balise.telegrams)) == 1 for balise in self.balises):
            return _messages(self.balises)
        return [
            message
            for size in sorted(_sizes(self.telegrams))
            for message in _messages(
                _balises([t for t in self.telegrams if size == t.message.N_TOTAL])
            )
        ]

    def set_aside(self) -> list[Sent]:
        """Default telegrams, which need not fit the rest of their group (3.16.2.4.6.1)."""
        regular = {each for balise in self.balises for each in balise.regular}
        return [each for each in self.telegrams if each not in regular]


def _sizes(telegrams: list[Sent]) -> set[int]:
    return {each.message.N_TOTAL for each in telegrams}


def _balises(telegrams: list[Sent]) -> list[Balise]:
    by_position: dict[int, list[Sent]] = {}
    for each in telegrams:
        by_position.setdefault(each.message.N_PIG, []).append(each)
    return [Balise(by_position[position]) for position in sorted(by_position)]


def _messages(balises: list[Balise]) -> Iterable[tuple[Sent, ...]]:
    usual = min(counter for balise in balises for counter in balise.by_counter)
    messages: dict[tuple[Sent, ...], None] = {}
    for balise in balises:
        for sent in balise.regular:
            counter = usual if sent.message.M_MCOUNT == FITS_ALL else sent.message.M_MCOUNT
            partners = (sent if b is balise else b.partner(sent.message, counter) for b in balises)
            messages[tuple(partners)] = None
    return messages
