"""Reading a recorded TCP connection without taking part in it."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, fields, replace

from etcs_codec.airgap.euroradio import ale, sapdu
from etcs_codec.airgap.euroradio.identity import UNKNOWN, Identity
from etcs_codec.airgap.euroradio.keys import Keys
from etcs_codec.airgap.euroradio.observer import Observation, Observer, Place, Verdict
from etcs_codec.airgap.euroradio.redundancy import AleConnection, AleLink, RedundantLinks
from etcs_codec.airgap.euroradio.sapdu import Kind
from etcs_codec.errors import EtcsError

MAX_SKIPPED = 1 << 16  # a longer run is reported in pieces

_COUNTED = (ale.DATA, ale.CONNECT, ale.ACCEPT)
_TYPES = frozenset(ale.PACKET_TYPES.values())
_COPY = "copy of a packet on another link"
_GUESSED = "link assigned without a MAC"


@dataclass(frozen=True, slots=True, kw_only=True)
class Frame:
    """An ALE packet, or a unit of another transport. What the recording does not tell is None."""

    side: Hashable
    offset: int  # in the stream of that side, gaps included
    raw: bytes
    sequence: int
    kind: str | None  # AU1, AU2, AU3, AR, DT or DI; or one of `ale.CLASS_A_TYPES`
    from_initiator: bool | None
    sender: Identity | None
    receiver: Identity | None
    message: bytes | None  # of DT, even if there is a problem; without an SAI header
    mac: Verdict | None  # None for the kinds that have no MAC
    reason: tuple[int, int] | None  # of DI
    reason_text: str | None
    problem: str | None  # what a receiver would object to, a bad MAC included
    is_used: bool = True  # False if the problem makes a receiver discard it
    remarks: tuple[str, ...] = ()  # such as what its SAI header says


@dataclass(frozen=True, slots=True, kw_only=True)
class Skipped:
    """Bytes that belong to no whole packet."""

    side: Hashable
    offset: int
    raw: bytes
    problem: str


class PassiveDecoder:
    """Decodes one TCP connection. Each byte fed comes back once, in a Frame or as Skipped.

    `side` is any label for the sender, such as its address. Feed the two sides in the order
    of the recording: a MAC can be checked only after AU1 and AU2.

    The decoders of one recording share `links`, to find the packets that came over several.
    `hosts` names the two machines of this connection, which a redundant link does not share.
    """

    def __init__(
        self,
        keys: Keys | None = None,
        links: RedundantLinks | None = None,
        label: Hashable = None,
        hosts: Hashable = None,
    ) -> None:
        self._streams: dict[Hashable, _Stream] = {}
        self._observer = Observer(keys)
        self._links = links
        self._link = AleLink(AleConnection(label, self._observer.connection), hosts)

    @property
    def label(self) -> Hashable:
        """That of the first link of the same connection."""
        return self._link.connection.label

    def feed(self, side: Hashable, data: bytes) -> list[Frame | Skipped]:
        """Take the next bytes that `side` sent, split anywhere."""
        found = self.observe(side, data)
        return [each if isinstance(each, Skipped) else _frozen(each) for each in found]

    def observe(self, side: Hashable, data: bytes) -> list[Observation | Skipped]:
        """What `feed` does, without freezing each frame. It serves the readers of captures."""
        return self._stream(side).feed(data, self._observe)

    def gap(self, side: Hashable, size: int) -> list[Skipped]:
        """`size` bytes from `side` are missing here; give 0 if the number is not known."""
        if size < 0:
            raise ValueError("the size of a gap cannot be negative")
        return list(self._stream(side).interrupt(size, "a gap in the recording"))

    def finish(self) -> list[Skipped]:
        """The recording is over: return what is left."""
        cause = "the end of the recording"
        return [item for stream in self._streams.values() for item in stream.interrupt(0, cause)]

    def _stream(self, side: Hashable) -> "_Stream":
        return self._streams.get(side) or self._streams.setdefault(side, _Stream(side))

    def _observe(self, stream: "_Stream", packet: ale.Packet) -> Observation:
        link, pdu, packet_type = self._link, packet.pdu, packet.type
        place = stream.side, stream.offset, packet.raw, packet.sequence
        if packet_type in ale.CLASS_A_TYPES and not link.connection.class_of_service:
            self._note_class_a(stream, packet)
            if not pdu:
                return self._without_sapdu(place, ale.CLASS_A_TYPES[packet_type])
            packet_type = ale.DATA if packet.is_switch else packet_type
        kind, fault = _classify(packet_type, pdu)
        is_copy = self._links and not fault and self._links.is_copy(link, packet, pdu)
        connection, called = link.connection, UNKNOWN
        self._observer.connection = connection.safe
        if packet.raw[ale.APPLICATION_AT] == ale.BETWEEN_RBCS:
            connection.safe.is_between_rbcs = True
        if packet_type != ale.DATA and kind and not fault:
            called = self._note_ends(kind, packet)
        is_new, disorder = True, None
        if packet_type in _COUNTED:
            check = self._sequence(stream, pdu)
            is_new, disorder = check.check(packet.sequence, connection.class_of_service or 0)
        if is_copy:
            return self._without_sapdu(place, _COPY)
        remarks = (_GUESSED,) if link.is_guessed else ()
        return self._observer.read(place, kind, pdu, fault, disorder, is_new, called, remarks)

    def _without_sapdu(self, place: Place, kind: str) -> Observation:
        return replace(self._observer.read(place), kind=kind)

    def _note_ends(self, kind: Kind, packet: ale.Packet) -> Identity:
        """Follow the set-up and the release, and give whom AU1 calls."""
        connection = self._link.connection
        if kind is Kind.DI and self._links:
            self._links.released(connection)
        if kind is not Kind.AU1 or connection.safe.au1 or sapdu.form_fault(kind, packet.pdu):
            return UNKNOWN
        self._open(packet.class_of_service)
        return packet.called

    def _open(self, class_of_service: int) -> None:
        self._link.connection.class_of_service = class_of_service
        if self._links:
            self._links.opened(self._link.connection)

    def _note_class_a(self, stream: "_Stream", packet: ale.Packet) -> None:
        """Without the set-up, only the keep-alives show which link is the active one."""
        if packet.sequence and not packet.pdu:  # a sender that counts need not leave these out
            self._sequence(stream, b"").check(packet.sequence, ale.CLASS_A)
        if packet.type != ale.ACTIVE_ALIVE:
            self._link.was_standby = True
        elif self._link.connection.class_of_service is None:
            self._open(ale.CLASS_A)

    def _sequence(self, stream: "_Stream", pdu: bytes) -> ale.SequenceCheck:
        """All links of a connection count together, so that one makes up for another's gap."""
        connection = self._link.connection
        if connection.links == 1 and stream.sequence.has_begun:
            return stream.sequence
        role = self._observer.role(stream.side, pdu)
        if connection.links == 1 or role not in connection.sequences:
            connection.sequences[role] = stream.sequence
        return connection.sequences[role]


