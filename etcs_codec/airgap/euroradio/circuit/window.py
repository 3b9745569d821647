"""The I frames of one direction, each once and in order.

With selective reject, the frames behind a damaged one are not sent again, so they wait here. A
hole is given up when the peer has acknowledged it, or when it is half a cycle of numbers old.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from etcs_codec.airgap.euroradio.circuit.hdlc import MODULUS

MAX_WINDOW = MODULUS // 2  # SUBSET-037 table 44 recommends 61 at most
_BEFORE_THE_START = 32  # numbers whose frames may have been sent before the recording began


class Next(NamedTuple):
    mark: Any  # of the frame that let it pass
    data: bytes


class Again(NamedTuple):
    mark: Any
    number: int
    fills_hole: bool


class TooLate(NamedTuple):
    mark: Any
    number: int


class Missing(NamedTuple):
    mark: Any
    first: int
    size: int


Step = Next | Again | TooLate | Missing


class Window:
    def __init__(self, expected: int | None) -> None:
        self.expected = expected
        self._waiting: dict[int, Next] = {}
        self._passed: dict[int, bytes | None] = {}  # None where it was never seen
        self._acknowledged: tuple[int, Any] | None = None  # if that is ahead; with its mark

    @property
    def weight(self) -> int:
        waiting = sum(len(each.data) for each in self._waiting.values())
        return waiting + sum(len(each or b"") for each in self._passed.values())

    def distance(self, number: int) -> int:
        """From the expected number, in either direction."""
        ahead = self._ahead(number)
        return min(ahead, MODULUS - ahead)

    def has_seen(self, number: int, data: bytes) -> bool:
        if number in self._waiting:
            return self._waiting[number].data == data
        return self._ahead(number) >= MAX_WINDOW and self._passed.get(number) == data

    def take(self, number: int, data: bytes, mark: Any) -> Iterator[Step]:
        if self.expected is None:
            self.expected = number
            self._passed = {(number - 1 - n) % MODULUS: None for n in range(_BEFORE_THE_START)}
        if self.has_seen(number, data):
            yield Again(mark, number, fills_hole=False)
            return
        if self._ahead(number) > MAX_WINDOW and self._passed.get(number, b"") is None:
            yield TooLate(mark, number)
            return
        if number in self._waiting:  # a whole cycle has gone by
            yield from self.flush()
        yield from self._pass(self._ahead(number) - MAX_WINDOW + 1, mark)
        if any(self._ahead(each) > self._ahead(number) for each in self._waiting):
            yield Again(mark, number, fills_hole=True)
        self._waiting[number] = Next(mark, data)
        while self.expected in self._waiting:
            yield self._advance()._replace(mark=mark)
        if self._acknowledged:
            yield from self.acknowledge(*self._acknowledged)

    def acknowledge(self, number: int, mark: Any) -> Iterator[Step]:
        """The peer has every frame before `number`, so none of those will be sent again."""
        is_ahead = 0 < self._ahead(number) <= MAX_WINDOW
        self._acknowledged = (number, mark) if is_ahead else None
        if is_ahead and self._waiting:
            yield from self._pass(min(self._ahead(number), self._span), mark)
            yield from self.acknowledge(number, mark)

    def flush(self) -> Iterator[Step]:
        yield from self._pass(self._span, None)
        if self._acknowledged:
            yield from self.acknowledge(*self._acknowledged)
        if self._acknowledged and self._passed:  # else this direction was not recorded at all
            yield from self._pass(self._ahead(self._acknowledged[0]), self._acknowledged[1])
        self._acknowledged = None

    @property
    def _span(self) -> int:
        return max((self._ahead(each) + 1 for each in self._waiting), default=0)

    def _ahead(self, number: int) -> int:
        return 0 if self.expected is None else (number - self.expected) % MODULUS

    def _pass(self, count: int, mark: Any) -> Iterator[Step]:
        """Go on by `count` numbers, whether their frames have come or not."""
        while count > 0 or self.expected in self._waiting:
            assert self.expected is not None
            first, size = self.expected, 0
            while size < count and self.expected not in self._waiting:
                self._passed[self.expected], size = None, size + 1
                self.expected = (self.expected + 1) % MODULUS
            behind = self._waiting.get(self.expected)
            if size:
                yield Missing(behind.mark if behind else mark, first, size)
            if behind:
                yield self._advance()
            count -= size + 1

    def _advance(self) -> Next:
        assert self.expected is not None
        frame = self._waiting.pop(self.expected)
        self._passed[self.expected] = frame.data
        self.expected = (self.expected + 1) % MODULUS
        return frame
