"""Which RBC supervises the train, and when the train last heard from it (3.15.1.3, 3.16.3.4)."""

from dataclasses import dataclass, field

from etcs_codec.capture.record import Record
from etcs_codec.supervision.terms import INFINITY

_VERSION, _INITIATION, _ESTABLISHED = 32, 155, 159  # messages


@dataclass(slots=True)
class Heard:
    """`time` is that of the message's stamp."""

    time: float
    record: Record
    stamp: int | None


@dataclass(slots=True)
class Handover:
    rbc: int  # the accepting one
    border: float
    order: Record
    passed: Record | None = None  # where the front end is beyond the border
    passed_at: float = INFINITY
    left_at: float = INFINITY  # when the rear end was
    released_at: float = INFINITY  # when the train left the handing-over RBC
    is_accepted: bool = False  # the accepting RBC has sent more than its version
    has_switched: bool = False  # to it as the supervising one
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

    def hear(self, rbc: str | None, heard: Heard, number: int) -> None:
        if len(self.heard) > 8:
            del self.heard[next(iter(self.heard))]
        self.heard.pop(rbc, None)
        self.heard[rbc] = heard
        handover = self.handover
        if handover is None or self.last is None:
            self._follow(rbc)
        elif rbc == self.supervisor:
            handover.is_accepted |= handover.has_switched and number != _VERSION
            self._follow(rbc)
        elif not handover.has_switched and number != _VERSION:
            handover.is_accepted = True
            self._switch(handover, rbc)

    def speak(self, handover: Handover, rbc: str | None, number: int) -> None:
        """A message of the train during a handover."""
        if handover.has_switched:
            return
        if number == _ESTABLISHED and (rbc is None or self.last is None):  # no more will show
            handover.is_accepted = handover.has_switched = True
        elif number not in (_INITIATION, _ESTABLISHED) and rbc != self.supervisor:
            self._switch(handover, rbc)

    def announce(self, handover: Handover) -> None:
        """An accepting RBC may order the next handover before the train has reported to it."""
        if self.handover and handover.order.sender != self.supervisor:
            self._switch(self.handover, handover.order.sender)
        self.handover = handover

    def _switch(self, handover: Handover, rbc: str | None) -> None:
        """3.15.1.3.5."""
        if handover.passed and rbc in self.heard:
            handover.has_switched = True
            self._follow(rbc)

    def _follow(self, rbc: str | None) -> None:
        self.supervisor, self.last = rbc, self.heard[rbc]
        self.since = self.last.time
