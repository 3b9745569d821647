"""How much one input may unpack to."""

from dataclasses import dataclass

from etcs_codec.capture.textfile import UnreadableError

MAX_NESTING = 5  # a .tar.gz is two
MAX_MEMBERS = 100_000
MAX_RATIO = 200  # traces shrink to a tenth or a fiftieth
SPARE_BYTES = 64 << 20  # beyond the ratio


@dataclass(slots=True)
class Budget:
    """One is shared by an input and all containers within it, so nesting gains nothing."""

    packed: int = 0
    """The bytes that were taken from the input itself."""
    unpacked: int = 0
    members: int = 0

    @property
    def excess(self) -> int:
        return self.unpacked - MAX_RATIO * self.packed

    @property
    def is_spent(self) -> bool:
        return self.excess > SPARE_BYTES or self.members > MAX_MEMBERS

    def spend(self, size: int = 0, members: int = 0) -> None:
        self.unpacked += size
        self.members += members
        if self.members > MAX_MEMBERS:
            raise UnreadableError(f"an archive may hold {MAX_MEMBERS:,} files at most")
        if self.is_spent:
            raise UnreadableError(
                f"it unpacks to more than {MAX_RATIO} times its size, as an archive bomb does; "
                "if you trust it, unpack it first"
            )
