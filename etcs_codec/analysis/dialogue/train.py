"""Rules about one train across its sessions: its position, its authority and its contact."""

from collections.abc import Iterator

from etcs_codec.analysis.dialogue import rules
from etcs_codec.analysis.dialogue.requests import RequestJudge
from etcs_codec.analysis.dialogue.session import SessionJudge
from etcs_codec.analysis.dialogue.silence import SUPERVISED, SilenceJudge
from etcs_codec.analysis.journey import time_stamp
from etcs_codec.analysis.positions import BOTH_WAYS, Position, read_position
from etcs_codec.capture.contents import engine_named
from etcs_codec.capture.record import Record
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.finding import Finding
from etcs_codec.session import reception
from etcs_codec.session.radio import ticks_after
from etcs_codec.supervision.announcements import RADIO_HOLE, read_conditions
from etcs_codec.supervision.authority import read_authority
from etcs_codec.supervision.linking import KEPT_REFERENCES, Link, read_links
from etcs_codec.supervision.national_values import NationalValues, read_national_values
from etcs_codec.supervision.profiles import read_gradients, read_speeds
from etcs_codec.supervision.terms import INFINITY, L2, UNKNOWN_GROUP, Mode, identity, label, unless

REPORT_TOLERANCE = 2.0  # seconds
_ANTENNA_AND_GROUP = 100.0  # metres from the front end until a long group is read
_ENDLESS = 255
_REPORTING = (*SUPERVISED, Mode.SR, Mode.UN, Mode.SN)
_WITHOUT_TRACK = (Mode.SB, Mode.SR, Mode.SH, Mode.TR)
_WITHOUT_REFERENCE = (32, 39, 40, 41)
_PROFILES = {27: ("speed", read_speeds), 21: ("gradient", read_gradients)}


