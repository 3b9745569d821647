"""The variables of the messages of SUBSET-027 4.2.4, apart from those of train data."""

from etcs_codec.language import stm
from etcs_codec.language import variables as v
from etcs_codec.language.juridical.issues import (
    I310,
    I330,
    FromOne,
    choice,
    clause,
    like,
    named,
    speed,
    variable,
)
from etcs_codec.schema.meaning import Choice, Distance, Flags, Number, Quantity
from etcs_codec.schema.variable import Variable, name_variables

_COMMANDED = ("not commanded", "commanded")
_ACTIVE = ("not active", "active")
_PERMITTED = ("not permitted", "permitted")
_IMPLEMENTED = ("not implemented", "implemented")

M_BRAKE_COMMAND_STATE = choice("4.2.4.3", "Brake command", 1, *_COMMANDED)

_ACTIONS = dict(
    enumerate(
        [
            *(f"{what} acknowledged" for what in ("On Sight", "Shunting", "trip")),
            *(f"{mode} acknowledged" for mode in ("Staff Responsible", "Unfitted", "Reversing")),
            *(f"level {level} acknowledged" for level in (0, 1, 2, 3, "NTC")),
            "Shunting selected",
            "Non Leading selected",
            "Limited Supervision acknowledged",
            "override selected",
            "continue Shunting on desk closure selected",
            "brake release acknowledged",
            "exit of Shunting selected",
            "Isolation selected",
            "start selected",
            "train data entry requested",
            "train data validated",
            "track ahead free confirmed",
            "plain text acknowledged",
            "fixed text acknowledged",
            "hide supervision limits",
            "train integrity confirmed",
            "show supervision limits",
            "National System acknowledged",
            "language selected",
            "show geographical position",
            "hide geographical position",
            "slippery rail selected",
            "non-slippery rail selected",
            *(f"level {level} selected" for level in (0, 1, 2, 3, "NTC")),
            "show tunnel stopping area",
            "hide tunnel stopping area",
            "scroll up",
            "scroll down",
        ]
    )
)
_ACTIONS_310 = {raw: name for raw, name in _ACTIONS.items() if raw not in (31, 32)} | {
    33: _ACTIONS[31]
}
_ACTIONS_400 = {raw: name for raw, name in _ACTIONS.items() if raw != 37} | {
    7: "Non Leading no longer permitted acknowledged",
    8: "Supervised Manoeuvre selected",
    9: "exit of Supervised Manoeuvre selected",
    43: "ATO on selected",
    44: "ATO stand-by selected",
    45: "ATO engage selected",
    46: "ATO disengage selected",
    47: "skip ATO stopping point",
    48: "skip of ATO stopping point revoked",
    49: "BTM alarm reaction inhibited",
    50: "inhibition of BTM alarm reaction revoked",
    51: "FRMCS selected",
    52: "FRMCS+GSM-R selected",
    53: "GSM-R selected",
    54: "mission with one radio system selected",
    55: "mission with one radio system declined",
}
M_DRIVERACTIONS = (
    variable("4.2.4.11", "What the driver did", named(8, _ACTIONS_400))
    .differs(I330, clause("4.2.4.11"), named(8, _ACTIONS))
    .differs(I310, clause("4.2.4.11"), named(8, _ACTIONS_310))
)
NID_ERRORBG = like(v.NID_BG, "4.2.4.12", "Balise group that the error is about")

NID_STMX = variable("4.2.4.14", "STM", Number(8, special={255: "all STMs"}))
NID_STMEVENT = choice("4.2.4.14", "Event", 2, "disconnection", "system status message", "packet")
M_DISCSENDER = choice("4.2.4.14", "Who asked to disconnect", 1, "STM", "STM control function")
M_DISCTYPE = choice("4.2.4.14", "Type of disconnection", 1, "final", "not final")
_DISCONNECT_REASONS = {
    # Of the safe link layer (SUBSET-057 5.2.5.9).
    0x00: "requested by the application",
    0x02: "error in the set-up",
    0x03: "authentication error",
    0x04: "set-up of a connection that exists",
    0x05: "idle cycle time-out",
    0x06: "first incorrect reception",
    0x07: "second incorrect reception",
    0x1F: "other reason of the safe link layer",
    # Of the safe time layer (SUBSET-056 5.3.1.3).
    0x21: "local clock not yet synchronised",
    0x22: "local clock lost its synchronisation",
    0x23: "time-out of the master at start-up",
    0x24: "time-out of the slave at start-up",
    0x25: "time stamp fails the STTmin criterion",
    0x26: "time stamp fails the STTmax criterion",
    0x3F: "other reason of the safe time layer",
    0x40: "requested by the application above the safe time layer",
}
# The issue of those layers is not recorded, so a value without a name is not held to be spare.
M_DISCREASON = variable("4.2.4.14", "Reason for disconnecting", Number(8, 255, _DISCONNECT_REASONS))
STM_SYSTEM_STATUS_MESSAGE = variable(
    "4.2.4.14",
    "Status messages about the STM on display",
    Flags(4, "NTC brake demand", "NTC needs data", "NTC failed", "NTC not available"),
)
_STM_PACKETS = {number: packet.title for number, packet in stm.PACKETS.items()}
NID_STMPACKET = variable("4.2.4.14", "Packet of SUBSET-058", named(8, _STM_PACKETS), usual=6)

