"""Information on its way into the track store: for which direction, and from when (4.8.5)."""

from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from operator import attrgetter
from typing import Any

from etcs_codec.analysis.incidents import orders
from etcs_codec.analysis.incidents.bearings import Mark
from etcs_codec.analysis.incidents.incident import Cause
from etcs_codec.analysis.incidents.orders import USED_PACKETS, Information
from etcs_codec.analysis.incidents.situation import Situation
from etcs_codec.analysis.incidents.told import Sources
from etcs_codec.capture.record import Record
from etcs_codec.codec.message import Message
from etcs_codec.supervision.announcements import read_infill_reference, read_listed_groups
from etcs_codec.supervision.terms import (
    BOTH,
    L2,
    NOMINAL,
    WITH_AUTHORITY,
    Mode,
    metres,
    reach,
)

ORDERS = frozenset((2, 15, 16, 18, 28, 45))  # the messages that say something without a packet
_USED_MESSAGES = ORDERS | {9}  # whatever packets they have
_INFILL = 136
_NUMBER = attrgetter("NID_PACKET")
_BUFFERED = 3  # sets of information (4.8.5.1, 4.8.5.2)
_UNCONDITIONAL = 2  # Q_EMERGENCYSTOP


class Inbox:
    def __init__(self, now: Situation) -> None:
        self._now = now
        self._for_level: deque[Information] = deque(maxlen=_BUFFERED)
        self._for_border: deque[tuple[Message, Record]] = deque(maxlen=_BUFFERED)
        self._for_position: deque[tuple[Message, Record]] = deque(maxlen=_BUFFERED)
        self._proposal: tuple[int, Information] | None = None  # message 9, by its stamp

    def take_group(
        self, group: int, mark: Mark, telegrams: list[Message], records: Sources
    ) -> None:
        packets = [each for telegram in telegrams for each in telegram.packets]
        own = _for_direction(packets, mark.heading)
        cut = next((n for n, each in enumerate(own) if each.NID_PACKET == _INFILL), len(own))
        time, version = self._now.clock.now, telegrams[0].version
        information = Information(
            _by_number(own[:cut]), group, mark, mark.place, time, records, version, by_radio=False
        )
        self._obey(information)
        if own[cut:]:
            signal = read_infill_reference(own[cut], group)
            for link in (each for each in self._now.told.track.links if each.group == signal):
                infill = _by_number(own[cut:])
                self._obey(
                    replace(
                        information, packets=infill, group=signal, origin=link.at, is_infill=True
                    )
                )
                return

    def take_message(self, message: Message, record: Record) -> None:
        """A consistent message from an RBC."""
        now, number = self._now, message.NID_MESSAGE
        if now.contact.is_early(record.sender):
            self._for_border.append((message, record))
        elif number == 16:
            words = f"the RBC ordered the unconditional emergency stop {message.NID_EM}"
            now.clue(Cause.EMERGENCY_STOP, words, [record])
            if now.told.level >= L2 and now.told.mode in (Mode.SR, *WITH_AUTHORITY):
                now.told.stop_order = now.told.stop_order or record
            if not now.is_juridical:
                now.told.unanswered_stops.add(message.NID_EM)
        elif number == 18:
            now.told.track.revoke_stop(message.NID_EM)
            now.told.stop_order = now.told.ran_on_since = None
        elif now.fix is None:
            self._for_position.append((message, record))
        elif number in _USED_MESSAGES or _has_used_packets(message):
            self._use(message, self._information(message, record))

    def take_answer(self, message: Message, record: Record) -> None:
        """Message 137, 146 or 147 of the train."""
        now, told, number = self._now, self._now.told, message.NID_MESSAGE
        if number == 146 and told.unacknowledged and told.unacknowledged[0] == message.T_TRAIN_REF:
            told.unacknowledged = None
        elif number == 137 and self._proposal and self._proposal[0] == message.T_TRAIN_REF:
            self._obey(self._proposal[1])
            told.end_set_by = "a shortening that the train had agreed to"
        elif number == 147:
            outcome = message.Q_EMERGENCYSTOP
            told.unanswered_stops.discard(message.NID_EM)
            if outcome != (3 if message.version >= "2" else 1):
                told.track.accept_stop(message.NID_EM)
            elif message.NID_EM in told.stops:
                told.stop_at(message.NID_EM, None)
            if outcome == _UNCONDITIONAL and told.mode not in (Mode.TR, Mode.PT):
                words = f"the RBC ordered the unconditional emergency stop {message.NID_EM}"
                now.clue(Cause.EMERGENCY_STOP, words, [record])

    def level_changed(self) -> None:
        waiting, self._for_level = self._for_level, deque(maxlen=_BUFFERED)
        for information in waiting:
            orders.obey(self._now, information)

    def border_passed(self) -> None:
        while self._for_border:
            self.take_message(*self._for_border.popleft())

    def position_known(self) -> None:
        while self._for_position:
            self.take_message(*self._for_position.popleft())

    def clear(self) -> None:
        self._for_level.clear()
        self._for_border.clear()

    def _obey(self, information: Information) -> None:
        if kept := orders.obey(self._now, information):
            self._for_level.append(kept)

    def _information(self, message: Message, record: Record) -> Information:
        now, group = self._now, message.NID_LRBG
        mark = now.bearings.marks.get(group)
        packets = _for_direction(message.packets, mark.heading if mark else None)
        if mark is None or (mark.heading is None and len(packets) < len(message.packets)):
            now.told.is_in_doubt |= _has_used_packets(message)
        if mark is None:  # what needs no place still holds
            packets = [each for each in packets if each.NID_PACKET in (3, 66, 63, 49)]
            mark = Mark(now.fix.front or 0.0 if now.fix else 0.0, None, 0.0)
        shift = metres(message, message.D_REF) if "D_REF" in vars(message) else 0.0
        origin = mark.place + (shift if mark.heading == NOMINAL else -shift)
        time = min(now.clock.time_of(message.T_TRAIN), now.clock.now)
        return Information(
            _by_number(packets), group, mark, origin, time, (record,), message.version, True
        )

    def _use(self, message: Message, information: Information) -> None:
        now, told, number = self._now, self._now.told, message.NID_MESSAGE
        old = told.track.authority
        if number == 9:
            self._proposal = message.T_TRAIN, information
        elif number == 15 and information.group in now.bearings.marks:
            self._stop(message, information)
        elif number == 45 and information.reference.heading is None:
            information.reference.heading = message.Q_ORIENTATION
        elif number == 2:
            front = now.fix.front if now.fix else None
            told.run_until = None if front is None else front + reach(message, message.D_SR)
            told.listed[Mode.SR] = read_listed_groups(information.first(63), information.group)
            told.sources["staff responsible"] = information.records
        elif number == 28:
            told.listed[Mode.SH] = read_listed_groups(information.first(49), information.group)
            told.sources["authority"] = information.records
        else:
            self._obey(information)
        is_new = number != 15 and told.track.authority is not old
        if old and is_new and message.M_ACK and not now.is_juridical:
            end = told.unacknowledged[1] if told.unacknowledged else old.end
            told.unacknowledged = message.T_TRAIN, end

    def _stop(self, message: Message, information: Information) -> None:
        """3.10.2.2. The train's answer may still say that it was past the place."""
        told, fix = self._now.told, self._now.fix
        place = information.origin + metres(message, message.D_EMERGENCYSTOP)
        applies = message.Q_DIR in (BOTH, information.reference.heading)
        if not (applies and told.mode in WITH_AUTHORITY and fix and fix.least <= place):
            return
        told.stop_at(message.NID_EM, place)
        told.sources["authority"] = (*told.source("authority")[:1], *information.records)
        if not self._now.is_juridical:
            told.unanswered_stops.add(message.NID_EM)


def _has_used_packets(message: Message) -> bool:
    return not USED_PACKETS.isdisjoint(map(_NUMBER, message.packets))


def _for_direction(packets: Iterable[Any], heading: int | None) -> list[Any]:
    """3.6.3.1.3. A packet that the version does not know has no variables."""
    return [
        each
        for each in packets
        if "OTHER_DATA" not in (values := each.__dict__)
        and values.get("Q_DIR", BOTH) in (BOTH, heading)
    ]


def _by_number(packets: list[Any]) -> dict[int, list[Any]]:
    numbered: dict[int, list[Any]] = {}
    for each in packets:
        numbered.setdefault(each.NID_PACKET, []).append(each)
    return numbered
