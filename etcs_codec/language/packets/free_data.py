"""Packet 44 in both directions: data for applications outside ETCS."""

from etcs_codec.language import variables as v
from etcs_codec.language.versions import X2_ON
from etcs_codec.language.vocabulary import ANY, RBC, RIU, TRACK, TRAIN
from etcs_codec.schema.free_bits import RemainingBits
from etcs_codec.schema.structure import Only, When

NATIONAL_SYSTEM = 102  # the NID_XUSER that NID_NTC follows
FROM_TRACK = RemainingBits("OTHER_DATA", "NID_XUSER", "NID_NTC")
FROM_TRAIN = RemainingBits("OTHER_DATA", "NID_XUSER", "NID_NTC")

TRACK.define(
    44,
    "Data for other applications",
    "7.4.2.11",
    v.NID_XUSER,
    Only(X2_ON, When(v.NID_XUSER, NATIONAL_SYSTEM, v.NID_NTC)),  # 6.5.1.5.9
    FROM_TRACK,
    media=ANY,
    repeats=(),
)
TRAIN.define(
    44,
    "Data for other applications",
    "7.4.3.6",
    v.NID_XUSER,
    FROM_TRAIN,
    media=(RBC, RIU),
    repeats=(),
)
