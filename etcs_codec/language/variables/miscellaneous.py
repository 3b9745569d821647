"""Miscellaneous variables (M_) and text (X_)."""

from etcs_codec.language.versions import SYSTEM_VERSIONS, X1, between, only, until
from etcs_codec.schema.meaning import Character, Choice, Flags, Name, Number, Pair, Quantity
from etcs_codec.schema.variable import Variable, name_variables

M_ACK = Variable(
    "7.5.1.59",
    "Acknowledgement",
    Choice(1, ("not required", "no"), ("required", "yes")),
    default=0,
)
M_ADHESION = Variable("7.5.1.60", "Adhesion", Choice(1, "slippery", "not slippery"))
M_AIRTIGHT = Variable("7.5.1.61", "Airtight system", Choice(2, "not fitted", "fitted"))
M_AXLELOAD = Variable("6.5.1.5.27", "Axle load", Quantity(7, "0.5", "t", 80, {126: "above 40 t"}))

_LOADS = ("A", "HS17", "B1", "B2", "C2", "C3", "C4", "D2", "D3", "D4", "D4XL", "E4", "E5")
M_AXLELOADCAT = Variable("7.5.1.62", "Axle load category", Choice(7, *_LOADS))
M_LINEAXLELOADCAT = Variable(
    "7.5.1.67.2", "Axle load categories of the line", Flags(16, *_LOADS, empty=None), usual=1
)
M_CURRENT = Variable(
    "7.5.1.62.1", "Allowed current", Quantity(10, "10", "A", 1000, {1023: "no restriction"})
)
M_DUP = Variable(
    "7.5.1.63",
    "Which neighbour the balise duplicates",
    Choice(
        2,
        ("no duplicate", "none"),
        ("duplicates next", "next"),
        ("duplicates previous", "previous"),
    ),
    default=0,
)

_ERRORS = (
    "linking error",
    "linked group inconsistent",
    "unlinked group inconsistent",
    "radio message inconsistent",
    "radio sequence error",
    "safe radio connection error",
    "safety critical fault",
    "double linking error",
    "double repositioning error",
    "odometer impairment threshold",
    "odometer safety threshold",
)
M_ERROR = (
    Variable("7.5.1.64", "Type of error", Choice(8, *_ERRORS))
    .differs(X1, "6.5.1.5.27.1", Choice(8, *_ERRORS[:6], "non-critical fault", _ERRORS[6]))
    .differs(between("2.0", "2.1"), "6.5.2.3.5.1", Choice(8, *_ERRORS[:9]))
)

_LEVELS = (
    ("Level 0", "L0"),
    ("Level NTC", "NTC", "Level STM", "STM"),
    ("Level 1", "L1"),
    ("Level 2", "L2"),
)
_LEVEL_3 = ("Level 3", "L3")  # issue 4.0.0 counts it as level 2 with train integrity
M_LEVEL = Variable("7.5.1.65", "Current level", Choice(3, *_LEVELS)).differs(
    until("2.3"), "6.5.1.5.27.3", Choice(3, *_LEVELS, _LEVEL_3)
)
M_LEVELTEXTDISPLAY = Variable(
    "7.5.1.66", "Level that starts or ends the text", Choice(3, *_LEVELS, "no condition")
).differs(until("2.3"), "6.5.1.5.27.4", Choice(3, *_LEVELS, _LEVEL_3, "no condition"))
M_LEVELTR = Variable("7.5.1.67", "Ordered level", Choice(3, *_LEVELS)).differs(
    until("2.3"), "6.5.1.5.27.5", Choice(3, *_LEVELS, _LEVEL_3)
)

_GAUGES = ("G1", "GA", "GB", "GC")
M_LINEGAUGE = Variable(
    "7.5.1.67.1", "Loading gauges of the line", Flags(8, *_GAUGES, empty=None), usual=1
)
M_LOADINGGAUGE = Variable(
    "7.5.1.68",
    "Loading gauge of the train",
    Choice(8, ("fits no interoperable gauge", "none"), *_GAUGES),
).differs(X1, "6.5.1.5.27.2", Choice(8, "none", otherwise="not interoperable"))
M_LOC = Variable(
    "7.5.1.69",
    "Further occasions for a position report",
    Choice(3, "now", "at every LRBG", "not at LRBGs"),
)

