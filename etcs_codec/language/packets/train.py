"""Packets from the train."""

from etcs_codec.language import variables as v
from etcs_codec.language.versions import X1, X2_ON, since, until
from etcs_codec.language.vocabulary import (
    RBC,
    RIU,
    TRACTION_SYSTEM,
    TRAIN,
    iterated,
    level,
    values_of,
)
from etcs_codec.schema.structure import Only, When

POSITION = (
    v.D_LRBG,
    v.Q_DIRLRBG,
    v.Q_DLRBG,
    v.L_DOUBTOVER,
    v.L_DOUBTUNDER,
    v.Q_INTEGRITY,
    When(v.Q_INTEGRITY, (1, 2), v.L_TRAININT),
    v.V_TRAIN,
    v.Q_DIRTRAIN,
    v.M_MODE,
    level(v.M_LEVEL),
)
# The X = 1 form is that of 6.5.1.5.25.4.
CATEGORIES = (Only(X1, v.NID_OPERATIONAL), Only(X2_ON, v.NC_CDTRAIN), v.NC_TRAIN)
CHARACTERISTICS = (
    v.V_MAXTRAIN,
    v.M_LOADINGGAUGE,
    Only(X1, v.M_AXLELOAD, v.M_AIRTIGHT, values_of(v.M_TRACTION)),
    Only(X2_ON, v.M_AXLELOADCAT, v.M_AIRTIGHT, v.N_AXLE, iterated("traction", TRACTION_SYSTEM)),
)

TRAIN.define(0, "Position report", "7.4.3.1", v.Q_SCALE, v.NID_LRBG, POSITION, media=(RBC, RIU))
TRAIN.define(
    1,
    "Position report on two balise groups",
    "7.4.3.2",
    v.Q_SCALE,
    v.NID_LRBG,
    v.NID_PRVLRBG,
    POSITION,
    media=(RBC, RIU),
)
TRAIN.define(
    2,
    "Supported system versions",
    "7.4.3.3",
    values_of(v.M_VERSION, lead=1),
    media=(RBC, RIU),
    versions=since("2.1"),
)
TRAIN.define(
    3,
    "On-board phone numbers",
    "6.5.1.5.25.3",
    values_of(v.NID_RADIO),
    media=(RBC, RIU),
    versions=until("2.1"),
)
TRAIN.define(4, "Error report", "7.4.3.4", v.M_ERROR, media=(RBC,))
TRAIN.define(
    5, "Train running number", "7.4.3.4.1", v.NID_OPERATIONAL, media=(RBC,), versions=X2_ON
)
TRAIN.define(9, "Level 2 transition information", "7.4.3.4.2", v.NID_LTRBG, media=(RBC,))
TRAIN.define(
    10,
    "Safe consist length",
    "7.4.3.4.3",
    v.Q_SAFECONSISTLENGTH,
    When(
        v.Q_SAFECONSISTLENGTH,
        1,
        v.L_CONSISTFRONTENGINENOM,
        v.L_CONSISTFRONTENGINEMIN,
        v.L_CONSISTFRONTENGINEMAX,
        v.L_CONSISTREARENGINENOM,
        v.L_CONSISTREARENGINEMIN,
        v.L_CONSISTREARENGINEMAX,
    ),
    media=(RBC,),
    versions=since("2.3"),
)
TRAIN.define(
    11,
    "Validated train data",
    "7.4.3.5",
    CATEGORIES,
    v.L_TRAIN,
    CHARACTERISTICS,
    values_of(v.NID_NTC),
    media=(RBC,),
)
TRAIN.define(
    12,
    "Default train data for Supervised Manoeuvre",
    "7.4.3.5.1",
    CATEGORIES,
    CHARACTERISTICS,
    media=(RBC,),
    versions=since("2.3"),
)
