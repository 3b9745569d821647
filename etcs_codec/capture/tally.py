"""What a run has met: its counts, and its remarks on single records and files."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Literal, NamedTuple

from etcs_codec.capture.record import Record
from etcs_codec.text import counted


class Remark(NamedTuple):
    """A warning or an error about a record, or why a file cannot be read.

    A doubt is a warning that no finding of a check repeats.
    """

    place: str
    text: str
    level: Literal["warning", "doubt", "error", "file"] = "warning"


Report = Callable[[Remark], object]


@dataclass(slots=True)
class Tally:
    """Every record read is decoded, failed, or set aside as no message and no fault."""

    decoded: int = 0
    failed: int = 0
    aside: int = 0
    filtered: int = 0
    """Records that a filter left out."""
    undecided: int = 0
    """Those of them that do not tell the time or the train that was asked for."""
    withheld: int = 0
    """Records of which masking withheld a part, or all."""
    left_out: int = 0
    """Records that the output format cannot hold."""
    unreadable: list[str] = field(default_factory=list)
    """The files that could not be read, or not to their end, each with the reason."""
    empty: list[str] = field(default_factory=list, compare=False, repr=False)
    """Those of them that hold nothing."""
    whole_files: int = field(default=0, compare=False, repr=False)
    """The files, in archives too, that were read to their end."""

    @property
    def is_all_unreadable(self) -> bool:
        return bool(self.unreadable) and not self.whole_files

    @property
    def read(self) -> int:
        return self.decoded + self.failed + self.aside

    def add(self, other: "Tally") -> None:
        for each in fields(self):
            setattr(self, each.name, getattr(self, each.name) + getattr(other, each.name))

    def __str__(self) -> str:
        read = f"{counted(self.read, 'record')} read, {self.decoded} decoded, {self.failed} failed"
        further = {
            f", {self.aside} set aside": self.aside,
            f"; {self.read - self.filtered} selected": self.filtered,
            f"; {counted(len(self.unreadable), 'file')} unreadable": self.unreadable,
        }
        return read + "".join(text for text, count in further.items() if count)


def label(record: Record) -> str:
    return f"{record.source}, {record.place}" if record.source else record.place
