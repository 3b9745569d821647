"""Judging the dialogue in a recording.

A rule speaks only when the recording itself holds the evidence, so one that starts mid-run, or has
one direction only, raises no alarm. Times are the messages' own stamps.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from typing import TypeVar

from etcs_codec.analysis.dialogue.session import SessionJudge
from etcs_codec.analysis.dialogue.telegrams import GroupJudge, PassageJudge
from etcs_codec.analysis.dialogue.train import TrainJudge
from etcs_codec.capture.batches import in_batches
from etcs_codec.capture.checking import Checked, Pending, with_telegrams, without_telegrams
from etcs_codec.capture.contents import carried
from etcs_codec.capture.record import Record
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation import Finding, first_fault

MAX_TRAINS, MAX_SESSIONS = 10_000, 16  # remembered at once; the oldest gives way
_OPENINGS = ((155, 32), (32, 159))

T = TypeVar("T")


def check_capture(
    records: Iterable[Record], engineering: bool = False, is_live: bool = True
) -> Iterator[Checked]:
    """Each record with the findings of the language and of the dialogue.

    A record comes a second time with a finding that only later records show. Unless the records
    come live, they are read ahead.
    """
    judged: dict[int, list[Finding]] = {}  # for the records that are not given out yet
    late: list[Checked] = []

    def add(record: Record, finding: Finding) -> None:
        if id(record) in judged:
            judged[id(record)].append(finding)
        else:
            late.append((record, [finding]))

    def judging() -> Iterator[Pending]:
        pending = without_telegrams(records if is_live else in_batches(records), engineering)
        pending = pending if is_live else in_batches(pending)
        for _, of_one_source in groupby(pending, lambda pair: pair[0].source):
            judge = _SourceJudge(add)
            for record, own in of_one_source:
                judged.setdefault(id(record), []).extend(judge.take(record, is_sound=own == []))
                yield record, own
            judge.finish(record)

    for record, findings in with_telegrams(judging(), engineering):
        yield record, findings + judged.pop(id(record), [])
        while late:
            yield late.pop(0)
    yield from late


class _SourceJudge:
    def __init__(self, add: Callable[[Record, Finding], None]) -> None:
        """`add` takes the findings for an earlier record."""
        self._add = add
        self._trains: dict[str | None, TrainJudge] = {}
        self._group = GroupJudge()
        self._passages = PassageJudge(add)
        self._previous: Message | None = None
        self._is_dialogue = False
        self._engine: int | None = None
        self._has_several_trains = False

    def take(self, record: Record, is_sound: bool) -> list[Finding]:
        """`is_sound` says that the record is known to have no finding of its own."""
        if record.message is None:
            return []
        message = carried(record.message)
        findings: list[Finding] = []
        if message is None or message.kind == "balise":
            name = record.receiver if message else record.sender
            train = self._trains.get(name) or self._trains.get(None)
            findings += train.take_time(record) if train else ()
            if message:
                self._passages.take(record, message, bool(train and train.has_reported))
        if message is None or message.kind != "balise":
            self._passages.move(record.sender, record)
        self._passages.has_begun = True
        if message is None or message.kind not in ("radio", "balise"):
            return findings
        if not is_sound and first_fault(message):
            return findings
        if message.kind == "balise":
            findings += self._group.take(record, message)
        return findings + self._take_exchanged(record, message)

    def finish(self, last: Record) -> None:
        """A train that has fallen silent is found out by the time of the last record."""
        for name, train in self._trains.items():
            for finding in train.take_time(replace(last, message=None)):
                whose = f" for {name}" * bool(name)
                self._add(last, replace(finding, text=f"at the end{whose}: {finding.text}"))

    def _take_exchanged(self, record: Record, message: Message) -> list[Finding]:
        if not (record.sender and record.receiver):
            return self._take_unaddressed(record, message)
        if message.kind == "balise":
            return self._train(record.receiver).take_telegram(message)
        if "NID_ENGINE" in message.__dict__:
            return self._take_radio(record.sender, record.receiver, message, record)
        return self._take_radio(record.receiver, record.sender, message, record)

    def _take_unaddressed(self, record: Record, message: Message) -> list[Finding]:
        """A bare list is a row of samples, unless it has times or a session opens in it."""
        if message.kind == "balise":
            return self._train(None).take_telegram(message) if self._is_dialogue else []
        previous, self._previous = self._previous, message
        numbers = (previous.NID_MESSAGE if previous else None, message.NID_MESSAGE)
        if not self._is_dialogue and previous and numbers in _OPENINGS:
            self._is_dialogue = True
            self._take_radio(None, None, previous, record)
        self._is_dialogue |= record.time is not None
        if self._is_dialogue and (engine := vars(message).get("NID_ENGINE")) is not None:
            self._has_several_trains |= self._engine not in (None, engine)
            self._engine = engine
        if not self._is_dialogue or self._has_several_trains:
            return []
        return self._take_radio(None, None, message, record)

    def _take_radio(
        self, engine: str | None, rbc: str | None, message: Message, record: Record
    ) -> list[Finding]:
        train = self._train(engine)
        session = _kept(train.sessions, rbc, MAX_SESSIONS, lambda: SessionJudge(shared=rbc is None))
        return [*session.take(message, record.place), *train.take_radio(session, message, record)]

    def _train(self, name: str | None) -> TrainJudge:
        return _kept(self._trains, name, MAX_TRAINS, TrainJudge)


def _kept(judges: dict[str | None, T], name: str | None, most: int, new: Callable[[], T]) -> T:
    if name not in judges:
        if len(judges) >= most:
            del judges[next(iter(judges))]
        judges[name] = new()
    return judges[name]
