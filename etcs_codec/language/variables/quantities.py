"""Decelerations (A_), gradients (G_), times (T_) and speeds (V_)."""

from etcs_codec.language.versions import until
from etcs_codec.schema.meaning import Name, Quantity, TimeStamp
from etcs_codec.schema.variable import Variable, name_variables

_INFINITE = ("infinite", "∞")
_END = ("end of profile", "end")


def _deceleration(clause: str, title: str, special: dict[int, Name] | None = None) -> Variable:
    return Variable(clause, title, Quantity(6, "0.05", "m/s²", special=special))


def _gradient(clause: str, title: str, special: dict[int, Name] | None = None) -> Variable:
    return Variable(clause, title, Quantity(8, "1", "‰", special=special))


def _seconds(
    clause: str, title: str, width: int, highest: Name | None = None, formerly: tuple[str, ...] = ()
) -> Variable:
    special = {(1 << width) - 1: highest} if highest else None
    return Variable(clause, title, Quantity(width, "1", "s", special=special), formerly=formerly)


def _km_h(special: dict[int, Name] | None = None) -> Quantity:
    return Quantity(7, "5", "km/h", 120, special)


def _speed(clause: str, title: str, special: dict[int, Name] | None = None) -> Variable:
    return Variable(clause, title, _km_h(special))


_NO_LIMIT: dict[int, Name] = {
    61: "no limit, show target information",
    62: "no limit, show time to indication",
    63: "no limit",
}
A_NVMAXREDADH1 = _deceleration(
    "7.5.0.1", "Limit on slippery rail: passenger train with adhesion-free brakes", _NO_LIMIT
)
A_NVMAXREDADH2 = _deceleration(
    "7.5.0.2", "Limit on slippery rail: passenger train without adhesion-free brakes", _NO_LIMIT
)
A_NVMAXREDADH3 = _deceleration("7.5.0.3", "Limit on slippery rail: freight train", _NO_LIMIT)
A_NVP12 = _deceleration("7.5.0.4", "Deceleration below which the first factor Kv applies")
A_NVP23 = _deceleration("7.5.0.5", "Deceleration above which the second factor Kv applies")

G_A = _gradient("7.5.1.37", "Gradient, without its sign", {255: _END})
G_PBDSR = _gradient("7.5.1.37.1", "Gradient for working out the braking distance restriction")
G_TSR = _gradient("7.5.1.38", "Gradient for temporary speed restrictions without a profile")

T_CYCLOC = _seconds("7.5.1.143", "Time between position reports", 8, _INFINITE)
T_CYCRQST = _seconds("7.5.1.144", "Time between repeated MA requests", 8, "no repetition")
T_LSSMA = _seconds("7.5.1.144.1", "Delay before the lowest supervised speed shows", 8)
T_ENDTIMER = _seconds("7.5.1.145", "Time-out of the end section", 10, _INFINITE)
T_EMA = _seconds("7.5.1.146", "Time-out of the target speed", 10, _INFINITE, formerly=("T_LOA",))
T_MAR = _seconds("7.5.1.147", "Lead of an MA request on the perturbation location", 8, "no request")
T_NVCONTACT = _seconds("7.5.1.148", "Time allowed without a new radio message", 8, _INFINITE)
T_NVOVTRP = _seconds("7.5.1.149", "Time for which an override lasts", 8)
T_OL = _seconds("7.5.1.150", "Time-out of the overlap", 10, _INFINITE)
T_SECTIONTIMER = _seconds("7.5.1.151", "Time-out of the section", 10, _INFINITE)
T_TEXTDISPLAY = _seconds("7.5.1.152", "Time for which the text shows", 10, "no condition")
T_TIMEOUTRQST = _seconds("7.5.1.153", "Lead of an MA request on a time-out", 10, "no request")
T_TRAIN = Variable(
    "7.5.1.154",
    "Time stamp by the on-board clock",
    TimeStamp({4294967295: "unknown"}),
    default=0,
)
T_VBC = Variable("7.5.1.154.1", "Validity of the virtual balise cover", Quantity(8, "1", "d"))

_RELEASE: dict[int, Name] = {126: "calculated on board", 127: "national value"}
V_AXLELOAD = _speed("7.5.1.155", "Speed limit for the axle load")
V_DIFF = _speed("7.5.1.156", "Speed limit for the train category")
V_EMA = Variable("7.5.1.157", "Speed at the end of authority", _km_h(), formerly=("V_LOA",))
V_LX = _speed("7.5.1.157.1", "Speed limit on the unprotected level crossing")
V_MAIN = _speed("7.5.1.158", "Signalled speed limit", {0: ("0 km/h (trip order)", "trip order")})
V_MAMODE = _speed("7.5.1.159", "Speed limit in the required mode", {127: "national value"})
V_MAXTRAIN = _speed("7.5.1.160", "Top speed of the train")
V_NVALLOWOVTRP = _speed("7.5.1.161", "Speed up to which override can be selected")
V_NVKVINT = _speed("7.5.1.161.1", "Speed from which a correction factor Kv applies")
V_NVLIMSUPERV = _speed("7.5.1.161.2", "Speed limit in Limited Supervision")
V_NVONSIGHT = _speed("7.5.1.162", "Speed limit in On Sight")
V_NVSUPOVTRP = _speed("7.5.1.163", "Speed limit during an override")
V_NVREL = _speed("7.5.1.164", "National release speed")
V_NVSHUNT = _speed("7.5.1.165", "Speed limit in Shunting")
V_NVSTFF = _speed("7.5.1.166", "Speed limit in Staff Responsible")
V_NVUNFIT = _speed("7.5.1.167", "Speed limit in Unfitted")
V_RELEASEDP = _speed("7.5.1.168", "Release speed for the danger point", _RELEASE)
V_RELEASEOL = _speed("7.5.1.169", "Release speed for the overlap", _RELEASE)
V_REVERSE = _speed("7.5.1.170", "Speed limit in Reversing")
V_SM = _speed("7.5.1.170.1", "Speed limit in Supervised Manoeuvre")
V_STATIC = _speed("7.5.1.171", "Basic static speed limit", {127: _END})
V_TRAIN = _speed("7.5.1.172", "Train speed", {127: "standstill"}).differs(
    until("2.2"), "6.5.1.5.35.2", _km_h()
)
V_TSR = _speed("7.5.1.173", "Speed limit of the temporary restriction")

name_variables(globals())
