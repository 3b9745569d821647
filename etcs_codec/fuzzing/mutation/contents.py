"""Mutants that are well formed but extreme: full lists, odd texts, many values at once."""

from collections.abc import Iterator
from random import Random
from typing import Any, NamedTuple

from etcs_codec.codec.message import Message, encode
from etcs_codec.codec.reading import attempt
from etcs_codec.fuzzing.generation.domains import domain, spare_value
from etcs_codec.fuzzing.mutation.bits import MOST_BYTES, Mutant, Run, Seed, ones, put
from etcs_codec.language.dimensioning import MESSAGE_BYTES
from etcs_codec.schema.field import Field
from etcs_codec.schema.node import Node
from etcs_codec.schema.structure import Repeat

_TEXTS = ("%s%n%d{0}", "\0a\0", "\r\n\x1b[2J\x7f", "\x80\xc3\xff", "'\"<&;\\")


def contents(seed: Seed) -> Iterator[Mutant]:
    highest = _all_at(seed, -1)
    if seed.free:
        yield Mutant(_all_at(seed, 0), "extremes", seed.place, "", "all values at their lowest")
        yield Mutant(highest, "extremes", seed.place, "", "all values at their highest")
    for each in _lists(seed, seed.message):
        yield from each.sizes()
        if each.name == "X_TEXT":
            yield from (each.mutant("text", f"= {text!a}", text) for text in _TEXTS)
        elif not seed.is_telegram:
            yield from each.last_items()
            yield from each.products()
    if not seed.is_telegram and (message := attempt(highest, "radio", seed.message.version)):
        for each in _lists(seed, message):  # so that sums overflow
            yield each.mutant("extremes", "full, at their highest", each.of(each.most))
    for index in range(len(seed.packets)):
        yield from _filled(seed, index)


def varied(seed: Seed, chance: Random) -> Mutant:
    """With other valid values in about half of its fields."""
    data, changes = seed.data, []
    for field in seed.free:
        if chance.random() < 0.5:
            values = domain(field._meaning)
            is_inner = values.size and chance.random() < 0.5
            inner = values.nth(chance.randrange(values.size)) if is_inner else None
            raw = chance.choice(values.landmarks) if inner is None else inner
            data = put(data, field.offset, field.width, raw)
            changes.append(f"{field.name} = {raw}")
    return Mutant(data, "random", seed.name, "", ", ".join(changes) or "valid")


def counted(seed: Seed, count: int) -> bytes:
    """One of a series in which each has other identifiers, and lies further on."""
    data = seed.data
    for field in seed.free:
        if field.name.startswith(("NID_", "D_")) and field.name != "NID_C":
            values = domain(field._meaning)
            rank = count * (1 if field.name[0] == "N" else 20) + 1
            raw = values.nth(rank % values.size) if values.size else field.raw
            data = put(data, field.offset, field.width, raw)
    return data


def _ends(field: Field) -> list[int]:
    """The first and the last are its lowest and highest value; a special one is neither."""
    meaning = field._meaning
    marks = domain(meaning).landmarks
    return sorted([raw for raw in marks if raw not in meaning.names] or marks)


def _all_at(seed: Seed, end: int) -> bytes:
    bits = Run.of(seed.data)
    for field in seed.free:
        bits = bits.put(field.offset, field.width, _ends(field)[end])
    return bits.to_bytes()


