"""Where the train of a scenario stands, and what the makers of its cases share."""

from collections.abc import Callable, Collection
from itertools import count
from math import ceil, floor
from typing import Any

from etcs_codec.codec.building import radio
from etcs_codec.codec.message import Message
from etcs_codec.codec.normalise import at
from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.generation.cases import Case, Expectation
from etcs_codec.fuzzing.generation.choices import Choices
from etcs_codec.fuzzing.generation.composing import Misfit
from etcs_codec.fuzzing.generation.ranges import pinned
from etcs_codec.fuzzing.generation.walk import Pins
from etcs_codec.language import variables as v
from etcs_codec.language.messages import RADIO
from etcs_codec.language.versions import FALL_BACKS
from etcs_codec.schema.node import Packet
from etcs_codec.schema.variable import Variable
from etcs_codec.session import Scenario
from etcs_codec.session.notation import parse_identity, parse_level

# The variables that neither the line nor the expected reaction decides, with their usual values.
FREE: dict[str, tuple[Variable, str]] = {
    "M_ACK": (v.M_ACK, "0..1"),
    "NID_EM": (v.NID_EM, "0..15"),
    "NID_TSR": (v.NID_TSR, "0..254"),
    "V_TSR": (v.V_TSR, "20..100 km/h"),
}
_TICKS = 100  # of 10 ms, from one time stamp to the next


class Situation:
    """Places are whole metres along the line. The train's front end is at `front`."""

    def __init__(
        self, scenario: Scenario, choices: Choices, pins: Pins, packets: Collection[int]
    ) -> None:
        self.line, self.train, self.choices = scenario.line, scenario.train, choices
        self._pins, self._packets, self._clock = pins, packets, count(_TICKS, _TICKS)
        self.front, obu = round(scenario.script.place), scenario.new_obu()
        area = next((each for each in self.line.areas if self.front < each.end), None)
        if not (area and obu.lrbg and parse_level(obu.level).by_radio):
            raise EtcsError("these sets need a train that starts in level 2, at a known place")
        self.area, self.lrbg = area, self.line.links[parse_identity(obu.lrbg)]
        trackside = area.centre.version
        pair = f"{trackside}/{self.train.version}"
        self.version = pair if pair in FALL_BACKS else trackside
        report = obu.status.position_report
        self.doubt: int = max(report.L_DOUBTOVER, report.L_DOUBTUNDER)

    def between(self, low: float, high: float) -> int:
        """A whole number; each end comes more often than any other."""
        values = range(ceil(low), floor(high) + 1)
        if not values:
            raise Misfit("the line has no room for it around the train")
        among = values if self.choices.below(4) else (values[0], values[-1])
        return among[self.choices.below(len(among))]

    def free(self, name: str) -> int:
        variable, usual = FREE[name]
        with at(name):
            pin = self._pins.get(name, usual)
            return pinned(self.choices, (RADIO.numbered(3)[0], name), variable, pin)

    def wants(self, packet: int) -> bool:
        """Whether an optional packet is to be there."""
        return packet in self._packets or bool(self.choices.below(2))

    def message(self, number: int, *packets: Packet, **values: Any) -> Message:
        return radio(number, self.version, T_TRAIN=next(self._clock), **values, packets=[*packets])

    def case(self, expected: Expectation, *frames: Message) -> Case:
        held = {packet.NID_PACKET for packet in frames[-1].packets}
        if missing := sorted(set(self._packets) - held):
            raise Misfit(f"it does not hold packet {missing[0]}")
        return Case("radio", self.version, frames, expected=expected)


Maker = Callable[[Situation], Case]
