"""Cutting bytes into units: messages, telegrams, JRU records and Euroradio packets.

A unit is sound if its length fits and its content bears that out. The bytes between sound units
are units too, which are left to the decoder, so that it names their fault.
"""

from collections.abc import Callable, Collection
from contextlib import suppress
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from etcs_codec.airgap.euroradio import ale, sapdu
from etcs_codec.airgap.euroradio.mac import BLOCK
from etcs_codec.capture.options import Options
from etcs_codec.capture.pcap.payloads import MESSAGES, RECORDS, is_convincing
from etcs_codec.codec.message import Message
from etcs_codec.codec.reading import attempt, stated_length
from etcs_codec.errors import EtcsError
from etcs_codec.language.telegrams import SHAPED_BYTES, TELEGRAM_BYTES
from etcs_codec.schema.bits import read_bits, split_bits

LONGEST_UNIT = 2100  # bytes: more than a JRU record with the header of its container

_LEAST_RECORD = 27
_DATA_HEADERS = [sapdu.header(sapdu.Kind.DT, each) for each in (True, False)]
_SAI_HEADERS = {b"\x06": 15, b"\x86": 19, b"\x87": 19, b"\x88": 19}  # bytes (SUBSET-098 5.4.4)
_FILLERS = (b"\0", b"\xff")
_SPARE_BITS = 6  # the most that fill the last byte of a telegram
_SEARCH = 2 * LONGEST_UNIT  # bytes after the last sound unit in which any byte may start one


class Form(Enum):
    MESSAGE = auto()
    TELEGRAM = auto()
    JRU = auto()
    ALE = auto()
    SAPDU = auto()
    UNKNOWN = auto()


class Unit(NamedTuple):
    form: Form
    start: int
    end: int
    lead: int = 0
    """Bytes of framing before the content."""
    padding: int = 0
    """And after it."""

    def content(self, data: bytes) -> bytes:
        return data[self.start + self.lead : self.end - self.padding]


def record_length(data: bytes, issue: str | None = None) -> int:
    """L_MESSAGE of a JRU record, or 0 if that is too small."""
    length = stated_length(data) if issue == "2.0.0" else int.from_bytes(data[1:3]) >> 5
    return length if length >= _LEAST_RECORD else 0


class Cutter:
    """Looks only for the units that `kind` allows. `issue` is that of JRU records."""

    def __init__(self, kind: str | None = None, issue: str | None = None) -> None:
        self._issue = issue
        self._jru = Options(kind="jru" if kind == "jru" else None, jru_issue=issue)
        radio = [_ale_packet, _safe_message, _message]
        self._finders: list[Callable[[bytes], Unit | None]] = {
            None: [self._record, *radio, _user_bits, _shaped],
            "radio": radio,
            "handover": radio,
            "balise": [_user_bits, _shaped],
            "jru": [self._record],
        }.get(kind, [])  # type: ignore[assignment]

    def is_single(self, data: bytes) -> bool:
        """A quick test for bytes that need no cutting."""
        size = len(data)
        if size < MESSAGES.head or not self._finders:
            return True
        first = MESSAGES.size(data)
        if first == size or (size in TELEGRAM_BYTES and starts_telegram(data)):
            return True
        if record_length(data, self._issue) == size:  # which two messages of one size also give
            return not (first and _message_size(data[first:])) and not _safe_message(data)
        others = (find for find in self._finders if find is not _shaped)
        return size in SHAPED_BYTES and not any(find(data) for find in others)

    def is_sound(self, data: bytes) -> bool:
        """Whether the bytes are sound units and nothing else."""
        at = 0
        while at < len(data) and (unit := self.unit_at(data, at)):
            at = unit.end
            if unit.form is Form.JRU and _is_filler(data[at : at + LONGEST_UNIT]):
                return len(data) - at <= LONGEST_UNIT
        return at == len(data) > 0

    def cut(self, data: bytes, rows: Collection[int] = ()) -> list[Unit]:
        """`rows` are the offsets at which lines start, if there are several."""
        units: list[Unit] = []
        done = 0
        while done < len(data):
            unit = self._next(data, done, rows)
            start = unit.start if unit else len(data)
            if units and units[-1].form is Form.JRU and _is_filler(data[done:start]):
                units[-1] = units[-1]._replace(end=start, padding=units[-1].padding + start - done)
            else:
                units += self._unknown(data, done, start)
            units += [unit] if unit else []
            done = unit.end if unit else len(data)
        return units

    def unit_at(self, data: bytes, at: int) -> Unit | None:
        window = data[at : at + LONGEST_UNIT + 1]
        for find in self._finders:
            if unit := find(window):
                return unit._replace(start=at, end=at + unit.end)
        return None

    def _next(self, data: bytes, at: int, rows: Collection[int]) -> Unit | None:
        unit = self.unit_at(data, at)
        if unit and rows and not self._is_borne_out(data, unit, rows):
            # A message that has lost a line takes in the start of the next one.
            return self._search(data, at, unit.end, rows) or unit
        if unit or at or rows:
            return unit or self._search(data, at, len(data), rows)
        # A faulty message may hold another one, so on a line of its own it is not searched.
        while at < len(data) and (size := self._stated_size(data[at : at + MESSAGES.head])):
            at += size
            if unit := self.unit_at(data, at):
                return unit
        return None

    def _search(self, data: bytes, after: int, end: int, rows: Collection[int]) -> Unit | None:
        for at in range(after + 1, end):
            if at in rows or (at - after < _SEARCH and self._may_start(data, at, rows)):
                unit = self.unit_at(data, at)
                if unit and self._is_borne_out(data, unit, rows):
                    return unit
        return None

    def _may_start(self, data: bytes, at: int, rows: Collection[int]) -> bool:
        """Rules most places out by their headers, which spares decoding them."""
        head = data[at : at + ale.HEADER_SIZE]
        if starts_telegram(head) or _starts_ale(head) or head[:1] in _DATA_HEADERS:
            return True
        if size := _message_size(head):
            end = at + size
            if end == len(data) or end in rows or _message_size(data[end : end + 3]):
                return True
        if (size := record_length(head, self._issue)) and (end := at + size) <= len(data):
            after = data[end : end + 4]
            is_same_month = after[3:] == head[3:4] and record_length(after, self._issue)
            return bool(not after or is_same_month or _is_filler(after[:2]))
        return (
            int.from_bytes(head[: RECORDS.prefix])
            == record_length(head[RECORDS.prefix :], self._issue)
            > 0
        )

    def _is_borne_out(self, data: bytes, unit: Unit, rows: Collection[int]) -> bool:
        """Random bytes can pass for a bare message or telegram, so more must speak for those."""
        if unit.form not in (Form.MESSAGE, Form.TELEGRAM):
            return True
        return unit.end == len(data) or unit.end in rows or bool(self.unit_at(data, unit.end))

    def _stated_size(self, head: bytes) -> int:
        if self._jru.kind or self._issue:
            return record_length(head, self._issue)
        return _message_size(head)

    def _unknown(self, data: bytes, start: int, end: int) -> list[Unit]:
        """Faulty messages are parted if their lengths fill the stretch."""
        units, at = [], start
        while at < end and (size := self._stated_size(data[at : at + MESSAGES.head])):
            units.append(Unit(Form.UNKNOWN, at, at := at + size))
        return units if at == end else [Unit(Form.UNKNOWN, start, end)]

    def _record(self, data: bytes) -> Unit | None:
        """Bare, behind a container's header, or behind the length of its frame."""
        from etcs_codec.capture.jru.framing import CONTAINER, PREFIX, announces  # with all schemas

        for lead in (0, PREFIX, CONTAINER):
            length = record_length(data[lead : lead + 3], self._issue)
            frame = int.from_bytes(data[:PREFIX]) if lead == PREFIX else length
            if not 0 < length <= frame <= len(data) - lead:
                continue
            is_framed = lead == PREFIX or announces(data[:lead], length)
            if is_framed and is_convincing(data[lead : lead + length], "jru", self._jru):
                padding = (frame - length) * _is_filler(data[lead + length : lead + frame])
                return Unit(Form.JRU, 0, lead + frame, lead, padding)
        return None


