"""National values, linking and speed limits."""

from typing import Any

from etcs_codec.session.obu.parts.information import Information
from etcs_codec.session.obu.state import State
from etcs_codec.supervision.announcements import read_unprotected_crossing
from etcs_codec.supervision.linking import read_links
from etcs_codec.supervision.national_values import (
    NationalValues,
    is_valid_now,
    read_national_values,
)
from etcs_codec.supervision.profiles import (
    NOT_REVOCABLE,
    read_restriction,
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


def description(state: State, packet: Any, information: Information) -> None:
    rear, train = state.position.front()[0] - state.data.length, state.data.categories
    state.track.describe(packet, information.origin, rear, train, information.version)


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


def crossing(state: State, packet: Any, information: Information) -> None:
    new = read_unprotected_crossing(packet, information.origin)
    is_ahead = new and state.position.front()[0] < new.end  # 5.16.1.5 b)
    state.track.describe_crossing(packet.NID_LX, new if is_ahead else None)


def cover(state: State, packet: Any, information: Information) -> None:
    state.antenna.order_cover(packet, state.log.now)
