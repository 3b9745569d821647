"""What goes wrong when bits are read or written."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from etcs_codec.errors import EtcsError

if TYPE_CHECKING:
    from etcs_codec.schema.field import Field


class DecodeError(EtcsError):
    """The bits do not fit the layout. `fields` holds what was read before bit `offset`."""

    def __init__(
        self, reason: str, offset: int = 0, path: str = "", fields: Sequence[Field] = ()
    ) -> None:
        super().__init__(reason, offset, path, fields)
        self.reason = reason
        self.offset = offset
        self.path = path
        self.fields = fields

    def __str__(self) -> str:
        return f"bit {self.offset}{self.path and ', '}{self.path}: {self.reason}"


class EncodeError(EtcsError):
    """The value at `path` is missing, unknown or does not fit."""

    def __init__(self, reason: str, path: str = "") -> None:
        super().__init__(reason, path)
        self.reason = reason
        self.path = path

    def __str__(self) -> str:
        return f"{self.path}{self.path and ': '}{self.reason}"


class ScaleError(EncodeError):
    """A distance does not fit, though it might at another scale."""
