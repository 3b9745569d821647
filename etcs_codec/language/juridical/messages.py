"""The messages of issues 3.1.0, 3.3.0 and 4.0.0 (SUBSET-027 4.2.4), apart from train data."""

from etcs_codec.language import variables as v
from etcs_codec.language.juridical import variables as j
from etcs_codec.language.juridical.header import DATA, define
from etcs_codec.language.juridical.issues import I310, I330, I400, SINCE_330, of_chapter_7
from etcs_codec.language.juridical.stm_payload import PAYLOADS
from etcs_codec.language.juridical.train_data import SPECIAL_BRAKES
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN, TRACTION_SYSTEM, TRAIN_TO_TRACK
from etcs_codec.schema.free_bits import Embedded, RemainingBits
from etcs_codec.schema.structure import Group, Only, Repeat, Text, When

BALISE, LOOP, RADIO = (Embedded("message", kind) for kind in ("balise", "loop", "radio"))
M_ERROR = of_chapter_7(v.M_ERROR)
RBC = (v.NID_C, v.NID_RBC)
RIU = (v.NID_C, v.NID_RIU)
TEXT = Text(v.X_TEXT, v.L_TEXT)
STM_PACKET = RemainingBits("OTHER_DATA", j.NID_STMPACKET.name)
STM_PACKET.payloads |= PAYLOADS

define(1, "General message")
define(3, "Emergency brake command state", j.M_BRAKE_COMMAND_STATE)
define(4, "Service brake command state", j.M_BRAKE_COMMAND_STATE)
define(5, "Message to radio infill unit", RIU, RADIO, direction=TRAIN_TO_TRACK)
define(6, "Telegram from balise", BALISE, direction=TRACK_TO_TRAIN)
define(7, "Message from Euroloop", LOOP, direction=TRACK_TO_TRAIN)
define(8, "Message from radio infill unit", RIU, RADIO, direction=TRACK_TO_TRAIN)
define(9, "Message from RBC", RBC, RADIO, direction=TRACK_TO_TRAIN)
define(10, "Message to RBC", RBC, RADIO, direction=TRAIN_TO_TRACK)
define(11, "Driver's actions", j.M_DRIVERACTIONS)
define(12, "Balise group error", v.NID_C, j.NID_ERRORBG, M_ERROR)
define(13, "Radio error", RBC, M_ERROR)
define(
    14,
    "STM information",
    j.NID_STMX,
    j.NID_STMEVENT,
    When(j.NID_STMEVENT, 0, j.M_DISCSENDER, j.M_DISCTYPE, j.M_DISCREASON),
    When(j.NID_STMEVENT, 1, j.STM_SYSTEM_STATUS_MESSAGE),
    When(j.NID_STMEVENT, 2, j.NID_STMPACKET, STM_PACKET),
)
define(15, "Information from cold movement detector", j.M_COLD_MVT)
define(16, "Start displaying fixed text message", v.Q_TEXT)
define(17, "Stop displaying fixed text message", v.Q_TEXT)
define(18, "Start displaying plain text message", TEXT)
define(19, "Stop displaying plain text message", TEXT)
define(
    20,
    "Speed and distance monitoring information",
    (j.M_SDMTYPE, j.M_SDMSUPSTAT, j.V_PERM, j.V_SBI, j.V_TARGET, j.D_TARGET, j.V_RELEASE),
    Only(SINCE_330, j.M_TTI),
)
define(21, "DMI symbol status", j.DMI_SYMB_STATUS)
define(22, "DMI sound status", j.DMI_SOUND_STATUS)
define(23, "DMI system status message", j.SYSTEM_STATUS_MESSAGE)
define(
    24,
    "RBC contact information entered by the driver",
    j.Q_RBCENTRY,
    Only(I330, When(j.Q_RBCENTRY, 2, RBC, v.NID_RADIO)),
    Only(I400, When(j.Q_RBCENTRY, (2, 3), RBC), When(j.Q_RBCENTRY, 3, v.NID_RADIO)),
    issues=SINCE_330,
)
define(
    24,
    "Additional data",
    (v.M_ADHESION, v.NID_MN, j.Q_RBCENTRY),
    When(j.Q_RBCENTRY, 2, RBC, v.NID_RADIO),
    v.NID_OPERATIONAL,
    issues=I310,
)
define(25, "SR speed/distance entered by the driver", j.D_SR, j.V_SR)
define(26, "NTC selected", v.NID_NTC)
define(27, "Safety critical fault in mode SL, NL or PS")
define(28, "Virtual balise cover set by the driver", v.NID_VBCMK, v.NID_C, v.T_VBC)
define(29, "Virtual balise cover removed by the driver", v.NID_C, v.NID_VBCMK)
define(30, "Sleeping input", j.M_SLEEPING)
define(31, "Passive shunting input", j.M_PASSIVE_SHUNTING)
define(32, "Non leading input", j.M_NON_LEADING)
define(33, "Regenerative brake status", j.M_RB_STATUS)
define(34, "Magnetic shoe brake status", j.M_MSB_STATUS)
define(35, "Eddy current brake status", j.M_ECB_STATUS)
define(36, "Electro pneumatic brake status", j.M_EP_STATUS)
define(37, "Additional brake status", j.M_AB_STATUS)
define(38, "Cab status", j.M_CAB_A_STATUS, j.Q_CAB_B, When(j.Q_CAB_B, 1, j.M_CAB_B_STATUS))
define(39, "Direction controller position", j.M_DIRECTION_CONTROLLER)
define(40, "Traction status", j.M_TRACTION_STATUS)
define(41, "Type of train data entry", j.M_TRAIN_DATA_ENTRY)
define(42, "National system isolation", v.NID_NTC, j.M_NATIONAL_SYSTEM_ISOLATION)
define(43, "Traction cut off command state", j.M_TCO_COMMAND_STATE)
define(44, "Lowest supervised speed within the movement authority", j.V_LSSMA)

