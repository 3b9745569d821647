"""Balise groups and loops: linking, location references, covers and markers."""

from etcs_codec.language import variables as v
from etcs_codec.language.versions import X1, X2_ON, only, since
from etcs_codec.language.vocabulary import (
    ANY,
    BALISE,
    BALISE_GROUP,
    END_OF_INFORMATION,
    LOOP,
    RBC,
    RIU,
    TRACK,
    first_and_iterated,
)
from etcs_codec.schema.structure import When

BALISE_FROM_1_1 = {BALISE: since("1.1")}  # 6.5.1.7.1

TRACK.define(
    0,
    "Virtual balise cover marker",
    "7.4.2.0",
    v.NID_VBCMK,
    media=(BALISE,),
    versions=X2_ON,
    repeats=(),
    header=False,
)
TRACK.define(2, "System version order", "7.4.2.1", v.M_VERSION, media=BALISE_FROM_1_1)
TRACK.define(
    5,
    "Linking",
    "7.4.2.2",
    v.Q_SCALE,
    first_and_iterated(
        "links", v.D_LINK, BALISE_GROUP, v.Q_LINKORIENTATION, v.Q_LINKREACTION, v.Q_LOCACC
    ),
    media=ANY,
)
TRACK.define(
    6,
    "Virtual balise cover order",
    "7.4.2.2.1",
    v.Q_VBCO,
    v.NID_VBCMK,
    v.NID_C,
    When(v.Q_VBCO, 1, v.T_VBC),
    media=BALISE_FROM_1_1,
    repeats=("NID_VBCMK", "NID_C"),
)
TRACK.define(
    79,
    "Geographical position",
    "7.4.2.25",
    v.Q_SCALE,
    first_and_iterated("references", BALISE_GROUP, v.D_POSOFF, v.Q_MPOSITION, v.M_POSITION),
    media=(BALISE, RBC),
)
TRACK.define(
    134,
    "End-of-loop marker",
    "7.4.2.30",
    v.Q_SCALE,
    v.NID_LOOP,
    v.D_LOOP,
    v.L_LOOP,
    v.Q_LOOPDIR,
    v.Q_SSCODE,
    media=(BALISE,),
)
TRACK.define(136, "Infill location reference", "7.4.2.32", BALISE_GROUP, media=(BALISE, LOOP, RIU))
TRACK.define(
    145,
    "Inhibition of the group consistency reaction",
    "7.4.2.37.2",
    media=BALISE_FROM_1_1,
    repeats=(),
)
TRACK.define(
    200,
    "Virtual balise cover marker",
    "6.5.1.5.21",
    v.NID_VBCMK,
    media={BALISE: only("1.1")},
    versions=X1,
    repeats=(),
)
TRACK.define(
    254,
    "Default balise, loop or RIU information",
    "7.4.2.38",
    media=(BALISE, LOOP, RIU),
    repeats=(),
)
TRACK.define(
    END_OF_INFORMATION,
    "End of information",
    "7.4.2.39",
    media=(BALISE, LOOP),
    repeats=(),
    header=False,
)
