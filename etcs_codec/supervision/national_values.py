"""National values (3.18.2), with the defaults of A.3.2."""

from dataclasses import dataclass, field

from etcs_codec.schema.node import Packet
from etcs_codec.supervision.linking import NO_REACTION
from etcs_codec.supervision.terms import FAR, INFINITY, Mode, metres, reach, unless


@dataclass(frozen=True)
class NationalValues:
    countries: tuple[int, ...] = ()
    speeds: dict[Mode, float] = field(
        default_factory=lambda: {Mode.SH: 30, Mode.SR: 40, Mode.OS: 30, Mode.UN: 100}
    )
    override_up_to: float = 0
    override_distance: float = 200
    override_time: float = 60
    staff_responsible_distance: float = INFINITY
    contact_time: float = INFINITY
    contact_reaction: int = NO_REACTION
    accuracy: float = 12


def read_national_values(packet: Packet, kept: NationalValues) -> NationalValues:
    """Packet 3. What a packet of version 1.x lacks stays as in `kept` (6.6.3.2.3)."""
    speeds = (packet.V_NVSHUNT, packet.V_NVSTFF, packet.V_NVONSIGHT, packet.V_NVUNFIT)
    return NationalValues(
        tuple(packet.NID_C),
        {mode: 5 * raw for mode, raw in zip(kept.speeds, speeds, strict=True)},
        5 * packet.V_NVALLOWOVTRP,
        metres(packet, packet.D_NVOVTRP),
        packet.T_NVOVTRP,
        reach(packet, packet.D_NVSTFF),
        unless(packet.T_NVCONTACT, 255),
        packet.M_NVCONTACT,
        vars(packet).get("Q_NVLOCACC", kept.accuracy),
    )


def is_valid_now(packet: Packet) -> bool:
    """Version 1.x has no value of D_VALIDNV for "now"."""
    return bool("Q_NVLOCACC" in vars(packet) and packet.D_VALIDNV == FAR)
