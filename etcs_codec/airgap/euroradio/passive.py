"""Reading a recorded connection without taking part in it."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Literal

from etcs_codec.airgap.euroradio import ale, reasons, sapdu
from etcs_codec.airgap.euroradio.identity import Identity, is_unknown, may_answer
from etcs_codec.airgap.euroradio.keys import Keys, keys_for
from etcs_codec.airgap.euroradio.sapdu import Association, Kind
from etcs_codec.errors import EtcsError

MAX_SKIPPED = 1 << 16  # a longer run is reported in pieces

Verdict = Literal["good", "bad", "unchecked"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Frame:
    """One ALE packet. Whatever the recording does not tell is None."""

    side: Hashable
    offset: int  # in the stream of that side, gaps included
    raw: bytes
    sequence: int
    kind: str | None  # AU1, AU2, AU3, AR, DT or DI
    from_initiator: bool | None
    sender: Identity | None
    receiver: Identity | None
    message: bytes | None  # of DT, even if there is a problem
    mac: Verdict | None  # None for the kinds that have no MAC
    reason: tuple[int, int] | None  # of DI
    reason_text: str | None
    problem: str | None  # what a receiver would object to, a bad MAC included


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
    """

    def __init__(self, keys: Keys | None = None) -> None:
        self._keys = keys or Keys()
        self._streams: dict[Hashable, _Stream] = {}
        self._roles: dict[Hashable, bool] = {}  # from AU1 and AU2; True for the initiator
        self._au1: ale.Packet | None = None
        self._au2: ale.Packet | None = None
        self._initiator: Identity | None = None
        self._responder: Identity | None = None
        self._association: Association | None = None

    def feed(self, side: Hashable, data: bytes) -> list[Frame | Skipped]:
        """Take the next bytes that `side` sent, split anywhere."""
        stream = self._stream(side)
        return [
            item if isinstance(item, Skipped) else self._frame(stream, item)
            for item in stream.feed(data)
        ]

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
        if side not in self._streams:
            self._streams[side] = _Stream(side)
        return self._streams[side]

    def _frame(self, stream: "_Stream", packet: ale.Packet) -> Frame:
        pdu = packet.pdu
        kind, problem = _classify(packet)
        readable = kind is not None and problem is None and bool(pdu)
        if readable and kind in (Kind.AU1, Kind.AU2):
            problem = self._learn(stream.side, packet)
        elif readable and kind in (Kind.AU3, Kind.AR) and stream.has_sent_data:
            problem = reasons.describe(reasons.REPLAY)
        stream.has_sent_data |= readable and kind is Kind.DT

        from_initiator = self._role(stream.side)
        mac: Verdict | None = "unchecked" if kind in sapdu.MAC_FAULTS else None
        if kind and readable:
            if from_initiator is None:
                from_initiator = sapdu.claims_initiator(pdu)
            fault = sapdu.header_fault(kind, pdu, from_initiator)
            if mac and self._association:
                mac = "good" if self._association.verify(pdu, from_initiator) else "bad"
                fault = sapdu.MAC_FAULTS[kind] if mac == "bad" else fault
            problem = reasons.describe(fault) if fault else problem
        if packet.type in (ale.CONNECT, ale.ACCEPT, ale.DATA):
            class_of_service = self._au1.class_of_service if self._au1 else ale.CLASS_A
            _, out_of_order = stream.sequence.check(packet.sequence, class_of_service)
            problem = problem or out_of_order

        parties = (self._initiator, self._responder)
        sender, receiver = parties if from_initiator else parties[::-1]
        reason = sapdu.reason_of(pdu) if readable and kind is Kind.DI else None
        return Frame(
            side=stream.side,
            offset=stream.offset - len(packet.raw),
            raw=packet.raw,
            sequence=packet.sequence,
            kind=kind.name if kind else None,
            from_initiator=from_initiator,
            sender=sender,
            receiver=receiver,
            message=sapdu.message_of(pdu) if readable and kind is Kind.DT else None,
            mac=mac,
            reason=reason,
            reason_text=reasons.describe(reason) if reason else None,
            problem=problem,
        )

    def _role(self, side: Hashable) -> bool | None:
        """Whether `side` is the initiator, if either side has shown its role."""
        for known_side, is_initiator in self._roles.items():
            return is_initiator == (side == known_side)
        return None

    def _learn(self, side: Hashable, packet: ale.Packet) -> str | None:
        """Take the identities and the session key from the first AU1 and the first AU2."""
        is_au1 = packet.type == ale.CONNECT
        if self._au1 if is_au1 else self._au2:
            return "a second set-up on the same connection"
        if self._role(side) not in (None, is_au1):
            return "AU1 and AU2 from the same side"
        self._roles[side] = is_au1
        if is_au1:
            self._au1, self._initiator = packet, sapdu.sender_of(packet.pdu)
            if not self._responder and not is_unknown(packet.called):
                self._responder = packet.called
        else:
            self._au2, self._responder = packet, sapdu.sender_of(packet.pdu)
        if not (self._au1 and self._au2):
            return None
        self._association = _associate(self._keys, self._au1.pdu, self._au2.pdu)
        if not may_answer(self._au1.called, sapdu.sender_of(self._au2.pdu)):
            return f"{self._au1.called} was called, but {self._responder} answered"
        return None


def _classify(packet: ale.Packet) -> tuple[Kind | None, str | None]:
    """The kind of SaPDU in a packet, and what keeps it from being read."""
    pdu = packet.pdu
    if packet.type not in ale.PACKET_TYPES.values():
        return None, f"unknown ALE packet type {packet.type}"
    if packet.type == ale.DISCONNECT and not pdu:  # SUBSET-037-2 table 20, note 1
        return Kind.DI, None
    kind = sapdu.kind_of(pdu)
    if kind is None:
        return None, f"no known SaPDU in ALE packet type {packet.type}"
    if packet.type != ale.PACKET_TYPES[kind]:
        return kind, f"{kind.name} in ALE packet type {packet.type}"
    fault = sapdu.form_fault(kind, pdu)
    return kind, reasons.describe(fault) if fault else None


def _associate(keys: Keys, au1: bytes, au2: bytes) -> Association | None:
    """The keys may be those of either end, so prefer the one under which AU2 is right."""
    candidates = keys_for(keys, sapdu.sender_of(au1), sapdu.sender_of(au2))
    associations = [Association(key, au1, au2) for key in candidates]
    return max(associations, key=lambda a: a.verify(au2, from_initiator=False), default=None)


class _Stream:
    """Cuts one direction into packets, and finds the next header when it has lost its place."""

    def __init__(self, side: Hashable) -> None:
        self.side = side
        self.offset = 0  # of the first byte not yet given out
        self.sequence = ale.SequenceCheck()
        self.has_sent_data = False
        self._skipped = bytearray()
        self._buffer = bytearray()
        self._aligned = False

    def feed(self, data: bytes) -> Iterator[ale.Packet | Skipped]:
        self._buffer += data
        while True:
            if not self._aligned:
                start = ale.find_header(self._buffer)
                self._aligned = start is not None
                # Without a header, keep only the bytes that could begin one.
                undecided = max(0, len(self._buffer) - ale.HEADER_SIZE + 1)
                yield from self._skip(undecided if start is None else start, flush=self._aligned)
                if not self._aligned:
                    return
            try:
                packet = ale.take_packet(self._buffer)
            except EtcsError:
                self._aligned = False
                continue
            if packet is None:
                return
            self.offset += len(packet.raw)
            yield packet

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
