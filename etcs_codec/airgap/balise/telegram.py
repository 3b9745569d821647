"""What shaping gives, and what reading a shaped telegram finds."""

from dataclasses import dataclass, field

from etcs_codec.airgap.balise.errors import CodingError


@dataclass(frozen=True, slots=True)
class ShapedTelegram:
    """A telegram in both forms, and how it was found."""

    user: bytes
    shaped: bytes
    """As a balise holds it: once, from its first bit, and not inverted."""
    sb: int
    esb: int
    inverted: bool = False
    repeated: bool = False
    """A short telegram filled a long buffer three times."""
    shift: int = 0
    """The bits that were read began this far into the telegram."""
    fault: CodingError | None = field(default=None, compare=False)
    """The first to fail of the conditions that a receiver does not test."""
