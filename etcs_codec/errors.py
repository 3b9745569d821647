"""The errors that bad input can cause, as far as they know nothing of bits."""

from collections.abc import Sequence


class EtcsError(ValueError):
    """Bad input. The text names the cause."""


class EncodeError(EtcsError):
    """The value at `path` is missing, unknown or does not fit.

    `others` holds the further faults of the same message. `line` is known for one from a file.
    """

    others: Sequence["EncodeError"] = ()
    line: int | None = None

    def __init__(self, reason: str, path: str = "") -> None:
        super().__init__(reason, path)
        self.reason = reason
        self.path = path

    def __str__(self) -> str:
        further = (f"; and {f'line {it.line}, ' if it.line else ''}{it.own}" for it in self.others)
        return self.own + "".join(further)

    @property
    def own(self) -> str:
        """This fault without the others."""
        return f"{self.path}{self.path and ': '}{self.reason}"

    def under(self, path: str) -> "EncodeError":
        """The same faults, as seen from the mapping that holds their message at `path`."""
        faults = (self, *self.others)
        return together([EncodeError(it.reason, f"{path}.{it.path}".rstrip(".")) for it in faults])


def together(faults: Sequence[EncodeError]) -> EncodeError:
    """The first fault, with the rest as its `others`."""
    first, *others = (each for fault in faults for each in (fault, *fault.others))
    first.others = others
    for each in others:
        each.others = ()
    return first


class ScaleError(EncodeError):
    """A distance does not fit, though it might at another scale."""
