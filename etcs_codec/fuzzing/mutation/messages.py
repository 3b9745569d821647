"""Mutants of a message or telegram: every field, length, list and packet in turn, or at random."""

from collections.abc import Iterator, Sequence
from random import Random
from typing import Any, NamedTuple

from etcs_codec.codec.message import encode
from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.mutation.bits import MOST_BYTES, Run, Seed, measured, ones, put
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN
from etcs_codec.schema.field import Field
from etcs_codec.schema.node import Node
from etcs_codec.schema.structure import Repeat

_PACKET_LENGTH_BITS = 13
_LENGTHS = ("L_MESSAGE", "L_PACKET", "N_ITER", "L_TEXT")
_NOT_VALUES = (*_LENGTHS, "NID_MESSAGE", "NID_PACKET", "T_TRAIN")
_NARROW = 5  # bits, up to which a field takes every value
_UNASSIGNED_PACKETS = (0, 7, 100, 199, 253, 255)


class Mutant(NamedTuple):
    """`place` is like "M3 P27"; `subject` is the variable that was changed, if one was."""

    data: bytes
    operator: str
    place: str
    subject: str
    change: str

    def __str__(self) -> str:
        return f"{self.place}: {' '.join(filter(None, (self.subject, self.change)))}"


def mutants(seed: Seed) -> Iterator[Mutant]:
    """Those that need nothing but the seed."""
    yield Mutant(seed.data, "valid", " ".join([seed.name, *_last_packet(seed)]), "", "valid")
    for field in seed.fields:
        yield from _lengths(seed, field) if field.name in _LENGTHS else _values(seed, field)
    yield from _lists(seed)
    for index in range(len(seed.packets)):
        yield from _packet(seed, index)
    yield from _telegram_end(seed) if seed.is_telegram else _message_end(seed)


def _last_packet(seed: Seed) -> list[str]:
    return [f"P{number}" for number in seed.numbers[-1:]]


