"""Filters: which records are wanted."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, time, timedelta
from functools import reduce
from itertools import chain
from typing import TypeVar

from etcs_codec.capture.contents import carried, layers, message_label, packet_labels
from etcs_codec.capture.record import Record, TimeOfDay
from etcs_codec.capture.sorting import as_utc
from etcs_codec.capture.tally import Tally
from etcs_codec.capture.trains import Trains
from etcs_codec.codec.kinds import KINDS
from etcs_codec.codec.message import Message
from etcs_codec.codec.notation import names
from etcs_codec.codec.where import Where
from etcs_codec.errors import EtcsError
from etcs_codec.language.packets import TRACK
from etcs_codec.language.variables import NID_BG, NID_ENGINE, NID_LRBG
from etcs_codec.schema.meaning import integer
from etcs_codec.schema.variable import Variable
from etcs_codec.text import shown, suggestion

T = TypeVar("T")
Given = str | int | Iterable[str | int]
Test = Callable[[Message], bool]
Time = datetime | timedelta

_NUMBERED = re.compile(r"([a-z]*)[ _-]?0*([0-9]{1,3})")
_MESSAGE_PREFIXES = {"": "MJ", "m": "M", "msg": "M", "message": "M", "j": "J", "jru": "J"}
_PACKET_PREFIXES = {"": "PT", "packet": "PT", "p": "P", "t": "T"}
_REFERENCES = ("NID_LRBG", "NID_PRVLRBG", "NID_SOLR")
_CLOCK = re.compile(r"(?:([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?)")
_SECONDS = re.compile(r"-?[0-9]{1,7}(?:\.[0-9]+)?")
_BG_BITS = NID_BG.width


class Selection:
    """A record must pass every filter, and passes one by matching any of its values.

    Each value is written as for the option of `etcs decode`. Both ends of the time are included.
    """

    def __init__(
        self,
        *,
        messages: Given = (),
        packets: Given = (),
        trains: Given = (),
        balise_groups: Given = (),
        since: str | Time | None = None,
        until: str | Time | None = None,
        where: str | None = None,
    ) -> None:
        self._messages = {each for labels in _parsed(messages, _messages) for each in labels}
        self._packets = {each for labels in _parsed(packets, _packets) for each in labels}
        self._trains = set(_parsed(trains, _train))
        self._groups = set(_parsed(balise_groups, _group))
        self._where = None if where is None else Where(where)
        for doubt in self._where.doubts if self._where else ():
            warnings.warn(doubt, stacklevel=2)
        self._since, self._until = _time(since, time.min), _time(until, time.max)
        if type(self._since) is type(self._until) and not _in_order(self._since, self._until, True):
            raise EtcsError(f"the time span ends ({until}) before it starts ({since})")

    def __bool__(self) -> bool:
        return any(value not in (None, set()) for value in vars(self).values())

    def select(self, records: Iterable[Record], tally: Tally | None = None) -> Iterator[Record]:
        """The wanted records. `tally` counts the others."""
        tally, trains = tally or Tally(), Trains()
        has_times = self._since is not None or self._until is not None
        needs_context, has_content = self._trains or has_times, self._content_test()
        for record in records:
            is_wanted = not has_content or (
                record.message is not None and has_content(record.message)
            )
            if not needs_context:
                if is_wanted:
                    yield record
                else:
                    tally.filtered += 1
                continue
            verdicts: list[bool | None] = [is_wanted]
            if self._trains:
                train = trains.of(record)
                verdicts.append(None if train is None else train in self._trains)
            if has_times:
                verdicts.append(_in_order(self._since, record.time, earliest=True))
                verdicts.append(_in_order(self._until, record.time, earliest=False))
            if all(verdicts):
                yield record
            else:
                tally.filtered += 1
                tally.undecided += record.message is not None and False not in verdicts

    def _content_test(self) -> Test | None:
        """Made of the filters that were given, so that the others cost nothing."""
        given: list[tuple[object, Test]] = [
            (self._messages, self._is_named),
            (self._packets, lambda it: not self._packets.isdisjoint(packet_labels(it))),
            (self._groups, lambda it: not self._groups.isdisjoint(_groups_of(it))),
        ]
        tests = [test for values, test in given if values]
        tests += [self._where.holds] if self._where else []
        return reduce(lambda one, other: lambda it: one(it) and other(it), tests) if tests else None

    def _is_named(self, message: Message) -> bool:
        if message.kind in self._messages or message_label(message) in self._messages:
            return True
        return message.kind == "jru" and bool(message.message and self._is_named(message.message))


def _groups_of(message: Message) -> Iterator[tuple[int | None, int]]:
    """The group that sends a telegram, and those that positions refer to."""
    groups = [
        divmod(value, 1 << _BG_BITS)
        for node in (*layers(message), *message.packets)
        for value in map(vars(node).get, _REFERENCES)
        if value is not None
    ]
    if (inner := carried(message)) and inner.kind == "balise":
        groups.append((inner.NID_C, inner.NID_BG))
    for country, group in groups:
        yield country, group
        yield None, group


def _in_order(bound: Time | None, moment: Time | None, earliest: bool) -> bool | None:
    """None if the record does not tell. A bound without a date holds on every day."""
    if bound is None:
        return True
    if isinstance(moment, datetime):
        moment = as_utc(moment)
        if isinstance(bound, timedelta):
            moment = moment - datetime.combine(moment, time.min)
    elif moment is None or isinstance(bound, datetime):
        return None
    elif isinstance(moment, TimeOfDay) and not bound.days:
        moment %= timedelta(days=1)
    first, second = (bound, moment) if earliest else (moment, bound)
    return first <= second  # type: ignore[operator]


def _parsed(given: Given, parse: Callable[[str], T]) -> list[T]:
    values = [given] if isinstance(given, str | int) else given
    return [parse(word.strip().lower()) for value in values for word in str(value).split(",")]


def _numbered(word: str, prefixes: dict[str, str]) -> list[str]:
    match = _NUMBERED.fullmatch(word)
    if not match or int(match[2]) > 255:
        return []
    return [prefix + match[2] for prefix in prefixes.get(match[1], "")]


def _titled(word: str, known: Iterable[names.Named], example: str) -> list[str]:
    known = list(known)
    if labels := [each.label for each in known if each.definition.title.lower() == word]:
        return labels
    hint = suggestion(word, [each.definition.title for each in known])
    raise EtcsError(f"expected {example}, found {shown(word)}{hint}")


def _messages(word: str) -> list[str]:
    if word in KINDS:
        return [word]
    example = "a message like M136, J3, 136 or balise"
    return _numbered(word, _MESSAGE_PREFIXES) or _titled(
        word, chain(names.messages(), names.records()), example
    )


def _packets(word: str) -> list[str]:
    """P also finds a train's packet where the track has none of its number, and for packet 0."""
    labels = _numbered(word, _PACKET_PREFIXES)
    if labels and labels[0][0] == "P":
        number = int(labels[0][1:])
        labels += [f"T{number}"] * (number == 0 or not TRACK.numbered(number))
    return labels or _titled(word, names.packets(), "a packet like P27, T0 or 27")


