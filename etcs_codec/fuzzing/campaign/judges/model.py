"""Our own on-board, fed with the steps of a walk, and the facts in what an on-board sends."""

from collections.abc import Iterator
from typing import NamedTuple

from etcs_codec.codec.message import Message
from etcs_codec.codec.reading import attempt
from etcs_codec.fuzzing.campaign.stamps import REFERENCE_AT, STAMP_BITS, TICKS, UNKNOWN_STAMP
from etcs_codec.fuzzing.mutation.bits import put
from etcs_codec.language.variables import M_ERROR, Q_EMERGENCYSTOP
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN
from etcs_codec.session import Call, Notice, Scenario, Send
from etcs_codec.session.obu.parts.reporting import START_SELECTED, TIMEOUT_NEAR, TRACK_DELETED
from etcs_codec.session.radio import rbc_name
from etcs_codec.supervision.terms import KM_H

REQUESTS = {129: "train data", 130: "shunting"}
_REJECTING = ("4.8", "3.6.3.1")  # the clauses by which an on-board leaves valid data unused
_CLAUSES = {
    129: "3.18.3.4",
    130: "5.6.2.2",
    132: "3.8.2",
    137: "3.8.6.1",
    138: "3.8.6.1",
    150: "5.5.3.1.3",
    156: "3.5.5.1",
    157: "5.4.3.2",
}
# The perturbation location is left out, as it depends on the brakes.
_REASONS = {START_SELECTED: "Start", TIMEOUT_NEAR: "a timer", TRACK_DELETED: "deleted track data"}


class Fact(NamedTuple):
    """`words` follow "does not send". Only an `exclusive` one must not be sent without a cause."""

    key: str
    words: str
    clause: str
    exclusive: bool = False


def facts_of(message: Message) -> Iterator[Fact]:
    number = message.NID_MESSAGE
    if number == 147:
        outcome = Q_EMERGENCYSTOP.at(message.version).meaning.text(message.Q_EMERGENCYSTOP)
        words = f'the answer "{outcome}" to emergency stop {message.NID_EM}'
        yield Fact("stop", words, "3.10.2", message.Q_EMERGENCYSTOP < 2)
    elif reasons := vars(message).get("Q_MARQSTREASON"):
        for reason in (words for bit, words in _REASONS.items() if reasons & bit):
            yield Fact("132", f"message 132 because of {reason}", "3.8.2")
    elif number in _CLAUSES:
        yield Fact(str(number), f"message {number}", _CLAUSES[number], number in (137, 150, 156))
    for packet in message.packets:
        if packet.NID_PACKET == 4:
            error = M_ERROR.at(message.version).meaning.text(packet.M_ERROR)
            yield Fact("error", f'the error report "{error}"', "3.16.4, 7.5.1.64", True)


class Model:
    """It works through each stretch of time in `cycles`, and measures it `drift` too long."""

    def __init__(self, scenario: Scenario, clock: int, cycles: int = 1, drift: float = 0) -> None:
        self.obu = scenario.new_obu(train=scenario.train)
        self.odometer, self.now, self.speed = 0.0, clock / TICKS, 0.0
        self.requests: list[int] = []  # the stamp of each
        self.has_rejected = False  # valid data, since this was last cleared
        self._cycles, self._drift = cycles, drift
        self._rbc = rbc_name(next(iter(scenario.line.centres)))
        self.obu.advance(self.now)

    def act(self, action: str) -> list[Message]:
        self.obu.act(action)
        return self._sent()

    def read(self, telegram: bytes) -> list[Message]:
        self.obu.read_balise(telegram)
        return self._sent()

    def receive(self, data: bytes, request: int | None) -> list[Message]:
        """An answer is to the `request` with this index, or to none."""
        if data[0] in (8, 27, 28):
            is_known = request is not None and request < len(self.requests)
            stamp = self.requests[request or 0] if is_known else UNKNOWN_STAMP - 1
            data = put(data, REFERENCE_AT[TRACK_TO_TRAIN], STAMP_BITS, stamp)
        self.obu.receive(self._rbc, data)
        return self._sent()

    def reconnect(self) -> list[Message]:
        self.obu.disconnected(self._rbc)
        return self._sent()

    def run(self, metres: float, seconds: float) -> list[Message]:
        self.speed, sent = metres / seconds / KM_H, []
        for _ in range(self._cycles):
            self.now += max(seconds + self._drift, 0) / self._cycles
            self.odometer += metres and (metres + self._drift) / self._cycles
            self.obu.advance(self.now, self.odometer, self.speed)
            sent += self._sent()
        return sent

    def _sent(self) -> list[Message]:
        sent = []
        while events := self.obu.events():
            for event in events:
                if isinstance(event, Call) and event.peer == self._rbc:
                    self.obu.connected(self._rbc)
                elif isinstance(event, Notice):
                    self.has_rejected |= event.clause.startswith(_REJECTING)
                elif isinstance(event, Send) and event.data[0] != 146:
                    message = attempt(event.data, "radio", event.version)
                    assert message
                    sent.append(message)
                    self.requests += [message.T_TRAIN] * (event.data[0] in REQUESTS)
        return sent
