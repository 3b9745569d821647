"""The TCP connections of a capture, within limits of number and memory."""

from collections import OrderedDict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from etcs_codec.capture.pcap.conversation import Conversation
from etcs_codec.capture.pcap.network import ACK, RST, SYN, Endpoint, Segment, name_of
from etcs_codec.capture.pcap.ports import FRMCS_PORT
from etcs_codec.capture.pcap.reassembly import Event, Stream
from etcs_codec.capture.pcap.recognition import Trial
from etcs_codec.capture.pcap.record_maker import RecordMaker
from etcs_codec.capture.record import Record

if TYPE_CHECKING:
    from etcs_codec.capture.pcap.channel import SerialConversation
    from etcs_codec.capture.pcap.tls import Opened, Tls, Trouble

MAX_CONNECTIONS = 4096  # open ones with ETCS traffic, and as many others
MAX_BUFFERED = 32 << 20  # bytes, in all of them
MAX_NAMED = 256  # connections whose TLS is not read, and reasons for that

Ends = tuple[Endpoint, Endpoint]


class _Connection:
    """On trial at first, and then either a conversation or of no interest."""

    def __init__(self, ends: Ends, maker: RecordMaker, first: Segment) -> None:
        self.conversation: Conversation | SerialConversation | None = None
        self.closed = False
        self.weight = 0  # as last counted
        self._ends, self._maker = ends, maker
        self._last = first.sender, first.stamp
        self._streams = {end: Stream() for end in ends}
        self._trial: Trial | None = None  # made when there is data
        self._tls: Tls | None = None
        self._ignored = False

    def is_succeeded_by(self, segment: Segment) -> bool:
        """Whether the addresses and ports now serve another connection."""
        own = self._streams[segment.sender]
        if segment.flags & SYN:
            if self.closed or self._ignored:
                return True
            if own.has_begun:
                return not own.begins_at(segment.sequence + 1)
            return self._streams[segment.receiver].has_begun and not segment.flags & ACK
        return bool(segment.data) and not (self._ignored or own.is_near(segment.sequence))

    def add(self, segment: Segment) -> Iterator[Record]:
        stamp, sender, receiver, _, _, _, acknowledged, flags = segment
        self._last = sender, stamp
        if self._ignored:
            return
        own, peer = self._streams[sender], self._streams[receiver]
        if flags & ACK:
            for event in peer.acknowledge(acknowledged, stamp):
                yield from self._pass_on(receiver, event)
        if not flags & RST:
            for event in own.add(segment):
                yield from self._pass_on(sender, event)
        if not self.closed and (flags & RST or (own.has_ended and peer.has_ended)):
            self.closed = True
            yield from self.finish()

    def finish(self) -> Iterator[Record]:
        for end, stream in self._streams.items():
            for event in stream.flush():
                yield from self._pass_on(end, event)
        if self._tls:
            yield from self._opened(self._tls.finish())
        if self._trial:
            self._trial.finish()
            yield from self._judge(self._trial)
            self._trial = None
        if self.conversation:
            yield from self.conversation.finish()

    def give_up(self, reason: str) -> Iterator[Record]:
        yield from self.finish()
        if self.conversation and not self.closed:
            reason += "; what follows on this connection is read as if the capture began there"
            yield self.conversation.fault(*self._last, reason)

    def weigh(self) -> int:
        """By how much the weight has grown."""
        before, reader = self.weight, self.conversation or self._trial
        one, other = self._streams.values()
        held = (reader.weight if reader else 0) + (self._tls.weight if self._tls else 0)
        self.weight = one.weight + other.weight + held
        return self.weight - before

    def _pass_on(self, end: Endpoint, event: Event) -> Iterable[Record]:
        return self._opened(self._tls.open(end, event)) if self._tls else self._read(end, event)

    def _read(self, end: Endpoint, event: Event) -> Iterable[Record]:
        if self._ignored:
            return ()
        if self.conversation:
            return self.conversation.add(end, event)
        self._trial = self._trial or Trial(self._ends, self._maker.options)
        self._trial.add(end, event)
        return self._judge(self._trial)

    def _judge(self, trial: Trial) -> Iterator[Record]:
        if trial.is_tls and not self._tls:
            from etcs_codec.capture.pcap.tls import Tls  # few captures have it

            self._trial, self._tls = None, Tls()
            for end, event in trial.events:
                yield from self._pass_on(end, event)
        elif trial.is_euroradio or trial.is_serial or trial.framing:
            self._trial, self.conversation = None, self._conversation(trial)
            for end, event in trial.events:
                yield from self.conversation.add(end, event)
        elif trial.has_failed:
            self._ignore()

    def _conversation(self, trial: Trial) -> "Conversation | SerialConversation":
        if trial.is_serial:
            from etcs_codec.capture.pcap.channel import SerialConversation  # as rare as TLS

            return SerialConversation(self._ends, self._maker)
        return Conversation(self._ends, None if trial.is_euroradio else trial.framing, self._maker)

    def _ignore(self) -> None:
        self._trial, self._tls, self._ignored = None, None, True
        self._streams = {end: Stream() for end in self._ends}

    def _opened(self, events: "Iterable[Opened]") -> Iterator[Record]:
        for end, event in events:
            if isinstance(event, Event):
                yield from self._read(end, event)
            elif not self._ignored:
                yield from self._report(end, event)

    def _report(self, end: Endpoint, trouble: "Trouble") -> Iterator[Record]:
        """TLS that shows no ETCS traffic is a fault only on the port of FRMCS."""
        maker, text = self._maker, trouble.text
        if self.conversation:
            yield self.conversation.fault(end, trouble.stamp, text)
        else:
            if text in maker.unread_tls or len(maker.unread_tls) < MAX_NAMED:
                maker.unread_tls[text] = maker.unread_tls.get(text, 0) + 1
            is_ours = any(port == FRMCS_PORT for _, port in self._ends)
            if is_ours and len(maker.etcs_tls) < MAX_NAMED:
                sender, receiver = self._ends if end == self._ends[0] else self._ends[::-1]
                parties, text = (name_of(sender), name_of(receiver)), f"not read: {text}"
                maker.etcs_tls.append(maker.fault(trouble.stamp, parties, b"", text))
        if trouble.is_final or not self.conversation:
            self._ignore()