_FS, _OS, _SR = ("Full Supervision", "FS"), ("On Sight", "OS"), ("Staff Responsible", "SR")
_SH, _UN, _SB = ("Shunting", "SH"), ("Unfitted", "UN"), ("Stand By", "SB")
_TR, _PT, _LS = ("Trip", "TR"), ("Post Trip", "PT"), ("Limited Supervision", "LS")
_RV, _AD, _SM = ("Reversing", "RV"), ("Automatic Driving", "AD"), ("Supervised Manoeuvre", "SM")
_MODES: tuple[Name, ...] = (
    *(_FS, _OS, _SR, _SH, _UN, ("Sleeping", "SL"), _SB, _TR, _PT, ("System Failure", "SF")),
    *(("Isolation", "IS"), ("Non Leading", "NL"), _LS, ("National System", "SN"), _RV),
    *(("Passive Shunting", "PS"), _AD, _SM),
)
_X1_MODE_12 = ("Limited Supervision (National System in level NTC)", *_LS)
M_MAMODE = Variable("7.5.1.70", "Required mode", Choice(2, _OS, _SH, _LS)).differs(
    X1, "6.5.1.5.28", Choice(2, _OS, _SH)
)
M_MCOUNT = Variable(
    "7.5.1.71",
    "Counter that ties the telegrams of a group together",
    Number(8, special={254: "fits none", 255: "fits all"}),
    default=255,
)
M_MODE = (
    Variable("7.5.1.72", "Current mode", Choice(5, *_MODES))
    .differs(X1, "6.5.1.5.28.1", Choice(4, *_MODES[:12], _X1_MODE_12, *_MODES[13:15]))
    .differs(between("2.0", "2.1"), "6.5.2.3.2.4", Choice(4, *_MODES[:16]))
    .differs(only("2.2"), "6.5.2.3.6.1", Choice(5, *_MODES[:17]))
)


def _text_modes(*without: Name) -> Choice:
    modes = (_FS, _OS, _SR, _AD, _UN, _SM, _SB, _TR, _PT, None, None, None, _LS, None, _RV)
    return Choice(4, *(None if mode in without else mode for mode in modes), "no condition")


M_MODETEXTDISPLAY = (
    Variable("7.5.1.73", "Mode that starts or ends the text", _text_modes())
    .differs(X1, "6.5.1.5.29", _text_modes(_AD, _SM, _LS))
    .differs(between("2.0", "2.1"), "6.5.2.3.1.1.4", _text_modes(_AD, _SM))
    .differs(only("2.2"), "6.5.2.3.6.2", _text_modes(_SM))
)

M_NVAVADH = Variable("7.5.1.73.1", "Weight of available adhesion", Quantity(5, "0.05", maximum=20))
M_NVCONTACT = Variable(
    "7.5.1.74",
    "Reaction when T_NVCONTACT runs out",
    Choice(2, ("train trip", "trip"), "service brake", ("no reaction", "none")),
)
M_NVDERUN = Variable("7.5.1.75", "Driver identity may be entered running", Choice(1, "no", "yes"))
M_NVEBCL = Variable(
    "7.5.1.75.1",
    "Confidence level for the emergency brake on dry rails",
    Choice(4, "50 %", "90 %", "99 %", *(f"99.{'9' * nines} %" for nines in range(1, 8))),
)
M_NVKRINT = Variable("7.5.1.75.2", "Correction factor Kr, by train length", Quantity(5, "0.05"))
M_NVKTINT = Variable("7.5.1.75.3", "Correction factor Kt", Quantity(5, "0.05"))
M_NVKVINT = Variable("7.5.1.75.4", "Correction factor Kv, by speed", Quantity(7, "0.02"))

