"""One train, followed record by record."""

from collections.abc import Callable

from etcs_codec.analysis.incidents import orders
from etcs_codec.analysis.incidents.balises import Balises
from etcs_codec.analysis.incidents.bearings import Fix, Mark, estimated
from etcs_codec.analysis.incidents.casebook import Casebook
from etcs_codec.analysis.incidents.handovers import Handovers
from etcs_codec.analysis.incidents.inbox import Inbox
from etcs_codec.analysis.incidents.incident import Cause
from etcs_codec.analysis.incidents.juridical import Juridical
from etcs_codec.analysis.incidents.modes import Modes
from etcs_codec.analysis.incidents.radio import Radio
from etcs_codec.analysis.incidents.reactions import WAIT, Reactions
from etcs_codec.analysis.incidents.situation import Situation
from etcs_codec.analysis.incidents.speeding import Speeding
from etcs_codec.analysis.journey import time_stamp
from etcs_codec.analysis.positions import Position, read_position
from etcs_codec.capture.record import LOST, Record
from etcs_codec.codec.message import Message
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN
from etcs_codec.schema.bits import split_bits
from etcs_codec.supervision.categories import read_categories
from etcs_codec.supervision.reported_errors import (
    CONNECTION_ERROR,
    DOUBLE_LINKING_ERROR,
    DOUBLE_REPOSITIONING_ERROR,
    UNLINKED_GROUP_ERROR,
)
from etcs_codec.supervision.terms import INFINITY, L1, WITH_AUTHORITY, Mode

_REPORTED_STEP = 5  # km/h
_FINE_ISSUES = ("3.1.0", "3.3.0", "4.0.0")  # whose headers have steps of 1 km/h
_MAJOR_OF_ISSUE = {"2": 1, "3": 2, "4": 3}  # the highest X that an on-board of that day has
_GENERAL, _BALISE, _FROM_RBC, _RADIO_INFILL = 1, 6, 9, (5, 8)  # JRU messages
_DOUBLE_ERRORS = (DOUBLE_LINKING_ERROR, DOUBLE_REPOSITIONING_ERROR)
_ERROR_REPORT, _VERSIONS, _TRAIN_DATA = 4, 2, 11  # packets

OnMove = Callable[[Situation], None]


