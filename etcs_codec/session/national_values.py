"""National values as users give them: only those that differ from the defaults of A.3.2."""

from collections.abc import Mapping
from dataclasses import replace

from etcs_codec.codec.building import radio
from etcs_codec.codec.validation import first_fault
from etcs_codec.errors import EtcsError
from etcs_codec.language.packets.national_values import with_defaults
from etcs_codec.schema.errors import EncodeError
from etcs_codec.schema.meaning import integer
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.national_values import NationalValues, read_national_values
from etcs_codec.text import shown

# Their raw values differ from what they mean, so `V_NVSTFF: 40` would be 200 km/h.
_IN_STEPS = ("V_NV", "A_NV", "M_NVAVADH", "M_NVKTINT", "M_NVKVINT", "M_NVKRINT", "L_NVKRINT")


def packet_3(given: Mapping[str, object], version: str) -> Packet:
    """For both directions, and valid at once. Values that a train would reject are refused."""
    _refuse_raw(given)
    usual = {"Q_DIR": "both", "D_VALIDNV": "now" if version >= "2" else "0 m", "NID_C": [0]}
    packet = Packet(3, **usual | with_defaults(given, version))
    try:
        message = radio(24, version, NID_LRBG=0) / packet
    except EncodeError as error:
        raise EncodeError(error.reason, error.path.partition(".")[2]) from None
    if fault := first_fault(message):
        raise EtcsError(str(fault))
    return message.packets[0]


def _refuse_raw(given: Mapping[str, object], path: str = "") -> None:
    for name, value in given.items():
        if isinstance(value, list):
            for index, item in enumerate(value):
                if isinstance(item, Mapping) and path.count(".") < 2:  # as deep as packet 3 goes
                    _refuse_raw(item, f"{path}{name}[{index}].")
        elif str(name).startswith(_IN_STEPS) and _is_raw(value):
            wanted = 'a factor such as "1.00"' if name[0] == "M" else "a number with its unit"
            raise EncodeError(f"expected {wanted}, found {shown(value)}", path + name)


def _is_raw(value: object) -> bool:
    """A whole number, unless it is 0, which means the same either way."""
    return bool(integer(value) if isinstance(value, str) else isinstance(value, int) and value)


def stored_values(given: Mapping[str, object]) -> NationalValues:
    """Unless they name their countries, they hold everywhere."""
    values = read_national_values(packet_3(given, "2.1"), NationalValues())
    return values if "NID_C" in given else replace(values, countries=())
