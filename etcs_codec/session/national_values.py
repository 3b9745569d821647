"""National values as users give them: only those that differ from the defaults of A.3.2."""

from collections.abc import Mapping
from dataclasses import replace

from etcs_codec.codec.building import radio
from etcs_codec.codec.validation import first_fault
from etcs_codec.errors import EtcsError
from etcs_codec.language.packets.national_values import with_defaults
from etcs_codec.schema.errors import EncodeError
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.national_values import NationalValues, read_national_values


def packet_3(given: Mapping[str, object], version: str) -> Packet:
    """For both directions, and valid at once. Values that a train would reject are refused."""
    usual = {"Q_DIR": "both", "D_VALIDNV": "now" if version >= "2" else "0 m", "NID_C": [0]}
    packet = Packet(3, **usual | with_defaults(given, version))
    try:
        message = radio(24, version, NID_LRBG=0) / packet
    except EncodeError as error:
        raise EncodeError(error.reason, error.path.partition(".")[2]) from None
    if fault := first_fault(message):
        raise EtcsError(str(fault))
    return message.packets[0]


def stored_values(given: Mapping[str, object]) -> NationalValues:
    """Unless they name their countries, they hold everywhere."""
    values = read_national_values(packet_3(given, "2.1"), NationalValues())
    return values if "NID_C" in given else replace(values, countries=())