def _train(word: str) -> int:
    return _value(NID_ENGINE, word.removeprefix("engine"), "a train's NID_ENGINE, like 1187064")


def _group(word: str) -> tuple[int | None, int]:
    """A number alone is NID_BG in any country, or if it is too large for that, NID_LRBG."""
    word = word.removeprefix("balise").strip()
    identity = _value(NID_LRBG, word, "a balise group like 75/3 (NID_C/NID_BG)")
    country, group = divmod(identity, 1 << _BG_BITS)
    return None if integer(word) == group else country, group


def _value(variable: Variable, word: str, example: str) -> int:
    try:
        return variable.meaning.parse(word)
    except EtcsError:
        raise EtcsError(f"expected {example}, found {shown(word.strip())}") from None


def _time(given: str | Time | None, of_day: time) -> Time | None:
    """A date alone stands for its first moment or its last, as `of_day` says."""
    if not isinstance(given, str):
        return as_utc(given) if isinstance(given, datetime) else given
    text = given.strip()
    if clock := _CLOCK.fullmatch(text):
        hours, minutes, seconds = map(float, clock.groups("0"))
        return timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if _SECONDS.fullmatch(text):
        return timedelta(seconds=float(text))
    try:
        if len(text) <= len("2024-05-01"):
            return datetime.combine(date.fromisoformat(text), of_day)
        return as_utc(datetime.fromisoformat(text.upper()))
    except (ValueError, OverflowError):
        examples = "2024-05-01T08:00:30, 2024-05-01, 08:00:30 or 12.5 (seconds)"
        raise EtcsError(f"expected a time like {examples}, found {shown(given)}") from None
