"""Reading the calls on one recorded channel, without taking part in them."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from etcs_codec.airgap.euroradio.circuit import hdlc, window
from etcs_codec.airgap.euroradio.circuit.deframing import (
    MAX_SIDES,
    Bad,
    Deframer,
    Form,
    Good,
    Piece,
)
from etcs_codec.airgap.euroradio.circuit.events import (
    BadFrame,
    Delivered,
    Event,
    Fault,
    Repetition,
    Routine,
    SetUp,
    Summary,
)
from etcs_codec.airgap.euroradio.circuit.transport import Transport
from etcs_codec.airgap.euroradio.identity import Identity
from etcs_codec.airgap.euroradio.keys import Keys
from etcs_codec.airgap.euroradio.observer import Observer
from etcs_codec.text import counted, quoted

_CALL_ENDED = (b"NO CARRIER", b"BUSY", b"NO ANSWER", b"NO DIALTONE")  # result codes of the modem
_AUTHENTICATION = ("AU1", "AU2", "AU3", "AR")
_HIGH_PRIORITY = "high-priority data, which has no MAC"


class _Call:
    def __init__(self, keys: Keys | None, from_the_start: bool) -> None:
        self.windows = {
            side: window.Window(0 if from_the_start else None) for side in (True, False)
        }
        self.transport = Transport(keys, from_the_start)
        self.steps: dict[str, Any] = {}
        self.counts: Counter[str] = Counter()
        self.release: str | None = None
        self.is_closing = self.has_information = self.has_data = False


class CallDecoder:
    """`side` is any label for the sender, or None if the recording has both under one.

    The address of a frame tells its sender, except for RR, RNR and an I frame with the poll bit.
    """

    def __init__(self, keys: Keys | None = None) -> None:
        self._keys = keys
        self._deframer = Deframer()
        self._call = _Call(keys, from_the_start=False)
        self._roles: dict[Hashable, set[bool]] = {}  # whether a side has sent as the caller
        self._mark: Any = None

    @property
    def weight(self) -> int:
        """The bytes that are held."""
        waiting = sum(each.weight for each in self._call.windows.values())
        return self._deframer.weight + waiting + self._call.transport.weight

    def parties(self, from_caller: bool | None) -> tuple[Identity | None, Identity | None]:
        """The sender and the receiver, as far as the set-up has shown them."""
        observer = self._call.transport.observer
        role = observer.role(from_caller) if observer and from_caller is not None else None
        return observer.connection.parties(role) if observer and role is not None else (None, None)

    def is_within_frame(self, side: Hashable) -> bool:
        """Of a call that has shown a good frame."""
        return bool(self._call.counts["good"]) and self._deframer.is_within_frame(side)

    def feed(self, side: Hashable, data: bytes, mark: Any = None) -> Iterator[Event]:
        return self._read(self._deframer.feed(side, data, mark))

    def gap(self, side: Hashable) -> Iterator[Event]:
        """Bytes from `side` are missing here."""
        return self._read(self._deframer.interrupt(side))

    def finish(self) -> Iterator[Event]:
        yield from self._read(self._deframer.finish())
        yield from self._end_call()

    def _read(self, pieces: Iterable[Piece]) -> Iterator[Event]:
        for side, mark, piece in pieces:
            if isinstance(piece, Good) and (frame := hdlc.parse(piece.frame)):
                yield from self._frame(self._sender(side, frame), frame, piece.frame, mark)
            elif isinstance(piece, Good | Bad):
                self._call.counts["bad"] += 1
                reason = piece.reason if isinstance(piece, Bad) else "unknown address or control"
                yield BadFrame(mark, self._role(side), piece[0], f"bad HDLC frame: {reason}")
            else:
                yield from self._modem(piece.raw, mark)
            self._mark = mark

    def _modem(self, text: bytes, mark: Any) -> Iterator[Event]:
        is_dial = text.upper().startswith(b"ATD")
        if is_dial:
            yield from self._end_call()
        yield Routine(mark, None, text, f"modem: {quoted(text.decode())}")
        if is_dial or text.startswith(b"CONNECT"):
            self._call.steps.setdefault("dialling" if is_dial else "CONNECT", mark)
        elif ended := next(filter(text.startswith, _CALL_ENDED), None):
            self._mark, self._call.release = mark, self._call.release or ended.decode()
            yield from self._end_call()

    def _role(self, side: Hashable) -> bool | None:
        roles = self._roles.get(side, ())
        return next(iter(roles)) if len(roles) == 1 else None

    def _sender(self, side: Hashable, frame: Any) -> bool | None:
        """Whether it is the caller."""
        control, from_caller = frame.control, hdlc.is_from_caller(frame)
        if from_caller is not None:
            if side is not None and (side in self._roles or len(self._roles) < MAX_SIDES):
                self._roles.setdefault(side, set()).add(from_caller)
            return from_caller
        if self._role(side) is not None or control.kind != "I":
            return self._role(side)
        windows, commanding = self._call.windows, bool(frame.address == hdlc.CALLED)

        def misfit(sender: bool) -> tuple[bool, int, bool]:
            own, other, data = windows[sender], windows[not sender], frame.information
            distance = own.distance(control.sent) + other.distance(control.received)
            goes_on = self._call.transport.expects(sender, data)
            return not own.has_seen(control.sent, data), distance, not goes_on

        return min(commanding, not commanding, key=misfit)

    def _frame(self, sender: bool | None, frame: Any, raw: bytes, mark: Any) -> Iterator[Event]:
        control, kind = frame.control, str(frame.control.kind)
        if kind == "SABME" or (kind == "I" and self._is_other_call(bool(sender), frame)):
            yield from self._begin_call(raw, mark)
        call = self._call
        call.counts["good"] += 1
        if kind in ("I", "RR", "RNR") and sender is not None:
            steps = call.windows[not sender].acknowledge(control.received, mark)
            yield from self._steps(not sender, steps, raw)
        if kind == "I":
            call.has_information, sender = True, bool(sender)
            steps = call.windows[sender].take(control.sent, frame.information, mark)
            yield from self._steps(sender, steps, raw)
        elif kind == "UI" and frame.information:
            yield self._high_priority(sender, frame.information, mark)
        elif kind in ("FRMR", "REJ"):  # SUBSET-037-1 6.3.2.7 d, and annex D § 4.3.4
            what = "the peer cannot accept a frame" if kind == "FRMR" else "it may not be used"
            yield Fault(mark, sender, raw, f"HDLC {kind}: {what}")
        elif kind == "SREJ":
            yield Routine(mark, sender, raw, f"HDLC SREJ: asks for {_rejected(frame)}")
        else:
            yield Routine(mark, sender, raw, f"HDLC {kind}")
            yield from self._link_state(kind, mark)

    def _link_state(self, kind: str, mark: Any) -> Iterator[Event]:
        call = self._call
        if kind == "DISC":
            call.is_closing = True
        elif kind == "DM" or (kind == "UA" and call.is_closing):
            self._mark = mark
            yield from self._end_call()
        elif kind == "SABME" or (kind == "UA" and call.steps and not call.has_information):
            call.steps.setdefault(kind, mark)

    def _is_other_call(self, from_caller: bool, frame: Any) -> bool:
        """A CR in frame 0, where no SABME was recorded."""
        own, data = self._call.windows[from_caller], frame.information
        is_request = frame.control.sent == 0 and data[3:6] == b"\xef\0\0"
        return is_request and bool(own.expected) and not own.has_seen(0, data)

    def _begin_call(self, raw: bytes, mark: Any) -> Iterator[Event]:
        """Until the first I frame, a SABME is one more attempt (SUBSET-037-1 6.3.2.7 n)."""
        if self._call.has_information or self._call.is_closing:
            yield from self._end_call()
        before = self._call
        if "SABME" in before.steps:
            before.counts["repeated"] += 1
            yield Repetition(mark, True, raw, "HDLC SABME is repeated")
        else:
            self._call = _Call(self._keys, from_the_start=True)
            self._call.steps, self._call.counts = before.steps, before.counts

    def _steps(
        self, from_caller: bool, steps: Iterable[window.Step], raw: bytes
    ) -> Iterator[Event]:
        call = self._call
        for step in steps:
            match step:
                case window.Next():
                    for event in call.transport.take(from_caller, step.data, step.mark):
                        yield from self._safe(event) if isinstance(event, Delivered) else [event]
                case window.Again():
                    call.counts["repeated"] += 1
                    how = "sent again, and fills a hole" if step.fills_hole else "repeated"
                    yield Repetition(
                        step.mark, from_caller, raw, f"HDLC frame {step.number} is {how}"
                    )
                case window.TooLate():
                    text = f"skipped HDLC frame {step.number}: the frames after it have been read"
                    yield Fault(step.mark, from_caller, raw, text)
                case window.Missing():
                    call.counts["missing"] += step.size
                    yield from call.transport.lose(from_caller)
                    text = f"the recording lacks {counted(step.size, 'HDLC frame')}"
                    yield Fault(step.mark, from_caller, b"", f"{text}, from number {step.first}")

    def _safe(self, event: Delivered) -> Iterator[Event]:
        call, frame = self._call, event.frame
        if self._deframer.form in (Form.WITHOUT_FCS, Form.FLAGS_WITHOUT_FCS):
            event = replace(
                event, frame=replace(frame, remarks=(*frame.remarks, "no FCS recorded"))
            )
        yield event
        call.has_data |= frame.kind == "DT"
        if frame.kind == "DI":
            call.release = call.release or frame.reason_text or ", ".join(frame.remarks)
        elif frame.kind in _AUTHENTICATION and not frame.problem and "AR" not in call.steps:
            call.steps.setdefault(frame.kind, event.mark)
            if frame.kind == "AR":
                yield SetUp(event.mark, dict(call.steps))

    def _high_priority(self, from_caller: bool | None, data: bytes, mark: Any) -> Delivered:
        """It has no header of any layer above (SUBSET-037 3.2.0, 8.1.5 and 7.2.5.5)."""
        observer = self._call.transport.observer or Observer(None)
        blank = observer.read((from_caller, 0, data, 0))
        frame = replace(blank, kind="HP", message=data, remarks=(_HIGH_PRIORITY,))
        return Delivered(mark, frame, observer.connection)

    def _end_call(self) -> Iterator[Event]:
        call, mark = self._call, self._mark
        for from_caller, each in call.windows.items():
            yield from self._steps(from_caller, each.flush(), b"")
        yield from call.transport.finish()
        if call.steps and not (call.has_data or "AR" in call.steps):
            text = f"the set-up was not completed: its last step was {[*call.steps][-1]}"
            yield Fault(mark, True, b"", text + f"; {call.release}" * bool(call.release))
        if call.has_information or "SABME" in call.steps:
            yield Summary(mark, True, b"", _summary(call))
        self._call = _Call(self._keys, from_the_start=False)


def _rejected(frame: Any) -> str:
    words, is_in_span = [f"frame {frame.control.received}"], False
    for each in hdlc.REJECTED.parse(frame.information):
        words.append(f"{' to' if is_in_span else ','} {each.number}")
        is_in_span = each.bounds_span and not is_in_span
    return "".join(words)


def _summary(call: _Call) -> str:
    counts = call.counts
    frames = counted(counts["good"] + counts["bad"], "frame")
    missing = f", {counts['missing']} missing" * bool(counts["missing"])
    end = call.release or ("released without DI" if call.is_closing else "no release was recorded")
    return (
        f"the call had {frames}: {counts['bad']} bad, {counts['repeated']} repeated{missing}; {end}"
    )
