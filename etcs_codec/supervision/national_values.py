"""National values (3.18.2), with the defaults of A.3.2."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from etcs_codec.language.variables import KR_LENGTHS
from etcs_codec.schema.node import Node, Packet
from etcs_codec.supervision.linking import NO_REACTION
from etcs_codec.supervision.step_function import StepFunction, constant
from etcs_codec.supervision.terms import FAR, INFINITY, Mode, metres, reach, unless

_NO_MAXIMUM = 61  # A_NVMAXREDADH from here on
_PASSENGER = 1  # Q_NVKVINTSET


@dataclass(frozen=True)
class BrakingValues:
    """The national values for braking curves, which version 1.1 sends in packet 203."""

    guidance: bool = False  # Q_NVGUIPERM
    service_brake_feedback: bool = False  # Q_NVSBFBPERM
    ignores_speed_inaccuracy: bool = False  # Q_NVINHSMICPERM
    reduced_adhesion: tuple[float, float, float] = (1.0, 0.7, 0.7)  # A_NVMAXREDADH1 to 3
    available_adhesion: float = 0.0  # M_NVAVADH
    confidence: int = 9  # M_NVEBCL, raw
    kv_freight: StepFunction = constant(0.7)
    kv_passenger_a: StepFunction = constant(0.7)  # for a deceleration up to the first pivot
    kv_passenger_b: StepFunction = constant(0.7)  # from the second pivot on
    kv_pivots: tuple[float, float] = (0.0, 0.0)  # A_NVP12 and A_NVP23
    kr: StepFunction = constant(0.9)
    kt: float = 1.1


@dataclass(frozen=True)
class NationalValues:
    countries: tuple[int, ...] = ()
    speeds: dict[Mode, float] = field(
        default_factory=lambda: {Mode.SH: 30, Mode.SR: 40, Mode.OS: 30, Mode.UN: 100, Mode.LS: 100}
    )
    override_up_to: float = 0  # V_NVALLOWOVTRP
    override_distance: float = 200
    override_time: float = 60
    staff_responsible_distance: float = INFINITY
    contact_time: float = INFINITY
    contact_reaction: int = NO_REACTION
    accuracy: float = 12  # Q_NVLOCACC
    override_speed: float = 30  # V_NVSUPOVTRP
    release_speed: float = 40
    roll_away_distance: float = 2
    post_trip_distance: float = 200
    service_brake_to_target: bool = True  # Q_NVSBTSMPERM
    early_emergency_release: bool = False  # Q_NVEMRRLS: before standstill
    driver_id_while_running: bool = True
    driver_sets_adhesion: bool = False
    braking: BrakingValues = BrakingValues()


def read_national_values(
    packet: Packet, kept: NationalValues, beside: Iterable[Packet] = ()
) -> NationalValues:
    """Packet 3, with the packet 203 among the packets `beside` it in its message.

    What version 1.x lacks stays as in `kept` (6.6.3.2.3).
    """
    if "Q_NVLOCACC" in vars(packet):
        accuracy, limited = packet.Q_NVLOCACC, 5 * packet.V_NVLIMSUPERV
        braking = _read_braking_values(packet)
    else:
        accuracy, limited = kept.accuracy, kept.speeds[Mode.LS]
        added = (each for each in beside if each.NID_PACKET == 203 and "M_NVEBCL" in vars(each))
        braking = next(map(_read_braking_values, added), kept.braking)
    return NationalValues(
        countries=tuple(packet.NID_C),
        speeds={
            Mode.SH: 5 * packet.V_NVSHUNT,
            Mode.SR: 5 * packet.V_NVSTFF,
            Mode.OS: 5 * packet.V_NVONSIGHT,
            Mode.UN: 5 * packet.V_NVUNFIT,
            Mode.LS: limited,
        },
        override_up_to=5 * packet.V_NVALLOWOVTRP,
        override_distance=metres(packet, packet.D_NVOVTRP),
        override_time=packet.T_NVOVTRP,
        staff_responsible_distance=reach(packet, packet.D_NVSTFF),
        contact_time=unless(packet.T_NVCONTACT, 255),
        contact_reaction=packet.M_NVCONTACT,
        accuracy=accuracy,
        override_speed=5 * packet.V_NVSUPOVTRP,
        release_speed=5 * packet.V_NVREL,
        roll_away_distance=reach(packet, packet.D_NVROLL),
        post_trip_distance=metres(packet, packet.D_NVPOTRP),
        service_brake_to_target=bool(packet.Q_NVSBTSMPERM),
        early_emergency_release=bool(packet.Q_NVEMRRLS),
        driver_id_while_running=bool(packet.M_NVDERUN),
        driver_sets_adhesion=bool(packet.Q_NVDRIVER_ADHES),
        braking=braking,
    )


def is_valid_now(packet: Packet) -> bool:
    """Version 1.x has no value of D_VALIDNV for "now"."""
    return bool("Q_NVLOCACC" in vars(packet) and packet.D_VALIDNV == FAR)


def _read_braking_values(packet: Packet) -> BrakingValues:
    """A correction factor that the packet does not give has its default (3.18.2.5)."""
    first, second, third = (
        raw / 20 if raw < _NO_MAXIMUM else INFINITY
        for raw in (packet.A_NVMAXREDADH1, packet.A_NVMAXREDADH2, packet.A_NVMAXREDADH3)
    )
    values = BrakingValues(
        guidance=bool(packet.Q_NVGUIPERM),
        service_brake_feedback=bool(packet.Q_NVSBFBPERM),
        ignores_speed_inaccuracy=bool(packet.Q_NVINHSMICPERM),
        reduced_adhesion=(first, second, third),
        available_adhesion=packet.M_NVAVADH / 20,
        confidence=packet.M_NVEBCL,
    )
    if not packet.Q_NVKINT:
        return values
    for kv in packet.kv_sets:
        if kv.Q_NVKVINTSET == _PASSENGER:
            values = replace(
                values,
                kv_passenger_a=_kv(kv, "M_NVKVINT"),
                kv_passenger_b=_kv(kv, "M_NVKVINT_HIGH"),
                kv_pivots=(kv.A_NVP12 / 20, kv.A_NVP23 / 20),
            )
        elif kv.Q_NVKVINTSET == 0:
            values = replace(values, kv_freight=_kv(kv, "M_NVKVINT"))
    kr = sorted((KR_LENGTHS[step.L_NVKRINT], step.M_NVKRINT / 20) for step in packet.kr_steps)
    return replace(values, kr=tuple(kr), kt=packet.M_NVKTINT / 20)


def _kv(factors: Node, name: str) -> StepFunction:
    return tuple(sorted((5 * step.V_NVKVINT, getattr(step, name) / 50) for step in factors.steps))
