"""Turns a schema into a straight-line function that writes it.

The output is one integer `n` with a leading 1, so that its bit length tells the position. The
function takes only nodes as the decoder makes them: raw values that fit, and no key missing or
left over. On anything else it raises one of REFUSALS.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from etcs_codec.schema.bits import split_bits
from etcs_codec.schema.catalogue import Definition, Packets
from etcs_codec.schema.free_bits import Embedded, Filler, RemainingBits, RemainingBytes
from etcs_codec.schema.long_values import Letters
from etcs_codec.schema.meaning import Bcd, Digits
from etcs_codec.schema.source import Lazy, Misfit, Source, width_of, words
from etcs_codec.schema.structure import Block, Group, Repeat, Text, When
from etcs_codec.schema.variable import Element, Length, Tag, Variable

Encoder = Callable[[dict[str, Any], int], int]

REFUSALS = (ValueError, TypeError, LookupError, AttributeError, OverflowError)


@cache
def encoder(definition: Definition, version: str) -> Encoder:
    """A function that appends the bits of a node's values to `n`."""
    source = _Encoder(definition, version)
    source.line("start = n.bit_length()")
    source.line("excess = 0")
    source.group(definition, "values")
    # The type test keeps out numpy's integers, whose shifts wrap around.
    source.refuse("excess or type(excess) is not int")
    source.line("return n")
    return source.function("values, n")  # type: ignore[no-any-return]


class _Encoder(Source):
    def group(self, group: Group, values: str) -> None:
        self.block(group, values, "=")
        self.refuse(f"len({values}) != {values}_keys")
        if group.length:
            members = group.members(self.version)
            header = members[: members.index(group.length) + 1]
            end = sum(member.width for member in header if isinstance(member, Variable))
            unit = group.length.unit
            self.line("width = n.bit_length() - start")
            self.refuse(f"width > {group.length.meaning.maximum * unit}")
            self.line(f"n |= width{f' // {unit}' * (unit > 1)} << width - {end}")

    def node(self, group: Group, node: str) -> None:
        values = self.local("values")
        self.line(f"{values} = {node}.__dict__")
        self.group(group, values)

    def block(self, block: Block, values: str, counting: str = "+=") -> None:
        members = block.members(self.version)
        held = sum(bool(member.name) and not isinstance(member, Length) for member in members)
        self.line(f"{values}_keys {counting} {held}")
        run: list[tuple[Variable, str]] = []
        for member in members:
            if isinstance(member, Variable):
                run.append((member, f"{values}[{member.name!r}]"))
            else:
                self.write(run)
                run = []
                self.element(member, values)
        self.write(run)

    def write(self, run: list[tuple[Variable, str]]) -> None:
        """Check a run of variables, each given by an expression, and append it."""
        terms, excess = [], []
        unsigned: dict[int, list[str]] = {}  # by width, to check each width once
        for variable, expression in run:
            if isinstance(variable, Length):
                terms.append("0")
                continue
            value = variable.name if variable.name in self.qualifiers else self.local("value")
            if isinstance(variable.meaning, Letters):
                expression = f"{self.constant(variable.untyped)}({expression})"
            self.line(f"{value} = {expression}")
            if isinstance(variable.meaning, Digits):
                self.refuse(f"type({value}) is not {self.constant(Bcd)}")
            if isinstance(variable, Tag):
                excess.append(f"{value} ^ {variable.value}")
                value = str(variable.value)
            elif variable.signed:
                excess.append(f"{value} + {1 << variable.width - 1} >> {variable.width}")
                value = f"({value} & {(1 << variable.width) - 1})"
            else:
                unsigned.setdefault(variable.width, []).append(value)
            terms.append(value)
        excess += (f"({' | '.join(values)}) >> {width}" for width, values in unsigned.items())
        if excess:
            self.line(f"excess |= {' | '.join(excess)}")
        for word in words([variable for variable, _ in run]):
            bits = terms.pop(0)
            for variable in word[1:]:
                bits = f"({bits} << {variable.width} | {terms.pop(0)})"
            self.line(f"n = n << {width_of(word)} | {bits}")

    def append(self, pair: str) -> None:
        self.line(f"value, width = {pair}")
        self.line("n = n << width | value")

    def element(self, element: Element, values: str) -> None:
        held = f"{values}[{element.name!r}]"
        match element:
            case When():
                with self.suite(self.condition(element)):
                    self.block(element, values)
            case Group():
                self.node(element, held)
            case Text():
                self.line(f"text = {held}.encode('latin-1')")
                self.write([(element.count, "len(text)")])
                self.append("int.from_bytes(text), 8 * len(text)")
            case Repeat():
                self.repeat(element, held)
            case RemainingBits():
                self.append(f"{self.constant(split_bits)}({held})")
            case RemainingBytes():
                self.refuse(f"type({held}) is not bytes")
                self.append(f"int.from_bytes({held}), 8 * len({held})")
            case Embedded():
                self.append(held)
            case Packets():
                self.packets(element, held)
            case Filler():
                self.filler(element, values)
            case _:
                raise TypeError(f"cannot compile {element!r}")

    def repeat(self, repeat: Repeat, held: str) -> None:
        items, each, first = self.local("items"), self.local("each"), self.local("first")
        item = repeat.item(self.version)
        count = f"n = n << {repeat.count.width} | len({items}) - {repeat.least}"
        self.line(f"{items} = {held}")
        self.refuse(
            f"type({items}) is not list or not {repeat.least} <= len({items}) <= {repeat.most}"
        )
        self.line(f"{first} = True" if repeat.lead else count)
        with self.suite(f"for {each} in {items}"):
            if isinstance(item, Group):
                self.node(item, each)
            else:
                self.write([(item, each)])
            if repeat.lead:
                self.line(f"if {first}: {first} = False; {count}")

    def packets(self, packets: Packets, held: str) -> None:
        version = self.version

        def find(number: int) -> Encoder:
            if number == packets.last or number not in range(256):
                raise Misfit
            return encoder(packets.definition(number, version), version)

        self.line(f"packets = {held}")
        self.refuse("type(packets) is not list")
        with self.suite("for packet in packets" + "[:-1]" * (packets.last is not None)):
            self.line("packet = packet.__dict__")
            self.line(
                f"n = {self.constant(Lazy(find))}[packet[{packets.catalogue.key!r}]](packet, n)"
            )
        if packets.last is not None:
            last = encoder(packets.definition(packets.last, version), version)
            self.line(f"n = {self.constant(last)}(packets[-1].__dict__, n)")

    def filler(self, filler: Filler, values: str) -> None:
        with self.suite("if True" if filler.ones else f"if 'padding' in {values}"):
            for key in filler.keys(self.version):
                self.line(f"{values}_keys += {key!r} in {values}")
            self.append(f"{self.constant(filler.write)}({values}, n.bit_length() - start)")
        with self.suite("else"):
            self.line("n <<= (start - n.bit_length()) % 8")
