"""The records of one source, shared out among its trains."""

from collections.abc import Iterable, Iterator

from etcs_codec.analysis.incidents.casebook import Case, Casebook
from etcs_codec.analysis.incidents.watch import OnMove, Watch
from etcs_codec.capture.checking import Pending
from etcs_codec.capture.record import Aside, Record
from etcs_codec.capture.trains import Trains
from etcs_codec.language.vocabulary import TRAIN_TO_TRACK

MAX_TRAINS = 10_000  # followed at once; the oldest gives way


class Finder:
    """Takes the records of any number of sources, one source after the other."""

    def __init__(self, on_move: OnMove | None = None) -> None:
        self._on_move = on_move
        self.has_seen_a_run = False  # and not only samples
        self._source: str | None = None
        self._book = Casebook()
        self._trains = Trains()
        self._watches: dict[int | None, Watch] = {}

    def take(self, records: Iterable[Pending]) -> Iterator[Case]:
        """Each case as soon as it is over. An unchecked record has None for its findings."""
        book, sending = self._book, None
        for record, findings in records:
            if record.source != self._source:
                self._end_source()
                self._source, sending = record.source, None
            if (message := record.message) is None:
                self._take_undecoded(record)
            else:
                engine = message.__dict__.get("NID_ENGINE")
                if engine is None:
                    engine = self._trains.of(record)
                elif sending != (engine, record.sender) and message.kind == "radio":
                    sending = self._trains.of(record), record.sender  # which notes its address
                if watch := self._watches.get(engine) or self._watch(engine):
                    watch.take(message, record, findings == [])
            if book.has_changed:
                yield from book.ready()

    def finish(self) -> list[Case]:
        self._end_source()
        return self._book.ready()

    def _take_undecoded(self, record: Record) -> None:
        """A train's message tells its state even with a wrong length or a bad MAC."""
        message = partial.message if (partial := record.partial) else None
        if message and message.direction == TRAIN_TO_TRACK:
            engine = vars(message).get("NID_ENGINE") if message.kind != "radio" else None
            if watch := self._watch(self._trains.of(record) if engine is None else engine):
                watch.take(message, record, False)
        elif _may_be_for_a_train(record) and (watch := self._watch(self._trains.of(record))):
            watch.undecoded(record)

    def _watch(self, engine: int | None) -> Watch | None:
        """A record that tells no train is the only train's. Beside several it is left out."""
        watches = self._watches
        if engine in watches:
            return watches[engine]
        if engine is None and watches:
            return next(iter(watches.values())) if len(watches) == 1 else None
        if len(watches) >= MAX_TRAINS:
            watches.pop(next(iter(watches))).finish()
        watch = watches.pop(None) if None in watches else Watch(self._book, self._on_move)
        watches[engine] = watch
        watch.now.train = engine
        return watch

    def _end_source(self) -> None:
        for watch in self._watches.values():
            watch.finish()
            self.has_seen_a_run |= watch.is_run
        self._trains, self._watches = Trains(), {}


def _may_be_for_a_train(record: Record) -> bool:
    return not isinstance(record.error, Aside) and record.direction != TRAIN_TO_TRACK