class TrainJudge:
    def __init__(self) -> None:
        self.sessions: dict[str | None, SessionJudge] = {}
        self._reported: dict[int, None] = {}  # the last LRBGs, oldest first
        self._report: Position | None = None
        self._last_telegram: int | None = None
        self._chain: list[Link] = []  # the reference of the last linking, then its groups
        self._profile_ends: dict[int, tuple[int, float] | None] = {}  # None: there is none
        self._national = NationalValues()
        self._engine: int | None = None
        self._requests = RequestJudge()
        self.silence = SilenceJudge()

    @property
    def has_reported(self) -> bool:
        return self._report is not None

    def take_telegram(self, telegram: Message) -> list[Finding]:
        if telegram.NID_C not in self._national.countries:
            self._national = NationalValues()
        self._take_national_values(telegram)
        group, faults = identity(telegram.NID_C, telegram.NID_BG), []
        groups = [link.group for link in self._chain]
        if telegram.Q_LINK:
            if group in groups and self._last_telegram in groups:
                skipped = self._chain[groups.index(self._last_telegram) + 1 : groups.index(group)]
                faults = list(self._missed(skipped))
            self._last_telegram = group
        return faults

    def take_time(self, record: Record) -> Iterator[Finding]:
        """A record that is no radio message shows that time goes on."""
        if any(each.is_open for each in self.sessions.values()):
            yield from self.silence.at_time(record.time)
        if record.message and record.message.kind == "jru":
            self.silence.follow(record.message.M_LEVEL, record.message.M_MODE, None)

    def take_radio(
        self, session: SessionJudge, message: Message, record: Record
    ) -> Iterator[Finding]:
        stamp = time_stamp(message)
        if stamp is not None:
            yield from self.silence.at_stamp(stamp)
        if message.NID_MESSAGE == 157:  # in Stand By nothing is stored (4.10)
            self._profile_ends = dict.fromkeys(_PROFILES)
        if "NID_ENGINE" not in vars(message):
            if stamp is not None:
                self.silence.hear(stamp)
            self._requests.from_track(message)
            yield from self._from_track(session, message)
            return
        yield from self._identity(message, record)
        if report := read_position(message):
            if stamp is not None and session.reported_at is not None:
                yield from self._lateness(ticks_after(stamp, session.reported_at) / 100)
            session.has_reported, session.reported_at = True, stamp
            yield from self._position(report, message.T_TRAIN)
        if stamp is not None:
            self.silence.speak(stamp, record.time)
            yield from self._requests.from_train(message, stamp)

    def _identity(self, message: Message, record: Record) -> Iterator[Finding]:
        """Said once for each identity. The parties of a JRU record are not those of a call."""
        if self._engine != message.NID_ENGINE and record.message is message:
            self._engine, caller = message.NID_ENGINE, engine_named(record)
            if caller not in (None, self._engine):
                text = f"NID_ENGINE is {self._engine}, but the train called as engine {caller}"
                yield reception.OTHER_ENGINE.finding(text)

    def _take_national_values(self, message: Message) -> None:
        for packet in message.packets:
            if packet.NID_PACKET == 3:
                self._national = read_national_values(packet, self._national)
            elif packet.NID_PACKET == 68:
                conditions = read_conditions(packet, 0)
                self.silence.is_excused = any(each.number == RADIO_HOLE for each in conditions)
        self.silence.limit = self._national.contact_time

    def _is_supervised(self) -> bool:
        report = self._report
        return report is not None and report.level >= L2 and report.mode in SUPERVISED

    def _lateness(self, seconds: float) -> Iterator[Finding]:
        """Two RBCs may ask for two cycles, of which one holds."""
        cycles = (each.cycle for each in self.sessions.values() if each.is_open)
        cycle = max(cycles, default=INFINITY)
        if self._report and self._report.mode in _REPORTING and seconds > cycle + REPORT_TOLERANCE:
            text = f"{seconds:g} s since the last position report; T_CYCLOC is {cycle:g} s"
            yield rules.POSITION_REPORT_LATE.finding(text)

    def _position(self, report: Position, stamp: int) -> Iterator[Finding]:
        earlier_mode = self._report.mode if self._report else report.mode
        if self._report and (self._report.mode, self._report.level) != (report.mode, report.level):
            self._requests.drop()
        self._report = report
        self.silence.follow(report.level, report.mode, stamp)
        if report.mode in _WITHOUT_TRACK and earlier_mode != report.mode:
            self._profile_ends = dict.fromkeys(_PROFILES)  # 4.10
            self._chain = []
        self._reported.pop(report.group, None)
        self._reported[report.group] = None
        if len(self._reported) > KEPT_REFERENCES + 1:
            del self._reported[next(iter(self._reported))]
        lrbg = self._place_of(report.group)
        forwards = report.side == report.facing and report.side is not None
        if lrbg is None or not forwards or report.on_two_groups or report.over_reading is None:
            return
        read = lrbg + report.beyond_group(report.facing) - report.over_reading - _ANTENNA_AND_GROUP
        passed = [each for each in self._chain if lrbg < each.at < read - each.accuracy]
        yield from self._missed(passed)

    def _missed(self, links: list[Link]) -> Iterator[Finding]:
        for link in links if self._is_supervised() else ():
            self._chain.remove(link)
            text = f"the train has not read the linked group {label(link.group)}"
            yield rules.LINKED_GROUP_MISSED.finding(text)

    def _place_of(self, group: int) -> float | None:
        return next((link.at for link in self._chain if link.group == group), None)

    def _from_track(self, session: SessionJudge, message: Message) -> Iterator[Finding]:
        number, lrbg = message.NID_MESSAGE, vars(message).get("NID_LRBG", UNKNOWN_GROUP)
        is_full = len(self._reported) > KEPT_REFERENCES
        complete = is_full or (session.seen_from_start and session.has_reported)
        named = lrbg != UNKNOWN_GROUP and number not in _WITHOUT_REFERENCE
        if complete and named and lrbg not in self._reported:
            text = f"{label(lrbg)} is none of the LRBGs that the train last reported"
            yield rules.LRBG_NOT_REPORTED.finding(text)
            return
        self._take_national_values(message)
        packets = {packet.NID_PACKET: packet for packet in message.packets}
        if 58 in packets:
            session.cycle = max(unless(packets[58].T_CYCLOC, _ENDLESS), 1)
            session.reported_at = None
        directions = {each.Q_DIR for each in message.packets if each.NID_PACKET in (5, 15, 21, 27)}
        if number == 33 or directions >= set(BOTH_WAYS):
            self._profile_ends, self._chain = {}, []  # shifted, or for both directions in turn
            return
        for key, (_, read) in _PROFILES.items():
            if key in packets:
                self._profile_ends[key] = lrbg, read(packets[key], 0).end
        if number == 3:
            end = read_authority(packets[15], None, 0, 0).supervised_location
            yield from map(rules.AUTHORITY_BEYOND_PROFILE.finding, self._uncovered(end, lrbg))
        if 5 in packets:
            links = (each for each in read_links(packets[5], 0, lrbg) if not each.is_repositioning)
            self._chain = [Link(lrbg, 0, 0, True, 0), *links]

    def _uncovered(self, end: float, lrbg: int) -> Iterator[str]:
        for key, known in self._profile_ends.items():
            name = _PROFILES[key][0]
            if known is None:
                yield f"the authority comes without a {name} profile"
                continue
            reference, reach = known
            if reference != lrbg:
                old, new = self._place_of(reference), self._place_of(lrbg)
                reach = INFINITY if old is None or new is None else reach + old - new
            if reach < end:
                yield f"the {name} profile ends at {reach:g} m, the authority at {end:g} m"
