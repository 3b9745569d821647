"""Plain and fixed text. Their numbers change with version 2.2 (6.5.2.3.1.1)."""

from etcs_codec.language import variables as v
from etcs_codec.language.versions import X2_ON, between, since, until
from etcs_codec.language.vocabulary import BALISE, RBC, TRACK, level
from etcs_codec.schema.structure import Group, Only, Text, When

DISPLAY = (
    v.Q_SCALE,
    v.Q_TEXTCLASS,
    v.Q_TEXTDISPLAY,
    "start" / Group(v.D_TEXTDISPLAY, v.M_MODETEXTDISPLAY, level(v.M_LEVELTEXTDISPLAY)),
    "end"
    / Group(v.L_TEXTDISPLAY, v.T_TEXTDISPLAY, v.M_MODETEXTDISPLAY, level(v.M_LEVELTEXTDISPLAY)),
    v.Q_TEXTCONFIRM,
    Only(
        X2_ON,  # 6.5.1.5.15
        When(
            v.Q_TEXTCONFIRM,
            range(1, 4),
            v.Q_CONFTEXTDISPLAY,
            v.Q_TEXTREPORT,
            When(v.Q_TEXTREPORT, 1, v.NID_TEXTMESSAGE, v.NID_C, v.NID_RBC),
        ),
    ),
)
PLAIN = (DISPLAY, Text(v.X_TEXT, count=v.L_TEXT))
FIXED = (DISPLAY, v.Q_TEXT)
MEDIA = (BALISE, RBC)

TRACK.define(72, "Plain text", "7.4.2.23", PLAIN, media=MEDIA, versions=until("2.1"))
TRACK.define(73, "Plain text", "7.4.2.23", PLAIN, media=MEDIA, versions=since("2.2"))
TRACK.define(74, "Fixed text", "7.4.2.24", FIXED, media=MEDIA, versions=since("2.2"))
TRACK.define(76, "Fixed text", "7.4.2.24", FIXED, media=MEDIA, versions=between("2.0", "2.1"))
