"""Rules about one train across its sessions: its position, its authority and its contact."""

from collections.abc import Iterator
from typing import Any

from etcs_codec.codec.message import Message
from etcs_codec.session.checking.link import UNKNOWN_STAMP, Fault, LinkJudge
from etcs_codec.session.obu.position import KEPT_REFERENCES
from etcs_codec.session.radio import ticks_after
from etcs_codec.supervision.authority import read_authority
from etcs_codec.supervision.linking import Link, read_links
from etcs_codec.supervision.profiles import read_gradients, read_speeds
from etcs_codec.supervision.terms import (
    BOTH,
    FAR,
    INFINITY,
    L2,
    NOMINAL,
    REVERSE,
    UNKNOWN_GROUP,
    Mode,
    identity,
    label,
    metres,
)

REPORT_TOLERANCE = 2.0  # seconds
_ANTENNA_AND_GROUP = 100.0  # metres from the front end until a long group is read
_ENDLESS = 255
_SUPERVISED = (Mode.FS, Mode.OS, 12, 16)  # with Limited Supervision and Automatic Driving
_REPORTING = (*_SUPERVISED, Mode.SR, Mode.UN, Mode.SN)
_WITHOUT_TRACK = (Mode.SB, Mode.SR, Mode.SH, Mode.TR)
_WITHOUT_REFERENCE = (32, 39, 40, 41)
_PROFILES = {27: ("speed", read_speeds), 21: ("gradient", read_gradients)}


