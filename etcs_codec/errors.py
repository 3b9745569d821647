"""The base of every error that bad input can cause."""


class EtcsError(ValueError):
    """Bad input. The text names the cause."""
