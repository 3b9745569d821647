"""Cases for an RBC, from a train anywhere in its area."""

from typing import Any

from etcs_codec.codec.message import Message
from etcs_codec.fuzzing.generation.cases import Case, Expectation
from etcs_codec.fuzzing.generation.on_line.situation import Maker, Situation
from etcs_codec.schema.node import Packet
from etcs_codec.session.rbc.route import LONGEST
from etcs_codec.session.train import train_data_for
from etcs_codec.supervision.linking import Link
from etcs_codec.supervision.terms import Mode, label

_GIVEN = "a session with the scenario's engine is established"
_START_SELECTED = 1  # Q_MARQSTREASON


class _Train:
    """At rest in Stand By, facing along the line."""

    def __init__(self, situation: Situation) -> None:
        self._situation, area = situation, situation.area
        links = list(situation.line.links.values())
        first = max(area.start, links[0].at)
        self.front = situation.between(first, min(area.end, situation.line.end) - 1)
        self.lrbg: Link = [each for each in links if each.at <= self.front][-1]

    def says(self, number: int, *packets: Packet, **values: Any) -> Message:
        situation, along = self._situation, int(self.lrbg.nominal)
        report = Packet(
            0,
            Q_SCALE=1,
            NID_LRBG=self.lrbg.group,
            D_LRBG=min(round(self.front - self.lrbg.at), LONGEST),
            **dict.fromkeys(("Q_DIRLRBG", "Q_DLRBG", "Q_DIRTRAIN"), along),
            **dict.fromkeys(("L_DOUBTOVER", "L_DOUBTUNDER"), situation.doubt),
            M_MODE=Mode.SB.value,
            M_LEVEL="Level 2",
        )
        packets = (report, *packets) if number != 156 else ()
        return situation.message(number, *packets, NID_ENGINE=situation.train.engine, **values)

    def data(self) -> Message:
        situation, train = self._situation, self._situation.train
        data, number, _ = train.packets()
        return self.says(129, train_data_for(situation.version, data, number.NID_OPERATIONAL))


def _expected(text: str, clause: str, *answers: dict[str, int]) -> Expectation:
    return Expectation(_GIVEN, text, f"SUBSET-026 {clause}", answers=answers)


def _train_data(situation: Situation) -> Case:
    data = _Train(situation).data()
    answer = {"NID_MESSAGE": 8, "T_TRAIN_REF": data.T_TRAIN}
    return situation.case(_expected("the train data is acknowledged", "3.18.3.4.1", answer), data)


def _authority_request(situation: Situation) -> Case:
    """The specification does not oblige an RBC to give one."""
    train, text = _Train(situation), "an authority, if the RBC gives one"
    ahead = (each for each in situation.line.signals if each.at > train.front and not each.clear)
    if signal := next(ahead, None):
        distance, group = round(signal.at - train.lrbg.at), label(train.lrbg.group)
        text += f", that ends at most {distance} m from {group}, at signal {signal.name}"
    reason = {"Q_MARQSTREASON": _START_SELECTED} if situation.version >= "2" else {}
    return situation.case(_expected(text, "3.8.2"), train.data(), train.says(132, **reason))


def _end_of_mission(situation: Situation) -> Case:
    train, answer = _Train(situation), {"NID_MESSAGE": 24, "NID_PACKET": 42, "Q_RBC": 0}
    expected = _expected("an order to terminate the session", "5.5.3.1.3", answer)
    return situation.case(expected, train.data(), train.says(150))


def _termination(situation: Situation) -> Case:
    train = _Train(situation)
    expected = _expected("the termination is acknowledged", "3.5.5.2", {"NID_MESSAGE": 39})
    return situation.case(expected, train.data(), train.says(156))


ACCEPTED: dict[int, list[Maker]] = {
    129: [_train_data],
    132: [_authority_request],
    150: [_end_of_mission],
    156: [_termination],
}
