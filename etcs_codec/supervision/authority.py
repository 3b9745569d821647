"""A movement authority with its timers and its mode profile (3.8)."""

from dataclasses import dataclass, field
from typing import NamedTuple

from etcs_codec.schema.node import Packet
from etcs_codec.supervision.braking.in_force import ReleaseBy
from etcs_codec.supervision.causes import Reason
from etcs_codec.supervision.national_values import NationalValues
from etcs_codec.supervision.terms import FAR, INFINITY, Mode, metres, unless

_ENDLESS = 1023
_NATIONAL_SPEED = 127
_MODES = (Mode.OS, Mode.SH, Mode.LS)  # by M_MAMODE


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
    start_is_supervised: bool = True  # as the SvL too, while it is a temporary end of authority

    def speed_under(self, national: NationalValues) -> float:
        return national.speeds[self.mode] if self.speed is None else self.speed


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
    danger_point_release: float | ReleaseBy | None = None
    overlap_release: float | ReleaseBy | None = None
    section_ends: list[float] = field(default_factory=list)  # all but the last

    @property
    def protected_to(self) -> float:
        """The end of the overlap, else the danger point, else the end of authority (3.8.4.5)."""
        if self.overlap is not None:
            return self.overlap
        return self.end if self.danger_point is None else self.danger_point

    @property
    def supervised_location(self) -> float:
        """A limit of authority has none, and gives its end."""
        return self.end if self.target_speed else self.protected_to

    @property
    def release_speed(self) -> float | ReleaseBy | None:
        """3.13.9.4.3 and 3.13.9.4.4."""
        if self.target_speed:
            return None
        return self.danger_point_release if self.overlap is None else self.overlap_release

    @property
    def timeout(self) -> float:
        """When a section or the target speed next times out."""
        return min([self.target_due, *(timer.due for timer in self.sections)])

    def has_timers(self) -> bool:
        if self.sections or self.end_timer or self.overlap_timer:
            return True
        return self.target_due < INFINITY

    def areas_at(
        self, least: float, front: float, most: float
    ) -> tuple[ModeArea | None, ModeArea | None]:
        """The last area that the train may be in (5.9.2.2), and one that it can acknowledge."""
        inside = near = None
        for area in self.areas:
            if area.start <= most:
                inside = area if least < area.end else inside
            elif near is None and area.acknowledge_from <= front:
                near = area
        return inside, near

    def pass_areas(self, least: float, most: float) -> None:
        """An area stays entered or left, even if the train's position moves back (A.3.5)."""
        self.areas = [
            area._replace(start=-INFINITY) if -INFINITY < area.start <= most else area
            for area in self.areas
            if least < area.end
        ]

    @property
    def shunting_area(self) -> ModeArea | None:
        return next((area for area in self.areas if area.mode is Mode.SH), None)

    def withdraw(
        self,
        end: float,
        supervised: float | None = None,
        release_speed: float | ReleaseBy | None = None,
    ) -> None:
        """Make `end` the end of authority, and the supervised location unless that is given."""
        self.end = min(self.end, end)
        self.target_speed, self.target_due = 0.0, INFINITY
        self.danger_point, self.danger_point_release = supervised, release_speed
        self.overlap = self.end_timer = self.overlap_timer = None
        self.section_ends = [each for each in self.section_ends if each < end]
        self.sections = [timer for timer in self.sections if timer.entry < end]
        self.areas = [area for area in self.areas if area.start < end]

    def stop_at(self, place: float) -> bool:
        """A conditional emergency stop (3.10.2.2). Whether it moves the end of authority."""
        if place <= self.end or self.target_speed:
            self.withdraw(place)
            return True
        if place <= self.supervised_location:
            self.danger_point, self.danger_point_release = place, self.release_speed
            self.overlap = self.overlap_timer = None
        return False

    def continue_from(self, old: "Authority", signal: float) -> None:
        """Infill keeps the old authority as far as the next main signal (3.8.5.1 b, 3.12.4.3.1)."""
        self.sections[:0] = (timer for timer in old.sections if timer.entry < signal)
        self.section_ends[:0] = (*(end for end in old.section_ends if end < signal), signal)
        if old.shunting_area and old.shunting_area.start < signal:
            self.areas = old.areas
        else:
            areas = (area for area in old.areas if area.start < signal)
            self.areas[:0] = (area._replace(end=min(area.end, signal)) for area in areas)

    def reposition(self, front: float, section_end: float) -> None:
        """The train's section gets a new end, and all beyond moves with it (3.8.5.2)."""
        old_end = next((end for end in self.section_ends if end > front), self.end)

        def moved(place: float) -> float:
            return place + section_end - old_end if place >= old_end else place

        self.end, self.section_ends = moved(self.end), [*map(moved, self.section_ends)]
        self.danger_point = None if self.danger_point is None else moved(self.danger_point)
        self.overlap = None if self.overlap is None else moved(self.overlap)
        self.sections = [
            SectionTimer(moved(entry), moved(stop), due) for entry, stop, due in self.sections
        ]
        for timer in filter(None, (self.end_timer, self.overlap_timer)):
            timer.start += section_end - old_end

    def follow(self, old: "Authority | None", least: float, most: float, now: float) -> None:
        """Timers whose start is already passed (3.8.4.1.3 and .4, 3.8.4.2.5, 3.8.4.4.4 and .5)."""
        if self.sections:
            self.sections = [timer for timer in self.sections if timer.stop > least]
        for timer, running in (
            (self.end_timer, old and old.end_timer),
            (self.overlap_timer, old and old.overlap_timer),
        ):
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
        if section is not packet:
            entry += metres(packet, section.L_SECTION)
            authority.section_ends.append(entry)
    if packet.Q_ENDTIMER:
        start = end - metres(packet, packet.D_ENDTIMERSTARTLOC)
        authority.end_timer = EndTimer(start, unless(packet.T_ENDTIMER, _ENDLESS))
    if packet.Q_DANGERPOINT:
        authority.danger_point = end + metres(packet, packet.D_DP)
        authority.danger_point_release = _release_speed(packet.V_RELEASEDP)
    if packet.Q_OVERLAP:
        authority.overlap = end + metres(packet, packet.D_OL)
        authority.overlap_release = _release_speed(packet.V_RELEASEOL)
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
                bool(vars(area).get("Q_MAMODE", 1)),  # 6.6.3.2.3 [7]
            )
        )
    return authority


def read_end(packet: Packet, origin: float) -> float:
    """The end of the authority in packet 12 or 15."""
    lengths = packet.L_ENDSECTION
    for section in packet.sections:
        lengths += section.L_SECTION
    return origin + metres(packet, lengths)


def _release_speed(raw: int) -> float | ReleaseBy:
    return ReleaseBy(raw) if raw >= ReleaseBy.ON_BOARD.value else 5 * raw
