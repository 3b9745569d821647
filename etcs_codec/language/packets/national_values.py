"""National values."""

from collections.abc import Mapping

from etcs_codec.language import variables as v
from etcs_codec.language.versions import X1, X2_ON, only
from etcs_codec.language.vocabulary import BALISE, RBC, TRACK, first_and_iterated, values_of
from etcs_codec.schema.structure import Only, When

BRAKING_PERMISSIONS = (v.Q_NVGUIPERM, v.Q_NVSBFBPERM, v.Q_NVINHSMICPERM)
REDUCED_ADHESION = (v.A_NVMAXREDADH1, v.A_NVMAXREDADH2, v.A_NVMAXREDADH3)
SECOND_KV = "M_NVKVINT_HIGH" / v.M_NVKVINT.titled("Factor Kv for decelerations above A_NVP23")
CORRECTION_FACTORS = (
    v.M_NVAVADH,
    v.M_NVEBCL,
    v.Q_NVKINT,
    When(
        v.Q_NVKINT,
        1,
        first_and_iterated(
            "kv_sets",
            v.Q_NVKVINTSET,
            When(v.Q_NVKVINTSET, 1, v.A_NVP12, v.A_NVP23),
            first_and_iterated(
                "steps",
                v.V_NVKVINT,
                v.M_NVKVINT,
                When(v.Q_NVKVINTSET, 1, SECOND_KV),
            ),
        ),
        first_and_iterated("kr_steps", v.L_NVKRINT, v.M_NVKRINT),
        v.M_NVKTINT,
    ),
)

# The X = 1 form is that of 6.5.1.5.4.
TRACK.define(
    3,
    "National values",
    "7.4.2.1.1",
    v.Q_SCALE,
    v.D_VALIDNV,
    Only(X1, values_of(v.NID_C)),
    Only(X2_ON, values_of(v.NID_C, lead=1)),
    v.V_NVSHUNT,
    v.V_NVSTFF,
    v.V_NVONSIGHT,
    Only(X2_ON, v.V_NVLIMSUPERV),
    v.V_NVUNFIT,
    v.V_NVREL,
    v.D_NVROLL,
    v.Q_NVSBTSMPERM,
    v.Q_NVEMRRLS,
    Only(X2_ON, BRAKING_PERMISSIONS),
    v.V_NVALLOWOVTRP,
    v.V_NVSUPOVTRP,
    v.D_NVOVTRP,
    v.T_NVOVTRP,
    v.D_NVPOTRP,
    v.M_NVCONTACT,
    v.T_NVCONTACT,
    v.M_NVDERUN,
    v.D_NVSTFF,
    v.Q_NVDRIVER_ADHES,
    Only(X2_ON, REDUCED_ADHESION, v.Q_NVLOCACC, CORRECTION_FACTORS),
    media=(BALISE, RBC),
)
TRACK.define(
    203,
    "National values for braking curves",
    "6.5.1.5.22",
    BRAKING_PERMISSIONS,
    REDUCED_ADHESION,
    CORRECTION_FACTORS,
    media=dict.fromkeys((BALISE, RBC), only("1.1")),
    versions=X1,
)

# SUBSET-026 A.3.2, as values of a document. The correction factors are the defaults if left out.
DEFAULTS = {
    "V_NVSHUNT": "30 km/h",
    "V_NVSTFF": "40 km/h",
    "V_NVONSIGHT": "30 km/h",
    "V_NVLIMSUPERV": "100 km/h",
    "V_NVUNFIT": "100 km/h",
    "V_NVREL": "40 km/h",
    "D_NVROLL": "2 m",
    "Q_NVSBTSMPERM": "yes",
    "Q_NVEMRRLS": "at standstill",
    "Q_NVGUIPERM": "no",
    "Q_NVSBFBPERM": "no",
    "Q_NVINHSMICPERM": "no",
    "V_NVALLOWOVTRP": "0 km/h",
    "V_NVSUPOVTRP": "30 km/h",
    "D_NVOVTRP": "200 m",
    "T_NVOVTRP": "60 s",
    "D_NVPOTRP": "200 m",
    "M_NVCONTACT": "no reaction",
    "T_NVCONTACT": "infinite",
    "M_NVDERUN": "yes",
    "D_NVSTFF": "infinite",
    "Q_NVDRIVER_ADHES": "no",
    "A_NVMAXREDADH1": "1 m/s²",
    "A_NVMAXREDADH2": "0.7 m/s²",
    "A_NVMAXREDADH3": "0.7 m/s²",
    "Q_NVLOCACC": "12 m",
    "M_NVAVADH": "0.00",
    "M_NVEBCL": "99.9999999 %",
}
_DEFAULT_KV = [{"V_NVKVINT": "0 km/h", "M_NVKVINT": "0.70"}]
_DEFAULT_FACTORS = {  # for a packet that gives only some of them
    "kv_sets": [{"Q_NVKVINTSET": "freight", "steps": _DEFAULT_KV}],
    "kr_steps": [{"L_NVKRINT": "0 m", "M_NVKRINT": "0.90"}],
    "M_NVKTINT": "1.10",
}


def with_defaults(given: Mapping[str, object], version: str) -> dict[str, object]:
    """Values of packet 3, with the default of each national value that is left out."""
    layout = TRACK.get(3, version)
    assert layout
    left_out = {
        name: DEFAULTS[name]
        for name, variable in layout.contents(version).items()
        if name in DEFAULTS and given.keys().isdisjoint((name, *getattr(variable, "formerly", ())))
    }
    factors = {} if given.keys().isdisjoint(_DEFAULT_FACTORS) else _DEFAULT_FACTORS
    return {**left_out, **factors, **given}
