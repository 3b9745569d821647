"""Judging the dialogue in a recording.

A rule speaks only when the recording itself holds the evidence, so one that starts mid-run, or has
one direction only, raises no alarm. Times are the messages' own stamps.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from etcs_codec.analysis.dialogue.session import SessionJudge
from etcs_codec.analysis.dialogue.telegrams import GroupJudge, PassageJudge
from etcs_codec.analysis.dialogue.train import TrainJudge
from etcs_codec.analysis.journey import time_stamp
from etcs_codec.capture.batches import batches
from etcs_codec.capture.checking import Checked, Pending, with_telegrams, without_telegrams
from etcs_codec.capture.contents import carried
from etcs_codec.capture.record import Record
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation import Finding, first_fault

MAX_TRAINS, MAX_SESSIONS = 10_000, 16  # remembered at once; the oldest gives way
_OPENINGS = ((155, 32), (32, 159))

T = TypeVar("T")


def check_capture(
    records: Iterable[Record],
    engineering: bool = False,
    is_live: bool = True,
    follow: Callable[[list[Pending]], None] = lambda pending: None,
) -> Iterator[Checked]:
    """The records that have findings of the language or of the dialogue, with those.

    A record comes a second time with a finding that only later records show. Unless the records
    come live, they are read ahead. `follow` sees them in order, with the findings of each alone.
    """
    waiting: dict[int, list[Finding]] = {}  # for the telegrams that are not given out yet
    late: list[Checked] = []

    def add(record: Record, finding: Finding) -> None:
        if id(record) in waiting:
            waiting[id(record)].append(finding)
        else:
            late.append((record, [finding]))

    def judging() -> Iterator[Pending]:
        judge, last = _SourceJudge(add), None
        for batch in batches(records, is_live):
            follow(pending := [*without_telegrams(batch, engineering)])
            for record, own in pending:
                if last is not None and last.source != record.source:
                    judge.finish(last)
                    judge = _SourceJudge(add)
                judge.take(last := record, own == [])
                if own is None:
                    waiting.setdefault(id(record), []).extend(judge.said())
                    yield record, None
                elif own or judge.found or late:
                    yield record, own + judge.said()
        if last:
            judge.finish(last)

    for record, findings in with_telegrams(judging(), engineering):
        if findings := findings + waiting.pop(id(record), []):
            yield record, findings
        while late:
            yield late.pop(0)
    yield from late


class _SourceJudge:
    def __init__(self, add: Callable[[Record, Finding], None]) -> None:
        """`add` takes the findings for an earlier record."""
        self._add = add
        self.found: list[Finding] = []  # by all its judges, since they were last `said`
        self._trains: dict[str | None, TrainJudge] = {}
        self._group = GroupJudge()
        self._passages = PassageJudge(add)
        self._previous: Message | None = None
        self._is_dialogue = False
        self._engine: int | None = None
        self._has_several_trains = False

    def said(self) -> list[Finding]:
        findings = self.found.copy()
        self.found.clear()
        return findings

    def take(self, record: Record, is_sound: bool) -> None:
        """`is_sound` says that the record is known to have no finding of its own."""
        message, passages = record.message, self._passages
        if message is None:
            return
        if message.kind == "jru":
            message = carried(message)
        kind = None if message is None else message.kind
        if kind is None or kind == "balise":
            self._take_unstamped(record, message)
        if record.sender in passages.by_train and kind != "balise":
            passages.move(record)
        passages.has_begun = True
        if message is None or kind not in ("radio", "balise"):
            return
        if not is_sound and first_fault(message):
            return
        if kind == "balise":
            self._take_telegram(record, message)
        elif record.sender and record.receiver:
            self._take_radio(record, message, record.sender, record.receiver)
        else:
            self._take_unaddressed(record, message)

    def _take_unstamped(self, record: Record, telegram: Message | None) -> None:
        """A telegram, or a JRU record that carries nothing."""
        name = record.receiver if telegram else record.sender
        if train := self._trains.get(name) or self._trains.get(None):
            train.take_time(record)
        if telegram:
            self._passages.take(record, telegram, bool(train and train.has_reported))

    def _take_telegram(self, record: Record, telegram: Message) -> None:
        self.found += self._group.take(record, telegram)
        if record.sender and record.receiver:
            self._train(record.receiver).take_telegram(telegram)
        elif self._is_dialogue:
            self._train(None).take_telegram(telegram)

    def finish(self, last: Record) -> None:
        """A train that has fallen silent is found out by the time of the last record."""
        for name, train in self._trains.items():
            train.take_time(replace(last, message=None))
            for finding in self.said():
                whose = f" for {name}" * bool(name)
                self._add(last, replace(finding, text=f"at the end{whose}: {finding.text}"))

    def _take_unaddressed(self, record: Record, message: Message) -> None:
        """A bare list is a row of samples, unless it has times or a session opens in it."""
        previous, self._previous = self._previous, message
        numbers = (previous.NID_MESSAGE if previous else None, message.NID_MESSAGE)
        if not self._is_dialogue and previous and numbers in _OPENINGS:
            self._is_dialogue = True
            self._take_radio(record, previous, None, None)
            self.found.clear()  # they are not this record's
        self._is_dialogue |= record.time is not None
        if self._is_dialogue and (engine := vars(message).get("NID_ENGINE")) is not None:
            self._has_several_trains |= self._engine not in (None, engine)
            self._engine = engine
        if self._is_dialogue and not self._has_several_trains:
            self._take_radio(record, message, None, None)

    def _take_radio(
        self, record: Record, message: Message, sender: str | None, receiver: str | None
    ) -> None:
        from_train = "NID_ENGINE" in message.__dict__
        engine, rbc = (sender, receiver) if from_train else (receiver, sender)
        train = self._trains.get(engine) or self._train(engine)
        session = train.sessions.get(rbc) or _keep(
            train.sessions, rbc, SessionJudge(self.found, shared=rbc is None), MAX_SESSIONS
        )
        stamp = time_stamp(message)
        session.take(message, from_train, stamp, record.place)
        if from_train:
            train.speak(session, message, stamp, record)
        else:
            train.hear(session, message, stamp)

    def _train(self, name: str | None) -> TrainJudge:
        trains = self._trains
        return trains.get(name) or _keep(trains, name, TrainJudge(self.found), MAX_TRAINS)


def _keep(judges: dict[str | None, T], name: str | None, new: T, most: int) -> T:
    if len(judges) >= most:
        del judges[next(iter(judges))]
    judges[name] = new
    return new
