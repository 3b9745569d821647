"""Valid documents to start from, with each option as a line to uncomment."""

from collections.abc import Iterator

from etcs_codec.codec.kinds import KINDS, Numbered, span
from etcs_codec.codec.notation.names import Named, NamedMessage, NamedPacket, find, messages
from etcs_codec.codec.notation.yaml_writer import commented, indented, item, scalar
from etcs_codec.errors import EtcsError
from etcs_codec.language.versions import FALL_BACKS
from etcs_codec.language.vocabulary import END_OF_INFORMATION, TRAIN_TO_TRACK
from etcs_codec.schema.catalogue import Definition
from etcs_codec.schema.free_bits import Embedded, Filler, RemainingBits, RemainingBytes
from etcs_codec.schema.long_values import Letters
from etcs_codec.schema.meaning import SCALE, Choice
from etcs_codec.schema.structure import Block, Group, Repeat, Text, When
from etcs_codec.schema.variable import Length, Tag, Variable
from etcs_codec.text import listed

_COMPANIONS = {203: 3}  # 6.5.1.7.5
_LONGEST_HINT = 64
_FIRST_CHOICES = ("balise", "M136", "M24")  # of the messages that can carry a packet


def template(name: str, version: str | None = None) -> Iterator[str]:
    """A message, or a packet in a message that may carry it; by default in its newest version."""
    found = [each for each in find(name) if not isinstance(each, Variable)]
    if not found:
        raise EtcsError(f"{name} is a variable; a template is for a packet or a message")
    fitting = [each for each in found if not version or version in each.definition.versions]
    if not fitting:
        raise EtcsError(
            f"{name} is known in {span(found[0].definition.versions)}, not in {version}"
        )
    named, *others = fitting
    version = version or max(named.definition.versions - FALL_BACKS.keys())
    yield f"# {_described(named)}"
    for other in (each for each in others if each.label != named.label):
        yield f"# Did you mean {_described(other)}? Then run: etcs template {other.label}"
    yield '# Edit the values, take the "# " from the options you need, and run: etcs encode FILE'
    if isinstance(named, NamedMessage) and named.kind == "jru":
        yield from _record(named, version)
    elif isinstance(named, NamedMessage):
        yield from _message(named, version, None)
    else:
        yield from _message(_carrier(named, version), version, named.definition.number)


def _described(named: Named) -> str:
    owner = named.catalogue if isinstance(named, NamedPacket) else named.definition
    return f"{named.label}, {named.definition.title} ({owner.direction})"


def _carrier(packet: NamedPacket, version: str) -> NamedMessage:
    def carries(named: NamedMessage) -> bool:
        message = named.definition
        if message.packets.catalogue is not packet.catalogue or version not in message.versions:
            return False
        if not isinstance(KINDS[named.kind], Numbered):
            return version in packet.definition.media.get(named.kind, ())
        places = (*message.content.required, *message.content.optional)
        return any(packet.definition.number in message.numbers(each, version) for each in places)

    for named in sorted(messages(), key=lambda each: (each.label not in _FIRST_CHOICES, each.kind)):
        if carries(named):
            return named
    raise EtcsError(f"nothing may carry {packet.label} in version {version}")


def _message(named: NamedMessage, version: str, wanted: int | None) -> Iterator[str]:
    message = named.definition
    yield f"kind: {named.kind}"
    if isinstance(KINDS[named.kind], Numbered):
        yield f"version: {scalar(version)}"
    writer = _Writer(version, {name: values[0] for name, values in message.content.fixed.items()})
    yield from writer.block(message)
    places = (message.numbers(place, version) for place in message.content.required)
    numbers = [wanted if wanted in place else place[0] for place in places]
    if wanted not in (None, *numbers):
        numbers += [each for each in (_COMPANIONS.get(wanted or 0), wanted) if each is not None]
    if wanted is None and message.packets.last is not None:
        numbers.append(END_OF_INFORMATION)
    yield "packets:" if numbers else "packets: []"
    for number in numbers:
        definition: Definition = message.packets.definition(number or 0, version)
        yield from item(_Writer(version, {}).block(definition))


