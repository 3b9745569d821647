"""Short valid packets that between them hold every variable, and a header for each message."""

from collections.abc import Iterator
from contextlib import suppress
from random import Random

from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.generation.valid import random_message, random_packet
from etcs_codec.language.messages import RADIO
from etcs_codec.language.vocabulary import (
    END_OF_INFORMATION,
    TRACK,
    TRAIN,
    TRAIN_TO_TRACK,
    PacketType,
)
from etcs_codec.schema.node import Node, Packet
from etcs_codec.schema.variable import Variable
from etcs_codec.supervision.terms import BOTH

_DRAWS = 40  # of a packet at most, to meet all its branches
_ITEMS = 2  # of a list or text
_DERIVED = {"L_PACKET", "N_ITER", "L_TEXT"}
_OTHER_VERSIONS = ("1.0", "2.0", "3.0")


class Samples:
    """Of one direction and version. With `unlike`, one of each packet that differs there."""

    def __init__(self, chance: Random, version: str, direction: str, unlike: str = "") -> None:
        self.version, self.direction, self._chance = version, direction, chance
        self.messages = [
            each for each in RADIO if each.direction == direction and version in each.versions
        ]
        self.headers = {
            each.number: vars(random_message(chance, "radio", version, each.number, others=False))
            for each in self.messages
        }
        self.packets: dict[int, list[Packet]] = {}
        required = {
            number for each in self.messages for place in each.content.required for number in place
        }
        for each in TRAIN if direction == TRAIN_TO_TRACK else TRACK:
            if version not in each.versions or each.number in (None, END_OF_INFORMATION):
                continue
            is_alike = unlike in each.versions and _widths(each, unlike) == _widths(each, version)
            if each.number in required or not is_alike:
                with suppress(EtcsError):  # no medium may send it in this version
                    packets = self._covering(each, 1 if unlike else _DRAWS)
                    self.packets[each.number or 0] = list(packets)

    def _covering(self, definition: PacketType, draws: int) -> Iterator[Packet]:
        elements = definition.walk(self.version)
        wanted = {each.name for each in elements if isinstance(each, Variable)} - _DERIVED
        from_train, seen = self.direction == TRAIN_TO_TRACK, set[str]()
        for _ in range(draws):
            packet = random_packet(
                self._chance, self.version, definition.number, from_train=from_train
            )
            if "Q_DIR" in vars(packet):
                packet.Q_DIR = BOTH
            if not (names := set(_shorten(packet))) <= seen:
                seen |= names
                yield packet
            if wanted <= seen:
                return


def _widths(definition: PacketType, version: str) -> list[int]:
    return [each.width for each in definition.walk(version) if isinstance(each, Variable)]


def _shorten(node: Node) -> Iterator[str]:
    """Cuts its lists and free data short, and names the variables that it then holds."""
    values = vars(node)
    if "OTHER_DATA" in values:
        values["OTHER_DATA"] = values["OTHER_DATA"][: 8 * _ITEMS]
    for name, value in values.items():
        if isinstance(value, list) or name == "X_TEXT":
            value = values[name] = value[:_ITEMS]
        for item in value if isinstance(value, list) or name == "X_TEXT" else (value,):
            yield from _shorten(item) if isinstance(item, Node) else (name,)


def other_samples(chance: Random, version: str, direction: str) -> list[Samples]:
    return [
        Samples(chance, each, direction, version)
        for each in _OTHER_VERSIONS
        if each[0] != version[0]
    ]
