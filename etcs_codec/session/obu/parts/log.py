"""The time on board, and the events that wait to be taken."""

from dataclasses import dataclass, field

from etcs_codec.session.events import Event


@dataclass(slots=True)
class Log:
    now: float
    events: list[Event] = field(default_factory=list)

    def advance(self, now: float) -> None:
        self.now = now

    def add(self, event: Event) -> None:
        self.events.append(event)

    def take(self, start: int = 0) -> list[Event]:
        self.events, taken = self.events[:start], self.events[start:]
        return taken
