"""Reading a message that came without a version, by trying each."""

from collections.abc import Container
from functools import cache, lru_cache, partial
from typing import Any

from etcs_codec.codec.assumption import least_faulty
from etcs_codec.codec.kinds import resolve, span
from etcs_codec.codec.message import Assumption, Message
from etcs_codec.codec.partial import MalformedError
from etcs_codec.codec.reading import attempt, diagnose, read, split_surplus
from etcs_codec.codec.salvage import salvage
from etcs_codec.errors import EtcsError
from etcs_codec.language.handover import HANDOVER
from etcs_codec.language.messages import RADIO
from etcs_codec.language.packets import TRACK, TRAIN
from etcs_codec.schema.catalogue import Definition
from etcs_codec.schema.meaning import Number
from etcs_codec.schema.node import Node
from etcs_codec.schema.structure import Repeat, When
from etcs_codec.schema.variable import Variable

_verdicts: dict[tuple[Any, ...], Assumption] = {}
_MAX_VERDICTS = 4096


def guess(data: bytes, kind: str, candidates: tuple[str, ...]) -> Message:
    """The reading with the fewest errors; among equals, that of the last candidate."""
    body, surplus = split_surplus(data, kind)
    readings: list[Message] = []
    fitting: tuple[str, ...] = ()
    for version in reversed(candidates):
        if version not in fitting and (message := attempt(body, kind, version)):
            numbers = tuple([packet.NID_PACKET for packet in message.packets])
            fitting += _laid_out_alike(kind, body[0], numbers, version, candidates)
            if not readings or vars(message) != vars(readings[0]):
                readings.append(message)
    if not readings:
        raise _furthest_failure(body, kind, candidates)
    message = readings[0]
    # With one reading, the verdict rests on the packet numbers and the contested values alone.
    key = (kind, body[0], fitting, *_contested(message, _varying())) if len(readings) == 1 else ()
    verdict = _verdicts.get(key) or _judge(body, kind, sorted(fitting, key=candidates.index))
    if key and len(_verdicts) < _MAX_VERDICTS:
        _verdicts[key] = verdict
    if verdict.version != message.version:
        message = read(body, kind, verdict.version)
    message.surplus, message.assumed = surplus, verdict
    return message


@lru_cache(maxsize=1024)
def _laid_out_alike(
    kind: str, number: int, packets: tuple[int, ...], version: str, candidates: tuple[str, ...]
) -> tuple[str, ...]:
    def shapes(version: str) -> list[Any]:
        try:
            message = resolve(kind, version, number)[0]
        except EtcsError:
            return []
        parts = [message, *(message.packets.definition(each, version) for each in packets)]
        return [_shape(part, version) for part in parts]

    return tuple(each for each in candidates if shapes(each) == shapes(version))


@cache
def _shape(definition: Definition, version: str) -> list[Any]:
    return [
        (
            element.name,
            isinstance(element, Variable) and element.width,
            isinstance(element, Repeat) and element.lead,
            isinstance(element, When) and str(element),
        )
        for element in definition.walk(version)
    ]


def _contested(node: Node, varying: Container[str]) -> list[tuple[str, int]]:
    """Packet numbers, and the values that mean one thing in one version and another in another."""
    found = []
    for name, value in node.__dict__.items():
        if type(value) is int:
            if name in varying and _is_contested(name, value):
                found.append((name, value))
            continue
        for item in value if type(value) is list else (value,):
            if isinstance(item, Node):
                found += _contested(item, varying)
            elif name in varying and _is_contested(name, item):
                found.append((name, item))
    return found


@cache
def _varying() -> dict[str, list[Number]]:
    """The meanings of each variable that has several."""
    meanings: dict[str, list[Number]] = {"NID_PACKET": []}
    for definition in (*TRACK, *TRAIN, *RADIO, *HANDOVER):
        for each in definition.variables():
            if each.variants:
                meanings[each.name] = [each.meaning, *(meaning for *_, meaning in each.variants)]
    return meanings


@lru_cache(maxsize=4096)
def _is_contested(name: str, raw: int) -> bool:
    return name == "NID_PACKET" or len({meaning.text(raw) for meaning in _varying()[name]}) > 1


def _judge(data: bytes, kind: str, versions: list[str]) -> Assumption:
    return least_faulty({version: read(data, kind, version) for version in versions})


def _furthest_failure(data: bytes, kind: str, candidates: tuple[str, ...]) -> MalformedError:
    failures = {version: diagnose(data, kind, version) for version in reversed(candidates)}
    version, error = max(failures.items(), key=lambda item: item[1].offset)
    error.salvage = partial(salvage, data, kind, candidates, error.fields)
    if all(str(each) == str(error) for each in failures.values()):
        return error
    return error.hinting(f"read as {version}, which gets furthest; none of {span(candidates)} fits")
