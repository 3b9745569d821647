"""When to report the position (3.6.5.1), and when to ask for an authority (3.8.2)."""

from dataclasses import dataclass, field

from etcs_codec.schema.node import Packet
from etcs_codec.supervision.terms import INFINITY, metres, reach, unless

# Q_MARQSTREASON
START_SELECTED, PERTURBATION_NEAR, TIMEOUT_NEAR, TRACK_DELETED = 1, 2, 4, 8


@dataclass(slots=True)
class AuthorityRequests:
    lead: float | None = None
    timeout_lead: float | None = None
    cycle: float = 60
    reasons: int = 0  # those that last until an answer comes
    _sent_at: float = -INFINITY
    _sent_for: int = 0

    def configure(self, packet: Packet) -> None:
        """Packet 57."""
        self.lead = None if packet.T_MAR == 255 else packet.T_MAR
        self.timeout_lead = None if packet.T_TIMEOUTRQST == 1023 else packet.T_TIMEOUTRQST
        self.cycle = max(unless(packet.T_CYCRQST, 255), 1)

    def add(self, reason: int) -> None:
        self.reasons |= reason

    def drop(self, reasons: int = ~0) -> None:
        self.reasons &= ~reasons

    @property
    def next_time(self) -> float:
        return self._sent_at + self.cycle if self._sent_for else INFINITY

    def is_due(self, reasons: int, now: float) -> bool:
        """For a new reason, or as a repetition. It then counts as sent."""
        new, self._sent_for = reasons & ~self._sent_for, reasons
        if due := bool(new) or now >= self.next_time:
            self._sent_at = now
        return due


@dataclass(slots=True)
class PositionReports:
    cycle: float = INFINITY
    distance: float = INFINITY
    at_groups: bool = True
    places: list[tuple[float, bool]] = field(default_factory=list)  # True for the front end
    _sent_at: float = 0
    _sent_from: float = 0

    def configure(self, packet: Packet, origin: float | None) -> None:
        """Packet 58."""
        self.cycle = max(unless(packet.T_CYCLOC, 255), 1)
        self.distance = max(reach(packet, packet.D_CYCLOC), 1)
        self.at_groups, self.places = packet.M_LOC == 1, []
        if origin is not None:
            for location in packet.locations:
                origin += metres(packet, location.D_LOC)
                self.places.append((origin, bool(location.Q_LGTLOC)))

    @property
    def next_time(self) -> float:
        return self._sent_at + self.cycle

    def restart(self, now: float, odometer: float) -> None:
        self._sent_at, self._sent_from = now, odometer

    def is_due(self, now: float, odometer: float) -> bool:
        if due := now >= self.next_time or abs(odometer - self._sent_from) >= self.distance:
            self.restart(now, odometer)
        return due

    def passes_a_place(self, rear: float, most: float) -> bool:
        ends, before = (rear, most), self.places
        self.places = [(place, front) for place, front in before if ends[front] < place]
        return len(self.places) < len(before)
