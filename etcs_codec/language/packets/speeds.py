"""Gradients and speed restrictions."""

from etcs_codec.language import variables as v
from etcs_codec.language.versions import X1, X2_ON, until
from etcs_codec.language.vocabulary import (
    ANY,
    BALISE,
    RBC,
    TRACK,
    first_and_iterated,
    iterated,
    profile_or_reset,
)
from etcs_codec.schema.meaning import Choice
from etcs_codec.schema.structure import Only, When

TRAIN_CATEGORY = (
    Only(X1, v.NC_DIFF),  # 6.5.1.5.6
    Only(X2_ON, v.Q_DIFF, When(v.Q_DIFF, 0, v.NC_CDDIFF), When(v.Q_DIFF, (1, 2), v.NC_DIFF)),
)

TRACK.define(
    21,
    "Gradient profile",
    "7.4.2.6",
    v.Q_SCALE,
    first_and_iterated("gradients", v.D_GRADIENT, v.Q_GDIR, v.G_A),
    media=ANY,
)
TRACK.define(
    27,
    "Static speed profile",
    "7.4.2.7",
    v.Q_SCALE,
    first_and_iterated(
        "speeds",
        v.D_STATIC,
        v.V_STATIC,
        v.Q_FRONT,
        iterated("categories", TRAIN_CATEGORY, v.V_DIFF),
    ),
    media=ANY,
)
_OR_HEAVIER = [(f"{name} or heavier", name) for name in v.M_AXLELOADCAT.meaning.names.values()]
AXLE_LOAD = (
    Only(X1, v.M_AXLELOAD.titled("Axle load from which the limit applies")),  # 6.5.1.5.10
    Only(
        X2_ON,
        v.M_AXLELOADCAT.titled("Category: up to 2.3 this or heavier, in 3.0 exactly this").differs(
            until("2.3"), "6.5.2.3.12.1", Choice(7, *_OR_HEAVIER)
        ),
    ),
)
TRACK.define(
    51,
    "Axle load speed profile",
    "7.4.2.13",
    profile_or_reset(
        "restrictions",
        v.D_AXLELOAD,
        v.L_AXLELOAD,
        v.Q_FRONT,
        iterated("loads", AXLE_LOAD, v.V_AXLELOAD),
        reset=Only(X2_ON, v.D_TRACKINIT),
    ),
    media=ANY,
)
TRACK.define(
    52,
    "Permitted braking distance",
    "7.4.2.13.1",
    profile_or_reset("restrictions", v.D_PBD, v.Q_GDIR, v.G_PBDSR, v.Q_PBDSR, v.D_PBDSR, v.L_PBDSR),
    media=ANY,
    versions=X2_ON,
)
TRACK.define(
    64, "Inhibition of revocable TSRs from balises", "7.4.2.16.1", media=(RBC,), versions=X2_ON
)
TRACK.define(
    65,
    "Temporary speed restriction",
    "7.4.2.17",
    v.Q_SCALE,
    v.NID_TSR,
    v.D_TSR,
    v.L_TSR,
    v.Q_FRONT,
    v.V_TSR,
    media=ANY,
    repeats=("NID_TSR",),
)
TRACK.define(
    66,
    "Temporary speed restriction revocation",
    "7.4.2.18",
    v.NID_TSR,
    media=(BALISE, RBC),
    repeats=("NID_TSR",),
)
TRACK.define(
    88,
    "Level crossing",
    "7.4.2.26.1",
    v.Q_SCALE,
    v.NID_LX,
    v.D_LX,
    v.L_LX,
    v.Q_LXSTATUS,
    When(v.Q_LXSTATUS, 1, v.V_LX, v.Q_STOPLX, When(v.Q_STOPLX, 1, v.L_STOPLX)),
    media=ANY,
    versions=X2_ON,
    repeats=("NID_LX",),
)
TRACK.define(141, "Default gradient for TSRs", "7.4.2.37", v.Q_GDIR, v.G_TSR, media=(BALISE,))
