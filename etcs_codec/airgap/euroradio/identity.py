"""Who is at each end of a connection."""

import re
from dataclasses import dataclass
from typing import Self

from etcs_codec.errors import EtcsError

# The ETCS ID types that the safety layer can name (SUBSET-037-2 table 8).
RIU, RBC, ENGINE, KMC, INTERLOCKING = 0, 1, 2, 5, 6
TYPE_NAMES = {RIU: "riu", RBC: "rbc", ENGINE: "engine", KMC: "kmc", INTERLOCKING: "interlocking"}

# These have 10 bits of country, then 14 bits of unit (SUBSET-037-2 table 21).
_WITH_COUNTRY = (RIU, RBC, KMC)
_UNIT_BITS = 14
_UNIT_MASK = (1 << _UNIT_BITS) - 1

_TYPES = {name: id_type for id_type, name in TYPE_NAMES.items()}
_TEXT = re.compile(r"([a-z]+)\s*(?:([0-9]{1,8})\s*/\s*)?([0-9]{1,10})")


def _in_country(nid_c: int, unit: int) -> int:
    _check_width("NID_C", nid_c, 10)
    _check_width("the number after NID_C", unit, _UNIT_BITS)
    return nid_c << _UNIT_BITS | unit


def _check_width(name: str, value: int, bits: int) -> None:
    if not isinstance(value, int) or not 0 <= value < 1 << bits:
        raise EtcsError(f"{name} is a whole number from 0 to {(1 << bits) - 1}")


@dataclass(frozen=True, slots=True)
class Identity:
    """An ETCS ID type and a 24-bit ETCS ID."""

    id_type: int
    etcs_id: int

    def __post_init__(self) -> None:
        _check_width("an ETCS ID type", self.id_type, 8)
        _check_width("an ETCS ID", self.etcs_id, 24)

    @classmethod
    def engine(cls, nid_engine: int) -> Self:
        return cls(ENGINE, nid_engine)

    @classmethod
    def rbc(cls, nid_c: int, nid_rbc: int) -> Self:
        return cls(RBC, _in_country(nid_c, nid_rbc))

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read what `str` gives: `engine 1234567`, `rbc 253/1234`."""
        match = _TEXT.fullmatch(text.strip().lower())
        if match and match[1] in _TYPES:
            id_type, country, number = _TYPES[match[1]], match[2], int(match[3])
            if (id_type in _WITH_COUNTRY) == (country is not None):
                return cls(id_type, _in_country(int(country), number) if country else number)
        # The text is not repeated: it may come from a file of keys.
        raise EtcsError('an identity is written like "engine 1234567" or "rbc 253/1234"')

    @property
    def host_name(self) -> str:
        """The name in the DNS of a GPRS network (SUBSET-037-1 6.4.2.3.5)."""
        return f"id{self.etcs_id:06x}.ty{self.id_type:02x}.etcs"

    @property
    def frmcs_host_name(self) -> str:
        """The name of a trackside unit in FRMCS (SUBSET-037-3 6.4.3.2.3)."""
        country = self.etcs_id >> _UNIT_BITS
        return f"id{self.etcs_id:06x}.ty{self.id_type:02x}.cc{country:03x}.ertms"

    def __str__(self) -> str:
        name = TYPE_NAMES.get(self.id_type, f"type {self.id_type} id")
        if self.id_type in _WITH_COUNTRY:
            return f"{name} {self.etcs_id >> _UNIT_BITS}/{self.etcs_id & _UNIT_MASK}"
        return f"{name} {self.etcs_id}"

    def __repr__(self) -> str:
        return f"<Identity {self}>"


UNKNOWN = Identity(0xFF, 0xFFFFFF)  # SUBSET-037-1 table 3


def is_unknown(identity: Identity) -> bool:
    """Whether a call to `identity` is for whoever answers (SUBSET-037-2 table 21)."""
    any_unit = identity.id_type in (RIU, RBC) and identity.etcs_id & _UNIT_MASK == _UNIT_MASK
    return any_unit or identity == UNKNOWN


def may_answer(called: Identity, responder: Identity) -> bool:
    """SUBSET-037-2 table 30 and its footnote."""
    if is_unknown(called):
        return called.id_type in (responder.id_type, UNKNOWN.id_type)
    return called == responder
