"""Cases for an on-board. Each reaction follows from how the case is made, and from its clause."""

from dataclasses import replace
from typing import Any

from etcs_codec.codec.message import Message
from etcs_codec.fuzzing.generation.cases import Case, Expectation
from etcs_codec.fuzzing.generation.on_line.authorities import (
    ROOM,
    authority,
    end_of_authority,
    restriction,
    varied,
)
from etcs_codec.fuzzing.generation.on_line.situation import Maker, Situation
from etcs_codec.schema.node import Packet
from etcs_codec.session.line import Signal
from etcs_codec.supervision.terms import BOTH, FAR, identity, parts

_GIVEN = "the train is at rest at its start, its train data is acknowledged, and Start is selected"
_OUTCOMES = {  # Q_EMERGENCYSTOP from version 2.0, and before (6.6.3.4.5)
    "shortens": (0, 0),
    "changes nothing": (1, 0),
    "trips": (2, 2),
    "passed": (3, 1),
}
_COUNTRIES = 1023  # NID_C; the next value can be part of "unknown"


def _message(situation: Situation, number: int, *packets: Packet, **values: Any) -> Message:
    header = {"M_ACK": situation.free("M_ACK"), "NID_LRBG": situation.lrbg.group}
    return situation.message(number, *packets, **header | values)


def _case(
    situation: Situation, frames: list[Message], mode: str, text: str, clause: str, **answer: int
) -> Case:
    expected, last = Expectation(_GIVEN, text, f"SUBSET-026 {clause}", mode), frames[-1]
    answers = [{"NID_MESSAGE": 146, "T_TRAIN_REF": last.T_TRAIN}] * last.M_ACK  # 3.16.3.5.1
    return situation.case(replace(expected, answers=(*answers, *[answer] * bool(answer))), *frames)


def _authority(situation: Situation, end: Signal) -> Message:
    return _message(situation, 3, *varied(situation, authority(situation, end)))


def _accepted(situation: Situation, message: Message, end: Signal) -> Case:
    text = f"Full Supervision, with the end of authority {end.at - situation.front:.0f} m ahead"
    return _case(situation, [message], "FS", text, "3.8.5.1, 4.6.3")


def _movement_authority(situation: Situation) -> Case:
    end = end_of_authority(situation)
    return _accepted(situation, _authority(situation, end), end)


def _shifted_authority(situation: Situation) -> Case:
    end, lrbg = end_of_authority(situation), situation.lrbg
    shift = situation.between(0, max(situation.front - situation.doubt - lrbg.at, 0))
    packets = varied(situation, authority(situation, end, shift))
    message = _message(situation, 33, *packets, Q_SCALE=1, D_REF=shift if lrbg.nominal else -shift)
    return _accepted(situation, message, end)


def _refused(
    situation: Situation, packets: list[Packet], why: str, clause: str, **values: int
) -> Case:
    message = _message(situation, 3, *packets, **values)
    return _case(situation, [message], "SB", f"no authority, as {why}", clause)


def _short_profile(situation: Situation) -> Case:
    end = end_of_authority(situation)
    number, name = ((21, "gradients"), (27, "speeds"))[situation.choices.below(2)]
    earlier = Signal("", situation.between(situation.front, end.at - 1))
    short = next(each for each in authority(situation, earlier) if number == each.NID_PACKET)
    packets = [short if number == each.NID_PACKET else each for each in authority(situation, end)]
    why = f"the {name} end {end.at - earlier.at:.0f} m before it"
    return _refused(situation, varied(situation, packets), why, "3.7.2.3")


def _other_direction(situation: Situation) -> Case:
    packets = varied(situation, authority(situation, end_of_authority(situation)))
    for packet in packets:
        packet.Q_DIR = int(not situation.lrbg.nominal)
    return _refused(situation, packets, "it is for the other direction", "3.6.3.1.3")


def _other_country(situation: Situation) -> Case:
    packets = varied(situation, authority(situation, end_of_authority(situation)))
    country, number = parts(situation.lrbg.group)
    group = identity((country + situation.between(1, _COUNTRIES - 1)) % _COUNTRIES, number)
    why = "it refers to a group of another country"
    return _refused(situation, packets, why, "3.6.2.2.2", NID_LRBG=group)


