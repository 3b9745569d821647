"""What an on-board unit or an RBC gives out.

A peer is named as in a record: "engine 1187064", "rbc 75/1".
"""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Send:
    """A message for `peer`, in the layouts of `version`."""

    peer: str
    data: bytes
    version: str


@dataclass(frozen=True, slots=True)
class Call:
    """Set up a safe connection. Answer with `connected`, or with `disconnected` if it fails."""

    peer: str
    phone: str


@dataclass(frozen=True, slots=True)
class HangUp:
    """Release the safe connection, or give up the call. It takes no answer."""

    peer: str


@dataclass(frozen=True, eq=False)
class Notice:
    """A change of state or a decision, and the clause of SUBSET-026 that asks for it.

    `text` is for people. A program goes by the subclasses in `notices` and their fields.
    """

    text: str
    clause: str = ""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Notice) and (self.text, self.clause) == (other.text, other.clause)

    def __hash__(self) -> int:
        return hash((self.text, self.clause))


Event = Send | Call | HangUp | Notice
