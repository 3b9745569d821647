"""What a target can do wrong."""

from etcs_codec.fuzzing.mutation.rules import RULES

# Findings store these names, and `--ignore` takes them.
KINDS = (
    "crash",
    "hang",
    "dropped-link",
    "illegal-reply",
    "no-answer",
    "no-error-report",
    "early-authority",
    "unsafe-authority",
    "wrong-reaction",
    "differs",
    *(f"accepts-{rule}" for rule in RULES),
)


class Fault(Exception):
    """Faults of one `kind` and `key` count as the same. `detail` is the target's own account."""

    evidence: object = None  # the gist of the reply which shows that a faulty message was taken

    def __init__(
        self, kind: str, text: str, *, key: str = "", clause: str = "", detail: str = ""
    ) -> None:
        super().__init__(text)
        self.kind, self.text, self.key, self.clause, self.detail = kind, text, key, clause, detail

    @property
    def signature(self) -> tuple[str, str]:
        return self.kind, self.key
