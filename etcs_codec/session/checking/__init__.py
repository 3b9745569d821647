"""Judging the dialogue in a recording.

A rule speaks only when the recording itself holds the evidence, so one that starts mid-run, or has
one direction only, raises no alarm. Times are the messages' own stamps.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from etcs_codec.capture.checking import Checked, check_records
from etcs_codec.capture.record import Record
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.finding import ERROR, Finding, cited
from etcs_codec.session.checking.link import Fault, LinkJudge
from etcs_codec.session.checking.train import TrainJudge
from etcs_codec.session.consistency import inconsistency

MAX_TRAINS, MAX_LINKS = 10_000, 16  # remembered at once; the oldest gives way
_OPENINGS = ((155, 32), (32, 159))


def check_capture(records: Iterable[Record]) -> Iterator[Checked]:
    """Each record with the findings of the language and of the dialogue."""
    judged: defaultdict[int, list[Finding]] = defaultdict(list)

    def judging() -> Iterator[Record]:
        source, judge = None, _SourceJudge()
        for record in records:
            if record.source != source:
                source, judge = record.source, _SourceJudge()
            for clause, text in judge.take(record):
                judged[id(record)].append(Finding(ERROR, cited(clause), 0, "", text))
            yield record

    for record, findings in check_records(judging()):
        yield record, findings + judged.pop(id(record), [])


class _SourceJudge:
    def __init__(self) -> None:
        self._trains: dict[str | None, TrainJudge] = {}
        self._previous: Message | None = None
        self._is_dialogue = False
        self._engine: int | None = None
        self._has_several_trains = False

    def take(self, record: Record) -> list[Fault]:
        message = record.message
        if message is not None and message.kind == "jru":
            message = message.message
        if message is None or message.kind not in ("radio", "balise") or inconsistency(message):
            return []
        if not (record.sender and record.receiver):
            return self._take_unaddressed(record, message)
        if message.kind == "balise":
            return self._train(record.receiver).take_telegram(message)
        from_train = "NID_ENGINE" in vars(message)
        train, rbc = (record.sender, record.receiver)[:: 1 if from_train else -1]
        return self._take_radio(train, rbc, message, record.place)

    def _take_unaddressed(self, record: Record, message: Message) -> list[Fault]:
        """A bare list is a row of samples, unless it has times or a session opens in it."""
        if message.kind == "balise":
            return self._train(None).take_telegram(message) if self._is_dialogue else []
        previous, self._previous = self._previous, message
        numbers = (previous.NID_MESSAGE if previous else None, message.NID_MESSAGE)
        if not self._is_dialogue and previous and numbers in _OPENINGS:
            self._is_dialogue = True
            self._take_radio(None, None, previous, record.place)
        self._is_dialogue |= record.time is not None
        if self._is_dialogue and (engine := vars(message).get("NID_ENGINE")) is not None:
            self._has_several_trains |= self._engine not in (None, engine)
            self._engine = engine
        if not self._is_dialogue or self._has_several_trains:
            return []
        return self._take_radio(None, None, message, record.place)

    def _take_radio(
        self, engine: str | None, rbc: str | None, message: Message, place: str
    ) -> list[Fault]:
        train = self._train(engine)
        if rbc not in train.links:
            if len(train.links) >= MAX_LINKS:
                del train.links[next(iter(train.links))]
            train.links[rbc] = LinkJudge(shared=rbc is None)
        link = train.links[rbc]
        return [*link.take(message, place), *train.take_radio(link, message)]

    def _train(self, name: str | None) -> TrainJudge:
        if name not in self._trains:
            if len(self._trains) >= MAX_TRAINS:
                del self._trains[next(iter(self._trains))]
            self._trains[name] = TrainJudge()
        return self._trains[name]
