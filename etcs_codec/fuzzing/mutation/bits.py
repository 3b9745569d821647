"""A message as runs of bits, which are cheap to splice."""

from functools import cached_property
from typing import NamedTuple, Self

from etcs_codec.codec.message import Message
from etcs_codec.language.telegrams import USER_BITS
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN
from etcs_codec.schema.field import Field
from etcs_codec.schema.structure import When

LENGTH_AT, LENGTH_BITS = 8, 10  # L_MESSAGE
ENGINE_AT, ENGINE_BITS = 50, 24  # NID_ENGINE
MOST_BYTES = (1 << LENGTH_BITS) - 1
PACKET_LENGTH_BITS = 13
MANY = 40  # more than SUBSET-040 4.3.2 has an on-board keep of any packet
LENGTHS = ("L_MESSAGE", "L_PACKET", "N_ITER", "L_TEXT")
# With other values in these, the rest would be read otherwise, or not be used.
_FIXED = {
    *LENGTHS,
    *("NID_MESSAGE", "NID_PACKET", "T_TRAIN", "M_ACK", "NID_ENGINE", "NID_LRBG", "Q_DIR"),
    *("M_VERSION", "M_MODE", "X_TEXT", "OTHER_DATA"),
}


class Run(NamedTuple):
    value: int
    width: int

    @classmethod
    def of(cls, data: bytes) -> Self:
        return cls(int.from_bytes(data), 8 * len(data))

    def cut(self, start: int, end: int) -> "Run":
        return Run(self.value >> self.width - end & (1 << end - start) - 1, end - start)

    def put(self, offset: int, width: int, raw: int) -> "Run":
        shift, mask = self.width - offset - width, (1 << width) - 1
        return Run(self.value & ~(mask << shift) | (raw & mask) << shift, self.width)

    def then(self, *others: "Run") -> "Run":
        value, width = self
        for other in others:
            value, width = value << other.width | other.value, width + other.width
        return Run(value, width)

    def to_bytes(self) -> bytes:
        """Filled with zeros to a whole byte."""
        return (self.value << -self.width % 8).to_bytes((self.width + 7) // 8)


def ones(width: int) -> Run:
    return Run((1 << width) - 1, width)


def put(data: bytes, offset: int, width: int, raw: int) -> bytes:
    """`data` with another value in a field; as it is, if it ends before the field does."""
    shift, mask = 8 * len(data) - offset - width, (1 << width) - 1
    if shift < 0:
        return data
    return (int.from_bytes(data) & ~(mask << shift) | (raw & mask) << shift).to_bytes(len(data))


def get(data: bytes, offset: int, width: int) -> int | None:
    shift = 8 * len(data) - offset - width
    return None if shift < 0 else int.from_bytes(data) >> shift & (1 << width) - 1


def measured(data: bytes) -> bytes:
    """With the L_MESSAGE that fits it."""
    return put(data, LENGTH_AT, LENGTH_BITS, len(data))


class Mutant(NamedTuple):
    """`place` is like "M3 P27"; `subject` is the variable that was changed, if one was."""

    data: bytes
    operator: str
    place: str
    subject: str
    change: str

    def __str__(self) -> str:
        return f"{self.place}: {' '.join(filter(None, (self.subject, self.change)))}"


class Seed:
    """A valid radio message or long balise telegram, taken apart once."""

    def __init__(self, message: Message) -> None:
        self.message, self.data = message, bytes(message)
        self.is_telegram = message.kind == "balise"
        self.name = "telegram" if self.is_telegram else f"M{message.NID_MESSAGE}"
        self.fields = message.fields()
        starts = [field for field in self.fields if field.name == "NID_PACKET"]
        edges = [field.offset for field in starts]
        edges.append(self.fields[-1].offset + self.fields[-1].width)
        whole = Run.of(self.data)
        self.head = whole.cut(0, edges[0])
        self.numbers = [field.raw for field in starts][: -1 if self.is_telegram else None]
        self.starts = edges[: len(self.numbers)]
        self.packets = [whole.cut(*edges[n : n + 2]) for n in range(len(self.numbers))]
        self.place = self.packet_name(-1) if self.packets else self.name
        self.room = (USER_BITS["long"] if self.is_telegram else 8 * MOST_BYTES) - edges[-1]
        self.length_at = 10 if message.direction == TRACK_TO_TRAIN else 8  # L_PACKET follows Q_DIR

    @cached_property
    def free(self) -> list[Field]:
        """The fields that can take any valid value, and leave the layout and the receiver."""
        fixed = _FIXED.union(
            each.qualifier
            for definition, version in (packet._layout for packet in self.message.packets)
            for each in definition.walk(version)
            if isinstance(each, When)
        )
        start = self.head.width if self.is_telegram else 0
        return [
            field
            for field in self.fields
            if field.offset >= start and fixed.isdisjoint((field.name, field.path.split(".")[-1]))
        ]

    def copies(self, index: int) -> int:
        """How many times a packet is sent to overflow a table."""
        return min(1 + self.room // self.packets[index].width, MANY)

    def sized(self, packet: Run, length: int | None = None) -> Run:
        """With this L_PACKET, by default the right one."""
        length = packet.width if length is None else length
        return packet.put(self.length_at, PACKET_LENGTH_BITS, length)

    def place_of(self, field: Field) -> str:
        """As in "M3 P27", for the message and the packet that hold a field."""
        index = sum(start <= field.offset for start in self.starts) - 1
        return self.name if index < 0 else self.packet_name(index)

    def packet_name(self, index: int) -> str:
        return f"{self.name} P{self.numbers[index]}"

    def with_packets(self, packets: list[Run]) -> bytes:
        """With a right L_MESSAGE, or packet 255 and filler. Nothing, if they do not fit."""
        bits = self.head.then(*packets)
        if not self.is_telegram:
            return measured(bits.to_bytes()) if bits.width <= 8 * MOST_BYTES else b""
        room = USER_BITS["long"] - bits.width
        return bits.then(ones(room)).to_bytes() if room >= 8 else b""

    def with_packet(self, index: int, *instead: Run) -> bytes:
        return self.with_packets([*self.packets[:index], *instead, *self.packets[index + 1 :]])
