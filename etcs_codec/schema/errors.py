"""What goes wrong when bits are read or written."""

from collections.abc import Sequence
from typing import Self

from etcs_codec.errors import EncodeError as EncodeError
from etcs_codec.errors import EtcsError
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

    def hinting(self, hint: str) -> Self:
        self.reason += f" ({hint})"
        return self

    def __str__(self) -> str:
        return f"bit {self.offset}{self.path and ', '}{self.path}: {self.reason}"