cutter_for = lru_cache(maxsize=64)(Cutter)


def _is_filler(data: bytes) -> bool:
    return data[:1] in _FILLERS and not data.strip(data[:1])


def _message_size(head: bytes) -> int:
    return MESSAGES.size(head[: MESSAGES.head]) if len(head) >= MESSAGES.head else 0


def _message(data: bytes) -> Unit | None:
    size = _message_size(data)
    is_sound = 0 < size <= len(data) and MESSAGES.fits(data[:size])
    return Unit(Form.MESSAGE, 0, size) if is_sound else None


def _safe_message(data: bytes) -> Unit | None:
    """DT has no length but that of its message (SUBSET-037-2 6.2.5)."""
    for start in (1, 1 + _SAI_HEADERS.get(data[1:2], 0)) if data[:1] in _DATA_HEADERS else ():
        size = _message_size(data[start : start + 3])
        end = start + size + BLOCK
        if size and (end == len(data) or (end < len(data) and _message(data[start:]))):
            return Unit(Form.SAPDU, 0, end)
    return None


def _starts_ale(data: bytes) -> bool:
    return ale.find_header(bytearray(data[: ale.HEADER_SIZE])) is not None


def _ale_packet(data: bytes) -> Unit | None:
    packet = ale.take_packet(bytearray(data)) if _starts_ale(data) else None
    return Unit(Form.ALE, 0, len(packet.raw)) if packet else None


def starts_telegram(data: bytes) -> bool:
    """Q_UPDOWN is 1, and M_VERSION is 1.0 to 3.0."""
    return data[:1] in (b"\x90", b"\x91", b"\xa0", b"\xa1", b"\xa2", b"\xa3", b"\xb0")


def _user_bits(data: bytes) -> Unit | None:
    """A long telegram with few packets starts like a short one, but its filler goes on."""
    for size in sorted(TELEGRAM_BYTES) if starts_telegram(data) else ():
        goes_on = size == min(TELEGRAM_BYTES) and _is_filler(data[size - 1 : size + 3])
        if len(data) < size or (goes_on and len(data) > size):
            continue
        telegram = attempt(data[:size], "balise", None)
        if telegram and _has_plain_filler(telegram):
            return Unit(Form.TELEGRAM, 0, size)
    return None


def _has_plain_filler(telegram: Message) -> bool:
    """Whatever follows packet 255 decodes, so it tells something only if it is ones or zeros."""
    padding = vars(telegram).get("padding")
    if padding is None:
        return True
    value, width = split_bits(read_bits(padding))
    return value >> _SPARE_BITS in (0, (1 << max(width - _SPARE_BITS, 0)) - 1)


def _shaped(data: bytes) -> Unit | None:
    from etcs_codec.airgap import recover  # few traces have this much on a line

    for size in SHAPED_BYTES:
        with suppress(EtcsError):
            if len(data) >= size and recover(data[:size]):
                return Unit(Form.TELEGRAM, 0, size)
    return None
