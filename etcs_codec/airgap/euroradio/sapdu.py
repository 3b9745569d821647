"""The layout and the MAC of safety protocol data units (SUBSET-037-2 6.2.5).

The first octet is the ETCS ID type (3 bits), the kind (4) and the direction flag (1).
"""

import hmac
from enum import IntEnum

from etcs_codec.airgap.euroradio import reasons
from etcs_codec.airgap.euroradio.identity import TYPE_NAMES, Identity
from etcs_codec.airgap.euroradio.mac import BLOCK, TripleKey, session_key
from etcs_codec.airgap.euroradio.reasons import Reason

MAX_MESSAGE = 1023  # 5.3.1.3
NONCE_SIZE = 8
_SAFETY_FEATURE = 1  # single DES with the modified MAC algorithm 3


class Kind(IntEnum):
    AU1 = 1
    AU2 = 2
    AU3 = 3
    DT = 5
    DI = 8
    AR = 9


AU1, AU2, AU3, DT, DI, AR = Kind  # for every packet: a look-up in an Enum is slow
_GREETINGS = AU1, AU2
NAMES = {kind: kind.name for kind in Kind}
_KINDS = {kind.value: kind for kind in Kind}

# The least and the most octets, and the reason for any other length.
_SIZES = {
    AU1: (13, 13, reasons.AU1_LENGTH),
    AU2: (21, 21, reasons.AU2_LENGTH),
    AU3: (9, 9, reasons.AU3_LENGTH),
    AR: (9, 9, reasons.AR_LENGTH),
    DT: (10, 9 + MAX_MESSAGE, reasons.DT_LENGTH),
    DI: (3, 3, reasons.INVALID_FIELD),
}

# The kinds that have a MAC, and the reason for a wrong one.
MAC_FAULTS = {
    AU2: reasons.AU2_MAC,
    AU3: reasons.AU3_MAC,
    AR: reasons.AR_MAC,
    DT: reasons.DT_MAC,
}


def header(kind: Kind, from_initiator: bool, id_type: int = 0) -> bytes:
    return bytes([id_type << 5 | kind << 1 | (not from_initiator)])


def greeting(kind: Kind, sender: Identity, nonce: bytes) -> bytes:
    """AU1, or AU2 without its MAC."""
    first = header(kind, kind is AU1, sender.id_type)
    return first + sender.etcs_id.to_bytes(3) + bytes([_SAFETY_FEATURE]) + nonce


def kind_of(pdu: bytes) -> Kind | None:
    return _KINDS.get(pdu[0] >> 1 & 0xF) if pdu else None


def claims_initiator(pdu: bytes) -> bool:
    return not pdu[0] & 1


def sender_of(pdu: bytes) -> Identity:
    """The identity in AU1 or AU2."""
    return Identity(pdu[0] >> 5, int.from_bytes(pdu[1:4]))


def message_of(pdu: bytes) -> bytes:
    """The user data in DT."""
    return pdu[1:-BLOCK]


def is_framed(data: bytes) -> bool:
    """Whether the data is as long as its L_MESSAGE says, which follows the first octet."""
    return len(data) >= 3 and data[1] << 2 | data[2] >> 6 == len(data)


def reason_of(pdu: bytes) -> Reason:
    """The codes in DI."""
    return pdu[1], pdu[2]


def form_fault(kind: Kind, pdu: bytes) -> Reason | None:
    """What keeps the fields from being read and the MAC from being checked."""
    least, most, wrong_length = _SIZES[kind]
    if not least <= len(pdu) <= most:
        return wrong_length
    if kind in _GREETINGS and pdu[4] != _SAFETY_FEATURE:
        return reasons.SAFETY_FEATURE
    return None


def header_fault(kind: Kind, pdu: bytes, from_initiator: bool) -> Reason | None:
    """What is wrong with the first octet. The MAC is checked before this (6.3.3.5.6)."""
    if claims_initiator(pdu) != from_initiator:
        return reasons.FLAG_IS_1 if from_initiator else reasons.FLAG_IS_0
    if pdu[0] >> 5 not in (TYPE_NAMES if kind in _GREETINGS else (0,)):
        return reasons.INVALID_AU1 if kind is AU1 else reasons.INVALID_FIELD
    return None


class Association:
    """The session key and identities that follow from AU1 and AU2."""

    def __init__(self, kmac: bytes, au1: bytes, au2: bytes) -> None:
        self._initiator, self._responder = au1[1:4], au2[1:4]
        rb, ra = au1[5:13], au2[5:13]
        self._key = TripleKey(session_key(kmac, ra, rb))
        # Covered by the MAC but not sent (6.2.3.2.1.9, 6.2.3.2.1.10).
        self._implied: dict[Kind | None, bytes] = {
            AU2: rb + self._initiator,
            AU3: rb + ra,
        }

    def seal(self, unsealed: bytes, from_initiator: bool) -> bytes:
        return unsealed + self._mac(unsealed, from_initiator)

    def verify(self, pdu: bytes, from_initiator: bool) -> bool:
        return hmac.compare_digest(pdu[-BLOCK:], self._mac(pdu[:-BLOCK], from_initiator))

    def _mac(self, unsealed: bytes, from_initiator: bool) -> bytes:
        """6.2.3.2.1, procedure 1."""
        receiver = self._responder if from_initiator else self._initiator
        covered = receiver + unsealed + self._implied.get(kind_of(unsealed), b"")
        return self._key.mac(len(covered).to_bytes(2) + covered)
