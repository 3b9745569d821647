"""National values, linking and speed limits."""

from typing import Any

from etcs_codec.session.obu.parts.information import Information
from etcs_codec.session.obu.state import State
from etcs_codec.supervision.conditions import read_inhibitions
from etcs_codec.supervision.crossings import read_crossing
from etcs_codec.supervision.linking import read_links
from etcs_codec.supervision.national_values import (
    NationalValues,
    is_valid_now,
    read_national_values,
)
from etcs_codec.supervision.profiles import (
    NOT_REVOCABLE,
    read_axle_loads,
    read_gradients,
    read_restriction,
    read_speeds,
)
from etcs_codec.supervision.terms import INFINITY, metres


def national_values(state: State, packet: Any, information: Information) -> None:
    """3.18.2."""
    kept = state.track.national if state.data.operated > 1 else NationalValues()  # 6.6.3.2.3
    start, packets = -INFINITY, filter(None, [information.beside("P203")])
    if not is_valid_now(packet):
        start = information.origin + metres(packet, packet.D_VALIDNV)
    state.track.announce_national_values(start, read_national_values(packet, kept, packets))
    apply_national_values(state)


def apply_national_values(state: State) -> None:
    if state.track.next_national and state.track.apply_national_values(state.position.front()[1]):
        state.notice("national values apply", "3.18.2.3")


def linking(state: State, packet: Any, information: Information) -> None:
    origin = information.reference
    assert origin
    links = state.position.relocate(read_links(packet, origin.at, origin.group), origin)
    state.track.link(links, -INFINITY if information.infill is None else origin.at)


def speeds(state: State, packet: Any, information: Information) -> None:
    newer = read_speeds(packet, information.origin, state.data.categories)
    state.track.describe_speeds(newer, _rear(state))


def gradients(state: State, packet: Any, information: Information) -> None:
    state.track.describe_gradients(read_gradients(packet, information.origin), _rear(state))


def restriction(state: State, packet: Any, information: Information) -> None:
    new = read_restriction(packet, information.origin)
    from_balise = information.rbc is None and new.number != NOT_REVOCABLE
    if from_balise and any(each.inhibits_restrictions for each in state.sessions.open):
        state.notice("rejected: packet 65, as the RBC inhibits those of balises", "4.8.3 [8]")
        return
    state.track.restrict(new, state.position.front()[0], state.data.length)


def revocation(state: State, packet: Any, information: Information) -> None:
    state.track.revoke(packet.NID_TSR)


def inhibition(state: State, packet: Any, information: Information) -> None:
    if session := state.sessions.supervisor:
        session.inhibit_restrictions(True)


def axle_loads(state: State, packet: Any, information: Information) -> None:
    origin, train = information.origin, state.data.categories
    start, new = read_axle_loads(packet, origin, train, information.version)
    state.track.restrict_axle_load(start, new, _rear(state))


def crossing(state: State, packet: Any, information: Information) -> None:
    new = read_crossing(packet, information.origin)
    is_ahead = new and state.position.front()[0] < new.end  # 5.16.1.5 b)
    state.track.describe_crossing(packet.NID_LX, new if is_ahead else None)


def adhesion(state: State, packet: Any, information: Information) -> None:
    start = information.origin + metres(packet, packet.D_ADHESION)
    end = None if packet.M_ADHESION else start + metres(packet, packet.L_ADHESION)
    state.track.describe_adhesion(start, end, _rear(state))


def conditions(state: State, packet: Any, information: Information) -> None:
    state.track.inhibit_brakes(*read_inhibitions(packet, information.origin), _rear(state))


def default_gradient(state: State, packet: Any, information: Information) -> None:
    state.track.set_default_gradient(packet.G_TSR if packet.Q_GDIR else -packet.G_TSR)


def cover(state: State, packet: Any, information: Information) -> None:
    state.antenna.order_cover(packet, state.log.now)


def _rear(state: State) -> float:
    return state.position.front()[0] - state.data.length
