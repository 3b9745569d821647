"""Valid documents to start from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from etcs_codec.codec.kinds import KINDS, Numbered, span
from etcs_codec.codec.notation.names import Named, NamedMessage, NamedPacket, find, messages
from etcs_codec.codec.notation.template_lines import Writer, raw_version
from etcs_codec.codec.notation.yaml_writer import indented, item, scalar
from etcs_codec.errors import EtcsError
from etcs_codec.language.versions import FALL_BACKS
from etcs_codec.language.vocabulary import END_OF_INFORMATION, TRAIN_TO_TRACK
from etcs_codec.schema.catalogue import Definition
from etcs_codec.schema.free_bits import Embedded
from etcs_codec.schema.variable import Variable

_LINKING = 5
_COMPANIONS = {203: 3}  # 6.5.1.7.5
_HOW_TO = '# Edit the values, take the "# " from the options you need, and run: etcs encode FILE'
_LONGEST_TITLE = 16  # words
_FIRST_CHOICES = ("balise", "M136", "M24")  # of the messages that can carry a packet


def templates(
    words: Sequence[str], version: str | None = None, jru_issue: str | None = None
) -> Iterator[str]:
    """For the names among `words`. A packet joins the document before it, if that may carry it."""
    drafts: list[_Draft] = []
    for name in _names_in(words):
        found = [each for each in find(name) if not isinstance(each, Variable)]
        if not found:
            raise EtcsError(f"{name} is a variable; a template is for a packet or a message")
        is_record = found[0].label.startswith("J")
        asked = (jru_issue or version) if is_record else (version or jru_issue)
        fitting = [each for each in found if not asked or asked in each.definition.versions]
        if not fitting:
            known = span(found[0].definition.versions)
            raise EtcsError(f"{name} is known in {known}, not in {asked}")
        named, *others = fitting
        remarks = [f"# {_described(named)}"] + [
            f"# Did you mean {_described(other)}? Then run: etcs template {other.label}"
            for other in others
            if other.label != named.label
        ]
        if isinstance(named, NamedMessage):
            drafts.append(_Draft(asked or _newest(named), named, [], remarks))
        elif not (drafts and drafts[-1].takes(named, remarks)):
            drafts.append(_Draft(asked or _newest(named), None, [named], remarks))
    for index, draft in enumerate(drafts):
        yield from ["---"] * bool(index)
        yield from draft.lines()


def _names_in(words: Sequence[str]) -> Iterator[str]:
    """A title such as position report may come without quotes. The longest name wins."""

    def is_name(text: str) -> bool:
        try:
            return bool(find(text))
        except EtcsError:
            return False

    while words:
        sizes = range(min(len(words), _LONGEST_TITLE), 0, -1)
        size = next((each for each in sizes if is_name(" ".join(words[:each]))), 0)
        # An unknown name reaches to the next known one.
        size = size or next((at for at in range(1, len(words)) if is_name(words[at])), len(words))
        yield " ".join(words[:size])
        words = words[size:]


def _newest(named: Named) -> str:
    return max(named.definition.versions - FALL_BACKS.keys())


def _described(named: Named) -> str:
    owner = named.catalogue if isinstance(named, NamedPacket) else named.definition
    return f"{named.label}, {named.definition.title} ({owner.direction})"


@dataclass
class _Draft:
    """One document. Without a `message`, its packets choose one."""

    version: str
    message: NamedMessage | None
    packets: list[NamedPacket]
    remarks: list[str]

    def takes(self, packet: NamedPacket, remarks: list[str]) -> bool:
        if packet.label in (each.label for each in self.packets):
            return False
        if not self._carrier([*self.packets, packet]):
            return False
        self.packets.append(packet)
        self.remarks += remarks
        return True

    def lines(self) -> Iterator[str]:
        if not (message := self.message or self._carrier(self.packets)):
            raise EtcsError(f"nothing may carry {self.packets[0].label} in version {self.version}")
        yield from self.remarks
        yield _HOW_TO
        if message.kind == "jru":
            yield from _record(message, self.version)
        else:
            yield from _message(message, self.version, _numbers(self.packets))

    def _carrier(self, packets: list[NamedPacket]) -> NamedMessage | None:
        """An RBC-to-RBC message only passes on what the air gap carries, so it must be named."""
        air_gap = (each for each in messages() if each.kind != "handover")
        choices = sorted(air_gap, key=lambda each: (each.label not in _FIRST_CHOICES, each.kind))
        fitting = (
            each
            for each in ([self.message] if self.message else choices)
            if each.kind != "jru" and _carries(each, packets, self.version)
        )
        return next(fitting, None)


def _numbers(packets: list[NamedPacket]) -> list[int]:
    return [each.definition.number or 0 for each in packets]


def _carries(named: NamedMessage, packets: list[NamedPacket], version: str) -> bool:
    message, numbers = named.definition, set(_numbers(packets))
    if version not in message.versions or any(
        each.catalogue is not message.packets.catalogue or version not in each.definition.versions
        for each in packets
    ):
        return False
    if not isinstance(KINDS[named.kind], Numbered):
        return all(version in each.definition.media.get(named.kind, ()) for each in packets)
    required = [message.numbers(place, version) for place in message.content.required]
    optional = [message.numbers(place, version) for place in message.content.optional]
    are_rivals = any(len(numbers.intersection(place)) > 1 for place in required)
    return numbers.issubset(chain(*required, *optional)) and not are_rivals


def _message(named: NamedMessage, version: str, wanted: Sequence[int] = ()) -> Iterator[str]:
    message = named.definition
    yield f"kind: {named.kind}"
    if isinstance(KINDS[named.kind], Numbered):
        yield f"version: {scalar(version)}"
    fixed = {name: values[0] for name, values in message.content.fixed.items()}
    writer = Writer(version, fixed | {"Q_LINK": int(_LINKING in wanted)})  # SUBSET-040 4.2.4.8.2
    yield from writer.block(message)
    places = (message.numbers(place, version) for place in message.content.required)
    numbers = [next((each for each in wanted if each in place), place[0]) for place in places]
    for each in sorted(wanted, key=lambda number: number == END_OF_INFORMATION):
        numbers += [n for n in (_COMPANIONS.get(each), each) if n is not None and n not in numbers]
    if not wanted and message.packets.last is not None:
        numbers.append(END_OF_INFORMATION)
    yield "packets:" if numbers else "packets: []"
    for number in numbers:
        definition: Definition = message.packets.definition(number, version)
        yield from item(Writer(version, {}).block(definition))


def _record(named: NamedMessage, issue: str) -> Iterator[str]:
    from etcs_codec.language.juridical.issues import SYSTEM_VERSION  # seldom needed

    record, version = named.definition, SYSTEM_VERSION[issue]
    yield from ("kind: jru", f"version: {scalar(issue)}")
    yield from Writer(issue, {"M_VERSION": raw_version(version)}).block(record)
    for element in record.members(issue):
        if isinstance(element, Embedded):
            radio = "M136" if record.direction == TRAIN_TO_TRACK else "M24"
            label = radio if element.kind == "radio" else element.kind
            carried = next(each for each in messages() if each.label == label)
            yield from (f"{element.name}:", *indented(list(_message(carried, version))))