class TrainJudge:
    def __init__(self) -> None:
        self.links: dict[str | None, LinkJudge] = {}
        self._reported: dict[int, None] = {}  # the last LRBGs, oldest first
        self._report: Any = None
        self._last_telegram: int | None = None
        self._chain: list[Link] = []  # the reference of the last linking, then its groups
        self._profile_ends: dict[int, tuple[int, float] | None] = {}  # None: there is none
        self._contact_time = INFINITY
        self._countries: list[int] = []
        self._heard_at: int | None = None

    def take_telegram(self, telegram: Message) -> list[Fault]:
        if telegram.NID_C not in self._countries:
            self._contact_time = INFINITY
        self._take_national_values(telegram)
        group, faults = identity(telegram.NID_C, telegram.NID_BG), []
        groups = [link.group for link in self._chain]
        if telegram.Q_LINK:
            if group in groups and self._last_telegram in groups:
                skipped = self._chain[groups.index(self._last_telegram) + 1 : groups.index(group)]
                faults = list(self._missed(skipped))
            self._last_telegram = group
        return faults

    def take_radio(self, link: LinkJudge, message: Message) -> Iterator[Fault]:
        stamp = message.T_TRAIN
        if stamp != UNKNOWN_STAMP:
            yield from self._silence(stamp)
        if message.NID_MESSAGE == 157:  # in Stand By nothing is stored (4.10)
            self._profile_ends = dict.fromkeys(_PROFILES)
        if "NID_ENGINE" not in vars(message):
            if stamp != UNKNOWN_STAMP and (
                self._heard_at is None or ticks_after(stamp, self._heard_at) > 0
            ):
                self._heard_at = stamp
            yield from self._from_track(link, message)
        elif message.packets and message.packets[0].NID_PACKET in (0, 1):
            yield from self._lateness(link, stamp)
            yield from self._position(link, message.packets[0], stamp)

    def _take_national_values(self, message: Message) -> None:
        for packet in message.packets:
            if packet.NID_PACKET == 3:
                self._countries = packet.NID_C
                self._contact_time = (
                    INFINITY if packet.T_NVCONTACT == _ENDLESS else packet.T_NVCONTACT
                )

    def _is_supervised(self) -> bool:
        report = self._report
        return report is not None and report.M_LEVEL >= L2 and report.M_MODE in _SUPERVISED

    def _silence(self, stamp: int) -> Iterator[Fault]:
        if self._heard_at is not None and self._is_supervised():
            seconds = ticks_after(stamp, self._heard_at) / 100
            if seconds > self._contact_time:
                self._heard_at = None  # say it once
                limit = f"T_NVCONTACT is {self._contact_time:g} s"
                yield "3.16.3.4.1", f"no message from the track for {seconds:g} s; {limit}"

    def _lateness(self, link: LinkJudge, stamp: int) -> Iterator[Fault]:
        """Two RBCs may ask for two cycles, of which one holds."""
        cycles = [each.cycle or INFINITY for each in self.links.values() if each.is_open]
        if link.reported_at is None or not self._report or self._report.M_MODE not in _REPORTING:
            return
        seconds, cycle = ticks_after(stamp, link.reported_at) / 100, max(cycles, default=INFINITY)
        if stamp != UNKNOWN_STAMP and seconds > cycle + REPORT_TOLERANCE:
            yield (
                "3.6.5.1.4",
                f"{seconds:g} s since the last position report; T_CYCLOC is {cycle:g} s",
            )

    def _position(self, link: LinkJudge, report: Any, stamp: int) -> Iterator[Fault]:
        earlier_mode = self._report.M_MODE if self._report else report.M_MODE
        was_supervised, self._report = self._is_supervised(), report
        if self._is_supervised() and not was_supervised and self._heard_at is not None:
            self._heard_at = stamp  # 3.16.3.4.1.1
        if report.M_MODE in _WITHOUT_TRACK and earlier_mode != report.M_MODE:
            self._profile_ends = dict.fromkeys(_PROFILES)  # 4.10
            self._chain = []
        link.has_reported, link.reported_at = True, None if stamp == UNKNOWN_STAMP else stamp
        self._reported.pop(report.NID_LRBG, None)
        self._reported[report.NID_LRBG] = None
        if len(self._reported) > KEPT_REFERENCES + 1:
            del self._reported[next(iter(self._reported))]
        lrbg = self._place_of(report.NID_LRBG)
        forwards = report.NID_PACKET == 0 and report.Q_DLRBG == report.Q_DIRLRBG != BOTH
        if lrbg is not None and forwards and FAR not in (report.D_LRBG, report.L_DOUBTOVER):
            read_to = lrbg + metres(report, report.D_LRBG - report.L_DOUBTOVER) - _ANTENNA_AND_GROUP
            yield from self._missed(
                [each for each in self._chain if lrbg < each.at < read_to - each.accuracy]
            )

    def _missed(self, links: list[Link]) -> Iterator[Fault]:
        for link in links if self._is_supervised() else ():
            self._chain.remove(link)
            yield "3.16.2.3.1", f"the train has not read the linked group {label(link.group)}"

    def _place_of(self, group: int) -> float | None:
        return next((link.at for link in self._chain if link.group == group), None)

    def _from_track(self, link: LinkJudge, message: Message) -> Iterator[Fault]:
        number, lrbg = message.NID_MESSAGE, vars(message).get("NID_LRBG", UNKNOWN_GROUP)
        complete = (link.seen_from_start and link.has_reported) or len(
            self._reported
        ) > KEPT_REFERENCES
        named = lrbg != UNKNOWN_GROUP and number not in _WITHOUT_REFERENCE
        if complete and named and lrbg not in self._reported:
            yield "3.6.2.2.2", f"{label(lrbg)} is none of the LRBGs that the train last reported"
            return
        self._take_national_values(message)
        packets = {packet.NID_PACKET: packet for packet in message.packets}
        if 58 in packets:
            cycle = packets[58].T_CYCLOC
            link.cycle = INFINITY if cycle == _ENDLESS else max(cycle, 1)
            link.reported_at = None
        directions = {
            packet.Q_DIR for packet in message.packets if packet.NID_PACKET in (5, 15, *_PROFILES)
        }
        if number == 33 or directions >= {REVERSE, NOMINAL}:
            self._profile_ends, self._chain = {}, []  # shifted, or for both directions in turn
            return
        for key, (_, read) in _PROFILES.items():
            if key in packets:
                self._profile_ends[key] = lrbg, read(packets[key], 0).end
        if number == 3:
            yield from self._coverage(
                read_authority(packets[15], None, 0, 0).supervised_location, lrbg
            )
        if 5 in packets:
            links = read_links(packets[5], 0, lrbg)
            self._chain = [
                Link(lrbg, 0, 0, True, 0),
                *(each for each in links if each.group & 16383 != 16383),
            ]

    def _coverage(self, end: float, lrbg: int) -> Iterator[Fault]:
        for key, known in self._profile_ends.items():
            name = _PROFILES[key][0]
            if known is None:
                yield "3.7.2.3", f"the authority comes without a {name} profile"
                continue
            reference, reach = known
            places = self._place_of(reference), self._place_of(lrbg)
            if reference != lrbg:
                reach = (
                    INFINITY
                    if places[0] is None or places[1] is None
                    else reach + places[0] - places[1]
                )
            if reach < end:
                yield (
                    "3.7.2.3",
                    f"the {name} profile ends at {reach:g} m, the authority at {end:g} m",
                )
