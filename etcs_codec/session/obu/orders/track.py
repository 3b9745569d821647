"""National values, linking and speed limits."""

from typing import Any

from etcs_codec.session.obu.orders.reading import origin_of
from etcs_codec.session.obu.parts.information import Information
from etcs_codec.session.obu.state import State
from etcs_codec.supervision.linking import read_links
from etcs_codec.supervision.national_values import (
    NationalValues,
    is_valid_now,
    read_national_values,
)
from etcs_codec.supervision.profiles import read_gradients, read_restriction, read_speeds
from etcs_codec.supervision.terms import INFINITY, metres


def national_values(state: State, packet: Any, information: Information) -> None:
    """3.18.2."""
    kept = state.track.national if state.data.operated > 1 else NationalValues()  # 6.6.3.2.3
    start = -INFINITY
    if not is_valid_now(packet):
        start = origin_of(information) + metres(packet, packet.D_VALIDNV)
    state.track.announce_national_values(start, read_national_values(packet, kept))
    apply_national_values(state)


def apply_national_values(state: State) -> None:
    if state.track.next_national and state.track.apply_national_values(state.position.front()[1]):
        state.notice("national values apply", "3.18.2.3")


def linking(state: State, packet: Any, information: Information) -> None:
    origin = information.reference
    assert origin
    state.track.link(state.position.relocate(read_links(packet, origin.at, origin.group), origin))


def speeds(state: State, packet: Any, information: Information) -> None:
    state.track.describe_speeds(read_speeds(packet, origin_of(information)), _rear(state))


def gradients(state: State, packet: Any, information: Information) -> None:
    state.track.describe_gradients(read_gradients(packet, origin_of(information)), _rear(state))


def restriction(state: State, packet: Any, information: Information) -> None:
    new = read_restriction(packet, origin_of(information))
    state.track.restrict(new, state.position.front()[0], state.data.length)


def revocation(state: State, packet: Any, information: Information) -> None:
    state.track.revoke(packet.NID_TSR)


def _rear(state: State) -> float:
    return state.position.front()[0] - state.data.length
