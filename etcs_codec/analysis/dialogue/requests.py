"""The repetition of a train's requests for a movement authority (3.8.2)."""

from etcs_codec.analysis.dialogue import rules
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.finding import Finding
from etcs_codec.schema.node import Packet
from etcs_codec.session.radio import ticks_after
from etcs_codec.supervision.terms import INFINITY, unless

TOLERANCE = 2.0  # seconds
_PERTURBATION = 2
_LASTING = 1 | _PERTURBATION | 8  # the bits of Q_MARQSTREASON that hold until an answer comes
_ANSWERS = (2, 3, 9, 15, 16, 33)  # or what makes one needless
_ENDINGS = (130, 150, 156)
REQUEST_AND_ACKNOWLEDGEMENT = {132, 146}  # all that matters of the train until it has asked


class RequestJudge:
    def __init__(self, found: list[Finding]) -> None:
        self._found = found
        self._cycle: float | None = None  # T_CYCRQST
        self.asked: tuple[int, int] | None = None  # the stamp and the reasons
        self._answer: int | None = None  # the stamp of one that may still be on its way

    def order_cycle(self, packet: Packet) -> None:
        """Packet 57."""
        cycle = unless(packet.T_CYCRQST, 255) or 1
        if self._cycle != cycle:
            self._cycle, self.asked = cycle, None

    def from_track(self, message: Message) -> None:
        if message.NID_MESSAGE in _ANSWERS:
            self.asked, self._answer = None, message.T_TRAIN

    def from_train(self, message: Message, stamp: int) -> None:
        number, cycle = message.NID_MESSAGE, self._cycle
        if number == 146 and self._answer == message.T_TRAIN_REF:
            self.asked = self._answer = None
        reasons = vars(message).get("Q_MARQSTREASON", _LASTING) if number == 132 else None
        if self.asked and cycle is not None:
            waited = ticks_after(stamp, self.asked[0]) / 100
            ordered = f"T_CYCRQST is {cycle:g} s" if cycle < INFINITY else "none was ordered"
            if waited > cycle + TOLERANCE:
                self.asked = None  # say it once
                text = f"the MA request is not repeated for {waited:g} s; {ordered}"
                self._found.append(rules.REQUEST_REPETITION.finding(text))
            elif reasons == self.asked[1] == _PERTURBATION and waited < cycle - TOLERANCE:
                text = f"the MA request is repeated after {waited:g} s; {ordered}"
                self._found.append(rules.REQUEST_REPETITION.finding(text))
        if reasons is not None:
            crosses = (
                self._answer is not None and ticks_after(stamp, self._answer) < 100 * TOLERANCE
            )
            self.asked = (stamp, reasons) if reasons & _LASTING and not crosses else None
        elif number in _ENDINGS:
            self.drop()

    def drop(self) -> None:
        """The reason for the request may be gone."""
        self.asked = None
