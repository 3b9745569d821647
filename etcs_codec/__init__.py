"""Decode, encode and check the ETCS air gap."""

from etcs_codec.analysis.table import table
from etcs_codec.capture.exports import save
from etcs_codec.capture.reader import read
from etcs_codec.capture.record import Record
from etcs_codec.codec.building import (
    balise,
    from_dict,
    handover,
    jru,
    loop,
    radio,
    register_payload,
)
from etcs_codec.codec.decoding import decode
from etcs_codec.codec.message import Message, encode
from etcs_codec.codec.validation import Finding, validate
from etcs_codec.errors import EtcsError
from etcs_codec.schema.errors import DecodeError, EncodeError
from etcs_codec.schema.field import Field
from etcs_codec.schema.node import Packet

__all__ = [
    "DecodeError",
    "EncodeError",
    "EtcsError",
    "Field",
    "Finding",
    "Message",
    "Packet",
    "Record",
    "balise",
    "decode",
    "encode",
    "from_dict",
    "handover",
    "jru",
    "loop",
    "radio",
    "read",
    "register_payload",
    "save",
    "table",
    "validate",
]
