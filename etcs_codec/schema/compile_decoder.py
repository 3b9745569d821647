"""Turns a schema into a straight-line function that reads it.

The data is one integer `n`, of which the last `p` bits are unread. A few variables at a time are
cut out with one shift and taken apart with masks. Reading past the end is a negative shift, which
raises ValueError just as a Misfit does.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from itertools import takewhile
from typing import Any

from etcs_codec.schema.bits import make_bits
from etcs_codec.schema.catalogue import Definition, Packets
from etcs_codec.schema.free_bits import Embedded, Filler, RemainingBits, RemainingBytes
from etcs_codec.schema.long_values import JSON_EXACT_BITS
from etcs_codec.schema.meaning import Bcd, Digits
from etcs_codec.schema.node import Node, draft_of
from etcs_codec.schema.source import Lazy, Source, width_of, words
from etcs_codec.schema.structure import Group, Repeat, Text, When
from etcs_codec.schema.variable import Element, Length, Tag, Variable

Decoder = Callable[[int, int], dict[str, Any]]
ContentDecoder = Callable[[int, int], tuple[dict[str, Any], int]]
_PacketDecoder = Callable[[int, int, list[Node]], int]
Held = dict[str, str]  # names, and their values as source text

_MESSAGE = "values"
_MAX_WAYS = 4
_MAX_LITERAL = 15  # keys; Python grows a longer dict step by step, and a copy is faster


@cache
def decoder(definition: Definition, version: str) -> Decoder:
    """A function from the data and its width to a message's values. It raises ValueError."""
    source = _Decoder(definition, version)
    values = source.group(definition)
    source.refuse("p")
    source.line(f"return {values}")
    return source.function("n, p")  # type: ignore[no-any-return]


@cache
def content_decoder(definition: Definition, version: str) -> ContentDecoder:
    """As `decoder`, but it stops before the filler, and also gives the number of bits left."""
    source = _Decoder(definition, version)
    values = source.group(Group(*definition.subcons[:-1]))
    source.line(f"return {values}, p")
    return source.function("n, p")  # type: ignore[no-any-return]


@cache
def _packet_decoder(definition: Definition, version: str) -> _PacketDecoder:
    source = _Decoder(definition, version)
    packet = source.group(definition, definition.node_type)
    source.line(f"packets.append({packet})")
    source.line("return p")
    return source.function("n, p, packets")  # type: ignore[no-any-return]


def _ways(members: Sequence[Element], version: str) -> int:
    """How many layouts the conditions allow. More than variables are not worth copying."""
    ways = 1
    for member in members:
        if isinstance(member, When):
            ways *= 1 + _ways(member.members(version), version)
        elif not isinstance(member, Variable):
            return _MAX_WAYS + 1
    return ways


def _target(values: str, name: str) -> str:
    """Where a value goes: a message's into its dict, and any other into an attribute."""
    return f"{values}[{name!r}]" if values == _MESSAGE else f"{values}.{name}"


