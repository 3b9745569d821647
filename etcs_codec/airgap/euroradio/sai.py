"""The safe application intermediate sub-layer between two RBCs (SUBSET-098 5.4).

Its header stands in each DT, before the message. A connection is protected against delay either
by triple time stamps (TTS) or by execution cycle counters (EC).
"""

# mypy: disable-error-code="operator"
from typing import Any, NamedTuple

from construct import (
    Byte,
    ConstructError,
    Enum,
    Flag,
    GreedyBytes,
    Int16ub,
    Int32ub,
    Struct,
    Switch,
    Terminated,
    this,
)

from etcs_codec.airgap.euroradio.sapdu import is_framed
from etcs_codec.text import counted

TYPES = {  # 5.4.6.1
    "OffsetStart": 0x01,
    "OffsetAnsw1": 0x02,
    "OffsetAnsw2": 0x03,
    "OffsetEst": 0x04,
    "OffsetEnd": 0x05,
    "Data": 0x06,
    "ExecutionCycleStart": 0x81,
    "CycleData": 0x86,
    "CycleDataRequest": 0x87,
    "CycleDataAck": 0x88,
}
_NAMES = {code: name for name, code in TYPES.items()}
_TICK = 10  # milliseconds in a step of a time stamp (5.4.8.2.2)

_CYCLE_TIME = Struct("cycle_time" / Int32ub)
_OFFSET = Struct("is_negative" / Flag, "size" / Int32ub)
_CYCLE_DATA = Struct("cycle" / Int32ub, "message" / GreedyBytes)

UNIT = Struct(  # figures 5 and 6
    "type" / Enum(Byte, **TYPES),
    "sequence" / Int16ub,
    "sent_at" / Int32ub,
    "last_stamp_received" / Int32ub,
    "last_received_at" / Int32ub,
    "body"
    / Switch(
        this.type,
        {
            "OffsetStart": _CYCLE_TIME,  # figure 12
            "OffsetAnsw1": _CYCLE_TIME,  # figure 13
            "OffsetAnsw2": Struct(),  # figure 14
            "OffsetEst": Struct("minimum" / _OFFSET, "maximum" / _OFFSET),  # figure 15
            "OffsetEnd": Struct("check" / Byte),  # figure 16
            "Data": Struct("message" / GreedyBytes),  # figure 18
            "ExecutionCycleStart": Struct(  # figure 23
                "cycle" / Int32ub, "version" / Int32ub, "period" / Int16ub
            ),
            "CycleData": _CYCLE_DATA,
            "CycleDataRequest": _CYCLE_DATA,  # 5.4.9.6.2
            "CycleDataAck": _CYCLE_DATA,  # 5.4.9.6.3
        },
    ),
    Terminated,
)


class Reading(NamedTuple):
    message: bytes | None
    remark: str | None = None
    problem: str | None = None
    is_used: bool = False  # by a receiver, in spite of the problem


def is_unit(data: bytes, between_rbcs: bool) -> bool:
    """Where a train may be speaking, it must hold a message, lest a faulty one pass for it."""
    unit = _parsed(data)
    if unit and is_framed(unit.body.get("message", b"")):
        return True
    return between_rbcs and data[0] in _NAMES and not is_framed(data)


class Follower:
    """Follows the sequence numbers of both directions, which start anywhere (5.4.7.1)."""

    def __init__(self) -> None:
        self._expected: dict[bool, int] = {}

    def expects(self, data: bytes, from_initiator: bool) -> bool:
        unit = _parsed(data)
        return unit is not None and unit.sequence == self._expected.get(from_initiator)

    def read(self, data: bytes, from_initiator: bool, is_trusted: bool) -> Reading:
        """The number in a unit that is not trusted does not count."""
        if data[0] not in _NAMES:
            return Reading(None, problem=f"unknown SAI message type 0x{data[0]:02X}")
        unit = _parsed(data)
        if unit is None:
            size = counted(len(data), "byte")
            return Reading(None, problem=f"SAI {_NAMES[data[0]]} cannot have {size}")
        problem, is_used = self._follow(unit, from_initiator) if is_trusted else (None, False)
        if unit.type == "OffsetEnd" and unit.body.check != 1:  # 5.4.8.4.10
            problem = problem or "SAI OffsetEnd: the two estimates of the clock offset disagree"
        return Reading(unit.body.get("message") or None, _remark(unit), problem, is_used)

    def _follow(self, unit: Any, from_initiator: bool) -> tuple[str | None, bool]:
        """5.4.7.2. How many may be missing is a setting of each project, so any gap is passed."""
        expected = self._expected.get(from_initiator, unit.sequence)
        ahead = (unit.sequence - expected) & 0xFFFF
        found = f"SAI sequence number {unit.sequence} instead of {expected}"
        if ahead >= 0x8000:
            return f"{found}: the message is old or repeated", False
        self._expected[from_initiator] = (unit.sequence + 1) & 0xFFFF
        missing = f"{found}: {counted(ahead, 'message')} {'is' if ahead == 1 else 'are'} missing"
        return missing if ahead else None, True


def _parsed(data: bytes) -> Any:
    try:
        return UNIT.parse(data) if data[0] in _NAMES else None
    except ConstructError:
        return None


def _remark(unit: Any) -> str:
    body, words = unit.body, [f"SAI number {unit.sequence}"]
    if "message" not in body:
        words.append(str(unit.type))
    elif not body.message:  # 5.4.8.7.3, 5.4.9.1.5
        words.append("clock offset update" if unit.type == "Data" else "no data")
    words.append(f"cycle {body.cycle}" if "cycle" in body else f"sent at {unit.sent_at * _TICK} ms")
    match unit.type:
        case "OffsetStart" | "OffsetAnsw1" if body.cycle_time:
            words.append(f"a message every {body.cycle_time * _TICK} ms")
        case "OffsetEst":
            words.append(f"offset {_offset(body.minimum)} to {_offset(body.maximum)} ms")
        case "ExecutionCycleStart":
            words.append(f"a cycle takes {body.period} ms, version {body.version}")
        case "CycleDataRequest":
            words.append("asks for an acknowledgement")
        case "CycleDataAck":
            words.append("acknowledges")
    return ", ".join(words)


def _offset(offset: Any) -> int:
    return int(offset.size) * (-_TICK if offset.is_negative else _TICK)
