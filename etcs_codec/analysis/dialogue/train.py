"""Rules about one train across its sessions: its position, its authority and its contact."""

from bisect import bisect_right
from collections.abc import Iterator
from operator import attrgetter

from etcs_codec.analysis.dialogue import rules
from etcs_codec.analysis.dialogue.requests import REQUEST_AND_ACKNOWLEDGEMENT, RequestJudge
from etcs_codec.analysis.dialogue.session import SessionJudge
from etcs_codec.analysis.dialogue.silence import SUPERVISED, SilenceJudge
from etcs_codec.analysis.positions import BOTH_WAYS, read_position, report_of
from etcs_codec.capture.contents import engine_named
from etcs_codec.capture.record import Record
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.finding import Finding
from etcs_codec.schema.node import Packet
from etcs_codec.session import reception_rules
from etcs_codec.session.radio import ticks_after
from etcs_codec.supervision.announcements import RADIO_HOLE, read_conditions
from etcs_codec.supervision.authority import read_authority
from etcs_codec.supervision.linking import KEPT_REFERENCES, Link, read_links
from etcs_codec.supervision.national_values import NationalValues, read_national_values
from etcs_codec.supervision.profiles import profile_end
from etcs_codec.supervision.terms import (
    INFINITY,
    L2,
    UNKNOWN_GROUP,
    Mode,
    identity,
    label,
    metres,
    unless,
)

REPORT_TOLERANCE = 2.0  # seconds
_ANTENNA_AND_GROUP = 100.0  # metres from the front end until a long group is read
_ENDLESS = 255
_REPORTING = (*SUPERVISED, Mode.SR, Mode.UN, Mode.SN)
_WITHOUT_TRACK = (Mode.SB, Mode.SR, Mode.SH, Mode.TR)
_WITHOUT_REFERENCE = (32, 39, 40, 41)
_DESCRIBING = frozenset((5, 15, 21, 27))  # packets
_PROFILES = {27: "speed", 21: "gradient"}
_AT = attrgetter("at")


