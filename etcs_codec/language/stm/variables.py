"""The variables of SUBSET-058 chapter 8. A reserved value counts as spare (6.1.2.13)."""

from etcs_codec.schema.meaning import Choice, Distance, Name, Number, Quantity
from etcs_codec.schema.variable import Length, Variable, name_variables


def clause(number: str) -> str:
    return f"SUBSET-058 {number}"


def _variable(number: int, title: str, meaning: Number) -> Variable:
    return Variable(clause(f"8.1.{number}"), title, meaning)


def _choice(number: int, title: str, width: int, *names: Name | None) -> Variable:
    return _variable(number, title, Choice(width, *names))


def _command(number: int, title: str, on: str, off: str) -> Variable:
    return _choice(number, title, 2, None, on, off, "unchanged")


def _colour(number: int, of: str) -> Variable:
    colours = ("white", "grey", "medium grey", "dark grey", "yellow", "orange", "red")
    return _choice(number, f"Colour of the {of}", 3, *colours)


class _Attributes(Number):
    """One bit of its own, then the phase and the rate of flashing, and two colours."""

    _COLOURS = ("white", "red", "blue", "green", "yellow", "light red", "light green")
    _RATES = ("", "flashing slowly", "flashing fast")

    def __init__(self, if_zero: str, if_one: str) -> None:
        super().__init__(10)
        self._first = if_zero, if_one

    def is_spare(self, raw: int) -> bool:
        return raw >> 6 & 3 == 3 and not self._is_hidden(raw)

    def spare(self) -> str:
        return "those whose third and fourth bits are both 1"

    def _is_hidden(self, raw: int) -> bool:
        return not raw >> 9 and not self._first[1]

    def _format(self, raw: int, scale: int) -> str:
        if self._is_hidden(raw):
            return self._first[0]
        text = ("black", *self._COLOURS)[raw & 7]
        background = ("dark blue", *self._COLOURS)[raw >> 3 & 7]
        rate = self._RATES[raw >> 6 & 3]
        phase = "in counterphase" * bool(rate and raw >> 8 & 1)
        return " ".join(
            filter(None, (self._first[raw >> 9], f"{text} on {background}", rate, phase))
        )


class _From(Quantity):
    """Eight bits whose raw values below `least` are spare, unless they have a name."""

    def __init__(self, least: int, most: int, step: str, unit: str, zero: str = "") -> None:
        super().__init__(8, step, unit, most, {0: zero} if zero else None)
        self._least = least

    def is_spare(self, raw: int) -> bool:
        return (raw < self._least and raw not in self.names) or super().is_spare(raw)


_UNKNOWN = "unknown"
_HOOK_OR_BAR = ("not shown", "hook", "bar", "bar with hook")
_DIGITS_OR_BAR = ("not shown", "digits", "bar", "bar and digits")

