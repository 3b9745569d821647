"""Information from the track, and the buffers in which it waits for a transition (4.8.5)."""

from dataclasses import replace
from typing import Any, NamedTuple

from etcs_codec.schema.node import Node
from etcs_codec.session.obu.parts.position import Reference
from etcs_codec.supervision.announcements import read_listed_groups
from etcs_codec.supervision.linking import Link
from etcs_codec.supervision.terms import INFINITY, metres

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

    @property
    def origin(self) -> float:
        assert self.reference
        return self.reference.at

    def beside(self, key: str) -> Any:
        return next((item for its, item in self.items if its == key), None)

    def listed_groups(self, key: str) -> set[int] | None:
        """Those of packet 49 or 63."""
        return read_listed_groups(self.beside(key), self.reference.group if self.reference else 0)

    def shifted(self, message: Any) -> "Information":
        """Distances count from D_REF beyond the LRBG, in its nominal direction (3.6.3.2.5)."""
        reference, shift = self.reference, vars(message).get("D_REF")
        if not (reference and shift):
            return self
        at = reference.at + metres(message, shift if reference.nominal else -shift)
        return self._replace(reference=replace(reference, at=at))

    def from_main_signal(self, links: list[Link]) -> "Information":
        """Distances count from the group at the signal, if linking gives its place (3.8.4.6.4)."""
        link = next((each for each in links if each.group == self.infill), None)
        reference = link and Reference(link.group, link.at, INFINITY, link.accuracy, link.nominal)
        return self._replace(reference=reference)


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