class Connections:
    """Two tables, each with the longest silent first, so that a port scan displaces no train."""

    def __init__(self, maker: RecordMaker) -> None:
        self._maker = maker
        self._etcs: OrderedDict[Ends, _Connection] = OrderedDict()
        self._others: OrderedDict[Ends, _Connection] = OrderedDict()
        self._weight = 0

    def add(self, segments: Iterable[Segment]) -> Iterator[Record]:
        for segment in segments:
            a, b = segment.sender, segment.receiver
            ends = (a, b) if a < b else (b, a)
            connection = self._etcs.pop(ends, None) or self._others.pop(ends, None)
            if connection and connection.is_succeeded_by(segment):
                self._weight -= connection.weight
                if segment.flags & SYN:
                    yield from connection.finish()
                else:
                    yield from connection.give_up("the TCP sequence numbers jump after this frame")
                connection = None
            connection = connection or _Connection(ends, self._maker, segment)
            yield from connection.add(segment)
            self._weight += connection.weigh()
            table = (
                self._etcs if connection.conversation and not connection.closed else self._others
            )
            table[ends] = connection
            if len(table) > MAX_CONNECTIONS:
                reason = f"more than {MAX_CONNECTIONS:,} connections are open"
                yield from self._drop(table, next(iter(table)), reason)
            if self._weight > MAX_BUFFERED:
                yield from self._make_room()

    def finish(self) -> Iterator[Record]:
        for table in (self._etcs, self._others):
            for connection in table.values():
                yield from connection.finish()

    def _make_room(self) -> Iterator[Record]:
        """Free half of the buffers at once, so that this search is rare."""
        reason = f"more than {MAX_BUFFERED >> 20} MiB of TCP data are waiting"
        for table in (self._others, self._etcs):
            for ends, connection in sorted(table.items(), key=lambda item: -item[1].weight):
                if connection.weight and self._weight > MAX_BUFFERED // 2:
                    yield from self._drop(table, ends, reason)

    def _drop(self, table: dict[Ends, _Connection], ends: Ends, reason: str) -> Iterator[Record]:
        connection = table.pop(ends)
        self._weight -= connection.weight
        return connection.give_up(reason)
