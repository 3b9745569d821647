"""The errors that bad input can cause, as far as they know nothing of bits."""


class EtcsError(ValueError):
    """Bad input. The text names the cause."""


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
