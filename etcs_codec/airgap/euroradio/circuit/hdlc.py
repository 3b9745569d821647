"""HDLC frames, modulo 128, in start/stop transmission (SUBSET-037-1 6.3.2 and annex D).

The subset profiles ISO/IEC 3309, 4335 and 7776. Bits are listed from the most significant down.
"""

# mypy: disable-error-code="operator"
import re
from binascii import crc_hqx
from typing import Any

from construct import (
    Bit,
    BitsInteger,
    BitStruct,
    Byte,
    Computed,
    Const,
    ConstructError,
    Enum,
    Flag,
    GreedyBytes,
    GreedyRange,
    Nibble,
    OneOf,
    Rebuild,
    Select,
    Struct,
)

FLAG, ESCAPE = b"\x7e", b"\x7d"
MODULUS = 128
FCS_SIZE = 2

# A command has the address of its receiver, and a response that of its sender. The caller is the
# DTE (6.3.2.7 h), whose address is A.
CALLER, CALLED = 0x03, 0x01

UNNUMBERED = {"SABME": 0x6F, "UA": 0x63, "DISC": 0x43, "DM": 0x0F, "FRMR": 0x87, "UI": 0x03}
COMMANDS, RESPONSES = ("SABME", "DISC", "UI"), ("UA", "DM", "FRMR", "SREJ")  # 6.3.2.10
_UNNUMBERED_KINDS = {code: kind for kind, code in UNNUMBERED.items()}

_NUMBER = BitsInteger(7)
_INFORMATION = BitStruct(
    "sent" / _NUMBER,  # N(S)
    Const(0, Bit),
    "received" / _NUMBER,  # N(R)
    "poll" / Flag,  # or final, in a response
    "kind" / Computed("I"),
)
_SUPERVISORY = BitStruct(
    Const(0, Nibble),
    "kind" / Enum(BitsInteger(2), RR=0, RNR=1, REJ=2, SREJ=3),
    Const(1, BitsInteger(2)),
    "received" / _NUMBER,
    "poll" / Flag,
)
_UNNUMBERED = BitStruct(  # the code stands on both sides of the poll bit
    "high" / Rebuild(BitsInteger(3), lambda this: UNNUMBERED[this.kind] >> 5),
    "poll" / Flag,
    "low" / Rebuild(OneOf(Nibble, (3, 7, 11, 15)), lambda this: UNNUMBERED[this.kind] & 15),
    "kind" / Computed(lambda this: _UNNUMBERED_KINDS.get(this.high << 5 | this.low)),
)
FRAME = Struct(  # between the opening flag and the FCS
    "address" / OneOf(Byte, (CALLER, CALLED)),
    "control" / Select(_INFORMATION, _SUPERVISORY, _UNNUMBERED),
    "information" / GreedyBytes,
)
# The information field of a multi-selective reject. Two entries in a row bound a span.
REJECTED = GreedyRange(BitStruct("number" / _NUMBER, "bounds_span" / Flag))

_REVERSED = bytes(int(f"{octet:08b}"[::-1], 2) for octet in range(256))
_ESCAPED = re.compile(rb"\x7d(.)", re.DOTALL)


def parse(frame: bytes) -> Any:
    """None for bytes that are no frame of this profile."""
    try:
        parsed = FRAME.parse(frame)
    except ConstructError:
        return None
    return parsed if parsed.control.kind else None


def build(
    kind: str, from_caller: bool, information: bytes = b"", poll: bool = False, **numbers: int
) -> bytes:
    """I is sent as a command, and RR and RNR as responses."""
    is_command = kind == "I" or kind in COMMANDS
    address = CALLED if is_command == from_caller else CALLER
    control = {"kind": kind, "poll": poll, **numbers}
    return bytes(FRAME.build({"address": address, "control": control, "information": information}))


def is_from_caller(frame: Any) -> bool | None:
    """None for a frame that may be a command or a response (6.3.2.9)."""
    kind = frame.control.kind
    if kind in COMMANDS or (kind == "I" and not frame.control.poll):
        return bool(frame.address == CALLED)
    return frame.address == CALLER if kind in RESPONSES else None


def fcs(frame: bytes) -> bytes:
    """CRC-CCITT on octets that go least significant bit first, inverted."""
    return (crc_hqx(frame.translate(_REVERSED), 0xFFFF) ^ 0xFFFF).to_bytes(2).translate(_REVERSED)


def checked(data: bytes) -> bytes | None:
    """The frame without its FCS, if that is right."""
    frame = data[:-FCS_SIZE]
    return frame if len(frame) >= 2 and fcs(frame) == data[-FCS_SIZE:] else None


def on_the_line(frame: bytes) -> bytes:
    """With FCS, control-escape transparency (6.3.2.7 m) and both flags."""
    data = (frame + fcs(frame)).replace(ESCAPE, b"\x7d\x5d").replace(FLAG, b"\x7d\x5e")
    return FLAG + data + FLAG


def unescaped(data: bytes) -> bytes:
    return _ESCAPED.sub(lambda match: bytes([match[1][0] ^ 0x20]), data)
