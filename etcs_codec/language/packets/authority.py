"""Movement authorities, and orders about levels and modes."""

from etcs_codec.language import variables as v
from etcs_codec.language.versions import X2_ON, since
from etcs_codec.language.vocabulary import (
    ANY,
    BALISE,
    BALISE_GROUP,
    LOOP,
    RBC,
    RIU,
    TRACK,
    first_and_iterated,
    iterated,
    level,
)
from etcs_codec.schema.structure import Group, Only, When

SECTION_TIMER = (
    v.Q_SECTIONTIMER,
    When(v.Q_SECTIONTIMER, 1, v.T_SECTIONTIMER, v.D_SECTIONTIMERSTOPLOC),
)
AUTHORITY = (
    v.V_EMA,
    v.T_EMA,
    iterated("sections", v.L_SECTION, SECTION_TIMER),
    v.L_ENDSECTION,
    SECTION_TIMER,
    v.Q_ENDTIMER,
    When(v.Q_ENDTIMER, 1, v.T_ENDTIMER, v.D_ENDTIMERSTARTLOC),
    v.Q_DANGERPOINT,
    When(v.Q_DANGERPOINT, 1, v.D_DP, v.V_RELEASEDP),
    v.Q_OVERLAP,
    When(v.Q_OVERLAP, 1, v.D_STARTOL, v.T_OL, v.D_OL, v.V_RELEASEOL),
)

TRACK.define(
    12,
    "Level 1 movement authority",
    "7.4.2.3",
    v.Q_SCALE,
    v.V_MAIN,
    AUTHORITY,
    media=(BALISE, LOOP, RIU),
)
TRACK.define(
    13,
    "Staff Responsible distance from loop",
    "7.4.2.3.1",
    v.Q_SCALE,
    "main_signal" / Group(BALISE_GROUP),
    first_and_iterated("references", BALISE_GROUP, v.D_SR),
    media=(LOOP,),
    versions=X2_ON,
)
TRACK.define(15, "Level 2 movement authority", "7.4.2.4", v.Q_SCALE, AUTHORITY, media=(RBC,))
TRACK.define(16, "Repositioning", "7.4.2.5", v.Q_SCALE, v.L_SECTION, media=(BALISE,))
TRACK.define(
    41,
    "Level transition order",
    "7.4.2.9",
    v.Q_SCALE,
    v.D_LEVELTR,
    first_and_iterated("levels", level(v.M_LEVELTR), v.L_ACKLEVELTR),
    media=ANY,
)
TRACK.define(
    46,
    "Conditional level transition order",
    "7.4.2.11.2",
    first_and_iterated("levels", level(v.M_LEVELTR)),
    media=(BALISE,),
)
TRACK.define(
    49,
    "Balise groups of the shunting area",
    "7.4.2.12",
    iterated("groups", BALISE_GROUP),
    media=ANY,
)
TRACK.define(
    63,
    "Balise groups of the Staff Responsible authority",
    "7.4.2.16",
    iterated("groups", BALISE_GROUP),
    media=(RBC,),
)
TRACK.define(
    80,
    "Mode profile",
    "7.4.2.26",
    v.Q_SCALE,
    first_and_iterated(
        "areas",
        v.D_MAMODE,
        v.M_MAMODE,
        v.V_MAMODE,
        v.L_MAMODE,
        v.L_ACKMAMODE,
        Only(X2_ON, v.Q_MAMODE),  # 6.5.1.5.18
    ),
    media=ANY,
)
TRACK.define(
    90, "Track ahead free up to the level 2 transition", "7.4.2.26.2", BALISE_GROUP, media=(BALISE,)
)
TRACK.define(132, "Danger for shunting", "7.4.2.28", v.Q_ASPECT, media=(BALISE,))
TRACK.define(135, "Stop shunting on desk opening", "7.4.2.31", media={BALISE: since("1.1")})
TRACK.define(137, "Stop if in Staff Responsible", "7.4.2.33", v.Q_SRSTOP, media=(BALISE,))
TRACK.define(
    138, "Reversing area", "7.4.2.34", v.Q_SCALE, v.D_STARTREVERSE, v.L_REVERSEAREA, media=ANY
)
TRACK.define(
    139, "Reversing supervision", "7.4.2.35", v.Q_SCALE, v.D_REVERSE, v.V_REVERSE, media=ANY
)
TRACK.define(
    180,
    "Lowest supervised speed display order",
    "7.4.2.37.3",
    v.Q_LSSMA,
    When(v.Q_LSSMA, 1, v.T_LSSMA),
    media=ANY,
    versions=X2_ON,
)
TRACK.define(
    181, "Generic Limited Supervision marker", "7.4.2.37.4", media=(BALISE,), versions=X2_ON
)
