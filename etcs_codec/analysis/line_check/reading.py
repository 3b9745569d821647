"""From records in any order to a line, with the findings of each message and each group."""

from collections.abc import Iterable, Iterator

from etcs_codec.analysis.aspects import Aspect, Sent, aspects_of
from etcs_codec.analysis.line_check.groups import Group
from etcs_codec.analysis.line_check.network import Line
from etcs_codec.capture.checking import check_alone, check_together
from etcs_codec.capture.contents import carried
from etcs_codec.capture.record import Record
from etcs_codec.codec.validation.finding import Finding
from etcs_codec.codec.validation.groups import MISSING_BALISE, MISSING_DUPLICATE
from etcs_codec.supervision.terms import UNKNOWN_GROUP, identity

_OF_THE_GROUP = (MISSING_BALISE.identity, MISSING_DUPLICATE.identity)  # said once for all aspects

Found = tuple[int, Record, Finding, tuple[int, ...]]  # opening with the record's position


class Reading:
    """`restrictions` holds the NID_TSR that loops and radio messages give."""

    def __init__(self, records: Iterable[Record]) -> None:
        self.found: list[Found] = []
        self.restrictions: set[int] = set()
        self._telegrams: dict[bytes, Sent] = {}
        self._by_radio: dict[str, list[Aspect]] = {}
        for position, record in enumerate(records):
            self._take(position, record)
        groups: dict[int, Group] = {}
        for _, sent in sorted(self._telegrams.items()):  # the order of the input decides nothing
            number = identity(sent.message.NID_C, sent.message.NID_BG)
            groups.setdefault(number, Group(number)).telegrams.append(sent)
        groups = dict(sorted(groups.items()))
        aspects = [aspect for group in groups.values() for aspect in self._aspects(group)]
        aspects += (aspect for _, each in sorted(self._by_radio.items()) for aspect in each)
        self.line = Line(groups, aspects)

    def _take(self, position: int, record: Record) -> None:
        message = record.message and carried(record.message)
        if message and message.kind == "balise":
            self._telegrams.setdefault(bytes(message), Sent(record, message, position))
            return
        values = vars(message) if message and message.kind in ("radio", "loop") else {}
        group = values.get("NID_LRBG", UNKNOWN_GROUP)
        groups = () if group == UNKNOWN_GROUP else (group,)
        self.found += (
            (position, record, each, groups) for each in check_alone(record, engineering=True)
        )
        if not message or not values or "NID_ENGINE" in values:
            return
        self.restrictions.update(each.NID_TSR for each in message.packets if each.NID_PACKET == 65)
        if groups and not values.get("D_REF"):  # a shifted reference is no group's place
            aspects = aspects_of(group, [Sent(record, message, position)])
            self._by_radio.setdefault(f"{group} {message.packets}", list(aspects))

    def _aspects(self, group: Group) -> Iterator[Aspect]:
        said: set[object] = set()
        for message in group.messages():
            for finding in check_together(
                [(each.record, each.message) for each in message], engineering=True
            ):
                sent = message[finding.index]
                key = (None if finding.rule in _OF_THE_GROUP else sent, finding.path, finding.text)
                if key not in said:
                    said.add(key)
                    self.found.append((sent.position, sent.record, finding, (group.identity,)))
            yield from aspects_of(group.identity, message)
        for sent in group.set_aside():
            for finding in check_alone(sent.record, engineering=True):
                self.found.append((sent.position, sent.record, finding, (group.identity,)))
            yield from (each for each in aspects_of(group.identity, [sent]) if not each.is_passable)
