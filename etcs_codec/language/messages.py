"""Radio messages. What a message may carry is listed once, and holds where the packet exists."""

from etcs_codec.language import variables as v
from etcs_codec.language.packets import TRACK, TRAIN
from etcs_codec.language.versions import PACKETS_OF_2_3, X1, X2_ON, only, since
from etcs_codec.language.vocabulary import (
    END_OF_INFORMATION,
    TRACK_TO_TRAIN,
    TRAIN_TO_TRACK,
    Messages,
    MessageType,
    allowed,
)
from etcs_codec.schema.catalogue import Catalogue, Packets
from etcs_codec.schema.structure import Only

RADIO: Catalogue[MessageType] = Catalogue("radio message", v.NID_MESSAGE.name)

# The two packets without L_PACKET (7.3.3.5) are not for radio, where their numbers are unknown.
TRACK_PACKETS = Packets(TRACK, TRACK.unknown, without=(0, END_OF_INFORMATION))
TRAIN_PACKETS = Packets(TRAIN, TRAIN.unknown)

T_TRAIN_REF = "T_TRAIN_REF" / v.T_TRAIN.titled("Time stamp of the message that is answered")
SINCE_2_3 = since("2.3")

# 8.4.4.4.1.1, 6.5.1.6.6, 6.5.2.3.1.2.1, 6.5.2.3.15.1, 6.5.2.3.18.1
IN_1_1 = dict.fromkeys((206, 207, 239), only("1.1"))
COMMON = allowed(
    *(3, 5, 31, 32, 39, 40, 41, 42, 44, 45, 51, 52, 57, 58, 64, 65, 66, 68, 69, 70, 71),
    *(72, 73, 74, 76, 79, 88, 131, 138, 139, 140, 180),
    {67: since("3.0"), 203: only("1.1"), 245: PACKETS_OF_2_3},
    IN_1_1,
)
COMMON_IN_X1 = {number: versions & X1 for number, versions in COMMON.items()}
SHUNTING_AREA = {49: X2_ON}  # 6.5.1.6.5

track = Messages(
    RADIO, v.NID_MESSAGE, TRACK_TO_TRAIN, TRACK_PACKETS, v.T_TRAIN, v.M_ACK, v.NID_LRBG
)
track.define(2, "SR authorisation", "8.7.1", v.Q_SCALE, v.D_SR, optional=(63,))
track.define(3, "Movement authority", "8.7.2", required=(15,), optional=(21, 27, 49, 80, COMMON))
track.define(
    4,
    "SM authorisation",
    "8.7.2.1",
    T_TRAIN_REF,
    v.Q_SCALE,
    v.D_REF,
    v.V_SM,
    required=(15, 21, 27),
    # 6.5.2.3.17.1 lists 67 for 2.3, although 6.5.2.3.9.1 keeps that packet to balises.
    optional=(
        *(3, 5, 31, 39, 40, 44, 45, 51, 58, 64, 65, 66),
        *(67, 68, 69, 71, 73, 74, 79, 88, 131, 140, 245),
    ),
    versions=SINCE_2_3,
)
track.define(5, "SM refused", "8.7.2.2", T_TRAIN_REF, versions=SINCE_2_3)
track.define(6, "Recognition of exit from Trip", "8.7.3")
track.define(
    7, "Acknowledgement of safe consist length", "8.7.3.1", T_TRAIN_REF, versions=SINCE_2_3
)
track.define(8, "Acknowledgement of train data", "8.7.4", T_TRAIN_REF)
track.define(9, "Request to shorten MA", "8.7.5", required=(15,), optional=(SHUNTING_AREA, 80))
track.define(
    15,
    "Conditional emergency stop",
    "8.7.6",
    v.NID_EM,
    v.Q_SCALE,
    Only(X2_ON, v.D_REF),  # 6.5.1.6.7
    v.Q_DIR,
    v.D_EMERGENCYSTOP,
)
track.define(16, "Unconditional emergency stop", "8.7.7", v.NID_EM)
track.define(18, "Revocation of emergency stop", "8.7.8", v.NID_EM)
track.define(
    24,
    "General message",
    "8.7.9",
    optional=(21, 27, COMMON),
    optional_from_riu=({44: X2_ON}, 45, 143, 180, 245, 254),
)
track.define(27, "SH refused", "8.7.10", T_TRAIN_REF)
track.define(28, "SH authorised", "8.7.11", T_TRAIN_REF, optional=(3, 44, 49, COMMON_IN_X1))
track.define(32, "RBC/RIU system version", "8.7.12", v.M_VERSION)
track.define(
    33,
    "MA with shifted location reference",
    "8.7.13",
    v.Q_SCALE,
    v.D_REF,
    required=(15,),
    optional=(21, 27, SHUNTING_AREA, 80, COMMON),
)
track.define(
    34,
    "Track ahead free request",
    "8.7.14",
    v.Q_SCALE,
    Only(X2_ON, v.D_REF),  # 6.5.1.6.8
    v.Q_DIR,
    v.D_TAFDISPLAY,
    v.L_TAFDISPLAY,
)
track.define(
    37,
    "Infill MA",
    "8.7.15",
    required=(136, 12),
    optional=(
        *(5, 21, 27, 39, 40, 41, 44, 51, 52, 65, 68, 69, 70, 71, 80, 88, 138, 139),
        SHUNTING_AREA,
        IN_1_1,
    ),
)
track.define(39, "Acknowledgement of session termination", "8.7.17", M_ACK=(0,))
track.define(40, "Train rejected", "8.7.18")
track.define(41, "Train accepted", "8.7.19")
track.define(43, "SoM position report confirmed", "8.7.21")
track.define(45, "Assignment of coordinate system", "8.7.22", v.Q_ORIENTATION)