_CONDITION = Group(
    j.M_TRACKCOND_TI,
    When(j.M_TRACKCOND_TI, (0, 1, 9), j.D_MINSFE_TO_END),
    When(j.M_TRACKCOND_TI, (2, 3, 4, 5, 6), j.D_MINSRE_TO_END),
    When(j.M_TRACKCOND_TI, 7, TRACTION_SYSTEM),
    When(j.M_TRACKCOND_TI, 8, v.M_CURRENT),
    When(j.M_TRACKCOND_TI, 9, v.M_PLATFORM, v.Q_PLATFORM),
    j.D_MAXSFE_TO_START,
)
define(
    45,
    "Track conditions",
    "Q_SCALE_TRACKCOND" / v.Q_SCALE,  # the header has a Q_SCALE too
    Repeat("conditions", _CONDITION, j.N_TRACKCOND_TI, lead=0),
    issues=SINCE_330,
)
define(46, "Set speed", j.V_SETSPEED, issues=SINCE_330)
define(
    47,
    "Brake and traction interface configuration",
    (j.Q_SERVICEBRAKEINTERFACE, j.Q_SERVICEBRAKEFEEDBACK),
    SPECIAL_BRAKES,
    (j.Q_SPECADDBRAKEINDADH, j.Q_TRACTIONCUTOFFINTERFACE),
    issues=SINCE_330,
)
define(48, "Radio network ID entered by the driver", v.NID_MN, issues=SINCE_330)
define(49, "Train running number entered by the driver", v.NID_OPERATIONAL, issues=SINCE_330)
define(50, "Train integrity information", j.M_TRAIN_INTEGRITY_INFO, issues=I400)
define(51, "Remote shunting state", j.M_REMOTE_SHUNTING_STATE, issues=I400)
define(52, "Odometer accuracy monitoring error", M_ERROR, issues=I400)
define(53, "Target advice speed", j.V_TARGETADVICESPEED, issues=I400)
define(
    54,
    "Overall consist length",
    j.Q_OVCONSISTLENGTH,
    When(
        j.Q_OVCONSISTLENGTH,
        1,
        (j.L_CONSISTFRONTCABANOM, j.L_CONSISTFRONTCABAMIN, j.L_CONSISTFRONTCABAMAX),
        (j.L_CONSISTREARCABANOM, j.L_CONSISTREARCABAMIN, j.L_CONSISTREARCABAMAX),
    ),
    issues=I400,
)
define(255, "Proprietary juridical data", DATA)
