"""The radio link of one train: silence and errors (3.16.3)."""

from etcs_codec.analysis.incidents.casebook import Case, rbc_label
from etcs_codec.analysis.incidents.clues import Clue, Weight
from etcs_codec.analysis.incidents.conditions import REACTION_TIME
from etcs_codec.analysis.incidents.contact import Heard
from etcs_codec.analysis.incidents.inbox import ORDERS, Inbox
from etcs_codec.analysis.incidents.incident import (
    INFERRED,
    STATED,
    Cause,
    Explanation,
    Kind,
)
from etcs_codec.analysis.incidents.situation import Situation
from etcs_codec.capture.record import Record
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation import first_fault
from etcs_codec.session.radio import ticks_after
from etcs_codec.supervision.linking import NO_REACTION, TRIP
from etcs_codec.supervision.reported_errors import CONNECTION_ERROR, SEQUENCE_ERROR
from etcs_codec.supervision.terms import INFINITY, unless

_SAME_ERROR = 5.0  # seconds within which the on-board records an error and reports it
_RECORDED_TO = 0.1  # seconds; a reaction may bear a time that much before its cause
_CYCLES_MISSED = 2.5  # of position reports, until the link counts as lost


class Radio:
    def __init__(self, now: Situation, inbox: Inbox) -> None:
        self._now, self._inbox = now, inbox
        self._cycle = INFINITY  # T_CYCLOC
        self._spoke: Record | None = None  # the train's last message, while its session is open
        self._spoke_at = 0.0
        self._loss: tuple[Case, Explanation, float] | None = None  # with its start
        self._loss_ended = -INFINITY
        self._error_time = -INFINITY
        self._last_number = 0  # of the train's last message
        self.has_opened = False  # whether a session was seen to open

    def hear(self, message: Message, stamp: int | None, record: Record, is_sound: bool) -> None:
        """A message from an RBC."""
        now, contact, number = self._now, self._now.contact, message.NID_MESSAGE
        has_content = bool(message.packets) or number in ORDERS
        if has_content and not is_sound and (violation := first_fault(message, newer=True)):
            self.error(Cause.INCONSISTENT_MESSAGE, f"was inconsistent, as {violation}", record)
            now.told.is_in_doubt = True
            return
        clock, rbc = now.clock, record.sender
        time = clock.now
        if stamp is not None and (sent := clock.time_of(stamp)) < time:
            time = sent
        last = contact.heard[rbc].stamp if rbc and rbc in contact.heard and number != 32 else None
        if stamp is not None and last is not None and ticks_after(stamp, last) < 0:
            now.told.is_in_doubt |= has_content
            self.error(Cause.MESSAGE_SEQUENCE, "had an older time stamp than the last", record)
            return
        if now.told.is_supervised_by_radio and clock.now - contact.since > contact.longest_silence:
            contact.longest_silence = clock.now - contact.since
        contact.hear(rbc, Heard(time, record, stamp), number)
        if (
            self._loss
            and rbc == contact.supervisor
            and self._loss[1].cause is not Cause.REPORTS_MISSING
        ):
            self.end_loss(record)
        if has_content:
            for packet in message.packets:
                if packet.NID_PACKET == 58:
                    self._cycle = unless(packet.T_CYCLOC, 255) or 1
            self._inbox.take_message(message, record)

    def speak(self, message: Message, number: int, record: Record) -> None:
        """A message of the train."""
        now, handover = self._now, self._now.contact.handover
        if self._loss and self._loss[1].cause is Cause.REPORTS_MISSING:
            self.end_loss(record)
        if number != 155:
            self._spoke = None if number in {150, 156} else record
            self._spoke_at = now.clock.now
        elif not handover:
            self._cycle = INFINITY
        if number == 159 and self._last_number == 155 and now.contact.last:
            self.has_opened = True
        self._last_number = number
        if handover:
            now.contact.speak(handover, record.receiver, number)
            if number == 156 and handover.passed:
                handover.released_at = now.clock.now
            elif number == 155:
                handover.called_at = min(handover.called_at, now.clock.now)
        if number in {137, 146, 147}:
            self._inbox.take_answer(message, record)

    def watch(self, record: Record) -> None:
        """Before a record of a train that is supervised by radio is used."""
        now = self._now
        contact, time = now.contact, now.clock.now
        if contact.holes and (fix := now.fix) and fix.front is not None:
            reach = fix.reckon(time)[0]
            if any(start <= reach and fix.front <= end for start, end in contact.holes):
                contact.since, self._spoke = time, None  # 3.16.3.4.1.3
                return
        if self._loss and self._loss[1].cause is not Cause.REPORTS_MISSING:
            return
        if time - contact.since > now.told.track.national.contact_time - _RECORDED_TO:
            self._fall_silent(record, INFERRED)
        elif (
            time - self._spoke_at > _CYCLES_MISSED * self._cycle and self._spoke and not self._loss
        ):
            words = f"the position reports, which are due every {self._cycle:g} s, stopped"
            missing = Explanation(Cause.REPORTS_MISSING, INFERRED, words, (self._spoke,))
            self._lose(record, missing, self._spoke_at)

    def stated(self, error: int, record: Record) -> None:
        """JRU message 13, or packet 4."""
        now = self._now
        if error != CONNECTION_ERROR:
            cause = (
                Cause.MESSAGE_SEQUENCE if error == SEQUENCE_ERROR else Cause.INCONSISTENT_MESSAGE
            )
            fault = "was out of sequence" if error == SEQUENCE_ERROR else "was inconsistent"
            self.error(cause, fault, record, STATED)
            return
        is_late_report = record.direction is not None and self._loss_ended > -INFINITY
        national = now.told.track.national
        reaction = national.contact_reaction if now.told.knows_national_values else None
        if reaction != NO_REACTION:
            words = "no message came from the RBC within T_NVCONTACT"
            now.clue(Cause.RADIO_SILENCE, words, [record], reaction, Weight.REPORTED)
        was_sent = now.clock.now - now.contact.since < national.contact_time < INFINITY
        if was_sent and not (self._loss or is_late_report or now.is_juridical):
            words = f"no message reached the train within T_NVCONTACT, {national.contact_time:g} s"
            words += ", although the RBC had sent one"
            lost = Explanation(Cause.RADIO_SILENCE, STATED, words, now.told.source(3))
            now.report(Kind.RADIO_LOSS, record, lost)
        elif self._loss or not is_late_report:
            self._fall_silent(record, STATED)
        if record.direction is not None:
            self._loss_ended = -INFINITY

    def connection_lost(self, record: Record) -> None:
        """The symbol for it has appeared on the display."""
        if not self._loss:
            words = "the safe radio connection was lost"
            self._lose(
                record, Explanation(Cause.CONNECTION_LOST, STATED, words), self._now.clock.now
            )

    def error(self, cause: Cause, fault: str, record: Record, basis: str = INFERRED) -> None:
        now = self._now
        if basis == INFERRED or now.clock.now - self._error_time > _SAME_ERROR:
            words = f"a message from the RBC {fault}"
            case = now.report(Kind.RADIO_ERROR, record, Explanation(cause, basis, words))
            if basis == INFERRED:
                case.rbc = rbc_label(record.sender)
        self._error_time = now.clock.now

    def end_loss(self, record: Record | None) -> None:
        """`record` is the first after it; None if the recording or the mission ends first."""
        if self._loss:
            (case, explanation, start), self._loss = self._loss, None
            self._loss_ended = self._now.clock.now
            back = "back" if record else "still not back"
            words = (
                f"{explanation.words}; contact was {back} after {self._loss_ended - start:.0f} s"
            )
            evidence = (*explanation.evidence, *filter(None, [record]))
            self._now.close(case, explanation._replace(words=words, evidence=evidence))

    def _fall_silent(self, record: Record, basis: str) -> None:
        now, contact = self._now, self._now.contact
        limit = now.told.track.national.contact_time
        words = "no message came from the RBC within T_NVCONTACT" + f", {limit:g} s" * (
            limit < INFINITY
        )
        evidence = (*now.told.source(3), *([contact.last.record] if contact.last else []), record)
        silence = Explanation(Cause.RADIO_SILENCE, basis, words, evidence)
        start, self._spoke = min(contact.since, now.clock.now), None
        reaction, due = now.told.track.national.contact_reaction, start + limit
        if basis == INFERRED and not now.is_juridical and reaction != NO_REACTION:
            # The report of the reaction may come only after the RBC is heard again.
            times = due - 1, due + REACTION_TIME
            now.clues.append(Clue(silence.cause, Weight.SHOWN, reaction, words, evidence, *times))
            ordered = "a trip" if reaction == TRIP else "the service brake"
            silence = silence._replace(words=f"{words}, for which the line orders {ordered}")
        if self._loss:
            self._loss = self._loss[0], silence, start
        else:
            self._lose(record, silence, start)

    def _lose(self, record: Record, explanation: Explanation, start: float) -> None:
        self._loss = self._now.open(Kind.RADIO_LOSS, record), explanation, start
