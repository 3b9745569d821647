"""From the information fields of a call, in order, to its SaPDUs.

Neither T.70 nor X.224 marks the first piece of a unit. So after a loss, what comes next may be
the rest of something, and it counts only if its content shows that it is whole.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from construct import ConstructError

from etcs_codec.airgap.euroradio import sapdu
from etcs_codec.airgap.euroradio.circuit import t70, x224
from etcs_codec.airgap.euroradio.circuit.events import Delivered, Event, Fault, Routine
from etcs_codec.airgap.euroradio.identity import UNKNOWN
from etcs_codec.airgap.euroradio.keys import Keys
from etcs_codec.airgap.euroradio.observer import Observer, Place
from etcs_codec.airgap.euroradio.sapdu import Kind
from etcs_codec.text import counted

MAX_UNIT = 4096  # bytes; a TPDU has 128 at most, and an SaPDU 1,032
MAX_FLOWS = 32  # two for each transport connection

_CARRIED = {
    "CR": (Kind.AU1,),
    "CC": (Kind.AU2,),
    "DR": (Kind.DI,),
    "DT": (Kind.AU3, Kind.AR, Kind.DT),
}
_NO_START = "its start is missing"


@dataclass(eq=False, slots=True)
class _Connection:
    observer: Observer
    is_released: bool = False


@dataclass(slots=True)
class _Pieces:
    """A unit that is being put together."""

    is_doubtful: bool  # it may lack its start
    data: bytes = b""
    mark: Any = None

    def drop(self, from_caller: bool, why: str) -> Iterator[Fault]:
        data, self.data = self.data, b""
        if data:
            text = f"skipped {counted(len(data), 'byte')} of a transport unit: {why}"
            yield Fault(self.mark, from_caller, data, text)

    def add(self, from_caller: bool, data: bytes, mark: Any) -> Iterator[Fault]:
        self.data, self.mark = self.data + data, mark
        if len(self.data) > MAX_UNIT:
            self.is_doubtful = True
            yield from self.drop(from_caller, f"it has more than {MAX_UNIT:,} bytes")


@dataclass(slots=True)
class _Flow:
    """One direction of a transport connection."""

    connection: _Connection
    expected: int | None
    pieces: _Pieces = field(default_factory=lambda: _Pieces(is_doubtful=False))
    has_had_data: bool = False


class Transport:
    def __init__(self, keys: Keys | None, from_the_start: bool) -> None:
        self._keys = keys
        self._segments = {side: _Pieces(not from_the_start) for side in (True, False)}
        self._flows: dict[tuple[bool, int], _Flow] = {}  # by sender and destination reference
        self._last: _Connection | None = None

    @property
    def observer(self) -> Observer | None:
        """Of the connection that was last in use."""
        return self._last.observer if self._last else None

    @property
    def weight(self) -> int:
        held = [*self._segments.values(), *(flow.pieces for flow in self._flows.values())]
        return sum(len(each.data) for each in held)

    def expects(self, from_caller: bool, information: bytes) -> bool:
        """Whether a segment goes on with a unit, or starts one with a reference of that sender."""
        unit = x224.parse(information[2:])
        is_known = unit and (from_caller, unit.header.destination) in self._flows
        return bool(is_known or (not unit and self._segments[from_caller].data))

    def take(self, from_caller: bool, information: bytes, mark: Any) -> Iterator[Event]:
        pieces = self._segments[from_caller]
        try:
            segment = t70.SEGMENT.parse(information)
        except ConstructError:
            yield from self.lose(from_caller)
            yield Fault(mark, from_caller, information, "an I frame has no T.70 header")
            return
        yield from pieces.add(from_caller, segment.data, mark)
        if segment.flags.more:
            return
        unit = x224.parse(pieces.data)
        if pieces.is_doubtful and not (unit and self._is_plausible(from_caller, unit.header)):
            yield from pieces.drop(from_caller, _NO_START)
        elif not unit:
            yield from pieces.drop(from_caller, "it is none of X.224 class 2")
        else:
            raw, pieces.data = pieces.data, b""
            yield from self._unit(from_caller, unit, raw, mark)
        pieces.is_doubtful = False

    def lose(self, from_caller: bool) -> Iterator[Event]:
        """Frames are missing here. The number of the next DT will tell whether data was in them."""
        self._segments[from_caller].is_doubtful = True
        return self._segments[from_caller].drop(from_caller, "its end is missing")

    def finish(self) -> Iterator[Event]:
        for (from_caller, _), flow in self._flows.items():
            yield from flow.pieces.drop(from_caller, "its end is missing")
        for from_caller in self._segments:
            yield from self.lose(from_caller)

    def _is_plausible(self, from_caller: bool, header: Any) -> bool:
        if header.code.kind in ("CR", "CC"):
            return x224.party(header, x224.CALLED) is not None
        if (from_caller, header.destination) in self._flows:
            return True
        is_first = all(side != from_caller for side, _ in self._flows)
        return is_first and not header.parameters and header.code.kind in ("DT", "AK")

    def _unit(self, from_caller: bool, unit: Any, raw: bytes, mark: Any) -> Iterator[Event]:
        header, kind = unit.header, str(unit.header.code.kind)
        if kind in ("AK", "DC"):
            yield Routine(mark, from_caller, raw, f"X.224 {kind}")
            return
        if kind == "ER":
            text = f"X.224 ER: the peer rejects a unit, with cause {header.fixed.cause}"
            yield Fault(mark, from_caller, raw, text)
            return
        if kind == "CR":
            flow = _Flow(_Connection(Observer(self._keys)), 0)
            self._flows = {k: v for k, v in self._flows.items() if not v.connection.is_released}
        else:
            flow = self._flow(from_caller, header.destination)
        self._last = flow.connection
        if kind == "DT":
            yield from self._data(from_caller, flow, unit, mark)
            return
        remarks: tuple[str, ...] = ()
        if kind == "DR":
            flow.connection.is_released, reason = True, header.fixed.reason
            remarks = (f"X.224 DR: {x224.REASONS.get(reason, f'reason {reason}')}",)
        else:
            self._add((not from_caller, header.fixed.source), _Flow(flow.connection, 0))
            options = header.fixed.options
            if options.protocol_class != 2 or options.is_extended or options.lacks_flow_control:
                text = f"X.224 {kind} asks for other than class 2, normal format and flow control"
                yield Fault(mark, from_caller, raw, text)
        place, called = (from_caller, 0, raw, 0), x224.party(header, x224.CALLED) or UNKNOWN
        yield _delivered(flow, mark, place, kind, unit.data, called=called, remarks=remarks)

    def _flow(self, from_caller: bool, reference: int) -> _Flow:
        """Without the CR or the CC, a new reference is the other half of the last connection."""
        if (from_caller, reference) not in self._flows:
            known = [
                flow.connection for (side, _), flow in self._flows.items() if side == from_caller
            ]
            last = self._last
            if not last or last in known:
                last = _Connection(Observer(self._keys))
            self._add((from_caller, reference), _Flow(last, None, _Pieces(is_doubtful=True)))
        return self._flows[from_caller, reference]

    def _add(self, key: tuple[bool, int], flow: _Flow) -> None:
        self._flows[key] = flow
        if len(self._flows) > MAX_FLOWS:
            del self._flows[next(iter(self._flows))]

    def _data(self, from_caller: bool, flow: _Flow, unit: Any, mark: Any) -> Iterator[Event]:
        number, pieces = unit.header.fixed.number, flow.pieces
        if flow.expected not in (None, number):
            yield from pieces.drop(from_caller, "its end is missing")
            text = f"X.224 DT number {number} instead of {flow.expected}: data is missing"
            yield Fault(mark, from_caller, b"", text)
            pieces.is_doubtful = True
        flow.expected = (number + 1) % x224.MODULUS
        yield from pieces.add(from_caller, unit.data, mark)
        if not unit.header.fixed.is_last:
            return
        if pieces.is_doubtful and not _is_whole(pieces.data, flow):
            yield from pieces.drop(from_caller, _NO_START)
        else:
            pdu, pieces.data = pieces.data, b""
            flow.has_had_data |= sapdu.kind_of(pdu) is Kind.DT
            yield _delivered(flow, mark, (from_caller, 0, pdu, number), "DT", pdu)
        pieces.is_doubtful = False


def _is_whole(pdu: bytes, flow: _Flow) -> bool:
    kind = sapdu.kind_of(pdu)
    if kind not in _CARRIED["DT"] or pdu[0] >> 5 or sapdu.form_fault(kind, pdu):
        return False
    if kind is Kind.DT:
        return sapdu.is_framed(sapdu.message_of(pdu))
    return flow.expected is not None and flow.expected <= len(pdu) and not flow.has_had_data


def _delivered(
    flow: _Flow, mark: Any, place: Place, carrier: str, pdu: bytes, **told: Any
) -> Delivered:
    kind, fault = sapdu.kind_of(pdu), None
    if carrier == "DR" and not pdu:  # SUBSET-037-2 table 20, note 1
        kind = Kind.DI
    elif kind not in _CARRIED[carrier]:
        fault = f"{kind.name if kind else 'no known SaPDU'} in X.224 {carrier}"
    observer = flow.connection.observer
    frame = observer.read(place, kind, pdu, fault, **told)
    return Delivered(mark, frame, observer.connection)
