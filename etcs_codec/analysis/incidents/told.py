"""What the train was told and has kept, as far as the recording shows it."""

from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from etcs_codec.analysis.incidents.bearings import Fix
from etcs_codec.analysis.incidents.limits import Limits, TrainData
from etcs_codec.capture.record import Record
from etcs_codec.supervision.authority import Authority
from etcs_codec.supervision.linking import Link
from etcs_codec.supervision.mrsp import SUPERVISED
from etcs_codec.supervision.terms import INFINITY, L2, NOT_LEADING, WITH_AUTHORITY, Mode
from etcs_codec.supervision.track import Track

Sources = tuple[Record, ...]


@dataclass(slots=True)
class Told:
    """`mode` is the one whose rules apply; it is None for a mode that has no track data."""

    track: Track = field(default_factory=Track)
    train: TrainData = field(default_factory=TrainData)
    mode: Mode | None = None
    level: int = 0
    is_supervised_by_radio: bool = False  # which follows from those two
    knows_national_values: bool = False
    is_whole: bool = False  # nothing is stored on board from before the recording began
    is_in_doubt: bool = False  # the on-board may have another authority than `track`
    unacknowledged: tuple[int, float] | None = None  # an authority's stamp, and the end before it
    stops: dict[int, float] = field(default_factory=dict)  # conditional ones, by NID_EM
    unanswered_stops: set[int] = field(default_factory=set)
    before_stops: Authority | None = None
    stop_order: Record | None = None  # an unconditional one that has not tripped the train yet
    ran_on_since: float | None = None  # the time of the first position after it
    withdrawn_to: float | None = None  # where a brake to standstill has probably left its end
    drift: float = 0.0  # of the group that the authority counts from
    misplacement: float = 0.0  # of the data from unlinked groups, at most
    end_set_by: str = ""  # in words, unless it is the authority itself
    former_end: float | None = None  # of the authority that was overridden
    crossings: dict[int, float] = field(default_factory=dict)  # where each unprotected one starts
    run_from: float | None = None  # where Staff Responsible began
    set_back_from: float | None = None  # where Post Trip began
    run_until: float | None = None  # in it, if the RBC or the driver gave a distance
    entered_speed: float | None = None  # for Staff Responsible
    listed: dict[Mode, set[int] | None] = field(default_factory=dict)  # for SR and SH
    sources: dict[Any, Sources] = field(default_factory=dict)  # by packet number or name
    _limits: Limits | None = None

    def is_sure(self) -> bool:
        """Whether the train can be held to the authority in `track`."""
        return not (self.is_in_doubt or self.unacknowledged or self.unanswered_stops)

    @property
    def supervised_links(self) -> list[Link]:
        """3.4.4.2.1.1."""
        return self.track.links if self.mode in WITH_AUTHORITY and not self.is_in_doubt else []

    @property
    def staff_responsible_end(self) -> float | None:
        """New national values count from the start of the mode too (3.18.2.11)."""
        if self.run_until is not None or self.run_from is None:
            return self.run_until
        return self.run_from + self.track.national.staff_responsible_distance

    def source(self, *keys: object) -> Sources:
        records: Sources = ()
        for key in keys:
            records += self.sources.get(key, ())
        return records

    def changed(self) -> None:
        self._limits = None

    def limits(self) -> Limits | None:
        """None in a mode whose speed the on-board does not supervise."""
        if self._limits is None and self.mode in SUPERVISED:
            assert self.mode is not None
            self._limits = Limits(
                self.track,
                self.mode,
                self.level,
                self.train,
                self.knows_national_values,
                self.entered_speed,
            )
        return self._limits

    def permitted(self, fix: Fix) -> float:
        """Infinity if it is not known."""
        limits = self.limits()
        return limits.permitted(fix) if limits and limits.is_known else INFINITY

    def enter_level(self, level: int) -> None:
        self.level = level
        self.is_supervised_by_radio = level >= L2 and self.mode in WITH_AUTHORITY
        self.changed()

    def enter(self, mode: Mode | None, front: float | None) -> None:
        """4.10."""
        previous, self.mode, authority = self.mode, mode, self.track.authority
        self.enter_level(self.level)
        if mode is Mode.SR and previous is not Mode.PT:
            self.former_end = authority.end if authority and previous in WITH_AUTHORITY else None
        elif mode not in (Mode.SR, Mode.PT):
            self.former_end = self.run_until = self.entered_speed = None
            self.listed.pop(Mode.SR, None)
        self.run_from = front if mode is Mode.SR else None
        self.set_back_from = front if mode is Mode.PT else None
        if mode not in (Mode.SH, Mode.PT, *WITH_AUTHORITY):
            self.listed.pop(Mode.SH, None)
        if mode not in (Mode.PT, *WITH_AUTHORITY):
            clears = mode in (None, Mode.SB, Mode.SH, Mode.SN, *NOT_LEADING)
            self.forget(mode is not Mode.TR, clears, conditions=mode not in (Mode.TR, Mode.NL))
            if mode is Mode.SH and authority and (area := authority.shunting_area):
                self.track.limit_shunting(area.speed)  # 3.11.7.1.1
            self.is_whole = True

    def new_authority(self) -> None:
        self.is_in_doubt, self.end_set_by = False, ""
        self.withdrawn_to = self.before_stops = None
        self.stops, self.unanswered_stops = {}, set()

    def stop_at(self, number: int, place: float | None) -> None:
        """A conditional emergency stop (3.10.2.2), or with None the train's rejection of it."""
        self.before_stops = self.before_stops or self.track.authority
        self.stops = {its: at for its, at in self.stops.items() if its != number}
        self.stops |= {} if place is None else {number: place}
        if self.before_stops:
            authority, self.end_set_by = deepcopy(self.before_stops), ""
            for its, at in self.stops.items():
                if authority.stop_at(at):
                    self.end_set_by = f"the conditional emergency stop {its}"
            self.track.authorise(authority)
            self.changed()

    def forget(
        self, stops: bool = False, restrictions: bool = True, conditions: bool = True
    ) -> None:
        self.track.delete(stops=stops, restrictions=restrictions, conditions=conditions)
        self.crossings = {}
        self.is_whole = False
        self.unacknowledged = self.stop_order = self.ran_on_since = None
        self.new_authority()
        self.misplacement *= not restrictions
        self.changed()