def _frozen(seen: Observation) -> Frame:
    return Frame(**{each.name: getattr(seen, each.name) for each in fields(Frame)})


def _classify(packet_type: int, pdu: bytes) -> tuple[Kind | None, str | None]:
    """The kind of SaPDU in a packet, and why the two do not go together."""
    if packet_type not in _TYPES:
        return None, f"unknown ALE packet type {packet_type}"
    if packet_type == ale.DISCONNECT and not pdu:  # SUBSET-037-2 table 20, note 1
        return Kind.DI, None
    kind = sapdu.kind_of(pdu)
    if kind is None:
        return None, f"no known SaPDU in ALE packet type {packet_type}"
    if packet_type != ale.PACKET_TYPES[kind]:
        return kind, f"{kind.name} in ALE packet type {packet_type}"
    return kind, None


class _Stream:
    """Cuts one direction into packets, and finds the next header when it has lost its place."""

    def __init__(self, side: Hashable) -> None:
        self.side = side
        self.offset = 0  # of the first byte not yet given out
        self.sequence = ale.SequenceCheck()
        self._skipped = bytearray()
        self._buffer = bytearray()
        self._aligned = False

    def feed(
        self, data: bytes, read: "Callable[[_Stream, ale.Packet], Observation]"
    ) -> list[Observation | Skipped]:
        """`read` gets each packet while the stream still stands at its start."""
        found: list[Observation | Skipped] = []
        self._buffer += data
        while self._buffer:
            if not self._aligned:
                start = ale.find_header(self._buffer)
                self._aligned = start is not None
                # Without a header, keep only the bytes that could begin one.
                undecided = max(0, len(self._buffer) - ale.HEADER_SIZE + 1)
                found += self._skip(undecided if start is None else start, flush=self._aligned)
                if not self._aligned:
                    break
            try:
                packet = ale.take_packet(self._buffer)
            except EtcsError:
                self._aligned = False
                continue
            if packet is None:
                break
            found.append(read(self, packet))
            self.offset += len(packet.raw)
        return found

    def interrupt(self, missing: int, cause: str) -> Iterator[Skipped]:
        if self._aligned and self._buffer:
            yield self._give_up(self._buffer, f"packet cut short by {cause}")
        else:
            yield from self._skip(len(self._buffer), flush=True)
        self.offset += missing
        self.sequence = ale.SequenceCheck()
        self._aligned = False

    def _skip(self, count: int, flush: bool) -> Iterator[Skipped]:
        self._skipped += self._buffer[:count]
        del self._buffer[:count]
        while len(self._skipped) >= (1 if flush else MAX_SKIPPED):
            self.sequence = ale.SequenceCheck()  # the loss is being reported already
            yield self._give_up(self._skipped, "no valid ALE header")

    def _give_up(self, source: bytearray, problem: str) -> Skipped:
        raw = bytes(source[:MAX_SKIPPED])
        del source[:MAX_SKIPPED]
        self.offset += len(raw)
        return Skipped(side=self.side, offset=self.offset - len(raw), raw=raw, problem=problem)
