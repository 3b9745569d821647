"""The lines of one layout in a template, with each option as a line to uncomment."""

from etcs_codec.codec.notation.yaml_writer import commented, indented, item, scalar
from etcs_codec.language.usual_values import EXAMPLES, PROFILE_ENDS, starting_value
from etcs_codec.schema.free_bits import Filler, RemainingBits, RemainingBytes
from etcs_codec.schema.long_values import Letters
from etcs_codec.schema.meaning import SCALE, Choice
from etcs_codec.schema.structure import Block, Group, Repeat, Text, When
from etcs_codec.schema.variable import Length, Tag, Variable
from etcs_codec.text import listed

_LONGEST_HINT = 64


def raw_version(version: str) -> int:
    return 16 * int(version[0]) + int(version[2])


class Writer:
    def __init__(self, version: str, fixed: dict[str, int]) -> None:
        self.version = version
        self.fixed = {"M_VERSION": raw_version(version)} | fixed
        self.examples = EXAMPLES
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
        example = starting_value(variable, self.examples)
        raw = self.seen[variable.name] = self.fixed.get(variable.name, example)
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
        if isinstance(element, Group) and (end := PROFILE_ENDS.get(repeat.name)):
            self.examples = EXAMPLES | end
            last = (line for line in self.block(element) if not line.startswith("#"))
            lines += item([line.partition("  #")[0] for line in last])
            self.examples = EXAMPLES
        return lines if repeat.usual else [f"# {line}" for line in lines]
