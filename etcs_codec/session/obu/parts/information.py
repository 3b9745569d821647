"""Information from the track, and the buffers in which it waits for a transition (4.8.5)."""

from typing import NamedTuple

from etcs_codec.schema.node import Node
from etcs_codec.session.obu.parts.position import Reference

BUFFERED_MESSAGES = 3


class Information(NamedTuple):
    """The parts of one message that hold for the train's direction, by keys like "P15" or "M8"."""

    rbc: int | None  # None from a balise group
    reference: Reference | None
    time: float
    items: list[tuple[str, Node]]
    least_front: float  # on reception (4.8.5.7)
    version: str
    infill: int | None = None  # the group at the next main signal, if it is infill


class Buffer:
    def __init__(self) -> None:
        self._waiting: list[Information] = []

    def keep(self, information: Information) -> None:
        self._waiting = [*self._waiting, information][-BUFFERED_MESSAGES:]

    def forget(self, rbc: int) -> None:
        """4.8.5.4 c)."""
        self._waiting = [each for each in self._waiting if each.rbc != rbc]

    def empty(self) -> list[Information]:
        waiting, self._waiting = self._waiting, []
        return waiting
