"""The records of a circuit-switched channel, for every reader that meets one."""

from collections.abc import Hashable, Iterable, Iterator
from datetime import timedelta
from itertools import pairwise
from typing import Any

from etcs_codec.airgap.euroradio.circuit import events
from etcs_codec.airgap.euroradio.circuit.passive import CallDecoder
from etcs_codec.capture.pcap.files import Stamp
from etcs_codec.capture.pcap.network import Endpoint, name_of
from etcs_codec.capture.pcap.reassembly import Data, Event, Gap
from etcs_codec.capture.pcap.record_maker import Parties, RecordMaker
from etcs_codec.capture.record import Aside, Record


class Channel:
    def __init__(self, maker: RecordMaker) -> None:
        self._maker = maker
        self._decoder = CallDecoder(maker.options.keys)

    @property
    def weight(self) -> int:
        return self._decoder.weight

    def is_within_frame(self, side: Hashable) -> bool:
        return self._decoder.is_within_frame(side)

    def feed(
        self, side: Hashable, data: bytes, stamp: Stamp, parties: Parties = (None, None)
    ) -> Iterator[Record]:
        """`parties` are the source's names, which serve until the set-up has shown others."""
        return self._records(self._decoder.feed(side, data, (stamp, parties)))

    def finish(self) -> Iterator[Record]:
        return self._records(self._decoder.finish())

    def _records(self, found: Iterable[events.Event]) -> Iterator[Record]:
        maker = self._maker
        for event in found:
            stamp, (sender, receiver) = event.mark
            if isinstance(event, events.Delivered):
                named = event.frame.sender, event.frame.receiver
            else:
                named = self._decoder.parties(isinstance(event, events.SetUp) or event.from_caller)
            parties = str(named[0] or "") or sender, str(named[1] or "") or receiver
            match event:
                case events.Delivered():
                    yield from maker.of_safe_frame(stamp, parties, event.frame, event.connection)
                case events.SetUp():
                    yield maker.record(stamp, parties, b"", Aside(self._set_up(event)))
                case events.Fault():
                    yield maker.fault(stamp, parties, event.raw, event.text)
                case events.Routine():
                    yield from maker.link_event(stamp, parties, event.raw, event.text)
                case _:
                    yield maker.record(stamp, parties, event.raw, Aside(event.text))

    def _set_up(self, event: events.SetUp) -> str:
        """From the first step that was recorded, with the time that each further one added."""
        times: dict[str, Any] = {
            step: self._maker.record(stamp, parties, b"").time
            for step, (stamp, parties) in event.steps.items()
        }
        try:
            spans = {to: times[to] - times[start] for start, to in pairwise(times)}
        except TypeError:  # a time is missing, or the two are of different kinds
            spans = {}
        if not spans:
            return "the set-up is complete; the recording does not tell how long it took"
        total = sum(spans.values(), timedelta()).total_seconds()
        steps = ", ".join(f"{step} +{span.total_seconds():.3f}" for step, span in spans.items())
        return f"the set-up took {total:.3f} s from {next(iter(times))}: {steps}"


class SerialConversation(Channel):
    """The bytes of the line in a TCP connection, as a terminal server passes them on."""

    def __init__(self, ends: tuple[Endpoint, Endpoint], maker: RecordMaker) -> None:
        super().__init__(maker)
        self._parties = {a: (name_of(a), name_of(b)) for a, b in (ends, ends[::-1])}

    def add(self, end: Endpoint, event: Event) -> Iterator[Record]:
        if isinstance(event, Data):
            yield from self.feed(end, event.data, event.stamp, self._parties[end])
        elif isinstance(event, Gap):
            yield from self._records(self._decoder.gap(end))
            yield self.fault(end, event.stamp, event.reason)
        else:
            yield self.fault(end, event.stamp, event.reason, event.data)

    def fault(self, end: Endpoint, stamp: Stamp, reason: str, raw: bytes = b"") -> Record:
        return self._maker.fault(stamp, self._parties[end], raw, reason)
