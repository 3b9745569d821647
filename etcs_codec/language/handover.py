"""Messages between RBCs, after SUBSET-039 3.2.0, which covers system versions up to 2.1."""

from etcs_codec.language import variables as v
from etcs_codec.language.messages import IN_1_1, TRACK_PACKETS, TRAIN_PACKETS
from etcs_codec.language.versions import X1, X2_ON, only
from etcs_codec.language.vocabulary import RBC_TO_RBC, Messages, MessageType
from etcs_codec.schema.catalogue import Catalogue, Packets
from etcs_codec.schema.structure import Group, Only, Part, When

HANDOVER: Catalogue[MessageType] = Catalogue("RBC-to-RBC message", v.NID_NRBCMESSAGE.name)
HANDOVER_VERSIONS = ("1.0", "1.1", "2.0", "2.1")
NON_LEADING = 11  # M_MODE

SENDER = (v.NID_C, v.NID_RBC)
TRANSACTION = (v.NID_ENGINE, "border" / Group(v.NID_C, v.NID_BG))


def messages(packets: Packets, *header: Part) -> Messages:
    return Messages(
        HANDOVER,
        v.NID_NRBCMESSAGE,
        RBC_TO_RBC,
        packets,
        *header,
        versions=frozenset(HANDOVER_VERSIONS),
    )


about_train = messages(TRAIN_PACKETS, SENDER, TRANSACTION, v.T_RBC, v.M_ACK)
about_track = messages(TRACK_PACKETS, SENDER, TRANSACTION, v.T_RBC, v.M_ACK)

about_train.define(
    201,
    "Pre-announcement",
    "SUBSET-039 5.2.1",
    v.M_MODE,
    When(
        v.M_MODE,
        NON_LEADING,
        v.Q_MASTERENGINE,
        When(v.Q_MASTERENGINE, 1, "NID_ENGINE_LEADING" / v.NID_ENGINE.titled("Leading engine")),
    ),
    required=(11,),  # except of a non-leading engine
    optional=(2, 5),
    M_ACK=(1,),
    M_MODE=(0, 1, 2, 7, 8, NON_LEADING, 12),
)
about_track.define(
    202,
    "Route related information request",
    "SUBSET-039 5.2.2",
    v.D_REMAINDISTANCE,
    v.N_REMAINEOAINTERVALS,
    v.N_REMAINTSR,
    v.Q_ADDRESTRICTIONS,
    When(
        v.Q_ADDRESTRICTIONS,
        1,
        v.N_REMAINLINKEDBG,
        v.N_REMAINGRADIENTCHANGE,
        v.N_REMAINMASECTION,
        v.N_REMAINSPEEDCHANGE,
        v.N_REMAINTRACKCONDITION,
        v.N_REMAINASP,
        v.N_REMAINMODEPROFILE,
        Only(X2_ON, v.N_REMAINLX, v.N_REMAINPLATFORM, v.N_REMAINPBD),  # 6.2.3.8
        v.Q_REMAINAXLELOAD,
        v.Q_REMAINLOADINGGAUGE,
        v.Q_REMAINTRACTION,
        v.Q_REMAINLEVELTRANSITION,
        v.Q_REMAINTRACTIONSYSTEMCHANGE,
        Only(X2_ON, v.Q_REMAINCURRENT),
    ),
)
about_track.define(203, "Announcement", "SUBSET-039 5.2.3")
about_track.define(204, "Cancellation", "SUBSET-039 5.4.2")
about_track.define(205, "Acknowledgement", "SUBSET-039 5.4.1", v.T_RBCACK, M_ACK=(0,))
about_track.define(206, "RRI confirmation", "SUBSET-039 5.2.4", v.T_RBCCONF, v.Q_RRICONFSTATUS)
about_train.define(207, "Train data", "SUBSET-039 5.2.5", required=(11,), M_ACK=(1,))
about_train.define(208, "Train running number", "SUBSET-039 5.2.6", required=(5,), versions=X2_ON)
about_track.define(
    221,
    "Route related information",
    "SUBSET-039 5.3.1",
    v.Q_RRIMACHANGE,
    When(v.Q_RRIMACHANGE, 0, v.Q_TDCHANGE),
    v.Q_MATIMER,
    required=(15, 21, 27),
    optional=(3, 5, 39, 40, 41, 51, 52, 65, 66, 68, 69, 70, 71, 80, 88, {203: only("1.1")}, IN_1_1),
    M_ACK=(1,),
    Q_TRACKINIT=(0,),  # 5.3.1.4
)
about_track.define(222, "Taking over responsibility", "SUBSET-039 5.3.2", M_ACK=(0,))
about_track.define(
    224,
    "Request for RRI confirmation",
    "SUBSET-039 5.3.3",
    required=(15,),
    optional=(80,),
    M_ACK=(1,),
)

# In X = 1 a life sign belongs to a transaction, and has the full header (6.2.3.14).
life_sign = messages(TRACK_PACKETS, SENDER, Only(X1, TRANSACTION), v.T_RBC, Only(X1, v.M_ACK))
life_sign.define(223, "Life sign", "SUBSET-039 5.4.3", M_ACK=(0,))
