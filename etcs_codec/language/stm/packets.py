"""The packets of SUBSET-058 chapter 7 that SUBSET-027 4.2.4.14 lists."""

from etcs_codec.language import variables as v
from etcs_codec.language.stm import variables as s
from etcs_codec.language.versions import JRU_ISSUES
from etcs_codec.language.vocabulary import iterated
from etcs_codec.schema.catalogue import Definition
from etcs_codec.schema.structure import Part, Repeat, When
from etcs_codec.schema.variable import Tag, Variable

PACKETS: dict[int, Definition] = {}


def define(number: int, title: str, clause: str, *parts: Part) -> None:
    header = Tag(s.NID_PACKET, number, title), s.L_PACKET  # 6.1.3.2
    PACKETS[number] = Definition(
        number, title, s.clause(clause), frozenset(JRU_ISSUES), header, *parts
    )


def _bytes(byte: Variable, count: Variable) -> Repeat:
    return Repeat(byte.name, byte, count, lead=0)


TEXT, CAPTION = _bytes(s.X_TEXT, s.L_TEXT), _bytes(s.X_CAPTION, s.L_CAPTION)

define(6, "override activation", "7.2.4")
define(14, "state order", "7.2.7", s.NID_STMSTATEORDER)
define(15, "state report", "7.1.2", s.NID_STMSTATE)
define(16, "STM max speed", "7.2.8", s.V_STMMAX)
define(17, "STM system speed and distance", "7.2.9", s.V_STMSYS, s.D_STMSYS)
define(18, "national trip procedure", "7.2.10")
define(
    20,
    "antenna or BTM identity",
    "7.2.28",
    s.Q_CHECKNEEDED,
    When(s.Q_CHECKNEEDED, 1, s.Q_ANTN_BTM_ACTIVE, When(s.Q_ANTN_BTM_ACTIVE, 1, s.NID_ANTENNA_BTM)),
)
define(21, "test permission request", "7.2.23", s.NID_TEST)
define(22, "test permission", "7.2.24")
define(23, "end of test", "7.2.25", s.M_TESTOK, TEXT)
define(31, "active DMI channel", "7.2.27", s.NID_DMICHANNEL)
define(
    32,
    "button request",
    "7.5.2",
    iterated("buttons", s.NID_BUTTON, s.NID_BUTPOS, s.NID_ICON, s.M_BUT_ATTRIB, CAPTION),
)
define(
    34,
    "button event report",
    "7.5.3",
    iterated("events", s.NID_BUTTON, s.Q_BUTTON, s.T_BUTTONEVENT),
)
define(
    35,
    "indicator request",
    "7.5.4",
    iterated("indicators", s.NID_INDICATOR, s.NID_INDPOS, s.NID_ICON, s.M_IND_ATTRIB, CAPTION),
)
define(38, "text message", "7.5.5", s.NID_XMESSAGE, s.M_XATTRIBUTE, s.Q_ACK, TEXT)
define(39, "delete text message", "7.5.6", s.NID_XMESSAGE)
define(40, "acknowledgement reply", "7.5.7", s.NID_XMESSAGE)
define(
    43,
    "speed and distance supervision",
    "7.5.9",
    (v.Q_SCALE, s.V_PERMIT, s.V_TARGET, s.V_RELEASE, s.V_INTERV, s.D_TARGET),
    (s.M_COLOUR_SP, s.M_COLOUR_PS, s.Q_DISPLAY_PS, s.M_COLOUR_TS, s.Q_DISPLAY_TS),
    (s.M_COLOUR_RS, s.Q_DISPLAY_RS, s.M_COLOUR_IS, s.Q_DISPLAY_IS, s.Q_DISPLAY_TD),
)
define(
    46,
    "sound command",
    "7.5.10",
    iterated("sounds", s.NID_SOUND, s.Q_SOUND, iterated("segments", s.M_FREQ, s.T_SOUND)),
)
define(47, "BTM status", "7.2.29", s.Q_BTM_ALARM, When(s.Q_BTM_ALARM, 1, s.Q_BMM_ANNOUNCED))
define(128, "brake command", "7.8.1", s.M_BIEB_CMD, s.M_BISB_CMD)
define(
    129,
    "specific brake control",
    "7.7.1",
    (s.M_TIRB_CMD, s.M_TIMSH_CMD, s.M_TIEDCBEB_CMD, s.M_TIEDCBSB_CMD),
)
define(
    130,
    "train interface commands",
    "7.7.2",
    (s.M_TIPANTO_CMD, s.M_TIFLAP_CMD, s.M_TIMS_CMD, s.M_TITR_C_CMD),
)
define(161, "NTC juridical data", "7.9.1", s.T_JD, _bytes(s.M_DATA, s.N_LITER))
