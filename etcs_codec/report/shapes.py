"""What the speed chart is made of. Places are in metres, times in seconds, speeds in km/h."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

Time = datetime | timedelta


@dataclass(frozen=True)
class Overlay:
    """What a national system adds to the chart of the first train, by the records' own clock.

    Each band lists when its label changes. The curve lists speeds in km/h. None ends either.
    Each row of `places` lists when the train passed what, such as stations.
    """

    bands: Mapping[str, Sequence[tuple[Time, str | None]]] = field(default_factory=dict)
    curve: Sequence[tuple[Time, float | None]] = ()
    curve_name: str = "Supervised speed"
    places: Mapping[str, Sequence[tuple[Time, str]]] = field(default_factory=dict)


@dataclass  # without slots, which orjson takes three times as long over
class Shape:
    """A span along the axis, or a mark if it has no length. `record` is where it comes from."""

    start: float
    end: float
    label: str
    record: int | None
    value: float = 0
    doubtful: bool = False


def mark(x: float, label: str, record: int | None) -> Shape:
    return Shape(x, x, label, record)
