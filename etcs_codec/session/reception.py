"""Why an on-board or an RBC refuses a radio message (3.16.3), and what a tolerant one lets pass."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from etcs_codec.codec.message import Message, lay_out
from etcs_codec.codec.partial import partial_of
from etcs_codec.codec.reading import attempt, diagnose
from etcs_codec.codec.validation import first_fault
from etcs_codec.codec.validation.messages import MESSAGE_LENGTH, PACKET_LENGTH, UNKNOWN_MESSAGE
from etcs_codec.codec.validation.packets import FORBIDDEN_PACKET, UNKNOWN_PACKET
from etcs_codec.codec.validation.rule import Rule, Violation
from etcs_codec.language.messages import RADIO
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN
from etcs_codec.schema.field import Field
from etcs_codec.session.notices import FaultTolerated
from etcs_codec.session.radio import engine_name, ticks_after
from etcs_codec.session.reception_rules import OTHER_ENGINE, STALE

_MOST_REPORTED = 1 << 16  # faults kept in mind; beyond that, one may be reported again


class Slip(NamedTuple):
    """A fault that a tolerant receiver reads past. `kind` is equal for the same fault again."""

    violation: Violation
    kind: tuple[int, ...] = ()


class Reading(NamedTuple):
    """The `message` to use, without its `slips`; or the `fault` for which there is none."""

    message: Message | None
    fault: Violation | None = None
    slips: tuple[Slip, ...] = ()


@dataclass
class Reception:
    """The checks of a receiver that hears one `direction`.

    A `tolerant` one leaves out a packet that is forbidden or unknown, and reads a packet with a
    wrong L_PACKET by its layout. Whatever else is wrong with the message still counts.
    """

    direction: str
    tolerant: bool = False
    _reported: set[object] = field(default_factory=set, init=False)

    def read(self, data: bytes, version: str, newer: bool = False) -> Reading:
        """A sender of a `newer` version may use packets that are not known (3.17.3.11)."""
        definition = RADIO.get(data[0], version) if data else None
        if not definition or definition.direction != self.direction:
            sender = "the track" if self.direction == TRACK_TO_TRAIN else "a train"
            return _refused(UNKNOWN_MESSAGE, "NID_MESSAGE", f"it is no message from {sender}")
        message = attempt(data, "radio", version)
        slips: list[Slip] = []
        if message is None and self.tolerant:
            message, slips = _by_layouts(data, version)
        if message is None:
            return _refused(MESSAGE_LENGTH, "L_MESSAGE", "its content does not match its length")
        if data[0] == 32 and message.packets and not self.tolerant:
            return _refused(MESSAGE_LENGTH, "packets", "it holds packets")
        while fault := _first_fault(message, newer):
            if not (self.tolerant and fault.rule in (FORBIDDEN_PACKET, UNKNOWN_PACKET)):
                return Reading(None, fault)
            stray = message.packets.pop(_index_of_packet(fault.path))
            slips.append(Slip(fault._replace(reason=""), (data[0], stray.NID_PACKET)))
        return Reading(message, None, tuple(slips))

    def report(self, peer: str, data: bytes, slips: Iterable[Slip]) -> Iterator[FaultTolerated]:
        """Notices of those slips that are new for this peer."""
        for violation, kind in slips:
            if (key := (peer, violation.rule, kind)) not in self._reported:
                if len(self._reported) >= _MOST_REPORTED:
                    self._reported.clear()
                self._reported.add(key)
                clause = violation.clause or violation.rule.clause
                yield FaultTolerated(peer, data, violation, clause=clause)


def _refused(rule: Rule, path: str, text: str) -> Reading:
    return Reading(None, Violation(rule, path, text))


def _first_fault(message: Message, newer: bool) -> Violation | None:
    if message.NID_MESSAGE == 32 and not message.packets:  # any version number can be read
        return None
    return first_fault(message, newer)


def _index_of_packet(path: str) -> int:
    return int(path.removeprefix("packets[").partition("]")[0])


def _by_layouts(data: bytes, version: str) -> tuple[Message | None, list[Slip]]:
    """The message with the right L_PACKET in each packet, if no other length is wrong."""
    partial = partial_of(diagnose(data, "radio", version))
    if not (partial and (message := partial.message)):
        return _without_surplus(data, version, partial.fields if partial else ())
    slips = []
    for length, actual in lay_out(message).forced:
        if length.name != "L_PACKET":
            return None, []
        packet = message.packets[_index_of_packet(length.path)]
        del vars(packet)["L_PACKET"]
        slips.append(_wrong_length(data, packet.NID_PACKET, length, actual))
    return message, slips


def _without_surplus(
    data: bytes, version: str, read: Sequence[Field]
) -> tuple[Message | None, list[Slip]]:
    """The message, if the packet that was `read` last only has more bits than its layout."""
    last = {field.name: field for field in read}
    if "L_PACKET" not in last or last["L_MESSAGE"].raw != len(data):
        return None, []
    number, length, end = last["NID_PACKET"], last["L_PACKET"], read[-1].offset + read[-1].width
    bits, actual = "".join(f"{byte:08b}" for byte in data), end - number.offset
    if not actual < length.raw <= len(bits) - number.offset:
        return None, []
    content = bits[length.offset + length.width : end]
    rest = f"{bits[: length.offset]}{actual:013b}{content}{bits[number.offset + length.raw :]}"
    for size in range((len(rest) + 7) // 8, max(len(rest) // 8 - 1, 2), -1):  # by its filler
        cut = f"{rest[:8]}{size:010b}{rest[18:]}".ljust(8 * size, "0")[: 8 * size]
        if message := attempt(int(cut, 2).to_bytes(size), "radio", version):
            return message, [_wrong_length(data, number.raw, length, actual)]
    return None, []


def _wrong_length(data: bytes, number: int, length: Field, actual: int) -> Slip:
    text = f"packet {number} has {actual} bits, but L_PACKET says {length.raw}"
    return Slip(Violation(PACKET_LENGTH, length.path, text), (data[0], number))


def other_engine(peer: str, message: Message) -> tuple[Slip, ...]:
    """A slip if a connection that is named after one engine carries a message of another."""
    engine = vars(message).get("NID_ENGINE")
    if engine is None or not peer.startswith("engine ") or peer == engine_name(engine):
        return ()
    return (Slip(Violation(OTHER_ENGINE, "NID_ENGINE", f"it names {engine_name(engine)}")),)


def fault_of_stamp(message: Message, last: int | None) -> Violation | None:
    if last is not None and ticks_after(message.T_TRAIN, last) <= 0:
        return Violation(STALE, "T_TRAIN", "its time stamp is not later than the last")
    return None