def _record(named: NamedMessage, issue: str) -> Iterator[str]:
    from etcs_codec.language.juridical.issues import SYSTEM_VERSION  # seldom needed

    record, version = named.definition, SYSTEM_VERSION[issue]
    yield from ("kind: jru", f"version: {scalar(issue)}")
    yield from _Writer(issue, {"M_VERSION": _raw_version(version)}).block(record)
    for element in record.members(issue):
        if isinstance(element, Embedded):
            radio = "M136" if record.direction == TRAIN_TO_TRACK else "M24"
            label = radio if element.kind == "radio" else element.kind
            carried = next(each for each in messages() if each.label == label)
            yield from (f"{element.name}:", *indented(list(_message(carried, version, None))))


def _raw_version(version: str) -> int:
    return 16 * int(version[0]) + int(version[2])


class _Writer:
    def __init__(self, version: str, fixed: dict[str, int]) -> None:
        self.version = version
        self.fixed = {"M_VERSION": _raw_version(version)} | fixed
        self.seen: dict[str, int] = {}
        self.unwritten: set[str] = set()

    def block(self, block: Block) -> list[str]:
        lines: list[str] = []
        for member in block.members(self.version):
            match member:
                case Length():
                    pass
                case Variable():
                    lines += self.variable(member)
                case When():
                    lines += self.branch(member)
                case Group():
                    lines += [f"{member.name}:", *indented(self.block(member))]
                case Text():
                    lines.append(commented(f'{member.name}: ""', f"Up to {member.most} characters"))
                case Repeat():
                    lines += self.repeat(member)
                case RemainingBits():
                    lines.append(
                        commented(f'{member.name}: "0x00"', 'Any bits, as in "0xAB4, 0b01"')
                    )
                case RemainingBytes():
                    lines.append(commented(f'{member.name}: "0x00"', "Any bytes"))
                case Filler() if member.sizes:
                    lines.append(
                        commented(f"size: {next(iter(member.sizes))}", listed(member.sizes))
                    )
        return lines

    def value(self, variable: Variable) -> str:
        raw = self.seen[variable.name] = self.fixed.get(variable.name, variable.usual)
        meaning = variable.meaning
        if isinstance(variable, Tag):
            return commented(str(raw), meaning.text(raw))
        about, names = variable.title, " | ".join(meaning.names.values())
        if 0 < len(names) <= _LONGEST_HINT and not isinstance(meaning, Letters):
            about += f": {names}" if isinstance(meaning, Choice) else f"; or: {names}"
        return commented(scalar(meaning.written(raw)), about)

    def variable(self, variable: Variable) -> list[str]:
        line = f"{variable.name}: {self.value(variable)}"
        if variable.name == SCALE or (variable.implied and variable.width == 1):
            self.unwritten.add(variable.name)
            return []
        return [] if isinstance(variable, Tag) and variable.width == 1 else [line]

    def branch(self, when: When) -> list[str]:
        if self.seen[when.qualifier] in when.values:
            return self.block(when)
        lines = self.block(when)
        if lines and when.qualifier not in self.unwritten:
            lines.insert(0, f"# If {when}:")
        return [f"# {line}" for line in lines]

    def repeat(self, repeat: Repeat) -> list[str]:
        element = repeat.item(self.version)
        inner = self.block(element) if isinstance(element, Group) else [self.value(element)]
        while inner[0].startswith("#"):  # an item starts on a live line
            inner.append(inner.pop(0))
        lines = [
            commented(f"{repeat.name}:", f"{repeat.usual} to {repeat.most} items"),
            *item(inner),
        ]
        return lines if repeat.usual else [f"# {line}" for line in lines]