class TrainJudge:
    def __init__(self, found: list[Finding]) -> None:
        self._found = found
        self.sessions: dict[str | None, SessionJudge] = {}
        self._reported: dict[int, None] = {}  # the last LRBGs, oldest first
        self.has_reported = False
        self._level = self._mode = -1  # as last reported
        self._last_telegram: int | None = None
        self._chain: list[Link] = []  # the reference of the last linking, then its groups
        self._places: dict[int, float] = {}  # of those groups
        self._profile_ends: dict[int, tuple[int, float] | None] = {}  # None: there is none
        self._national = NationalValues()
        self._engine: int | None = None
        self._requests = RequestJudge(found)
        self._silence = SilenceJudge(found)

    def take_telegram(self, telegram: Message) -> None:
        if telegram.NID_C not in self._national.countries:
            self._national = NationalValues()
        self._take_national_values(telegram)
        if telegram.Q_LINK:
            group, last = identity(telegram.NID_C, telegram.NID_BG), self._last_telegram
            if group != last and group in self._places and last in self._places:
                groups = [link.group for link in self._chain]
                self._missed(self._chain[groups.index(last) + 1 : groups.index(group)])
            self._last_telegram = group

    def take_time(self, record: Record) -> None:
        """A record that is no radio message shows that time goes on."""
        if self._silence.is_running and any(each.is_open for each in self.sessions.values()):
            self._silence.at_time(record.time)
        if record.message and record.message.kind == "jru":
            self._silence.follow(record.message.M_LEVEL, record.message.M_MODE, None)

    def speak(
        self, session: SessionJudge, message: Message, stamp: int | None, record: Record
    ) -> None:
        """A message of the train."""
        number, silence = message.NID_MESSAGE, self._silence
        if stamp is not None and silence.limit < INFINITY:
            silence.at_stamp(stamp)
        if number == 157:  # in Stand By nothing is stored (4.10)
            self._profile_ends = dict.fromkeys(_PROFILES)
        if self._engine != message.NID_ENGINE and record.message is message:
            self._identity(message, record)
        if (report := report_of(message)) is not None:
            if stamp is not None and session.reported_at is not None:
                ticks = ticks_after(stamp, session.reported_at)
                if ticks / 100 > session.cycle or not session.is_open:
                    self._lateness(ticks / 100)
            session.has_reported, session.reported_at = True, stamp
            self._position(message, report)
        if stamp is not None:
            silence.clock = stamp, record.time
            if self._requests.asked or number in REQUEST_AND_ACKNOWLEDGEMENT:
                self._requests.from_train(message, stamp)

    def _identity(self, message: Message, record: Record) -> None:
        """Said once for each identity. The parties of a JRU record are not those of a call."""
        self._engine, caller = message.NID_ENGINE, engine_named(record)
        if caller not in (None, self._engine):
            text = f"NID_ENGINE is {self._engine}, but the train called as engine {caller}"
            self._found.append(reception_rules.OTHER_ENGINE.finding(text))

    def _take_national_values(self, message: Message) -> None:
        for packet in message.packets:
            if packet.NID_PACKET == 3:
                self._national = read_national_values(packet, self._national)
            elif packet.NID_PACKET == 68:
                conditions = read_conditions(packet, 0)
                self._silence.is_excused = any(each.number == RADIO_HOLE for each in conditions)
        self._silence.limit = self._national.contact_time

    def _lateness(self, seconds: float) -> None:
        """Two RBCs may ask for two cycles, of which one holds."""
        cycles = []
        for session in self.sessions.values():
            if session.is_open:
                if seconds <= session.cycle + REPORT_TOLERANCE:
                    return
                cycles.append(session.cycle)
        if cycles and self._mode in _REPORTING:
            text = f"{seconds:g} s since the last position report; T_CYCLOC is {max(cycles):g} s"
            self._found.append(rules.POSITION_REPORT_LATE.finding(text))

    def _position(self, message: Message, report: Packet) -> None:
        level, mode, group = report.M_LEVEL, report.M_MODE, report.NID_LRBG
        if mode != self._mode or level != self._level:
            self._change(level, mode)
        self._silence.follow(level, mode, message.T_TRAIN)
        reported = self._reported
        reported.pop(group, None)
        reported[group] = None
        if len(reported) > KEPT_REFERENCES + 1:
            del reported[next(iter(reported))]
        if group in self._places:
            self._pass_links(message, report, self._places[group])

    def _change(self, level: int, mode: int) -> None:
        if self.has_reported:
            self._requests.drop()
            if mode in _WITHOUT_TRACK and mode != self._mode:
                self._profile_ends = dict.fromkeys(_PROFILES)  # 4.10
                self._link([])
        self.has_reported, self._level, self._mode = True, level, mode

    def _pass_links(self, message: Message, packet: Packet, lrbg: float) -> None:
        """A report that counts from the linked group at this place."""
        ahead = self._chain[bisect_right(self._chain, lrbg, key=_AT) :]
        if not ahead or lrbg + metres(packet, packet.D_LRBG) - _ANTENNA_AND_GROUP <= ahead[0].at:
            return
        report = read_position(message)
        assert report
        forwards = report.side == report.facing and report.side is not None
        if not forwards or report.on_two_groups or report.over_reading is None:
            return
        read = lrbg + report.beyond_group(report.facing) - report.over_reading - _ANTENNA_AND_GROUP
        if passed := [each for each in ahead if each.at < read - each.accuracy]:
            self._missed(passed)

    def _missed(self, links: list[Link]) -> None:
        if links and self._level >= L2 and self._mode in SUPERVISED:
            for link in links:
                self._chain.remove(link)
                text = f"the train has not read the linked group {label(link.group)}"
                self._found.append(rules.LINKED_GROUP_MISSED.finding(text))
            self._link(self._chain)

    def _link(self, chain: list[Link]) -> None:
        self._chain, self._places = chain, {link.group: link.at for link in reversed(chain)}

    def hear(self, session: SessionJudge, message: Message, stamp: int | None) -> None:
        """A message to the train."""
        if stamp is not None:
            self._silence.hear(stamp)
        number, lrbg = message.NID_MESSAGE, message.__dict__.get("NID_LRBG", UNKNOWN_GROUP)
        packets = {}
        for packet in message.packets:
            packets[key := packet.NID_PACKET] = packet
            if key == 57:
                self._requests.order_cycle(packet)
        self._requests.from_track(message)
        if lrbg not in self._reported and lrbg != UNKNOWN_GROUP:
            is_full = len(self._reported) > KEPT_REFERENCES
            complete = is_full or (session.seen_from_start and session.has_reported)
            if complete and number not in _WITHOUT_REFERENCE:
                text = f"{label(lrbg)} is none of the LRBGs that the train last reported"
                self._found.append(rules.LRBG_NOT_REPORTED.finding(text))
                return
        if 3 in packets or 68 in packets:
            self._take_national_values(message)
        if 58 in packets:
            session.cycle = unless(packets[58].T_CYCLOC, _ENDLESS) or 1
            session.reported_at = None
        if number == 33 or not _DESCRIBING.isdisjoint(packets):
            self._describe(message, packets, lrbg)

    def _describe(self, message: Message, packets: dict[int, Packet], lrbg: int) -> None:
        directions = {each.Q_DIR for each in message.packets if each.NID_PACKET in _DESCRIBING}
        if message.NID_MESSAGE == 33 or directions.issuperset(BOTH_WAYS):
            self._profile_ends = {}  # shifted, or for both directions in turn
            self._link([])
            return
        for key in _PROFILES:
            if key in packets:
                self._profile_ends[key] = lrbg, profile_end(packets[key], 0)
        if message.NID_MESSAGE == 3:
            end = read_authority(packets[15], None, 0, 0).supervised_location
            self._found += map(rules.AUTHORITY_BEYOND_PROFILE.finding, self._uncovered(end, lrbg))
        if 5 in packets:
            links = [each for each in read_links(packets[5], 0, lrbg) if not each.is_repositioning]
            self._link([Link(lrbg, 0, 0, True, 0), *links])

    def _uncovered(self, end: float, lrbg: int) -> Iterator[str]:
        for key, known in self._profile_ends.items():
            name = _PROFILES[key]
            if known is None:
                yield f"the authority comes without a {name} profile"
                continue
            reference, reach = known
            if reference != lrbg:
                old, new = self._places.get(reference), self._places.get(lrbg)
                reach = INFINITY if old is None or new is None else reach + old - new
            if reach < end:
                yield f"the {name} profile ends at {reach:g} m, the authority at {end:g} m"
