"""Reading a message that came without a version, by trying each."""

from functools import cache, partial
from typing import Any

from etcs_codec.codec.assumption import least_faulty
from etcs_codec.codec.kinds import span
from etcs_codec.codec.likeness import likeness
from etcs_codec.codec.message import Assumption, Message
from etcs_codec.codec.normalise import MAX_BYTES
from etcs_codec.codec.partial import MalformedError
from etcs_codec.codec.picking import Picker
from etcs_codec.codec.reading import attempt, diagnose, read, split_surplus
from etcs_codec.codec.salvage import salvage
from etcs_codec.language.handover import HANDOVER
from etcs_codec.language.messages import RADIO
from etcs_codec.language.packets import TRACK, TRAIN
from etcs_codec.schema.meaning import Number
from etcs_codec.schema.node import set_unchecked
from etcs_codec.schema.view import Place, Show

_verdicts: dict[tuple[Any, ...], Assumption] = {}
_MAX_VERDICTS = 4096
_likeliest: dict[tuple[str, int], str] = {}  # by kind and number
_NONE: frozenset[str] = frozenset()


def guess(data: bytes, kind: str, candidates: tuple[str, ...]) -> Message:
    """The reading with the fewest errors; among equals, that of the last candidate."""
    # The result does not depend on the order, but the version that fitted last rules out the most.
    likeliest = _likeliest.get((kind, data[0])) if 0 < len(data) <= MAX_BYTES else None
    message = attempt(data, kind, likeliest) if likeliest in candidates else None
    body, surplus = (data, b"") if message else split_surplus(data, kind)
    number = body[0]
    fitting, undecided = likeness(message, number, candidates) if message else (_NONE, candidates)
    is_unanimous = True
    while undecided:
        version, undecided = undecided[-1], undecided[:-1]
        if reading := attempt(body, kind, version):
            alike, others = likeness(reading, number, candidates)
            fitting, undecided = fitting | alike, tuple([it for it in undecided if it in others])
            message = message or reading
            is_unanimous = is_unanimous and (reading is message or vars(reading) == vars(message))
    if message is None:
        raise _furthest_failure(body, kind, candidates)
    # With one reading, the verdict rests on the packet numbers and the contested values alone.
    contested = filter(None, _contested(message))
    key = (kind, number, candidates, fitting, *contested) if is_unanimous else ()
    if (verdict := _verdicts.get(key)) is None:
        verdict = _judge(body, kind, [each for each in candidates if each in fitting])
        if key and len(_verdicts) < _MAX_VERDICTS:
            _verdicts[key] = verdict
    if verdict.version != message.version:
        message = read(body, kind, verdict.version)
    if verdict.version != likeliest:
        _likeliest[kind, number] = verdict.version
    if surplus:
        message.surplus = surplus
    set_unchecked(message, "assumed", verdict)
    return message


class _Contested(Picker):
    """Packet numbers, and the values that mean one thing in one version and another in another."""

    def cell(self, place: Place) -> Show | None:
        name = place.key.partition("[")[0]
        if name not in _varying():
            return None
        return lambda raw, _: (name, raw) if _is_contested(name, raw) else None


_contested = _Contested(()).cells_of


@cache
def _varying() -> dict[str, list[Number]]:
    """The meanings of each variable that has several."""
    meanings: dict[str, list[Number]] = {"NID_PACKET": []}
    for definition in (*TRACK, *TRAIN, *RADIO, *HANDOVER):
        for each in definition.variables():
            if each.variants:
                meanings[each.name] = [each.meaning, *(meaning for *_, meaning in each.variants)]
    return meanings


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
