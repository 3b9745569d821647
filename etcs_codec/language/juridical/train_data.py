"""JRU message 2 and its variables (SUBSET-027 4.2.4.2)."""

from etcs_codec.language import variables as v
from etcs_codec.language.juridical import variables as j
from etcs_codec.language.juridical.header import define
from etcs_codec.language.juridical.issues import (
    I310,
    I400,
    SINCE_330,
    FromOne,
    choice,
    speed,
    variable,
)
from etcs_codec.language.vocabulary import TRACTION_SYSTEM, iterated, values_of
from etcs_codec.schema.meaning import Choice, Flags, Quantity
from etcs_codec.schema.structure import Group, Only, Part, Repeat, When
from etcs_codec.schema.variable import Variable, name_variables

_HERE = "4.2.4.2"


def _delay(title: str) -> Variable:
    return variable(_HERE, title, Quantity(12, "0.05", "s"))


def _deceleration(title: str) -> Variable:
    return variable(_HERE, title, Quantity(8, "0.01", "m/s²"))


T_TRACTION_CUT_OFF = variable(_HERE, "Time to cut off traction", Quantity(12, "0.01", "s"))
M_BRAKE_POSITION = choice(
    _HERE, "Brake position", 2, "passenger train in P", "freight train in P", "freight train in G"
)
M_NOM_ROT_MASS = variable(_HERE, "Rotating mass", Quantity(5, "1", "%", 15, {16: "unknown"}))
Q_BRAKE_CAPT_TYPE = choice(_HERE, "Brake model", 1, "lambda", "gamma")
M_BRAKE_PERCENTAGE = variable(_HERE, "Brake percentage", Quantity(8, "1", "%", 250))
# The specification fits 1 to 16 into 4 bits, and does not say how. Implementations write one less.
N_BRAKE_CONF = variable(
    _HERE, "Brake configurations", Choice(4, *(f"{n} in all" for n in range(1, 17)))
)
M_BRAKE_LAMBDA_CONF = variable(
    _HERE, "Active special brakes", Flags(3, "regenerative", "eddy current", "electro-pneumatic")
)
M_BRAKE_GAMMA_CONF = variable(
    _HERE,
    "Active special brakes",
    Flags(4, "regenerative", "eddy current", "magnetic shoe", "electro-pneumatic"),
)
T_BRAKE_SERVICE_REACT = _delay("Reaction time of the service brake")
T_BRAKE_SERVICE = _delay("Build-up time of the service brake")
T_BRAKE_EMERGENCY_REACT = _delay("Reaction time of the emergency brake")
T_BRAKE_EMERGENCY = _delay("Build-up time of the emergency brake")
N_BRAKE_SECTIONS = variable(_HERE, "Number of speed sections", FromOne(3), usual=1)
V_BRAKE_EMERGENCY_COMP = speed(_HERE, "Lowest speed of the section")
A_BRAKE_EMERGENCY_COMP = _deceleration("Deceleration by the emergency brake")
M_KDRY_RST = variable(_HERE, "Correction factor on dry rails", Quantity(5, "0.05"))
M_KWET_RST = variable(_HERE, "Correction factor on wet rails", Quantity(5, "0.05"))
V_BRAKE_SERVICE_COMP = speed(_HERE, "Lowest speed of the section")
A_BRAKE_SERVICE_COMP = _deceleration("Deceleration by the service brake")

name_variables(globals())


def _configurations(name: str, *parts: Part) -> Repeat:
    return Repeat(name, Group(*parts), N_BRAKE_CONF, lead=0, extra=1)


def _sections(name: str, *parts: Part) -> Repeat:
    return Repeat(name, Group(*parts), N_BRAKE_SECTIONS, lead=0)


_DRY_FACTORS = tuple(
    f"M_KDRY_RST_{raw}" / M_KDRY_RST.titled(f"Correction factor on dry rails, at {level}")
    for raw, level in v.M_NVEBCL.meaning.names.items()
)
_LAMBDA = _configurations(
    "lambda_configurations",
    M_BRAKE_LAMBDA_CONF,
    Only(I400, T_BRAKE_SERVICE_REACT),
    T_BRAKE_SERVICE,
    Only(
        SINCE_330,
        "T_BRAKE_SERVICE_ABOVE_0" / T_BRAKE_SERVICE.titled("The same, for a target speed above 0"),
    ),
)
_GAMMA = _configurations(
    "gamma_configurations",
    M_BRAKE_GAMMA_CONF,
    Only(I400, T_BRAKE_EMERGENCY_REACT),
    T_BRAKE_EMERGENCY,
    _sections(
        "emergency_sections",
        V_BRAKE_EMERGENCY_COMP,
        A_BRAKE_EMERGENCY_COMP,
        _DRY_FACTORS,
        M_KWET_RST,
    ),
    Only(I400, T_BRAKE_SERVICE_REACT),
    T_BRAKE_SERVICE,
    _sections("service_sections", V_BRAKE_SERVICE_COMP, A_BRAKE_SERVICE_COMP),
)
SPECIAL_BRAKES = (
    j.M_REGENERATIVEBRAKE,
    j.M_EDDYCURRENTBRAKE,
    j.M_MAGNETICSHOEBRAKE,
    j.M_ELECTROPNEUMATICBRAKE,
)

define(
    2,
    "Train data",
    (v.V_MAXTRAIN, v.NC_CDTRAIN, v.NC_TRAIN, v.L_TRAIN),
    (T_TRACTION_CUT_OFF, M_BRAKE_POSITION, M_NOM_ROT_MASS),
    Only(
        I310,
        SPECIAL_BRAKES,
        (j.Q_TRACTIONCUTOFFINTERFACE, j.Q_SERVICEBRAKEINTERFACE, j.Q_SERVICEBRAKEFEEDBACK),
    ),
    Q_BRAKE_CAPT_TYPE,
    When(Q_BRAKE_CAPT_TYPE, 0, M_BRAKE_PERCENTAGE, _LAMBDA),
    When(Q_BRAKE_CAPT_TYPE, 1, _GAMMA),
    (v.M_LOADINGGAUGE, v.N_AXLE, v.M_AXLELOADCAT),
    iterated("traction_systems", TRACTION_SYSTEM),
    values_of(v.NID_NTC),
    v.M_AIRTIGHT,
)
