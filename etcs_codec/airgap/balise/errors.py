"""The coding conditions by name, and the error that reports one."""

from etcs_codec.errors import EtcsError

_CLAUSES = {
    "length": "4.3.1.2",
    "check bits": "4.3.2.4",
    "candidates": "4.3.2.5.1",
    "alphabet": "4.3.2.5.2",
    "off-synch parsing": "4.3.2.5.3",
    "aperiodicity": "4.3.2.5.4",
    "under-sampling": "4.3.2.5.5",
    "control bits": "4.3.4.2",
}


class CodingError(EtcsError):
    """Bits that break the `condition` laid down in `clause`."""

    def __init__(self, condition: str, detail: str) -> None:
        super().__init__(condition, detail)
        self.condition = condition
        self.clause = f"SUBSET-036 {_CLAUSES[condition]}"

    def __str__(self) -> str:
        return f"{self.condition}: {self.args[1]} ({self.clause})"
