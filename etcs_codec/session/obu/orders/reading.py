"""What the handlers share: places, special values and neighbouring packets."""

from dataclasses import replace
from typing import Any

from etcs_codec.session.obu.parts.information import Information
from etcs_codec.session.obu.parts.position import Reference
from etcs_codec.supervision.linking import Link
from etcs_codec.supervision.terms import INFINITY, identity, metres, parts


def origin_of(information: Information) -> float:
    assert information.reference
    return information.reference.at


def beside(information: Information, key: str) -> Any:
    return next((item for its, item in information.items if its == key), None)


def listed_groups(packet: Any, information: Information) -> set[int] | None:
    """Packet 49 or 63."""
    if packet is None:
        return None
    groups = set()
    country = parts(information.reference.group)[0] if information.reference else 0
    for group in packet.groups:
        country = group.NID_C if group.Q_NEWCOUNTRY else country
        groups.add(identity(country, group.NID_BG))
    return groups


def shifted(information: Information, message: Any) -> Information:
    """Distances count from D_REF beyond the LRBG, in its nominal direction (3.6.3.2.5)."""
    reference, shift = information.reference, vars(message).get("D_REF")
    if not (reference and shift):
        return information
    at = reference.at + metres(message, shift if reference.nominal else -shift)
    return information._replace(reference=replace(reference, at=at))


def from_main_signal(infill: Information, links: list[Link]) -> Information:
    """Distances count from the group at the signal, if linking gives its place (3.8.4.6.4)."""
    link = next((each for each in links if each.group == infill.infill), None)
    reference = link and Reference(link.group, link.at, INFINITY, link.accuracy, link.nominal)
    return infill._replace(reference=reference)
