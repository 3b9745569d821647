"""Turns a schema into a straight-line function that reads it.

The data is one integer `n`, of which the last `p` bits are unread. A run of variables is cut out
with one shift, and taken apart into words and then into values. Reading past the end is a negative
shift, which raises ValueError just as a Misfit does.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from itertools import takewhile
from typing import Any, TypeVar

from etcs_codec.schema.bits import make_bits
from etcs_codec.schema.catalogue import Definition, Packets
from etcs_codec.schema.free_bits import Embedded, Filler, RemainingBits, RemainingBytes
from etcs_codec.schema.long_values import JSON_EXACT_BITS
from etcs_codec.schema.meaning import Bcd, Digits
from etcs_codec.schema.node import Node, draft_of
from etcs_codec.schema.source import Lazy, Source, width_of, words
from etcs_codec.schema.structure import Group, Repeat, Text, When
from etcs_codec.schema.variable import Element, Length, Tag, Variable

N = TypeVar("N", bound=Node)

Decoder = Callable[[int, int], dict[str, Any]]
ContentDecoder = Callable[[int, int], tuple[dict[str, Any], int]]
_PacketDecoder = Callable[[int, int, list[Node]], int]
Held = dict[str, str]  # names, and their values as source text

_DICT = "values"
_MAX_WAYS = 4
_MAX_LITERAL = 15  # keys; Python grows a longer dict step by step, and a copy is faster


@cache
def reader(
    definition: Definition, version: str, node_type: type[N], /, **slots: object
) -> Callable[[bytes], N | None]:
    """A function from bytes to a node that also has `slots`, or to None unless they fit exactly."""
    source = _Decoder(definition, version)
    source.line(f"n, p = {source.constant(int.from_bytes)}(data), 8 * len(data)")
    with source.suite("try"):
        node = source.node(definition, node_type, **slots)
    source.line("except ValueError: return None")
    source.line(f"return None if p else {node}")
    return source.function("data")  # type: ignore[no-any-return]


@cache
def decoder(definition: Definition, version: str) -> Decoder:
    """A function from the data and its width to a dict of values. It raises ValueError.

    For many variables, as in a JRU record, a dict is filled faster than a node.
    """
    source = _Decoder(definition, version)
    source.group(definition, _DICT, {})
    source.refuse("p")
    source.line(f"return {_DICT}")
    return source.function("n, p")  # type: ignore[no-any-return]


@cache
def content_decoder(definition: Definition, version: str) -> ContentDecoder:
    """As `decoder`, but it stops before the filler, and also gives the number of bits left."""
    source = _Decoder(definition, version)
    source.group(Group(*definition.subcons[:-1]), _DICT, {})
    source.line(f"return {_DICT}, p")
    return source.function("n, p")  # type: ignore[no-any-return]


@cache
def _packet_decoder(definition: Definition, version: str) -> _PacketDecoder:
    source = _Decoder(definition, version)
    packet = source.node(definition, definition.node_type, _layout=(definition, version))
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
    """Where a value goes: into the dict, or into an attribute of a node."""
    return f"{values}[{name!r}]" if values == _DICT else f"{values}.{name}"


def _cut(bits: str, total: int, start: int, width: int) -> str:
    """An expression for `width` bits from `start` on, of the `total` that `bits` has."""
    behind = total - start - width
    return bits + f" >> {behind}" * (behind > 0) + f" & {(1 << width) - 1}" * (start > 0)


class _Decoder(Source):
    def node(self, group: Group, node_type: type[Node] = Node, /, **slots: object) -> str:
        """Read a group into a new node, and return its name."""
        node, draft = self.local("node"), self.constant(draft_of(node_type))
        if node_type.__new__ is object.__new__:
            self.line(f"{node} = {draft}()")
        else:  # a call of the draft would still look for a `__new__`
            self.line(f"{node} = {self.constant(object.__new__)}({draft})")
        self.group(group, node)
        for name, value in {**slots, "__class__": node_type}.items():
            self.line(f"{node}.{name} = {self.constant(value)}")
        return node

    def group(self, group: Group, values: str, held: Held | None = None) -> None:
        if group is self.definition:
            self.line("start = p")
        self.block(group.members(self.version), values, held)
        if group.length:
            unit = group.length.unit
            self.refuse("start - p != length" + f" * {unit}" * (unit > 1))

    def block(self, members: Sequence[Element], values: str, held: Held | None = None) -> None:
        """Read into `values`, or into a new dict that starts with what is `held`."""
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
        if not run:
            return []
        total, start, expressions = width_of(run), 0, []
        self.line(f"p -= {total}")
        bits = self.named(f"n >> p & {(1 << total) - 1}")
        for word in words(run):
            width, at = width_of(word), 0
            piece = _cut(bits, total, start, width)
            piece = self.named(piece) if word[1:] and piece != bits else piece
            for variable in word:
                expressions.append(self.value(variable, _cut(piece, width, at, variable.width)))
                at += variable.width
            start += width
        return expressions

    def named(self, expression: str) -> str:
        name = self.local("bits")
        self.line(f"{name} = {expression}")
        return name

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
                self.line(f"{target} = {self.node(element)}")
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
            value = self.node(item) if isinstance(item, Group) else self.read([item])[0]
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
            holder = values if values == _DICT else f"{values}.__dict__"
            self.line(f"{holder}.update({self.constant(filler.read)}(filler, p, start - p))")
        self.line("p = 0")
