"""Mutants of a message or telegram: every field, length, list and packet in turn, or at random."""

from collections.abc import Iterable, Iterator, Sequence
from random import Random

from etcs_codec.fuzzing.mutation.bits import (
    LENGTHS,
    MOST_BYTES,
    PACKET_LENGTH_BITS,
    Mutant,
    Run,
    Seed,
    measured,
    ones,
    put,
)
from etcs_codec.fuzzing.mutation.contents import contents
from etcs_codec.schema.field import Field

_NOT_VALUES = (*LENGTHS, "NID_MESSAGE", "NID_PACKET", "T_TRAIN")
_NARROW = 5  # bits, up to which a field takes every value
_SHORT_PACKET = 48  # bits. Any will do to overflow a list of packets, and long ones are slow
_UNASSIGNED_PACKETS = (0, 7, 100, 199, 253, 255)


def mutants(seed: Seed) -> Iterator[Mutant]:
    """Those that need nothing but the seed."""
    yield Mutant(seed.data, "valid", seed.place, "", "valid")
    for field in seed.fields:
        yield from _lengths(seed, field) if field.name in LENGTHS else _values(seed, field)
    yield from contents(seed)
    for index in range(len(seed.packets)):
        yield from _packet(seed, index)
    yield from _telegram_end(seed) if seed.is_telegram else _message_end(seed)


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
        is_special = field.width > _NARROW and raw in field._meaning.names
        yield Mutant(
            data, "special value" if is_special else "value", place, field.name, f"= {raw}"
        )


def _lengths(seed: Seed, field: Field) -> Iterator[Mutant]:
    top, right, place = (1 << field.width) - 1, field.raw, seed.place_of(field)
    wrong = {"0": 0, "1": 1, "all ones": top, "one less": right - 1, "one more": right + 1}
    if field.name == "L_PACKET":
        header = seed.length_at + field.width
        wrong |= {"its header": header, "8 less": right - 8, "8 more": right + 8}
        wrong["the rest"] = 8 * len(seed.data) - field.offset + seed.length_at
    for change, raw in wrong.items():
        if 0 <= raw <= top and raw != right:
            data = put(seed.data, field.offset, field.width, raw)
            yield Mutant(data, f"wrong {field.name}", place, field.name, f"forced to {change}")


def _packet(seed: Seed, index: int) -> Iterator[Mutant]:
    packet, place = seed.packets[index], seed.packet_name(index)
    header = seed.length_at + PACKET_LENGTH_BITS

    def mutant(operator: str, change: str, *instead: Run) -> Mutant:
        return Mutant(seed.with_packet(index, *instead), operator, place, "", change)

    yield mutant("missing packet", "left out")
    yield mutant("repeated packet", "twice", packet, packet)
    if packet.width <= _SHORT_PACKET and (count := seed.copies(index)) > 2:
        yield mutant("repeated packet", "many times", *[packet] * count)
    if index:
        others = [*seed.packets[:index], *seed.packets[index + 1 :]]
        yield Mutant(seed.with_packets([packet, *others]), "reordered", place, "", "put first")
    if packet.width < header:
        return
    for extra in (Run(0, 1), Run(0, 8), ones(24)):
        longer = seed.sized(packet.then(extra))
        yield mutant("surplus bits", f"longer by {extra.width} bits that L_PACKET counts", longer)
    for change, width in (("its header", header), ("one bit less", packet.width - 1)):
        if width >= header:
            shorter = seed.sized(packet.cut(0, width))
            yield mutant("truncated", f"cut to {change}, as L_PACKET says", shorter)


def _message_end(seed: Seed) -> Iterator[Mutant]:
    data, size = seed.data, len(seed.data)
    place = seed.place
    for change, length in {"3 bytes": 3, "half": size // 2, "one byte less": size - 1}.items():
        yield Mutant(data[:length], "truncated", place, "", f"cut to {change}")
        cut = measured(data[:length])
        yield Mutant(cut, "truncated", place, "", f"cut to {change}, as L_MESSAGE says")
    for length in (1, 2, 6, 9):
        yield Mutant(data[:length], "stub", seed.name, "", f"cut to length {length}")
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


def extra_packets(
    seed: Seed, packets: dict[int, Run], unassigned: Iterable[int] = _UNASSIGNED_PACKETS
) -> Iterator[Mutant]:
    """The seed with one more packet: unknown, or any of `packets`, whether allowed there or not."""
    header = seed.length_at + PACKET_LENGTH_BITS
    for number in unassigned:
        blank = Run(number, 8).then(Run(0, header + 8))
        for length in (blank.width, 0, header - 1, (1 << PACKET_LENGTH_BITS) - 1):
            data = seed.with_packets([*seed.packets, seed.sized(blank, length)])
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
