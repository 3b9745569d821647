"""What a train meets beside the track: balises, signals and stations."""

from collections import deque
from collections.abc import Iterator

from etcs_codec.session import signals
from etcs_codec.session.line import TOUCH, Signal
from etcs_codec.session.notices import Passed
from etcs_codec.session.scenario.loading import Scenario
from etcs_codec.supervision.terms import INFINITY, label


class Lineside:
    """Places are those of the front end."""

    def __init__(self, scenario: Scenario) -> None:
        line, start, antenna = scenario.line, scenario.script.place, scenario.train.antenna
        self._line = line
        self.at_stop = {name for name, signal in line.signal_named.items() if not signal.clear}
        balises = (
            (at + antenna, group.link.group, index)
            for group in line.groups
            for index, (at, _) in enumerate(group.balises)
        )
        self._balises = deque(each for each in sorted(balises) if each[0] > start)
        self._antenna = antenna
        self._signals = deque(each for each in line.signals if self._readings(each)[-1] > start)
        named = [(each.at, each.name, True) for each in line.signals]
        named += [(each.at, each.name, False) for each in line.stations]
        self._landmarks = deque(each for each in sorted(named) if each[0] > start)

    def set_signal(self, name: str, clear: bool) -> bool:
        """Whether that is a change."""
        if changes := clear == (name in self.at_stop):
            self.at_stop ^= {name}
        return changes

    @property
    def next_place(self) -> float:
        return min(each[0][0] if each else INFINITY for each in (self._balises, self._landmarks))

    @property
    def next_signal(self) -> Signal | None:
        """The first level 1 signal whose group is still to be read."""
        return self._signals[0] if self._signals else None

    def stopping_places(self) -> list[float]:
        """Before the first level 1 signal at stop, and before its group."""
        signal = next((each for each in self._signals if each.name in self.at_stop), None)
        return [min(signal.at, self._readings(signal)[0])] if signal else []

    def _readings(self, signal: Signal) -> list[float]:
        group = None if signal.group is None else self._line.group_of[signal.group]
        places = (at + self._antenna for at, _ in group.balises) if group else ()
        return list(places) or [signal.at if group else -INFINITY]

    def landmarks(self, front: float) -> Iterator[Passed]:
        while self._landmarks and self._landmarks[0][0] <= front + TOUCH:
            yield Passed(*self._landmarks.popleft()[1:])

    def balises(self, front: float) -> Iterator[tuple[str, bytes]]:
        """Those that the antenna has reached since the last call, with what they send now."""
        while self._signals and self._readings(self._signals[0])[-1] <= front + TOUCH:
            self._signals.popleft()
        while self._balises and self._balises[0][0] <= front + TOUCH:
            _, number, index = self._balises.popleft()
            group = self._line.group_of[number]
            if number in self._line.signal_of:
                group = group.sending(signals.telegrams(self._line, group, self.at_stop))
            yield f"balise {label(number)}", group.balises[index][1]
