"""National values."""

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
