"""What a position report or the header of a JRU record says about its train."""

from dataclasses import dataclass

from etcs_codec.codec.message import Message
from etcs_codec.language import variables as v
from etcs_codec.language.juridical import header
from etcs_codec.language.vocabulary import TRAIN_TO_TRACK
from etcs_codec.schema.meaning import Distance, Number, Quantity
from etcs_codec.supervision.terms import FAR, NOMINAL, REVERSE, UNKNOWN_GROUP

MAX_SILENCE = 60.0  # seconds; after that, nothing is assumed about where the train went

_BY_LRBG = ("Q_SCALE", "NID_LRBG", "D_LRBG", "Q_DLRBG", "Q_DIRLRBG")
_BY_SOLR = ("Q_SCALE_SOLR", "NID_SOLR", "D_SOLR", "Q_DSOLR", "Q_DIRSOLR")


@dataclass(slots=True)
class Fix:
    """Directions are NOMINAL or REVERSE against `group`. Whatever is unknown is None."""

    record: int
    time: float | None
    speed: float | None
    group: int | None = None
    distance: float = 0
    side: int | None = None
    facing: int | None = None
    running: int | None = None
    on_two_groups: bool = False
    """Packet 1 takes the way from the previous group as nominal, whatever the group's own."""
    place: float | None = None
    stretch: int = -1
    """The place and its stretch are set when the line is rebuilt."""

    @property
    def way(self) -> int | None:
        """The direction in which the train runs or, at rest, is about to."""
        ways = (self.facing, self.running) if self.speed == 0 else (self.running, self.facing)
        return next((way for way in (*ways, self.side) if way is not None), None)

    def follows(self, earlier: "Fix") -> bool:
        """Whether so little time lies between the two that the way can be filled in."""
        if self.time is None or earlier.time is None:
            return False
        return -1 <= self.time - earlier.time <= MAX_SILENCE  # two links may swap reports


def read_fix(message: Message, record: int, time: float | None) -> Fix | None:
    if message.kind == "jru":
        values, version = vars(message), message.version
        speed = _speed(header.V_TRAIN.at(version).meaning, message.V_TRAIN)
    elif message.kind == "radio" and message.packets and message.direction == TRAIN_TO_TRACK:
        values = next((vars(each) for each in message.packets if "D_LRBG" in vars(each)), {})
        if not values:
            return None
        speed = _speed(v.V_TRAIN.at(message.version).meaning, values["V_TRAIN"])
    else:
        return None
    names = _BY_SOLR if "NID_SOLR" in values else _BY_LRBG
    scale, group, distance, side, facing = (values[name] for name in names)
    if group == UNKNOWN_GROUP or distance == FAR or scale >= len(Distance.STEPS):
        return Fix(record, time, speed)
    directions = map(_known, (side, facing, values.get("Q_DIRTRAIN")))
    fix = Fix(record, time, speed, group, distance * float(Distance.STEPS[scale]))
    fix.side, fix.facing, fix.running = directions
    fix.on_two_groups = "NID_PRVLRBG" in values
    return fix


def _known(direction: int | None) -> int | None:
    return direction if direction in (NOMINAL, REVERSE) else None


def _speed(meaning: Number, raw: int) -> float | None:
    if raw in meaning.names:
        return 0 if meaning.names[raw] == "standstill" else None
    assert isinstance(meaning, Quantity)
    return None if meaning.is_spare(raw) else raw * int(meaning.step)