M_COLD_MVT = choice("4.2.4.15", "Cold movement", 2, "none", "detected", "no information")

M_SDMTYPE = choice(
    "4.2.4.20", "Type of monitoring", 2, "ceiling speed", "target speed", "release speed"
).differs(
    I310,
    clause("4.2.4.20"),
    Choice(2, "ceiling speed", "pre-indication", "target speed", "release speed"),
)
_STATUSES = ("normal", "indication", "overspeed", "warning", "intervention")
M_SDMSUPSTAT = choice("4.2.4.20", "Supervision status", 3, *_STATUSES)
V_PERM = speed("4.2.4.20", "Permitted speed on display", "none")
V_SBI = speed("4.2.4.20", "Service brake intervention speed on display", "none")
V_TARGET = speed("4.2.4.20", "Target speed on display", "none")
D_TARGET = variable(
    "4.2.4.20", "Target distance on display", Quantity(15, "1", "m", special={32767: "none"})
)
V_RELEASE = speed("4.2.4.20", "Release speed on display", "none")
M_TTI = variable(
    "4.2.4.20",
    "Time to indication, as the side of the square on display",
    Quantity(4, "5", "cells", 10, {0: "none"}),
)


def _symbols(**counts: int) -> list[str]:
    return [f"{group}{n:02}" for group, count in counts.items() for n in range(1, count + 1)]


_SYMBOLS = _symbols(LE=15, MO=22, ST=6, TC=37, DR=5, LX=1, LS=1)
_REPLACED = {"LE05": None, "LE11": None, "LE13": None, "LE14": "MO23", "LE15": "MO24"}
_SYMBOLS_400 = (*(_REPLACED.get(each, each) for each in _SYMBOLS), "BTMA", *_symbols(ATO=20, SM=2))
DMI_SYMB_STATUS = variable("4.2.4.21", "Symbols on display", Flags(110, *_SYMBOLS_400)).differs(
    I310 | I330, clause("4.2.4.21"), Flags(87, *_SYMBOLS)
)
DMI_SOUND_STATUS = variable("4.2.4.22", "Sounds", Flags(3, "information", "overspeed", "warning"))

_MESSAGES = (
    *("balise read error", "trackside malfunction", "communication error", "entering FS"),
    *("entering OS", "runaway movement", "SH refused", "SH request failed"),
    *("trackside not compatible", "train data changed", "train rejected", "EOA or LOA passed"),
    *("no MA at level transition", "SR distance exceeded", "SH stop order", "SR stop order"),
    *("emergency stop", "RV distance exceeded", "no track description"),
    *(f"route unsuitable ({why})" for why in ("axle load", "loading gauge", "traction system")),
)
_MESSAGES_400 = (
    *("GSM-R registration failed", "FRMCS registration failed", "PT distance exceeded"),
    *("NL no longer permitted", "odometer impaired", "SM refused", "SM request failed"),
    *("entering SM", "safe consist length lost"),
)
# Issue 4.0.0 gives 29 bits in the message and 31 in the variable, and names 31.
SYSTEM_STATUS_MESSAGE = variable(
    "4.2.4.23", "Status messages on display", Flags(31, *_MESSAGES, *_MESSAGES_400)
).differs(I310 | I330, clause("4.2.4.23"), Flags(23, *_MESSAGES, "network registration failed"))

_ENTRIES = ("last known RBC", "short number")
Q_RBCENTRY = choice(
    "4.2.4.24", "The driver's choice of RBC", 2, *_ENTRIES, "entered for FRMCS", "entered for GSM-R"
).differs(I310 | I330, clause("4.2.4.24"), Choice(2, *_ENTRIES, "entered"))
D_SR = variable(
    "4.2.4.25", "Distance entered for Staff Responsible", Quantity(17, "1", "m", 100000)
)
V_SR = speed("4.2.4.25", "Speed entered for Staff Responsible")