def boundaries(field: Field) -> list[int]:
    top, meaning = (1 << field.width) - 1, field._meaning
    if field.width <= _NARROW:
        return list(range(top + 1))
    edges = {0, 1, top // 2, top // 2 + 1, top - 1, top, meaning.maximum, meaning.maximum + 1}
    edges |= {raw + step for raw in meaning.names for step in (-1, 0, 1)}
    return sorted({raw & top for raw in edges})


def _values(seed: Seed, field: Field) -> Iterator[Mutant]:
    if field.name in _NOT_VALUES or (field.name == "X_TEXT" and field.path[-3:] != "[0]"):
        return
    place = seed.place_of(field)
    for raw in boundaries(field):
        data = put(seed.data, field.offset, field.width, raw)
        yield Mutant(data, "value", place, field.name, f"= {raw}")


def _lengths(seed: Seed, field: Field) -> Iterator[Mutant]:
    top, right, place = (1 << field.width) - 1, field.raw, seed.place_of(field)
    wrong = {"0": 0, "1": 1, "all ones": top, "one less": right - 1, "one more": right + 1}
    if field.name == "L_PACKET":
        header = _length_at(seed) + field.width
        wrong |= {"its header": header, "8 less": right - 8, "8 more": right + 8}
        wrong["the rest"] = 8 * len(seed.data) - field.offset + _length_at(seed)
    for change, raw in wrong.items():
        if 0 <= raw <= top and raw != right:
            data = put(seed.data, field.offset, field.width, raw)
            yield Mutant(data, f"wrong {field.name}", place, field.name, f"forced to {change}")


def _length_at(seed: Seed) -> int:
    """Where L_PACKET stands in a packet: after Q_DIR, if there is one."""
    return 10 if seed.message.direction == TRACK_TO_TRAIN else 8


def _sequences(node: Node) -> Iterator[tuple[dict[str, Any], str]]:
    values = vars(node)
    for name, value in values.items():
        if isinstance(value, list | str) and value and name != "OTHER_DATA":
            yield values, name
            if isinstance(value[0], Node):
                yield from _sequences(value[0])


def _lists(seed: Seed) -> Iterator[Mutant]:
    """Each list with as few and as many items as it can have, and the right count."""
    for index, packet in enumerate(seed.message.packets[: len(seed.packets)]):
        definition, version = packet._layout
        repeats = {each.name: each for each in definition.walk(version) if isinstance(each, Repeat)}
        for values, name in list(_sequences(packet)):
            items, repeat = values[name], repeats[name]
            top = (1 << repeat.count.width) - 1
            for size in (repeat.least + count for count in (0, 1, top - 1, top)):
                values[name] = (items * size)[:size]
                try:
                    data = encode(seed.message)
                except EtcsError:
                    continue
                finally:
                    values[name] = items
                yield Mutant(data, "list size", seed.packet_name(index), name, f"of {size} items")


def _sized(seed: Seed, packet: Run, length: int | None = None) -> Run:
    length = packet.width if length is None else length
    return packet.put(_length_at(seed), _PACKET_LENGTH_BITS, length)


def _packet(seed: Seed, index: int) -> Iterator[Mutant]:
    packet, place = seed.packets[index], seed.packet_name(index)
    header = _length_at(seed) + _PACKET_LENGTH_BITS

    def mutant(operator: str, change: str, *instead: Run) -> Mutant:
        return Mutant(seed.with_packet(index, *instead), operator, place, "", change)

    yield mutant("missing packet", "left out")
    yield mutant("repeated packet", "twice", packet, packet)
    yield mutant("repeated packet", "8 times", *[packet] * 8)
    yield mutant("repeated packet", "40 times", *[packet] * 40)
    if index:
        others = [*seed.packets[:index], *seed.packets[index + 1 :]]
        yield Mutant(seed.with_packets([packet, *others]), "reordered", place, "", "put first")
    if packet.width < header:
        return
    for extra in (Run(0, 1), Run(0, 8), ones(24)):
        longer = _sized(seed, packet.then(extra))
        yield mutant("surplus bits", f"longer by {extra.width} bits that L_PACKET counts", longer)
    for change, width in (("its header", header), ("one bit less", packet.width - 1)):
        if width >= header:
            shorter = _sized(seed, packet.cut(0, width))
            yield mutant("truncated", f"cut to {change}, as L_PACKET says", shorter)


def _message_end(seed: Seed) -> Iterator[Mutant]:
    data, size = seed.data, len(seed.data)
    place = " ".join([seed.name, *_last_packet(seed)])
    for change, length in {"3 bytes": 3, "half": size // 2, "one byte less": size - 1}.items():
        yield Mutant(data[:length], "truncated", place, "", f"cut to {change}")
        cut = measured(data[:length])
        yield Mutant(cut, "truncated", place, "", f"cut to {change}, as L_MESSAGE says")
    for length in (1, 2, 6, 9):
        yield Mutant(data[:length], "truncated", seed.name, "", f"cut to length {length}")
    for fill in (0x00, 0xFF):
        for count in (1, 4, MOST_BYTES - size):
            longer = (data + bytes([fill]) * count)[:MOST_BYTES]
            change = f"followed by {count if count <= 4 else 'all that fits'} x {fill:02X}"
            yield Mutant(longer, "surplus bits", seed.name, "", change)
            change += ", which L_MESSAGE counts"
            yield Mutant(measured(longer), "surplus bits", seed.name, "", change)
    body = seed.head.then(*seed.packets)
    padded = body.then(ones(-body.width % 8)).to_bytes()
    yield Mutant(padded, "surplus bits", seed.name, "", "padded with ones")


def _telegram_end(seed: Seed) -> Iterator[Mutant]:
    body = seed.head.then(*seed.packets)
    endless = body.to_bytes().ljust(len(seed.data), b"\0")
    yield Mutant(endless, "missing packet", seed.name, "", "without packet 255")


def strangers(seed: Seed, packets: dict[int, Run]) -> Iterator[Mutant]:
    """The seed with one more packet: unknown, or any of `packets`, whether allowed there or not."""
    header = _length_at(seed) + _PACKET_LENGTH_BITS
    for number in _UNASSIGNED_PACKETS:
        blank = Run(number, 8).then(Run(0, header + 8))
        for length in (blank.width, 0, header - 1, (1 << _PACKET_LENGTH_BITS) - 1):
            data = seed.with_packets([*seed.packets, _sized(seed, blank, length)])
            change = f"with a blank packet {number} of L_PACKET {length}"
            yield Mutant(data, "unknown packet", seed.name, "", change)
    for number, packet in packets.items():
        data = seed.with_packets([*seed.packets, packet])
        yield Mutant(data, "added packet", seed.name, "", f"with packet {number} added")


def renumbered(seed: Seed) -> Iterator[Mutant]:
    for number in range(256):
        data = bytes([number]) + seed.data[1:]
        yield Mutant(data, "other number", seed.name, "NID_MESSAGE", f"= {number}")


def at_random(seed: Seed, packets: Sequence[Run], chance: Random) -> Mutant:
    """Several changes at once, for faults that need a combination."""
    data, changes = seed.data, []
    fields = [field for field in seed.fields if field.name not in ("NID_MESSAGE", "T_TRAIN")]
    if packets and chance.random() < 0.1:
        data = seed.with_packets([*seed.packets, *chance.choices(packets, k=2)]) or data
        changes.append("two packets added")
    for field in chance.choices(fields, k=chance.randint(1, 3)):
        at_edge = chance.random() < 0.5
        raw = chance.choice(boundaries(field)) if at_edge else chance.getrandbits(field.width)
        data = put(data, field.offset, field.width, raw)
        changes.append(f"{field.name} = {raw}")
    return Mutant(data, "random", seed.name, "", ", ".join(changes))