class _List(NamedTuple):
    """A list or text in a `message` that is laid out like the `seed`."""

    seed: Seed
    message: Message
    place: str
    repeat: Repeat
    holder: dict[str, Any]
    fields: list[list[Field]]  # of each item
    outer: "_List | None"  # whose first item holds it

    @property
    def name(self) -> str:
        return self.repeat.name

    @property
    def widths(self) -> list[int]:
        return [sum(field.width for field in item) for item in self.fields]

    @property
    def most(self) -> int:
        return min(self.repeat.most, len(self.fields) + self.seed.room // max(self.widths))

    def of(self, size: int) -> Any:
        """Its first item is repeated."""
        items = self.holder[self.name]
        return items[:1] * (size - len(items)) + items[:size]

    def mutant(self, operator: str, change: str, items: Any) -> Mutant:
        usual, self.holder[self.name] = self.holder[self.name], items
        try:
            data = encode(self.message) if len(items) <= self.most else b""
        finally:
            self.holder[self.name] = usual
        return Mutant(data, operator, self.place, self.name, change)

    def sizes(self) -> Iterator[Mutant]:
        least, most = self.repeat.least, self.most
        for size in sorted({least, least + 1, max(most - 1, least), most}):
            yield self.mutant("list size", f"of {size} items", self.of(size))

    def last_items(self) -> Iterator[Mutant]:
        """The first item is often read by code of its own, and a table may end too early."""
        size, count = self.most, len(self.fields)
        longest = self.mutant("last item", "", self.of(size))
        shift = (size - count) * self.widths[0]
        shift += self.repeat.count.width * (count <= self.repeat.lead < size)
        for field in self.fields[-1] if size > 1 else ():
            ends = _ends(field) if field in self.seed.free else [None]
            for raw in dict.fromkeys((ends[0], ends[-1], spare_value(field._meaning))):
                if raw is not None:
                    data = put(longest.data, field.offset + shift, field.width, raw)
                    change = f"= {raw} in the last of the most {self.name}"
                    yield longest._replace(data=data, subject=field.name, change=change)

    def products(self) -> Iterator[Mutant]:
        """This list grown in every item of the outer one, of which there are as many as fit."""
        if not (outer := self.outer):
            return
        for size in (len(self.fields) + 3, self.most):
            width = outer.widths[0] + (size - len(self.fields)) * self.widths[0]
            count = min(outer.repeat.most, (self.seed.room + sum(outer.widths)) // width)
            if count > 1 and size <= self.most:
                item = Node(**self.holder | {self.name: self.of(size)})
                change = f"of {count} items with {size} {self.name} each"
                yield outer.mutant("list size", change, [item] * count)


def _lists(seed: Seed, message: Message) -> Iterator[_List]:
    def within(node: Node, path: str, index: int, outer: _List | None) -> Iterator[_List]:
        holder = vars(node)
        for name, items in holder.items():
            if isinstance(items, list | str) and items and name != "OTHER_DATA":
                definition, version = message.packets[index]._layout
                repeat = next(
                    each
                    for each in definition.walk(version)
                    if isinstance(each, Repeat) and each.name == name
                )
                paths = [f"{path}.{name}[{number}]" for number in range(len(items))]
                fields = [[f for f in seed.fields if f.path.startswith(each)] for each in paths]
                place = seed.packet_name(index)
                yield (found := _List(seed, message, place, repeat, holder, fields, outer))
                if isinstance(items[0], Node):
                    yield from within(items[0], paths[0], index, found)

    for index, packet in enumerate(message.packets[: len(seed.packets)]):
        yield from within(packet, f"packets[{index}]", index, None)


def _filled(seed: Seed, index: int) -> Iterator[Mutant]:
    """The message filled up with one packet's free data, or with others of its number."""
    packet, place = seed.packets[index], seed.packet_name(index)
    node = seed.message.packets[index]
    if "OTHER_DATA" in vars(node):
        for size in (MOST_BYTES,) if seed.is_telegram else (MESSAGE_BYTES, MOST_BYTES):
            longer = packet.then(ones(max(seed.room - 8 * (MOST_BYTES - size), 0)))
            data = seed.with_packet(index, seed.sized(longer))
            yield Mutant(data, "filled", place, "OTHER_DATA", f"up to {len(data)} bytes")
    for name in (getattr(node._layout[0], "repeats", None) or ())[:1]:
        field = next(each for each in seed.fields if each.path == f"packets[{index}].{name}")
        count = min(seed.copies(index), field._meaning.maximum + 1)
        at = field.offset - seed.starts[index]
        data = seed.with_packet(index, *(packet.put(at, field.width, n) for n in range(count)))
        yield Mutant(data, "filled", place, name, "counting up in many packets")
