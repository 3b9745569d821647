"""Values to start from, written as in a document. Any other variable starts from its `usual`."""

from contextlib import suppress

from etcs_codec.errors import EncodeError
from etcs_codec.language.packets.national_values import DEFAULTS
from etcs_codec.schema.variable import Variable

# For builders and templates. Raw zeros would be a trip order, or let no train move.
USUAL = DEFAULTS | {
    "V_MAIN": "600 km/h",  # no restriction
    "V_NVKVINT": "0 km/h",
    "M_NVKVINT": "0.70",
    "M_NVKRINT": "0.90",
    "M_NVKTINT": "1.10",
}

# For templates alone, whose reader sees them. A builder would make them up in silence.
EXAMPLES = USUAL | {
    "D_CYCLOC": "no cyclic report",
    "D_LEVELTR": "1000 m",
    "D_LINK": "1000 m",
    "D_RBCTR": "2000 m",
    "D_REVERSE": "2000 m",
    "D_SR": "2000 m",
    "D_TSR": "1000 m",
    "L_ACKLEVELTR": "300 m",
    "L_ACKMAMODE": "300 m",
    "L_AXLELOAD": "500 m",
    "L_ENDSECTION": "2000 m",
    "L_LX": "20 m",
    "L_MAMODE": "500 m",
    "L_PBDSR": "500 m",
    "L_REVERSEAREA": "500 m",
    "L_SECTION": "1000 m",
    "L_TRAIN": "200 m",
    "L_TSR": "500 m",
    "M_LEVELTR": "Level 2",
    "N_AXLE": "unknown",
    "Q_LINKORIENTATION": "nominal",
    "Q_LOCACC": "5 m",
    "T_CYCLOC": "10 s",
    "T_CYCRQST": "20 s",
    "T_EMA": "infinite",
    "T_ENDTIMER": "infinite",
    "T_MAR": "30 s",
    "T_OL": "infinite",
    "T_SECTIONTIMER": "infinite",
    "T_TIMEOUTRQST": "no request",
    "V_AXLELOAD": "80 km/h",
    "V_DIFF": "100 km/h",
    "V_LX": "20 km/h",
    "V_MAIN": "160 km/h",
    "V_MAMODE": "national value",
    "V_MAXTRAIN": "160 km/h",
    "V_RELEASEDP": "national value",
    "V_RELEASEOL": "national value",
    "V_REVERSE": "30 km/h",
    "V_SM": "30 km/h",
    "V_STATIC": "160 km/h",
    "V_TSR": "80 km/h",
}
# A profile in a template ends with one more item, so that it covers the authority.
PROFILE_ENDS = {
    "speeds": {"D_STATIC": "2500 m", "V_STATIC": "end of profile"},
    "gradients": {"D_GRADIENT": "2500 m", "G_A": "end of profile"},
}


def starting_value(variable: Variable, values: dict[str, str], scale: int = 1) -> int:
    """The raw value from a table, unless the scale or the version cannot hold it."""
    if variable.official_name in values:
        with suppress(EncodeError):
            return variable.meaning.parse(values[variable.official_name], scale)
    return variable.usual
