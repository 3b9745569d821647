"""Which TCP connections are the links of one ALE connection (SUBSET-098 6.6).

In class D every packet goes over every link, so a copy shows that two links belong together. In
class A the standby link carries only keep-alives until the traffic switches to it. Then the MAC
tells whose link it is; without keys, it is taken to be that of the only connection that fits.
"""

from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import dataclass, field

from etcs_codec.airgap.euroradio import ale, sapdu
from etcs_codec.airgap.euroradio.observer import SafeConnection

MAX_PACKETS = 8192  # by which one link may lag behind another, counted over the whole recording
MAX_CONNECTIONS = 256  # open ones, among which a link's own is looked for

_LEAST_TELLING = 9  # bytes of an SaPDU with a MAC or a random number


@dataclass(eq=False, slots=True)
class AleConnection:
    label: Hashable
    safe: SafeConnection
    class_of_service: int | None = None
    links: int = 1
    is_released: bool = False
    sequences: dict[bool | None, ale.SequenceCheck] = field(default_factory=dict)
    """By whether the sender is the initiator."""


@dataclass(eq=False, slots=True)
class AleLink:
    connection: AleConnection
    hosts: Hashable = None
    was_standby: bool = False
    has_carried: bool = False
    is_guessed: bool = False


class RedundantLinks:
    """Shared by the decoders of one recording."""

    def __init__(self) -> None:
        # The links that carried a packet, each with the flag that it had there.
        self._recent: OrderedDict[int, list[tuple[AleLink, bool]]] = OrderedDict()
        self._open: OrderedDict[AleConnection, None] = OrderedDict()

    def opened(self, connection: AleConnection) -> None:
        self._open[connection] = None
        if len(self._open) > MAX_CONNECTIONS:
            self._open.popitem(last=False)

    def released(self, connection: AleConnection) -> None:
        connection.is_released = True
        self._open.pop(connection, None)

    def is_copy(self, link: AleLink, packet: ale.Packet, pdu: bytes) -> bool:
        """Whether another link has carried the packet. This may give `link` another connection."""
        key, carrier = hash((packet.sequence, pdu)), (link, packet.is_on_normal_link)
        carriers = self._recent.get(key)
        is_first, link.has_carried = not link.has_carried, True
        if carriers and (
            self._is_further_carrier(carriers, carrier, pdu)
            or (is_first and _opens_further_link(link, packet, carriers[0][0]))
        ):
            self._join(link, carriers[0][0])
            carriers.append(carrier)
            return True
        self._recent[key] = [carrier]
        if len(self._recent) > MAX_PACKETS:
            self._recent.popitem(last=False)
        if is_first and sapdu.kind_of(pdu) is sapdu.Kind.DT:
            self._adopt(link, packet, pdu)
        return False

    @staticmethod
    def _is_further_carrier(
        carriers: list[tuple[AleLink, bool]], carrier: tuple[AleLink, bool], pdu: bytes
    ) -> bool:
        """Only between RBCs can there be more links than the flag has values (6.6.2.1.2)."""
        (link, flag), theirs = carrier, carriers[0][0].connection
        if carrier in carriers:
            return False
        if theirs is link.connection:
            return True
        has_other_flag = all(flag != each for _, each in carriers)
        may_have_more = theirs.safe.is_between_rbcs and not theirs.is_released
        return len(pdu) >= _LEAST_TELLING and (has_other_flag or may_have_more)

    def _join(self, one: AleLink, other: AleLink) -> None:
        if one.connection is not other.connection:
            keeper, joiner = (one, other) if one.connection.safe.au1 else (other, one)
            self._move(joiner, keeper.connection)

    def _move(self, link: AleLink, connection: AleConnection) -> None:
        self._open.pop(link.connection, None)
        link.connection = connection
        connection.links += 1

    def _adopt(self, link: AleLink, packet: ale.Packet, pdu: bytes) -> None:
        """For a link whose first SaPDU is data, and no copy."""
        from_initiator = sapdu.claims_initiator(pdu)
        is_second = link.was_standby or not packet.is_on_normal_link
        fitting = []
        for each in self._open:
            if each is link.connection or not (is_second or each.links > 1):
                continue
            if association := each.safe.association:
                if association.verify(pdu, from_initiator):
                    self._move(link, each)
                    return
            elif each.class_of_service == ale.CLASS_A:
                fitting += [each] * (link.was_standby or not packet.sequence)
            elif (check := each.sequences.get(from_initiator)) and check.expects(packet.sequence):
                fitting.append(each)
        if len(fitting) > 1:
            data = sapdu.message_of(pdu)
            fitting = [
                each
                for each in fitting
                if data and each.safe.sai and each.safe.sai.expects(data, from_initiator)
            ]
        if len(fitting) == 1:
            link.is_guessed = True
            self._move(link, fitting[0])


def _opens_further_link(link: AleLink, request: ale.Packet, first: AleLink) -> bool:
    """A copy of an unanswered AU1 between other hosts does so, whatever its flag."""
    connection, safe = first.connection, first.connection.safe
    is_waiting = safe.au1 == request.pdu and not (safe.au2 or connection.is_released)
    return is_waiting and safe.called == request.called and link.hosts != first.hosts