M_SLEEPING = choice("4.2.4.30", "Sleeping", 1, "not requested", "requested")
M_PASSIVE_SHUNTING = choice("4.2.4.31", "Passive Shunting", 1, *_PERMITTED)
M_NON_LEADING = choice("4.2.4.32", "Non Leading", 1, *_PERMITTED)
M_RB_STATUS = choice("4.2.4.33", "Regenerative brake", 1, *_ACTIVE)
M_MSB_STATUS = choice("4.2.4.34", "Magnetic shoe brake", 1, *_ACTIVE)
M_ECB_STATUS = choice("4.2.4.35", "Eddy current brake", 1, *_ACTIVE)
M_EP_STATUS = choice("4.2.4.36", "Electro-pneumatic brake", 1, *_ACTIVE)
M_AB_STATUS = choice("4.2.4.37", "Additional brakes", 1, *_ACTIVE)
M_CAB_A_STATUS = choice("4.2.4.38", "Cab A", 1, *_ACTIVE)
Q_CAB_B = Variable(clause("4.2.4.38"), "There is a cab B", Choice(1, "no", "yes"), implied=True)
M_CAB_B_STATUS = choice("4.2.4.38", "Cab B", 1, *_ACTIVE)
M_DIRECTION_CONTROLLER = choice(
    "4.2.4.39", "Direction controller", 2, "neutral", "backward", "forward"
)
M_TRACTION_STATUS = choice("4.2.4.40", "Traction", 1, "off", "on")
M_TRAIN_DATA_ENTRY = choice("4.2.4.41", "Train data entry", 2, "fixed", "flexible", "switchable")
M_NATIONAL_SYSTEM_ISOLATION = choice("4.2.4.42", "National system", 1, "isolated", "not isolated")
M_TCO_COMMAND_STATE = choice("4.2.4.43", "Traction cut-off", 1, *_COMMANDED)
V_LSSMA = speed("4.2.4.44", "Lowest supervised speed on display", "none")

N_TRACKCOND_TI = variable("4.2.4.45", "Number of track conditions", FromOne(5, 27), usual=1)
M_TRACKCOND_TI = choice(
    "4.2.4.45",
    "Type of track condition",
    4,
    *("lower pantograph", "main power switch off", "air tightness", "no regenerative brake"),
    *("no magnetic shoe brake", "no eddy current emergency brake", "no eddy current service brake"),
    *("change of traction system", "change of allowed current", "station platform"),
)
D_MAXSFE_TO_START = variable(
    "4.2.4.45",
    "Distance from the max safe front end to the start",
    Distance(16, {-32768: "not relevant"}, signed=True),
)
D_MINSFE_TO_END = variable(
    "4.2.4.45", "Distance from the min safe front end to the end", Distance(16, signed=True)
)
D_MINSRE_TO_END = variable(
    "4.2.4.45", "Distance from the min safe rear end to the end", Distance(15)
)
V_SETSPEED = speed("4.2.4.46", "Set speed on display", "none")

_NONE, _EB, _SB, _BOTH = "no interface", "affects EB", "affects SB", "affects EB and SB"
Q_SERVICEBRAKEINTERFACE = choice("4.2.4.47", "Service brake command", 1, *_IMPLEMENTED)
Q_SERVICEBRAKEFEEDBACK = choice("4.2.4.47", "Service brake feedback", 1, *_IMPLEMENTED)
M_REGENERATIVEBRAKE = choice("4.2.4.47", "Regenerative brake", 2, _NONE, _EB, _SB, _BOTH)
M_EDDYCURRENTBRAKE = choice("4.2.4.47", "Eddy current brake", 2, _NONE, _EB, _SB, _BOTH)
M_MAGNETICSHOEBRAKE = choice("4.2.4.47", "Magnetic shoe brake", 2, _NONE, _EB)
M_ELECTROPNEUMATICBRAKE = choice("4.2.4.47", "Electro-pneumatic brake", 2, _NONE, _SB, _BOTH)
Q_SPECADDBRAKEINDADH = choice("4.2.4.47", "Brake independent of adhesion", 1, *_IMPLEMENTED)
Q_TRACTIONCUTOFFINTERFACE = choice("4.2.4.47", "Traction cut-off command", 1, *_IMPLEMENTED)

M_TRAIN_INTEGRITY_INFO = choice("4.2.4.50", "Train integrity", 2, "confirmed", "lost", "unknown")
M_REMOTE_SHUNTING_STATE = choice("4.2.4.51", "Remote shunting", 1, *_PERMITTED)
V_TARGETADVICESPEED = speed("4.2.4.53", "Target advice speed on display", "none")

Q_OVCONSISTLENGTH = Variable(
    clause("4.2.4.54"), "The consist length follows", Choice(1, "no", "yes"), implied=True
)
L_CONSISTFRONTCABANOM = like(v.L_CONSISTFRONTENGINENOM, "4.2.4.54", "Ahead of cab A, nominal")
L_CONSISTFRONTCABAMIN = like(v.L_CONSISTFRONTENGINEMIN, "4.2.4.54", "Ahead of cab A, at least")
L_CONSISTFRONTCABAMAX = like(v.L_CONSISTFRONTENGINEMAX, "4.2.4.54", "Ahead of cab A, at most")
L_CONSISTREARCABANOM = like(v.L_CONSISTREARENGINENOM, "4.2.4.54", "Behind cab A, nominal")
L_CONSISTREARCABAMIN = like(v.L_CONSISTREARENGINEMIN, "4.2.4.54", "Behind cab A, at least")
L_CONSISTREARCABAMAX = like(v.L_CONSISTREARENGINEMAX, "4.2.4.54", "Behind cab A, at most")

name_variables(globals())
