"""Balise telegrams and loop messages."""

from etcs_codec.language import variables as v
from etcs_codec.language.packets import TRACK
from etcs_codec.language.versions import SYSTEM_VERSIONS
from etcs_codec.language.vocabulary import END_OF_INFORMATION, MessageType
from etcs_codec.schema.catalogue import Packets
from etcs_codec.schema.free_bits import Filler
from etcs_codec.schema.variable import Tag

USER_BITS = {"long": 830, "short": 210}  # SUBSET-036 4.3.1.2
TELEGRAM_BYTES = tuple((bits + 7) // 8 for bits in USER_BITS.values())
SHAPED_BYTES = (128, 43)

_VERSIONS = frozenset(SYSTEM_VERSIONS)
_PACKETS = Packets(TRACK, TRACK.unknown, last=END_OF_INFORMATION)

BALISE_TELEGRAM = MessageType(
    None,
    "Balise telegram",
    "8.4.2.1",
    _VERSIONS,
    v.Q_UPDOWN,
    v.M_VERSION,
    Tag(v.Q_MEDIA, 0, "balise"),
    v.N_PIG,
    v.N_TOTAL,
    v.M_DUP,
    v.M_MCOUNT,
    v.NID_C,
    v.NID_BG,
    v.Q_LINK,
    _PACKETS,
    Filler(ones=True, sizes=USER_BITS),
)
LOOP_MESSAGE = MessageType(
    None,
    "Loop message",
    "8.4.3.1",
    _VERSIONS,
    v.Q_UPDOWN,
    v.M_VERSION,
    Tag(v.Q_MEDIA, 1, "loop"),
    v.NID_C,
    v.NID_LOOP,
    _PACKETS,
    Filler(ones=True),
)
