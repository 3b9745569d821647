"""Transport units of ITU-T X.224 class 2, in the normal format (SUBSET-037-1 6.3.4, table 4)."""

# mypy: disable-error-code="operator"
from typing import Any

from construct import (
    BitsInteger,
    BitStruct,
    Byte,
    Const,
    ConstructError,
    Default,
    Enum,
    Flag,
    GreedyBytes,
    GreedyRange,
    Int16ub,
    Int24ub,
    Nibble,
    Prefixed,
    Struct,
    Switch,
    Terminated,
    this,
)

from etcs_codec.airgap.euroradio.identity import Identity

MODULUS = 128
MAX_DATA = 123  # in a DT of 128 octets (6.3.4.5)
CREDIT = 15  # of application type ATP (table 4, § 13.3.3)
CALLING, CALLED, PRIORITY = 0xC1, 0xC2, 0x87  # parameter codes
NORMAL_RELEASE = 128
REASONS = {  # of DR
    0: "reason not specified",
    1: "congestion at the access point",
    2: "no user at the access point",
    3: "address unknown",
    NORMAL_RELEASE: "normal release",
    129: "congestion at the other end",
    130: "negotiation failed",
    131: "duplicate source reference",
    132: "mismatched references",
    133: "protocol error",
    135: "reference overflow",
    136: "request refused",
    138: "invalid header or parameter length",
}

SELECTOR = Struct(
    "application" / Byte, "id_type" / Byte, "etcs_id" / Int24ub, Terminated
)  # table 3

_PARAMETER = Struct("code" / Byte, "value" / Prefixed(Byte, GreedyBytes))
_CONNECT = Struct(
    "source" / Int16ub,
    "options"
    / BitStruct(
        "protocol_class" / Nibble,
        Const(0, BitsInteger(2)),
        "is_extended" / Default(Flag, False),
        "lacks_flow_control" / Default(Flag, False),
    ),
)
_HEADER = Struct(
    "code"
    / BitStruct(
        "kind" / Enum(Nibble, CR=14, CC=13, DR=8, DC=12, DT=15, AK=6, ER=7),
        "credit" / Default(Nibble, 0),
    ),
    "destination" / Int16ub,
    "fixed"
    / Switch(
        this.code.kind,
        {
            "CR": _CONNECT,  # X.224 13.3
            "CC": _CONNECT,  # 13.4
            "DR": Struct("source" / Int16ub, "reason" / Byte),  # 13.5
            "DC": Struct("source" / Int16ub),  # 13.6
            "DT": BitStruct("is_last" / Flag, "number" / BitsInteger(7)),  # 13.7
            "AK": Struct("next_number" / Byte),  # 13.9
            "ER": Struct("cause" / Byte),  # 13.12
        },
    ),
    "parameters" / Default(GreedyRange(_PARAMETER), []),
    Terminated,
)
UNIT = Struct("header" / Prefixed(Byte, _HEADER), "data" / GreedyBytes)


def parse(data: bytes) -> Any:
    """None for bytes that are no unit of this profile."""
    try:
        unit = UNIT.parse(data)
    except ConstructError:
        return None
    return unit if unit.header.fixed is not None else None


def build(
    kind: str,
    destination: int,
    data: bytes = b"",
    parameters: dict[int, bytes] | None = None,
    **fixed: Any,
) -> bytes:
    header = {
        "code": {"kind": kind, "credit": CREDIT if kind in ("CR", "CC", "AK") else 0},
        "destination": destination,
        "fixed": fixed,
        "parameters": [{"code": code, "value": each} for code, each in (parameters or {}).items()],
    }
    return bytes(UNIT.build({"header": header, "data": data}))


def selector(application: int, party: Identity) -> bytes:
    values = {"application": application, "id_type": party.id_type, "etcs_id": party.etcs_id}
    return bytes(SELECTOR.build(values))


def party(header: Any, code: int) -> Identity | None:
    """Whom the calling or the called selector of a CR or CC names."""
    for each in header.parameters:
        if each.code == code and len(each.value) == 5:
            named = SELECTOR.parse(each.value)
            return Identity(named.id_type, named.etcs_id)
    return None
