"""Radio networks, sessions, handovers, and what the train is to report."""

from etcs_codec.language import variables as v
from etcs_codec.language.versions import PACKETS_OF_2_3, X2_ON, since, until
from etcs_codec.language.vocabulary import BALISE, RBC, RIU, TRACK, iterated
from etcs_codec.schema.structure import Group, Only, When

WITH_FRMCS = PACKETS_OF_2_3 | since("3.0")
RBC_IDENTITY = (v.NID_C, v.NID_RBC)
RIU_SESSION = (v.Q_RIU, v.NID_C, v.NID_RIU, v.NID_RADIO)

TRACK.define(
    31,
    "RBC transition order, FRMCS only",
    "7.4.2.7.1",
    v.Q_SCALE,
    v.D_RBCTR,
    RBC_IDENTITY,
    v.Q_SLEEPSESSION,
    media=(BALISE, RBC),
    versions=WITH_FRMCS,
)
TRACK.define(
    32,
    "Session management, FRMCS only",
    "7.4.2.7.2",
    v.Q_RBC,
    RBC_IDENTITY,
    v.Q_SLEEPSESSION,
    media=(BALISE, RBC),
    versions=WITH_FRMCS,
)
TRACK.define(
    42,
    "Session management",
    "7.4.2.10",
    v.Q_RBC,
    RBC_IDENTITY,
    v.NID_RADIO,
    v.Q_SLEEPSESSION,
    media=(BALISE, RBC),
)
TRACK.define(
    45,
    "Radio network order",
    "7.4.2.11.1",
    Only(until("2.3"), v.NID_MN),  # 6.5.1.5.9.1, 6.5.2.3.13.1
    Only(since("3.0"), v.Q_NETWORKTYPE, When(v.Q_NETWORKTYPE, (1, 2), v.NID_MN)),
    media=(BALISE, RBC, RIU),
)
TRACK.define(
    57, "MA request parameters", "7.4.2.14", v.T_MAR, v.T_TIMEOUTRQST, v.T_CYCRQST, media=(RBC,)
)
TRACK.define(
    58,
    "Position report parameters",
    "7.4.2.15",
    v.Q_SCALE,
    v.T_CYCLOC,
    v.D_CYCLOC,
    v.M_LOC,
    iterated("locations", v.D_LOC, v.Q_LGTLOC),
    media=(RBC,),
)
TRACK.define(
    131,
    "RBC transition order",
    "7.4.2.27",
    v.Q_SCALE,
    v.D_RBCTR,
    RBC_IDENTITY,
    v.NID_RADIO,
    v.Q_SLEEPSESSION,
    media=(BALISE, RBC),
)
TRACK.define(
    133,
    "Radio infill area",
    "7.4.2.29",
    v.Q_SCALE,
    RIU_SESSION,
    v.D_INFILL,
    "main_signal" / Group(v.NID_C, v.NID_BG),
    media=(BALISE,),
)
TRACK.define(140, "Train running number from RBC", "7.4.2.36", v.NID_OPERATIONAL, media=(RBC,))
TRACK.define(
    143,
    "Session management with a neighbouring RIU",
    "7.4.2.37.1",
    RIU_SESSION,
    media=(RIU,),
    versions=X2_ON,
)
# 6.5.2.3.4 takes this packet from an RBC that talks to a 2.0 or 2.1 on-board, but not from an RIU.
ANY_2_3 = PACKETS_OF_2_3 | {"2.3/2.0", "2.3/2.1"}
TRACK.define(
    245,
    "Radio network type",
    "6.5.2.3.16.2",
    v.Q_NETWORKTYPE,
    media={BALISE: PACKETS_OF_2_3, RBC: PACKETS_OF_2_3, RIU: ANY_2_3},
    versions=ANY_2_3,
)
