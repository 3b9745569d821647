"""The long and the short telegram format (4.3.1.2), and how their bits lie in bytes."""

from etcs_codec.airgap.balise.errors import CodingError
from etcs_codec.errors import EtcsError
from etcs_codec.text import counted, shown

WORD_BITS, BLOCK_BITS = 11, 10

# The lowest bit of each field; the check bits are b84..b0.
DATA_AT, INVERSION_AT, CONTROL_AT, SB_AT, ESB_AT = 110, 109, 107, 95, 85
CONTROL_BITS = 0b001
SB_VALUES, ESB_VALUES = 1 << 12, 1 << 10


def _polynomial(exponents: str) -> int:
    return sum(1 << int(exponent) for exponent in exponents.split())


class Format:
    """The constants of one telegram length."""

    def __init__(self, bits: int, f: str, g: str, off_synch_run: int, extra_bits: int) -> None:
        self.bits = bits
        self.f, self.g = _polynomial(f), _polynomial(g)  # 4.3.2.4
        self.off_synch_run = off_synch_run  # 4.3.2.5.3
        self.extra_bits = extra_bits  # 4.3.4.1
        self.user_bits = (bits - DATA_AT) // WORD_BITS * BLOCK_BITS
        self.ones = (1 << bits) - 1
        self.word_ends = sum(1 << at for at in range(0, bits, WORD_BITS))

    def digits(self, telegram: int) -> bytes:
        return f"{telegram:0{self.bits}b}".encode()

    def rotated_right(self, telegram: int, count: int) -> int:
        return (telegram >> count | telegram << self.bits - count) & self.ones


LONG = Format(
    bits=1023,
    f="10 9 7 6 4 3 2 1 0",
    g="75 73 72 71 67 62 61 60 57 56 55 52 51 49 46 45 44 43 41 37 35 34 33 31 30 28 26 24 21 17"
    " 16 15 13 12 11 9 4 1 0",
    off_synch_run=10,
    extra_bits=77,
)
SHORT = Format(
    bits=341,
    f="10 8 7 5 3 1 0",
    g="75 72 71 70 69 68 66 65 64 63 60 55 54 49 47 46 45 44 43 42 41 39 38 37 36 34 33 32 31 30"
    " 27 25 22 19 17 13 12 11 10 6 3 1 0",
    off_synch_run=6,
    extra_bits=121,
)


def to_bytes(value: int, bits: int) -> bytes:
    """Left-aligned, with zeros in the spare bits of the last byte."""
    return (value << -bits % 8).to_bytes((bits + 7) // 8)


def from_user_bytes(data: bytes) -> tuple[Format, int]:
    return _from_bytes(data, "user", SHORT.user_bits, LONG.user_bits)


def from_shaped_bytes(data: bytes) -> tuple[Format, int]:
    return _from_bytes(data, "shaped", SHORT.bits, LONG.bits)


def _from_bytes(data: bytes, noun: str, short_bits: int, long_bits: int) -> tuple[Format, int]:
    """Spare bits are dropped unread: tools fill them as they like."""
    if not isinstance(data, bytes | bytearray | memoryview):
        raise EtcsError(f"expected bytes, found {shown(data)}")
    data = bytes(data)
    for form, bits in (LONG, long_bits), (SHORT, short_bits):
        if len(data) == (bits + 7) // 8:
            return form, int.from_bytes(data) >> -bits % 8
    raise CodingError(
        "length",
        f"expected {short_bits} {noun} bits in {(short_bits + 7) // 8} bytes or {long_bits} in "
        f"{(long_bits + 7) // 8}, found {counted(len(data), 'byte')}",
    )