D_STMSYS = _variable(6, "Distance from the border to the system speed", Quantity(15, "10", "m"))
D_TARGET = _variable(7, "Target distance", Distance(15, {32767: _UNKNOWN}))
L_CAPTION = _variable(8, "Bytes in a caption", Number(6))
L_PACKET = Length(clause("8.1.10"), "Length of the packet, with its NID_PACKET", 13, unit=1)
L_TEXT = _variable(11, "Bytes in a text", Number(8))
M_BIEB_CMD = _command(13, "Emergency brake command", "apply", "release")
M_BISB_CMD = _choice(
    15,
    "Service brake command",
    2,
    "apply, or else emergency brake",
    "apply",
    "release",
    "unchanged",
)
M_BUT_ATTRIB = _variable(18, "Look of a button", _Attributes("not shown", ""))
M_COLOUR_IS = _colour(19, "intervention speed")
M_COLOUR_PS = _colour(20, "permitted speed")
M_COLOUR_RS = _colour(21, "release speed")
M_COLOUR_SP = _colour(22, "speed pointer")
M_COLOUR_TS = _colour(23, "target speed")
M_DATA = _variable(24, "Byte of the supplier's own data", Number(8))
M_FREQ = _variable(26, "Frequency of a sound", _From(4, 255, "32", "Hz", "silence"))
M_IND_ATTRIB = _variable(27, "Look of an indicator", _Attributes("not shown", ""))
M_TESTOK = _choice(29, "Result of the test", 1, "failed", "passed")
M_TIEDCBEB_CMD = _command(32, "Eddy current brake for emergency braking", "allow", "suppress")
M_TIEDCBSB_CMD = _command(33, "Eddy current brake for service braking", "allow", "suppress")
M_TIFLAP_CMD = _command(36, "Air tightness flap", "open", "close")
M_TIMS_CMD = _command(38, "Main switch", "close", "open")
M_TIMSH_CMD = _command(40, "Magnetic shoe brake", "allow", "suppress")
M_TIPANTO_CMD = _command(42, "Pantograph", "raise", "lower")
M_TIRB_CMD = _command(44, "Regenerative brake", "allow", "suppress")
M_TITR_C_CMD = _command(46, "Traction cut-off", "cut off", "do not cut off")
M_XATTRIBUTE = _variable(50, "Look of a text", _Attributes("group 1", "group 2"))
N_LITER = _variable(61, "Number of items that follow", Number(8, 254))
NID_ANTENNA_BTM = _choice(62, "Active antenna", 2, *(f"antenna {n}" for n in range(1, 5)))
NID_BUTPOS = _variable(63, "Position of a button", Number(5, 24))
NID_BUTTON = _variable(64, "Button", Number(8))
NID_DMICHANNEL = _choice(
    66, "Active DMI channel", 3, "none", *(f"channel {n}" for n in range(1, 5))
)
NID_ICON = _variable(68, "Icon", Number(8, special={0: "none"}))
NID_INDICATOR = _variable(69, "Indicator", Number(8))
NID_INDPOS = _variable(70, "Position of an indicator", Number(5, 24))
NID_PACKET = _variable(71, "Number of the packet", Number(8))
NID_SOUND = _variable(72, "Sound", Number(8, special={0: "none"}))
NID_STMSTATE = _choice(
    74,
    "State of the STM",
    4,
    *(None, "Power On", "Configuration", "Data Entry", "Cold Standby", None),
    *("Hot Standby", "Data Available", "Failure"),
)
NID_STMSTATEORDER = _choice(
    75,
    "State that the STM is ordered to",
    4,
    *(None, None, "Configuration", "Data Entry"),
    *("Unconditional Cold Standby", "Conditional Cold Standby"),
    *("Hot Standby", "Data Available", "Failure"),
)
NID_TEST = _variable(77, "The supplier's number of a test", Number(8))
NID_XMESSAGE = _variable(78, "Text message", Number(8))
Q_ACK = _choice(79, "Acknowledgement", 1, "not required", "required")
Q_ANTN_BTM_ACTIVE = _choice(88, "Whether an antenna is active", 1, "none", "one")
Q_BMM_ANNOUNCED = _choice(89, "Big metal mass", 1, "not announced", "announced")
Q_BTM_ALARM = _choice(90, "BTM alarm", 1, "not active", "active")
Q_BUTTON = _choice(91, "What happened to the button", 1, "pushed", "released")
Q_CHECKNEEDED = _choice(92, "Check of the antenna", 1, "not needed", "needed")
Q_DISPLAY_IS = _choice(94, "Display of the intervention speed", 2, "not shown", "bar", "wide bar")
Q_DISPLAY_PS = _choice(95, "Display of the permitted speed", 2, *_HOOK_OR_BAR)
Q_DISPLAY_RS = _choice(96, "Display of the release speed", 2, *_DIGITS_OR_BAR)
Q_DISPLAY_TD = _choice(97, "Display of the target distance", 2, *_DIGITS_OR_BAR)
Q_DISPLAY_TS = _choice(98, "Display of the target speed", 2, *_HOOK_OR_BAR)
Q_SOUND = _choice(101, "How the sound is played", 2, "stop", "once", "continuously")
T_BUTTONEVENT = _variable(102, "Time of the event", Quantity(32, "1", "ms"))
T_JD = _variable(104, "Time of the data", Quantity(32, "1", "ms"))
T_SOUND = _variable(109, "Duration of a sound", _From(1, 100, "100", "ms"))
V_INTERV = _variable(111, "Intervention speed", Quantity(10, "1", "km/h", 600, {1023: _UNKNOWN}))
V_PERMIT = _variable(114, "Permitted speed", Quantity(10, "1", "km/h", 600))
V_RELEASE = _variable(115, "Release speed", Quantity(10, "1", "km/h", 600, {1023: _UNKNOWN}))
V_STMMAX = _variable(116, "STM max speed", Quantity(7, "5", "km/h", 120, {127: "none"}))
V_STMSYS = _variable(117, "STM system speed", Quantity(7, "5", "km/h", 120, {127: "none"}))
V_TARGET = _variable(118, "Target speed", Quantity(7, "5", "km/h", 120, {127: _UNKNOWN}))
X_CAPTION = _variable(119, "Byte of a caption in UTF-8", Number(8))
X_TEXT = _variable(120, "Byte of a text in UTF-8", Number(8))

name_variables(globals())
