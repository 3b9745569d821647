"""Track magnets and the signals that they belong to. Places and lengths are metres."""

from enum import Enum
from typing import NamedTuple

LONGEST_TRAIN = 740  # as a rule: Friedrich, on 500 Hz


class Kind(Enum):
    MAIN = "main"
    BLOCK = "block"  # it only keeps trains apart
    SHUNT = "shunt"  # where a train route begins or ends
    YARD_SHUNT = "yard shunt"  # in an arrival track of a marshalling yard
    COVERING = "train covering"
    DISTANT = "distant"
    REPEATER = "repeater"
    CROSSING = "crossing"  # the supervision signal of a level crossing
    CROSSING_REPEATER = "crossing repeater"
    SPEED_CHECK = "speed check"
    NE_1_ENTRY = "Ne 1 entry"  # on the other track, beside an entry signal
    NE_1_BLOCK = "Ne 1 block"  # ... beside a block signal
    NE_1_BRANCH = "Ne 1 branch line"  # under Zugleitbetrieb
    NE_2 = "Ne 2"  # standing alone
    DEPOT_EXIT = "depot exit"


MAIN_SIGNALS = (Kind.MAIN, Kind.BLOCK)
ROUTE_ENDS = (*MAIN_SIGNALS, Kind.SHUNT, Kind.YARD_SHUNT, Kind.COVERING)  # of an authority too


class Reason(Enum):
    """Why a magnet departs from the usual."""

    LOCAL = "local"
    RECORDED = "recorded"  # local, and set down in the planning documents
    INA = "INA"
    CONFUSION = "confusion"  # repeaters stand before the block signal, lest it be mistaken
    FURTHER_CROSSING = "further crossing"
    APPROVED = "approved"


class Magnet(NamedTuple):
    """It follows the aspect of its `signal`. Without one it is always active."""

    at: float
    frequency: int
    signal: str | None = None
    always_active: bool = True
    reasons: tuple[Reason, ...] = ()


class Protection(NamedTuple):
    """The protection `length` on the level, and what the gradient adds to the `overlap`."""

    length: float
    overlap_change: float = 0
    overlap: float = 0
    is_kind_a: bool = False
    speed: float = 0

    @property
    def required(self) -> float:
        """Friedrich, on principles. His example has the change grow in step with the overlap."""
        if self.is_kind_a and 60 < self.speed <= 100:
            return self.length + self.overlap_change * 200 / self.overlap
        return self.length + self.overlap_change


class ShortEntry(NamedTuple):
    """An entry on Zs 13, or a `stepped` one, to the first `target` signal or the track's end."""

    stepped: bool
    target: float
    zs_3: float | None = None


class PzbSignal(NamedTuple):
    """A signal or board as the PZB is planned for it. What the scenario leaves out is None."""

    name: str
    at: float
    kind: Kind
    clear: bool = True
    distant_function: bool = False
    danger_point: float | None = None
    protection: Protection | None = None
    sight: float | None = None
    short_entry: ShortEntry | None = None
    longest_train: float = LONGEST_TRAIN
    moved: float = 0
    obstacle_detection: bool = False

    @property
    def announces(self) -> bool:
        """Whether it shows the aspect of the next main signal."""
        return self.distant_function or self.kind in (Kind.DISTANT, Kind.REPEATER)


class Trackside(NamedTuple):
    """Both lists are in the order of the line. The two figures are the user's."""

    signals: list[PzbSignal]
    magnets: list[Magnet]
    tolerance: float = 0  # of a 1000 Hz or 2000 Hz magnet, from its signal
    spacing: float = 0  # between 1000 Hz magnets
