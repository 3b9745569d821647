"""What a user can tell the readers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from etcs_codec.codec.kinds import EITHER_PACKET, check_kind, check_version
from etcs_codec.errors import EtcsError
from etcs_codec.language.versions import JRU_ISSUES as JRU_ISSUES
from etcs_codec.stubs import AnyKind, Issue, Version
from etcs_codec.text import listed, shown

if TYPE_CHECKING:
    from etcs_codec.airgap.euroradio import Keys

INPUT_FORMATS = ("text", "documents", "jru", "pcap", "binary", "serial")
DATE_ORDERS = ("day-first", "month-first", "year-first")


@dataclass(frozen=True)
class Options:
    """None leaves a matter to be found from the data."""

    kind: AnyKind | None = None
    version: Version | None = None
    input_format: str | None = None
    jru_issue: Issue | None = None
    encoding: str | None = None
    column: str | None = None
    date_order: str | None = None
    keys: Keys | None = None
    link_events: bool = False
    bypass: object = None
    """Accepted for the sake of released programs, and ignored: every message gets a record."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "version", check_version(self.version))
        if self.kind not in (None, EITHER_PACKET):
            check_kind(self.kind)
        for name, known in (
            ("input_format", INPUT_FORMATS),
            ("jru_issue", JRU_ISSUES),
            ("date_order", DATE_ORDERS),
        ):
            if (given := getattr(self, name)) not in (None, *known):
                raise EtcsError(f"expected the {name} {listed(known)}, found {shown(given)}")
        try:
            b" ".decode(self.encoding or "ascii", errors="replace")
        except (LookupError, UnicodeError):
            found = shown(self.encoding)
            raise EtcsError(f"expected an encoding such as cp1252 or gbk, found {found}") from None
