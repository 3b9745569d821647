"""A broken rule, as it is shown to the user."""

from dataclasses import dataclass

ERROR, WARNING = "error", "warning"


def cited(clause: str) -> str:
    return f"SUBSET-026 {clause}" if clause[:1].isdigit() else clause


@dataclass(frozen=True)
class Finding:
    """A broken rule. `offset` counts bits; `index` says which telegram of a group it is in."""

    severity: str
    clause: str
    offset: int
    path: str
    text: str
    index: int = 0
    rule: str = ""

    def __str__(self) -> str:
        place = f"bit {self.offset}{self.path and ', '}{self.path}"
        return f"{self.severity}: {place}: {self.text} [{self.clause}]"

    @property
    def with_rule(self) -> str:
        """As the commands show it."""
        return f"{self} ({self.rule})" if self.rule else str(self)
