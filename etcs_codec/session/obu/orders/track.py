"""National values, linking and speed limits."""

from typing import Any

from etcs_codec.session.obu.orders.reading import origin_of, reach, unless
from etcs_codec.session.obu.state import (
    Information,
    NationalValues,
    Restriction,
    State,
)
from etcs_codec.supervision.linking import read_links
from etcs_codec.supervision.profiles import read_gradients, read_speeds
from etcs_codec.supervision.terms import FAR, INFINITY, metres

_NOT_REVOCABLE = 255
_MAX_RESTRICTIONS = 255


def national_values(state: State, packet: Any, information: Information) -> None:
    """3.18.2."""
    speeds = (packet.V_NVSHUNT, packet.V_NVSTFF, packet.V_NVONSIGHT, packet.V_NVUNFIT)
    has_accuracy = "Q_NVLOCACC" in vars(packet)
    kept = state.national.accuracy if state.operated > 1 else NationalValues.accuracy  # 6.6.3.2.3
    values = NationalValues(
        tuple(packet.NID_C),
        {mode: 5 * raw for mode, raw in zip(NationalValues().speeds, speeds, strict=True)},
        5 * packet.V_NVALLOWOVTRP,
        metres(packet, packet.D_NVOVTRP),
        packet.T_NVOVTRP,
        reach(packet, packet.D_NVSTFF),
        unless(packet.T_NVCONTACT, 255),
        packet.M_NVCONTACT,
        packet.Q_NVLOCACC if has_accuracy else kept,
    )
    now = has_accuracy and packet.D_VALIDNV == FAR
    start = -INFINITY if now else origin_of(information) + metres(packet, packet.D_VALIDNV)
    state.next_national = start, values
    apply_national_values(state)


def apply_national_values(state: State) -> None:
    if state.next_national and state.front()[1] >= state.next_national[0]:
        if state.national != state.next_national[1]:
            state.notice("national values apply", "3.18.2.3")
        state.national, state.next_national = state.next_national[1], None


def linking(state: State, packet: Any, information: Information) -> None:
    """Groups that were passed while it was on its way take their announced places."""
    assert information.reference
    position = state.position
    links = read_links(packet, origin_of(information), information.reference.group)
    ahead = 0
    for index, link in enumerate(links):
        passed = position.find(link.group)
        if passed and passed.odometer > information.reference.odometer:
            shift, ahead = link.at - passed.at, index + 1
            for later in position.groups[position.groups.index(passed) :]:
                later.at += shift
            if state.train.version < "2.2":  # issue 4.0.0 never updates it (3.6.4.1.4)
                passed.accuracy = link.accuracy
    antenna = state.front()[0] - state.train.antenna
    state.links = [link for link in links[ahead:] if link.at + link.accuracy >= antenna]


def speeds(state: State, packet: Any, information: Information) -> None:
    rear = state.front()[0] - state.data.L_TRAIN
    state.speeds = state.speeds.updated(read_speeds(packet, origin_of(information))).since(rear)


def gradients(state: State, packet: Any, information: Information) -> None:
    rear = state.front()[0] - state.data.L_TRAIN
    newer = read_gradients(packet, origin_of(information))
    state.gradients = state.gradients.updated(newer).since(rear)


def restriction(state: State, packet: Any, information: Information) -> None:
    """Packet 65 (3.11.5)."""
    revocation(state, packet, information)
    start = origin_of(information) + metres(packet, packet.D_TSR)
    end = start + metres(packet, packet.L_TSR) + (0 if packet.Q_FRONT else state.data.L_TRAIN)
    least = state.front()[0]
    ahead = [each for each in state.restrictions if each.end > least][-_MAX_RESTRICTIONS:]
    state.restrictions = [*ahead, Restriction(packet.NID_TSR, start, end, 5 * packet.V_TSR)]


def revocation(state: State, packet: Any, information: Information) -> None:
    if packet.NID_TSR != _NOT_REVOCABLE:
        state.restrictions = [each for each in state.restrictions if each.number != packet.NID_TSR]
