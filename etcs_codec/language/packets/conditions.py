"""Track conditions and route suitability."""

from etcs_codec.language import variables as v
from etcs_codec.language.versions import ALL, X1, X2_ON, between, only, since
from etcs_codec.language.vocabulary import (
    ANY,
    BALISE,
    RBC,
    TRACK,
    TRACTION_SYSTEM,
    first_and_iterated,
    profile_or_reset,
)
from etcs_codec.schema.structure import Only, Part, When

ANY_IN_1_1 = dict.fromkeys(ANY, only("1.1"))  # 6.5.1.7.1 to 6.5.1.7.4
TRACTION = (Only(X1, v.M_TRACTION), Only(X2_ON, TRACTION_SYSTEM))  # 6.5.1.5.7
AREA = (v.D_TRACKCOND, v.L_TRACKCOND)


def suitability(loading_gauge: Part, axle_load: Part, traction: Part) -> Part:
    return profile_or_reset(
        "changes",
        v.D_SUITABILITY,
        v.Q_SUITABILITY,
        When(v.Q_SUITABILITY, 0, loading_gauge),
        When(v.Q_SUITABILITY, 1, axle_load),
        When(v.Q_SUITABILITY, 2, traction),
    )


TRACK.define(
    39, "Change of traction system", "7.4.2.8", v.Q_SCALE, v.D_TRACTION, TRACTION, media=ANY
)
TRACK.define(
    40,
    "Change of allowed current",
    "7.4.2.8.1",
    v.Q_SCALE,
    v.D_CURRENT,
    v.M_CURRENT,
    media=ANY,
    versions=X2_ON,
)
TRACK.define(
    67,
    "Big metal masses",
    "7.4.2.19",
    v.Q_SCALE,
    first_and_iterated("areas", AREA),
    media={BALISE: ALL, RBC: since("3.0")},  # 6.5.1.5.12.1, 6.5.2.3.9.1
)
TRACK.define(
    68,
    "Track condition",
    "7.4.2.20",
    profile_or_reset("conditions", AREA, v.M_TRACKCOND),
    media=ANY,
)
TRACK.define(
    69,
    "Station platforms",
    "7.4.2.20.1",
    profile_or_reset("platforms", AREA, v.M_PLATFORM, v.Q_PLATFORM),
    media=ANY,
    versions=X2_ON,
)
TRACK.define(
    70,
    "Route suitability",
    "7.4.2.21",
    suitability(
        loading_gauge=Only(X2_ON, v.M_LINEGAUGE),
        axle_load=(
            Only(X1, v.M_AXLELOAD),  # 6.5.1.5.14
            Only(between("2.0", "2.3"), v.M_AXLELOADCAT),  # 6.5.2.3.12.2
            Only(since("3.0"), v.M_LINEAXLELOADCAT),
        ),
        traction=TRACTION,
    ),
    media=ANY,
)
TRACK.define(
    71,
    "Adhesion factor",
    "7.4.2.22",
    v.Q_SCALE,
    v.D_ADHESION,
    v.L_ADHESION,
    v.M_ADHESION,
    media=ANY,
)

# Version 1.1 carries the later forms of packets 68, 70 and 39 under numbers of their own.
TRACK.define(
    206,
    "Track condition",
    "6.5.1.5.23",
    profile_or_reset("conditions", AREA, v.M_TRACKCONDBC),
    media=ANY_IN_1_1,
    versions=X1,
)
TRACK.define(
    207,
    "Route suitability",
    "6.5.1.5.24",
    suitability(v.M_LINEGAUGE, v.M_AXLELOADCAT, TRACTION_SYSTEM),
    media=ANY_IN_1_1,
    versions=X1,
)
TRACK.define(
    239,
    "Change of traction system",
    "6.5.1.5.25",
    v.Q_SCALE,
    v.D_TRACTION,
    TRACTION_SYSTEM,
    media=ANY_IN_1_1,
    versions=X1,
)
