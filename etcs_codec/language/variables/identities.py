"""Numbers (N_), classes (NC_) and identities (NID_)."""

from etcs_codec.language.versions import X1
from etcs_codec.schema.meaning import Choice, Digits, Flags, Number, Pair
from etcs_codec.schema.variable import Variable, name_variables

N_AXLE = Variable("7.5.1.79.1", "Axles of the engine", Number(10, special={1023: "unknown"}))
N_ITER = Variable("7.5.1.80", "Number of iterations that follow", Number(5))
N_PIG = Variable(
    "7.5.1.81",
    "Position of the balise in its group",
    Choice(3, "1st", "2nd", "3rd", *(f"{n}th" for n in range(4, 9))),
    default=0,
)
N_TOTAL = Variable(
    "7.5.1.82",
    "Size of the balise group",
    Choice(3, "1 balise", *(f"{n} balises" for n in range(2, 9))),
    default=0,
)

_CANT = Choice(4, *(f"{mm} mm" for mm in (80, 100, 130, 150, 165, 180, 210, 225, 245, 275, 300)))
_CATEGORIES = ("freight train in P", "freight train in G", "passenger train")
_X1_CATEGORIES = (
    *(f"cant deficiency {mm} mm" for mm in (275, 80, 100, 130, 150, 165, 180, 225, 300)),
    *_CATEGORIES,
    *(f"cant deficiency {mm} mm" for mm in (245, 210)),
)
NC_CDDIFF = Variable("7.5.1.82.1", "Cant deficiency that the speed limit is for", _CANT)
NC_CDTRAIN = Variable("7.5.1.82.2", "Cant deficiency of the train", _CANT)
NC_DIFF = Variable(
    "7.5.1.83", "Train category that the speed limit is for", Choice(4, *_CATEGORIES)
).differs(X1, "6.5.1.5.34", Choice(4, *_X1_CATEGORIES))
NC_TRAIN = Variable("7.5.1.84", "Categories of the train", Flags(15, *_CATEGORIES)).differs(
    X1, "6.5.1.5.34.1", Flags(15, *_X1_CATEGORIES)
)

_GROUP_OR_UNKNOWN = Pair(24, 14, "NID_C/NID_BG", {16777215: "unknown"})
NID_BG = Variable("7.5.1.85", "Balise group", Number(14, special={16383: "unknown"}))
NID_C = Variable("7.5.1.86", "Country or region", Number(10))
NID_CTRACTION = Variable("7.5.1.86.1", "Country's variant of the traction system", Number(10))
NID_EM = Variable("7.5.1.87", "Emergency message", Number(4))
NID_ENGINE = Variable("7.5.1.88", "ETCS identity of the on-board", Number(24))
NID_LOOP = Variable("7.5.1.89", "Loop", Number(14))
NID_LRBG = Variable("7.5.1.90", "Last relevant balise group", _GROUP_OR_UNKNOWN, usual=16777215)
NID_LTRBG = Variable(
    "7.5.1.90.1", "Balise group at the transition to level 2", Pair(24, 14, "NID_C/NID_BG")
)
NID_LX = Variable("7.5.1.90.2", "Level crossing (127 and up: given by an RBC)", Number(8))
NID_MESSAGE = Variable("7.5.1.91", "Message number", Number(8))
NID_MN = Variable("7.5.1.91.1", "Radio network", Digits(6, {0xFFFFFF: "no digits"})).differs(
    X1, "6.5.1.5.34.2", Digits(6, {0x901999: "FRMCS", 0xFFFFFF: "no digits"})
)
NID_OPERATIONAL = Variable("7.5.1.92", "Train running number", Digits(8), usual=0x1FFFFFFF).differs(
    X1, "6.5.1.5.34.3", Digits(8, {0xFFFFFFFF: "unknown"}, loose=True)
)
NID_PACKET = Variable("7.5.1.93", "Packet number", Number(8))
NID_PRVLRBG = Variable("7.5.1.94", "Group before the LRBG", _GROUP_OR_UNKNOWN, usual=16777215)
NID_RADIO = Variable(
    "7.5.1.95", "Phone number", Digits(16, {(1 << 64) - 1: "short number"}), usual=(1 << 64) - 1
)
NID_RBC = Variable("7.5.1.96", "RBC", Number(14, special={16383: "last known RBC"}))
NID_RIU = Variable("7.5.1.97", "Radio infill unit", Number(14))
NID_NTC = Variable("7.5.1.98", "National system", Number(8), formerly=("NID_STM",))
NID_TEXTMESSAGE = Variable("7.5.1.98.1", "Text message to be acknowledged", Number(8))
NID_TSR = Variable(
    "7.5.1.99",
    "Temporary speed restriction (127 to 254: given by an RBC)",
    Number(8, special={255: "not revocable"}),
)
NID_VBCMK = Variable("7.5.1.99.1", "Marker of the virtual balise cover", Number(6))
NID_XUSER = Variable("7.5.1.100", "System that the data is for", Number(9))

name_variables(globals())