_HEIGHTS = (200, "300-380", 550, 580, 680, 685, 730, 760, 840, 900, 915, 920, 960, 1100)
M_PLATFORM = Variable("7.5.1.75.5", "Platform height", Choice(4, *(f"{mm} mm" for mm in _HEIGHTS)))
M_POSITION = Variable(
    "7.5.1.76",
    "Track kilometre at the reference",
    Quantity(24, "1", "m", 9_999_999, {16_777_215: "end of calculation"}),
).differs(X1, "6.5.1.5.30", Quantity(20, "1", "m", special={1_048_575: "end of calculation"}))

_CONDITIONS = (
    "non-stopping area",
    "tunnel stopping area",
    "sound horn",
    "lower pantograph",
    "radio hole",
    "air tightness",
    "no regenerative brake",
    "no eddy current service brake",
    "no magnetic shoe brake",
    "main power switch off",
    "no eddy current emergency brake",
)
_X1_NON_STOPPING = (f"non-stopping area ({why})" for why in ("tunnel", "bridge", "other"))
M_TRACKCOND = Variable("7.5.1.77", "Type of track condition", Choice(4, *_CONDITIONS)).differs(
    X1, "6.5.1.5.31", Choice(4, *_X1_NON_STOPPING, *_CONDITIONS[3:10])
)
M_TRACKCONDBC = Variable("6.5.1.5.32", "Type of track condition", Choice(4, *_CONDITIONS))

_TRACTION = {
    0: "not fitted",
    1: "DC 3 kV, Italy",
    2: "AC 25 kV, France, conventional",
    3: "AC 25 kV, France, high speed",
    5: "DC 1.5 kV, France",
    6: "DC 1.5 kV, Netherlands",
    7: "AC 25 kV, Netherlands, conventional",
    8: "AC 25 kV, Netherlands, high speed",
    11: "AC 15 kV, Germany, 600 A",
    12: "AC 15 kV, Germany, 780 A",
    13: "AC 15 kV, Germany, 900 A",
    15: "AC 15 kV, Germany, 1500 A",
    26: "AC 25 kV, Italy",
    31: "AC 25 kV, Spain, high speed, 1600 mm",
    32: "DC 3 kV, Spain, 220 km/h",
    33: "DC 3 kV, Spain, 160 km/h",
    34: "AC 25 kV, Spain, high speed, 1600/1950 mm",
    41: "AC 15 kV, Switzerland, 1320/1450 mm",
    42: "AC 15 kV, Switzerland, 1450/1600 mm",
    43: "AC 15 kV, Switzerland, 1950 mm",
    44: "AC 15 kV, Switzerland, 1320/1450/1600 mm",
    45: "AC 15 kV, Switzerland, 1450/1600/1950 mm",
    46: "AC 15 kV, Switzerland, 1320/1450/1600/1950 mm",
}
M_TRACTION = Variable(
    "6.5.1.5.33",
    "Traction system",
    Choice(8, *map(_TRACTION.get, range(47)), otherwise="not interoperable"),
)
M_VOLTAGE = Variable(
    "7.5.1.78",
    "Traction voltage",
    Choice(
        4,
        "not fitted",
        ("AC 25 kV 50 Hz", "AC 25 kV"),
        ("AC 15 kV 16.7 Hz", "AC 15 kV"),
        "DC 3 kV",
        "DC 1.5 kV",
        "DC 600/750 V",
    ),
)


class _Version(Pair):
    """Within X = 1 and X = 2, a Y that was never issued is not valid."""

    def is_spare(self, raw: int) -> bool:
        return raw >> 4 in (1, 2) and self._format(raw, 1) not in SYSTEM_VERSIONS

    def text(self, raw: int, scale: int = 1) -> str:
        return self._format(raw, scale) + " (not valid)" * self.is_spare(raw)

    def spare(self) -> str:
        return "1.2 to 1.15, 2.4 to 2.15"

    def ordinary(self) -> str:
        return f"X.Y in 3 and 4 bits; issued so far: {', '.join(SYSTEM_VERSIONS)}"


M_VERSION = Variable("7.5.1.79", "System version", _Version(7, 4, "X.Y"))
X_TEXT = Variable("7.5.1.174", "Text", Character(8))

name_variables(globals())
