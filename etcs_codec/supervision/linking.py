"""The balise groups that a train expects (3.4.4)."""

from typing import NamedTuple

from etcs_codec.schema.node import Packet
from etcs_codec.supervision.terms import NOMINAL, identity, metres, named, parts

TRIP, SERVICE_BRAKE, NO_REACTION = range(3)  # Q_LINKREACTION and M_NVCONTACT
KEPT_REFERENCES = 8  # the LRBGs that a message may refer to, 3.6.2.2.2 c)
_UNKNOWN_NID_BG = 16383  # all its bits


class Link(NamedTuple):
    """A balise group as linking announces it."""

    group: int
    at: float
    accuracy: int
    nominal: bool
    reaction: int

    @property
    def is_repositioning(self) -> bool:
        """Such a group is announced without its identity."""
        return self.group & _UNKNOWN_NID_BG == _UNKNOWN_NID_BG


def read_links(packet: Packet, origin: float, reference: int) -> list[Link]:
    """Packet 5. Each country holds until the next is named (7.4.2.2)."""
    links, country, scale = [], parts(reference)[0], metres(packet, 1)
    for link in packet.links:
        origin += link.D_LINK * scale
        if link.Q_NEWCOUNTRY:
            country = link.NID_C
        group, nominal = identity(country, link.NID_BG), link.Q_LINKORIENTATION == NOMINAL
        links.append(named(Link, (group, origin, link.Q_LOCACC, nominal, link.Q_LINKREACTION)))
    return links
