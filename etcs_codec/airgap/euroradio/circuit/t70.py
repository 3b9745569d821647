"""The T.70 header, which cuts a transport unit to the size of a frame (SUBSET-037-1 6.3.3.2)."""

# mypy: disable-error-code="operator"
from construct import BitStruct, Const, Flag, GreedyBytes, Padding, Struct

SEGMENT = Struct(  # figure 4
    Const(b"\x01"),
    "flags" / BitStruct("more" / Flag, Padding(7)),  # the Q bit is reserved
    "data" / GreedyBytes,
)


def segments(unit: bytes, size: int) -> list[bytes]:
    return [
        SEGMENT.build({"flags": {"more": at + size < len(unit)}, "data": unit[at : at + size]})
        for at in range(0, len(unit), size)
    ]
