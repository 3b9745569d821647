"""Which RBC supervises the train, and when the train last heard from it (3.15.1.3, 3.16.3.4)."""

from dataclasses import dataclass, field
from typing import NamedTuple

from etcs_codec.capture.record import Record
from etcs_codec.supervision.terms import INFINITY


class Heard(NamedTuple):
    """`time` is that of the message's stamp."""

    time: float
    record: Record
    stamp: int | None = None


@dataclass(slots=True)
class Handover:
    rbc: int  # the accepting one
    border: float
    order: Record
    passed: Record | None = None  # where the front end is beyond the border
    left_at: float = INFINITY  # when the rear end was
    released_at: float = INFINITY  # when the train left the handing-over RBC
    is_accepted: bool = False
    called_at: float = INFINITY  # when it first sent message 155 to the accepting one


@dataclass(slots=True)
class Contact:
    """An RBC goes by the name or address in the records, which may be None."""

    supervisor: str | None = None
    heard: dict[str | None, Heard] = field(default_factory=dict)
    last: Heard | None = None  # from the supervising RBC
    since: float = INFINITY  # from when T_NVCONTACT counts; infinity if it is unknown
    longest_silence: float = 0.0  # that the train has borne under supervision
    handover: Handover | None = None
    holes: list[tuple[float, float]] = field(default_factory=list)  # as announced

    def is_early(self, rbc: str | None) -> bool:
        """Whether this is an accepting RBC, whose messages wait for the border."""
        handover = self.handover
        return bool(handover and not handover.passed and rbc != self.supervisor and self.last)

    def note(self, rbc: str | None, heard: Heard) -> None:
        if len(self.heard) > 8:
            del self.heard[next(iter(self.heard))]
        self.heard.pop(rbc, None)
        self.heard[rbc] = heard

    def hear(self, rbc: str | None, heard: Heard) -> None:
        self.note(rbc, heard)
        handover = self.handover
        is_former = handover and handover.passed and handover.is_accepted and rbc != self.supervisor
        if not (self.is_early(rbc) or (is_former and self._has_switched())):
            self.follow(rbc)

    def establish(self, rbc: str | None) -> None:
        """The train has sent message 159 (3.5.3.7)."""
        if (handover := self.handover) and (rbc is None or rbc != self.supervisor):
            handover.is_accepted = True
            if handover.passed and rbc in self.heard:
                self.follow(rbc)

    def follow(self, rbc: str | None) -> None:
        self.supervisor, self.last = rbc, self.heard[rbc]
        self.since = self.last.time

    def _has_switched(self) -> bool:
        assert self.handover
        return self.supervisor != self.handover.order.sender