def _shortening(situation: Situation, end: Signal, new_end: int, answer: int, text: str) -> Case:
    first = _authority(situation, end)
    packets = varied(situation, authority(situation, Signal("", new_end))[:1])
    request = _message(situation, 9, *packets)
    values = {"NID_MESSAGE": answer, "T_TRAIN_REF": request.T_TRAIN}
    return _case(situation, [first, request], "FS", text, "3.8.6.1", **values)


def _shortening_ahead(situation: Situation) -> Case:
    end = end_of_authority(situation, ROOM + 1)
    new_end = situation.between(situation.front + situation.doubt + ROOM, end.at - 1)
    return _shortening(situation, end, new_end, 137, "the shorter authority is granted")


def _shortening_behind(situation: Situation) -> Case:
    text = "the shorter authority is refused, as the train has passed its end"
    return _shortening(situation, end_of_authority(situation), _passed(situation), 138, text)


def _passed(situation: Situation) -> int:
    return situation.between(situation.lrbg.at, situation.front - situation.doubt - 1)


def _stop(situation: Situation, end: Signal, place: int | None, outcome: str, text: str) -> Case:
    """Without a `place` it is unconditional."""
    first, number, lrbg = _authority(situation, end), situation.free("NID_EM"), situation.lrbg
    if place is None:
        stop, mode, clause = _message(situation, 16, NID_EM=number), "TR", "3.10.2.3"
    else:
        where = {"Q_DIR": int(lrbg.nominal), "D_EMERGENCYSTOP": f"{round(place - lrbg.at)} m"}
        stop, mode, clause = _message(situation, 15, NID_EM=number, **where), "FS", "3.10.2.2"
    result = _OUTCOMES[outcome][situation.version < "2"]
    answer = {"NID_MESSAGE": 147, "NID_EM": number, "Q_EMERGENCYSTOP": result}
    return _case(situation, [first, stop], mode, text, clause, **answer)


def _stop_within(situation: Situation) -> Case:
    end = end_of_authority(situation)
    place = situation.between(situation.front + situation.doubt + 1, end.at - 1)
    text = f"the stop is accepted, and the authority ends {place - situation.front} m ahead"
    return _stop(situation, end, place, "shortens", text)


def _stop_beyond(situation: Situation) -> Case:
    end = end_of_authority(situation)
    place = situation.between(end.at + end.danger_point + 1, situation.line.end)
    text = "the stop is accepted, and the authority stays as it is"
    return _stop(situation, end, place, "changes nothing", text)


def _stop_behind(situation: Situation) -> Case:
    text = "the stop is refused, as the train has passed its place"
    return _stop(situation, end_of_authority(situation), _passed(situation), "passed", text)


def _stop_at_once(situation: Situation) -> Case:
    return _stop(situation, end_of_authority(situation), None, "trips", "the train is tripped")


def _general(situation: Situation, packet: Packet, text: str, clause: str, **answer: int) -> Case:
    end = end_of_authority(situation)
    first, packets = _authority(situation, end), [packet]
    if situation.wants(65):
        packets += varied(situation, [restriction(situation, situation.lrbg.at, end.at)])
    frames = [first, _message(situation, 24, *packets)]
    return _case(situation, frames, "FS", text, clause, **answer)


def _report_now(situation: Situation) -> Case:
    cycle = situation.between(5, 60)
    packet = Packet(58, Q_DIR=BOTH, Q_SCALE=1, T_CYCLOC=cycle, D_CYCLOC=FAR, M_LOC=0)
    text = f"a position report at once, and then every {cycle} s"
    return _general(situation, packet, text, "3.6.5.1.5", NID_MESSAGE=136)


def _termination(situation: Situation) -> Case:
    country, rbc = parts(situation.area.centre.identity)
    packet = Packet(42, Q_DIR=BOTH, Q_RBC=0, NID_C=country, NID_RBC=rbc)
    return _general(situation, packet, "the session is terminated", "3.5.5.1", NID_MESSAGE=156)


# By the number of the message whose reaction is expected.
ACCEPTED: dict[int, list[Maker]] = {
    3: [_movement_authority],
    9: [_shortening_ahead],
    15: [_stop_within, _stop_beyond],
    16: [_stop_at_once],
    24: [_report_now, _termination],
    33: [_shifted_authority],
}
REFUSED: dict[int, list[Maker]] = {
    3: [_short_profile, _other_direction, _other_country],
    9: [_shortening_behind],
    15: [_stop_behind],
}