class _Decoder(Source):
    def group(self, group: Group, kind: type[Node] | None = None) -> str:
        """Read a group into a new node of `kind`, or else into a dict, and return its name."""
        values = self.local("node") if kind else _MESSAGE
        if group is self.definition:
            self.line("start = p")
        if kind:
            self.line(f"{values} = {self.constant(draft_of(kind))}()")
        self.block(group.members(self.version), values, None if kind else {})
        if kind and group is self.definition:
            self.line(f"{values}._layout = {self.constant((group, self.version))}")
        if kind:
            self.line(f"{values}.__class__ = {self.constant(kind)}")
        if group.length:
            unit = group.length.unit
            self.refuse("start - p != length" + f" * {unit}" * (unit > 1))
        return values

    def block(self, members: Sequence[Element], values: str, held: Held | None = None) -> None:
        """Read into the dict `values`, or into a new one that starts with what is `held`."""
        run: list[Any] = [*takewhile(lambda member: isinstance(member, Variable), members)]
        rest = members[len(run) :]
        read = {
            variable.name: value
            for variable, value in zip(run, self.read(run), strict=True)
            if not isinstance(variable, Length)
        }
        if held is None:
            for name, value in read.items():
                self.line(f"{_target(values, name)} = {value}")
        elif rest and isinstance(rest[0], When) and _ways(rest, self.version) <= _MAX_WAYS:
            # A dict is made fastest at one go, so each way gets its own copy of what follows.
            with self.suite(self.condition(rest[0])):
                self.block((*rest[0].members(self.version), *rest[1:]), values, held | read)
            with self.suite("else"):
                self.block(rest[1:], values, held | read)
            return
        else:
            self.new_dict(values, held | read)
        if rest:
            self.element(rest[0], values)
            self.block(rest[1:], values)

    def new_dict(self, values: str, held: Held) -> None:
        if len(held) <= _MAX_LITERAL:
            items = ", ".join(f"{name!r}: {value}" for name, value in held.items())
            self.line(f"{values} = {{{items}}}")
            return
        blank = dict.fromkeys(held)
        self.line(f"{values} = {self.constant(blank)}.copy()")
        for name, value in held.items():
            self.line(f"{_target(values, name)} = {value}")

    def read(self, run: list[Variable]) -> list[str]:
        """Cut out a run, and return an expression for each of its variables."""
        expressions = []
        for word in words(run):
            shift = total = width_of(word)
            bits = self.local("word")
            self.line(f"p -= {total}")
            self.line(f"{bits} = n >> p & {(1 << total) - 1}")
            for variable in word:
                value = f"{bits} >> {shift - variable.width}" if shift > variable.width else bits
                if shift < total:
                    value += f" & {(1 << variable.width) - 1}"
                shift -= variable.width
                expressions.append(self.value(variable, value))
        return expressions

    def value(self, variable: Variable, raw: str) -> str:
        if isinstance(variable, Tag):
            if variable.name != "NID_PACKET":  # by which this function was chosen
                self.refuse(f"({raw}) != {variable.value}")
            return str(variable.value)
        if isinstance(variable, Length) or variable.name in self.qualifiers:
            local = "length" if isinstance(variable, Length) else variable.name
            self.line(f"{local} = {raw}")
            return local
        if variable.signed:
            sign = 1 << variable.width - 1
            return f"(({raw}) ^ {sign}) - {sign}"
        if isinstance(variable.meaning, Digits):
            return f"{self.constant(Bcd)}({raw}, {variable.meaning.count})"
        if variable.width > JSON_EXACT_BITS:  # these seldom change from one message to the next
            return f"{self.constant(lru_cache(maxsize=64)(variable.typed))}({raw})"
        return raw

    def element(self, element: Element, values: str) -> None:
        target = _target(values, element.name)
        match element:
            case When():
                with self.suite(self.condition(element)):
                    self.block(element.members(self.version), values)
            case Group():
                self.line(f"{target} = {self.group(element, Node)}")
            case Text():
                self.line(f"count = {self.read([element.count])[0]}")
                self.line("p -= 8 * count")
                text = "(n >> p & (1 << 8 * count) - 1).to_bytes(count).decode('latin-1')"
                self.line(f"{target} = {text}")
            case Repeat():
                self.repeat(element, target)
            case RemainingBits():
                self.line(f"width = {self.left()}")
                self.line("p -= width")
                self.line(
                    f"{target} = {self.constant(make_bits)}(n >> p & (1 << width) - 1, width)"
                )
            case RemainingBytes():
                self.line(f"count = {self.left()} >> 3")
                self.line("p -= 8 * count")
                self.line(f"{target} = (n >> p & (1 << 8 * count) - 1).to_bytes(count)")
            case Embedded():
                self.line(f"width = {self.left()}")
                self.line("p -= width")
                self.line(f"{target} = n >> p & (1 << width) - 1, width")
            case Packets():
                self.packets(element, target)
            case Filler():
                self.filler(element, values)
            case _:
                raise TypeError(f"cannot compile {element!r}")

    def left(self) -> str:
        """An expression for the unread bits of the stated length."""
        assert self.definition.length
        unit = self.definition.length.unit
        return f"(length{f' * {unit}' * (unit > 1)} - (start - p))"

    def repeat(self, repeat: Repeat, target: str) -> None:
        items = self.local("items")
        item = repeat.item(self.version)
        self.line(f"{items} = {target} = []")

        def append() -> None:
            value = self.group(item, Node) if isinstance(item, Group) else self.read([item])[0]
            self.line(f"{items}.append({value})")

        for _ in range(repeat.lead):
            append()
        with self.suite(f"for _ in range({self.count(repeat)})"):
            append()

    def count(self, repeat: Repeat) -> str:
        """Read the count, and return an expression for the number of items after it."""
        count, extra = self.read([repeat.count])[0], repeat.least - repeat.lead
        return f"({count}) + {extra}" if extra else count

    def packets(self, packets: Packets, target: str) -> None:
        version = self.version
        table: Lazy[int, _PacketDecoder] = Lazy(
            lambda number: _packet_decoder(packets.definition(number, version), version)
        )
        self.line(f"packets = {target} = []")
        if packets.last is not None:
            self.line("number = None")
        with self.suite(
            "while p >= 8" if packets.last is None else f"while number != {packets.last}"
        ):
            if packets.last is None and not packets.definition(0, version).length:
                self.refuse("not n & (1 << p) - 1")  # zero filler is no packet 0
            self.line("number = n >> p - 8 & 255")
            self.line(f"p = {self.constant(table)}[number](n, p, packets)")

    def filler(self, filler: Filler, values: str) -> None:
        if not filler.ones:
            self.refuse("p >= 8")
        ones = "(1 << p) - 1" if filler.ones else "(0, 1, 3, 7, 15, 31, 63, 127)[p]"
        self.line(f"filler = n & {ones}")
        with self.suite("if True" if filler.ones else "if filler"):
            self.line(f"{values}.update({self.constant(filler.read)}(filler, p, start - p))")
        self.line("p = 0")