without_lrbg = Messages(RADIO, v.NID_MESSAGE, TRACK_TO_TRAIN, TRACK_PACKETS, v.T_TRAIN, v.M_ACK)
without_lrbg.define(38, "Acknowledgement of session establishment", "8.7.16", versions=SINCE_2_3)

POSITION = allowed(0, 1)
train = Messages(RADIO, v.NID_MESSAGE, TRAIN_TO_TRACK, TRAIN_PACKETS, v.T_TRAIN, v.NID_ENGINE)
train.define(129, "Validated train data", "8.6.1", required=(POSITION, 11))
train.define(130, "Request for shunting", "8.6.2", required=(POSITION,))
train.define(
    131,
    "Request for Supervised Manoeuvre",
    "8.6.2.1",
    required=(POSITION, 10),
    optional=(12,),
    versions=SINCE_2_3,
)
train.define(
    132,
    "MA request",
    "8.6.3",
    Only(X1, v.Q_TRACKDEL),  # 6.5.1.6.6.3
    Only(X2_ON, v.Q_MARQSTREASON),
    required=(POSITION,),
    optional=(9,),
)
train.define(133, "Safe consist length", "8.6.3.1", required=(POSITION, 10), versions=SINCE_2_3)
train.define(136, "Train position report", "8.6.4", required=(POSITION,), optional=(4, 5, 44))
train.define(137, "Request to shorten MA granted", "8.6.5", T_TRAIN_REF, required=(POSITION,))
train.define(138, "Request to shorten MA rejected", "8.6.6", T_TRAIN_REF, required=(POSITION,))
train.define(146, "Acknowledgement", "8.6.7", T_TRAIN_REF)
train.define(
    147,
    "Acknowledgement of emergency stop",
    "8.6.8",
    v.NID_EM,
    v.Q_EMERGENCYSTOP,
    required=(POSITION,),
)
train.define(149, "Track ahead free granted", "8.6.9", required=(POSITION,))
train.define(
    150,
    "End of mission",
    "8.6.10",
    Only(SINCE_2_3, v.Q_DESK),  # 6.5.2.3.7.2
    required=(POSITION,),
)
train.define(
    153, "Radio infill request", "8.6.11", v.NID_C, v.NID_BG, v.Q_INFILL, required=(POSITION,)
)
train.define(154, "No compatible version supported", "8.6.12")
train.define(155, "Initiation of a session", "8.6.13")
train.define(156, "Termination of a session", "8.6.14")
train.define(
    157,
    "SoM position report",
    "8.6.15",
    v.Q_STATUSLRBG,
    required=(POSITION,),
    optional=(4, 5, 10, {11: since("2.2")}, 44),  # 6.5.2.3.5.2, 6.5.2.3.6.3
)
train.define(
    158,
    "Text acknowledged by driver",
    "8.6.16",
    v.NID_TEXTMESSAGE,
    required=(POSITION,),
    versions=X2_ON,
)
train.define(159, "Session established", "8.6.17", required=(allowed(2, 3),))
