"""Which train a record belongs to."""

from etcs_codec.capture.contents import engine_named
from etcs_codec.capture.record import Record

MAX_ADDRESSES = 10_000  # whose train is remembered


class Trains:
    """A message to an address is for the train that sends from it, if there is just one.

    That holds for a Euroradio identity too, which a faulty train gives otherwise than NID_ENGINE.
    """

    def __init__(self) -> None:
        self._at: dict[tuple[str, str | None], int | None] = {}
        self._latest: tuple[str, str, int] | None = None  # address and train

    def of(self, record: Record) -> int | None:
        engine: int | None = None
        source, sender = record.source, record.sender
        if message := record.message:
            engine = message.__dict__.get("NID_ENGINE")
            if engine is None and message.kind == "jru" and message.message:
                engine = message.message.__dict__.get("NID_ENGINE")
        if engine is None:
            for party in (record.receiver, sender):
                if (sending := self._at.get((source, party))) is not None:
                    return sending
            return engine_named(record)
        is_new = (source, sender, engine) != self._latest
        if is_new and sender and message and message.kind == "radio":
            self._latest, address = (source, sender, engine), (source, sender)
            self._at[address] = engine if self._at.pop(address, engine) == engine else None
            if len(self._at) > MAX_ADDRESSES:
                del self._at[next(iter(self._at))]
        return engine