class Watch:
    def __init__(self, book: Casebook, on_move: OnMove | None = None) -> None:
        """`on_move` is called with each position, before anything in its record is used."""
        self.now = now = Situation(book)
        self._on_move = on_move
        self._inbox = Inbox(now)
        self._balises = balises = Balises(now, self._inbox)
        self._radio = radio = Radio(now, self._inbox)
        self._handovers = Handovers(now, self._inbox)
        self._reactions = reactions = Reactions(now, balises)
        self._speeding = speeding = Speeding(now)
        self._juridical = Juridical(now, balises, radio, reactions, speeding)
        self._modes = Modes(now, self._inbox, radio, reactions, speeding, self._juridical)
        self._highest_major = INFINITY  # of the system versions that the on-board supports

    def take(self, message: Message, record: Record, is_sound: bool) -> None:
        if message.kind == "jru":
            self._take_record(message, record, is_sound)
        elif message.kind == "handover":
            self._handovers.relay(message, record)
            return
        elif "NID_ENGINE" in message.__dict__:
            self._take_from_train(message, record, False)
        elif LOST not in record.notes or message.direction != TRACK_TO_TRAIN:
            self._take_other(message, record, False, is_sound)
        if self._balises.may_be_cut and self._balises.passage is None and self.now.fix:
            self._balises.may_be_cut = False

    @property
    def is_run(self) -> bool:
        """Whether the records are those of a run, and no row of samples."""
        now = self.now
        if now.fix is None:
            return not self._balises.may_be_cut
        return now.before is not None and (
            now.fix.record.time is not None or self._radio.has_opened
        )

    def finish(self) -> None:
        self._balises.finish_at_end()
        self._modes.settle()
        self._balises.errors.settle(is_over=True)
        self._speeding.end()
        self._handovers.finish()
        self._radio.end_loss(None)

    def _take_record(self, held: Message, record: Record, is_sound: bool) -> None:
        """One of a JRU."""
        now, message, is_timed = self.now, held.message, record.time is not None
        now.is_juridical = True
        if record.time is not None:
            now.clock.read_header(record.time)
        step = 1 if held.version in _FINE_ISSUES else _REPORTED_STEP
        self._advance(record, read_position(held), step)
        if message is None:
            self._take_event(held, record)
        elif held.NID_MESSAGE in _RADIO_INFILL:
            now.told.is_in_doubt |= bool(message.packets)
        elif "NID_ENGINE" in message.__dict__:
            self._take_from_train(message, record, is_timed)
        else:
            self._take_other(message, record, is_timed, is_sound)

    def _take_event(self, event: Message, record: Record) -> None:
        if event.NID_MESSAGE not in (_BALISE, _FROM_RBC):
            if event.NID_MESSAGE != _GENERAL:
                self._juridical.take(event, record)
        elif event.NID_MESSAGE == _FROM_RBC:
            self._radio.error(Cause.INCONSISTENT_MESSAGE, "does not decode", record)
        elif not self._take_version(split_bits(event.OTHER_DATA[1:4])[0], record):
            self._balises.undecoded(record)

    def undecoded(self, record: Record) -> None:
        """Something to the train that this recording, or the train too, could not read."""
        self.now.told.is_in_doubt = True
        if record.direction == TRACK_TO_TRAIN and (record.sender or "").startswith("rbc"):
            self._radio.error(Cause.INCONSISTENT_MESSAGE, "does not decode", record)

    def _take_from_train(self, message: Message, record: Record, is_timed: bool) -> None:
        now, number, stamp = self.now, message.NID_MESSAGE, time_stamp(message)
        if stamp is not None and is_timed:
            now.clock.note_stamp(stamp)
        elif (stamp is None or now.clock.read_stamp(stamp, record.time)) and not now.is_juridical:
            self._advance(record, read_position(message), _REPORTED_STEP)
        self._radio.speak(message, number, record)
        if len(message.packets) > 1 or number == 159:
            self._take_packets(message, record)

    def _take_other(self, message: Message, record: Record, is_timed: bool, is_sound: bool) -> None:
        now, stamp = self.now, time_stamp(message)
        if not is_timed:
            now.clock.read_other(stamp, record.time)
        if not now.is_juridical:
            self._advance(record, None, 0)
        if message.kind == "radio":
            self._radio.hear(message, stamp, record, is_sound)
        elif message.kind == "loop":
            now.told.is_in_doubt = True  # infill by loop is not followed
        elif message.kind == "balise" and message.Q_UPDOWN:
            now.has_telegrams = True
            if not self._take_version(message.M_VERSION >> 4, record):
                self._balises.read(message, record)

    def _take_version(self, major: int, record: Record) -> bool:
        """Whether a telegram is of a version that the on-board cannot use (3.17.3.5)."""
        highest = sure = self._highest_major
        if highest == INFINITY and record.message and record.message.kind == "jru":
            highest = _MAJOR_OF_ISSUE[record.message.version[0]]
            sure = vars(record.message).get("M_VERSION", 0) >> 4 or highest  # the operated one
        if major > min(sure, _MAJOR_OF_ISSUE["4"]) and self.now.told.level >= L1:
            words = f"a balise has the system version {major}.x, which the on-board lacks"
            self.now.clue(Cause.SYSTEM_VERSION, words, [record])
        return major == 0 or major > highest

    def _take_packets(self, message: Message, record: Record) -> None:
        told = self.now.told
        for packet in message.packets:
            number = packet.NID_PACKET if "OTHER_DATA" not in vars(packet) else None
            if number == _VERSIONS:
                self._highest_major = max(packet.M_VERSION) >> 4
            elif number == _TRAIN_DATA and "L_TRAIN" in vars(packet):
                told.train = told.train._replace(
                    length=packet.L_TRAIN,
                    max_speed=5 * packet.V_MAXTRAIN or INFINITY,
                    categories=read_categories(packet),
                )
                told.sources.setdefault("train", (record,))
                told.changed()
            elif number == _ERROR_REPORT:
                error = packet.M_ERROR
                is_double = error in _DOUBLE_ERRORS and message.version >= "2"
                if error <= UNLINKED_GROUP_ERROR or is_double:
                    self._balises.stated(error, None, record)
                elif error <= CONNECTION_ERROR:
                    self._radio.stated(error, record)

    def _advance(self, record: Record, position: Position | None, step: float) -> None:
        """Time has passed, and the train may have moved."""
        now, reactions = self.now, self._reactions
        if reactions.pending and now.clock.now - reactions.pending.window.at.time > WAIT:
            self._modes.settle()
        if self._balises.errors.held:
            self._balises.errors.settle()
        if position is not None:
            fix = Fix(record, now.clock.now, position, step)
            if position.distance is not None:
                self._locate(fix)
            now.before, now.fix = now.fix, fix
            if self._on_move:
                self._on_move(now)
        is_trip = reactions.pending and reactions.is_trip
        if not is_trip and now.told.is_supervised_by_radio:
            self._radio.watch(record)
        if position is None:
            return
        told, before = now.told, now.before
        if told.track.next_national and fix.front is not None:
            orders.apply_national_values(now, fix.front)
        authority = told.track.authority
        if authority is not None and not is_trip and authority.has_timers():
            orders.follow_timers(now, authority, fix)
        if (
            before is None
            or before.position.mode != position.mode
            or before.position.level != position.level
        ):
            self._modes.change(before, fix)
            is_trip = reactions.is_trip
        if now.brakes:
            self._juridical.brake_effect.watch(fix)
        if is_trip:
            self._handovers.end(record)
            return
        if told.track.links or self._balises.passage:
            self._balises.move(fix)
        if now.contact.handover:
            self._handovers.watch_border(fix)
        self._speeding.watch(fix)
        if told.stop_order and position.mode not in (Mode.TR, Mode.PT):
            self._speeding.watch_stop_order(fix, told.stop_order)
        if told.mode in WITH_AUTHORITY:
            self._speeding.watch_trips(fix)
            if reactions.brakes_to_standstill and position.speed == 0:
                told.withdrawn_to = told.withdrawn_to or fix.front

    def _locate(self, fix: Fix) -> None:
        now, balises, position = self.now, self._balises, fix.position
        bearings, group = now.bearings, position.group
        beyond = position.beyond_group(position.facing)
        if bearings.is_new(group):
            if balises.passage and balises.passage.group == group:
                return  # the header counts from a group whose telegrams are still to come
            mark = balises.pass_group(group, fix.record) if now.told.track.links else None
            if mark is None and (mark := estimated(now.fix, fix.time, position.speed)):
                mark.place -= beyond
            if mark is None:
                self._start_anew()
            bearings.mark(group, mark or Mark(0.0, None, 0.0))
            if now.told.listed and now.fix and not now.has_telegrams:
                balises.check_list(group, (fix.record,))
        elif bearings.has_turned(position):
            self._start_anew()
            bearings.mark(group, Mark(0.0, None, 0.0))
        bearings.locate(fix, beyond)

    def _start_anew(self) -> None:
        """Nothing that was told has a place on the new axis."""
        now = self.now
        was_empty = now.told.is_whole and not now.told.track.speeds.steps
        now.bearings.forget()
        now.told.forget()
        now.told.is_whole, now.told.drift = was_empty, 0.0
        now.told.former_end = now.told.run_from = now.told.run_until = None
        now.told.set_back_from = None
        now.contact.handover = None
        now.contact.holes = []
