"""A movement authority with its timers and its mode profile (3.8)."""

from dataclasses import dataclass, field
from typing import NamedTuple

from etcs_codec.schema.node import Packet
from etcs_codec.supervision.causes import Reason
from etcs_codec.supervision.terms import FAR, INFINITY, Mode, metres, unless

_ENDLESS = 1023
_NATIONAL_SPEED = 127
_MODES = {0: Mode.OS, 1: Mode.SH, 2: Mode.OS}  # Limited Supervision is run as On Sight


class SectionTimer(NamedTuple):
    entry: float
    stop: float
    due: float


@dataclass(slots=True)
class EndTimer:
    """Starts when the max safe front end passes `start`."""

    start: float
    seconds: float
    since: float | None = None

    @property
    def due(self) -> float:
        return INFINITY if self.since is None else self.since + self.seconds


class ModeArea(NamedTuple):
    mode: Mode
    start: float
    end: float
    acknowledge_from: float
    speed: float | None  # None for the national value


@dataclass(slots=True)
class Authority:
    end: float
    target_speed: float = 0.0
    target_due: float = INFINITY
    danger_point: float | None = None
    overlap: float | None = None
    sections: list[SectionTimer] = field(default_factory=list)
    end_timer: EndTimer | None = None
    overlap_timer: EndTimer | None = None
    areas: list[ModeArea] = field(default_factory=list)

    @property
    def supervised_location(self) -> float:
        """3.8.4.5. A limit of authority has none, and gives its end."""
        places = () if self.target_speed else (self.overlap, self.danger_point)
        return next((place for place in places if place is not None), self.end)

    @property
    def timeout(self) -> float:
        """When a section or the target speed next times out."""
        return min([self.target_due, *(timer.due for timer in self.sections)])

    def withdraw(self, end: float) -> None:
        """Make `end` the end of authority and the supervised location."""
        self.end = min(self.end, end)
        self.target_speed, self.target_due = 0.0, INFINITY
        self.danger_point = self.overlap = self.end_timer = self.overlap_timer = None
        self.sections = [timer for timer in self.sections if timer.entry < end]
        self.areas = [area for area in self.areas if area.start < end]

    def stop_at(self, place: float) -> bool:
        """A conditional emergency stop (3.10.2.2). Whether it moves the end of authority."""
        if place <= self.end or self.target_speed:
            self.withdraw(place)
            return True
        if place <= self.supervised_location:
            self.danger_point, self.overlap, self.overlap_timer = place, None, None
        return False

    def follow(self, old: "Authority | None", least: float, most: float, now: float) -> None:
        """Timers whose start is already passed (3.8.4.1.3 and .4, 3.8.4.2.5, 3.8.4.4.4 and .5)."""
        self.sections = [timer for timer in self.sections if timer.stop > least]
        for name in ("end_timer", "overlap_timer"):
            timer, running = getattr(self, name), getattr(old, name, None)
            if timer and timer.start < most:
                if running and running.since is not None:
                    timer.since = running.since
                else:
                    timer.since, timer.seconds = now, 0

    def expired_section(self, least: float, now: float) -> SectionTimer | None:
        self.sections = [timer for timer in self.sections if timer.stop > least]
        return next((timer for timer in self.sections if now >= timer.due), None)

    def start_timers(self, most: float, now: float) -> None:
        for timer in (self.end_timer, self.overlap_timer):
            if timer and timer.since is None and most >= timer.start:
                timer.since = now

    def expire_target(self, now: float, at_rest: bool) -> Reason | None:
        """The overlap (3.8.4.4) or the target speed (3.8.4.3), if one of them ends now."""
        timer, reason = self.overlap_timer, None
        if timer and timer.since is not None and (now >= timer.due or at_rest):
            self.overlap = self.overlap_timer = None
            reason = Reason.OVERLAP_TIMEOUT
        if reason or now >= self.target_due:
            self.target_speed, self.target_due = 0, INFINITY
            return reason or Reason.TARGET_SPEED_TIMEOUT
        return None


def read_authority(packet: Packet, profile: Packet | None, origin: float, time: float) -> Authority:
    """Packet 12 or 15, with packet 80. `time` is when its timers began (3.8.4.2.1)."""
    end = read_end(packet, origin)
    authority = Authority(end, 5 * packet.V_EMA)
    if packet.V_EMA:
        authority.target_due = time + unless(packet.T_EMA, _ENDLESS)
    entry = origin
    for section in (*packet.sections, packet):
        if section.Q_SECTIONTIMER:
            stop = entry + metres(packet, section.D_SECTIONTIMERSTOPLOC)
            authority.sections.append(
                SectionTimer(entry, stop, time + unless(section.T_SECTIONTIMER, _ENDLESS))
            )
        entry += metres(packet, vars(section).get("L_SECTION", 0))
    if packet.Q_ENDTIMER:
        start = end - metres(packet, packet.D_ENDTIMERSTARTLOC)
        authority.end_timer = EndTimer(start, unless(packet.T_ENDTIMER, _ENDLESS))
    if packet.Q_DANGERPOINT:
        authority.danger_point = end + metres(packet, packet.D_DP)
    if packet.Q_OVERLAP:
        authority.overlap = end + metres(packet, packet.D_OL)
        start = end - metres(packet, packet.D_STARTOL)
        authority.overlap_timer = EndTimer(start, unless(packet.T_OL, _ENDLESS))
    for area in profile.areas if profile else ():
        origin += metres(profile, area.D_MAMODE)
        mode = _MODES[area.M_MAMODE]
        endless = area.L_MAMODE == FAR or mode is Mode.SH
        authority.areas.append(
            ModeArea(
                mode,
                origin,
                INFINITY if endless else origin + metres(profile, area.L_MAMODE),
                origin - metres(profile, area.L_ACKMAMODE),
                None if area.V_MAMODE == _NATIONAL_SPEED else 5 * area.V_MAMODE,
            )
        )
    return authority


def read_end(packet: Packet, origin: float) -> float:
    """The end of the authority in packet 12 or 15."""
    lengths = sum(section.L_SECTION for section in packet.sections) + packet.L_ENDSECTION
    return origin + metres(packet, lengths)
