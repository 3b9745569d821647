"""Finding packets, messages and variables by what a user calls them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from etcs_codec.codec.kinds import KINDS, Numbered
from etcs_codec.errors import EtcsError
from etcs_codec.language import variables
from etcs_codec.language.packets import TRACK, TRAIN
from etcs_codec.language.vocabulary import MessageType, PacketCatalogue, PacketType
from etcs_codec.schema.variable import Variable
from etcs_codec.text import shown, suggestion

VARIABLES = {name: each for name, each in vars(variables).items() if isinstance(each, Variable)}
_NUMBERED = re.compile(r"(p|packet|t|m|msg|message)[ _-]?0*([0-9]{1,3})")


class NamedMessage(NamedTuple):
    label: str
    definition: MessageType
    kind: str


class NamedPacket(NamedTuple):
    label: str
    definition: PacketType
    catalogue: PacketCatalogue


Named = NamedMessage | NamedPacket


def messages() -> Iterator[NamedMessage]:
    for name, kind in KINDS.items():
        if isinstance(kind, Numbered):
            yield from (NamedMessage(f"M{each.number}", each, name) for each in kind.catalogue)
        else:
            yield NamedMessage(name, kind.definition, name)


def packets() -> Iterator[NamedPacket]:
    for catalogue in (TRACK, TRAIN):
        for each in catalogue:
            yield NamedPacket(f"{catalogue.prefix}{each.number}", each, catalogue)


def everything() -> list[Named]:
    return [*messages(), *packets()]


def find(name: str) -> list[Named] | list[Variable]:
    """What goes by a label, title or variable name. P0 is both packets 0, the track's first."""
    word = " ".join(name.lower().split())
    for variable in VARIABLES.values():
        if word.upper() in (variable.name, *variable.formerly):
            return [variable]
    labels = [word]
    if match := _NUMBERED.fullmatch(word):
        labels = [prefix + match[2] for prefix in ("pt" if word[0] == "p" else word[0])]
    found = [
        each
        for each in everything()
        if each.label.lower() in labels or each.definition.title.lower() == word
    ]
    if found:
        return found
    known = [*VARIABLES, *(each.definition.title for each in everything())]
    hint = suggestion(word, known) or "; try a name like P27, T0, M3, balise or V_TRAIN"
    raise EtcsError(f"there is no packet, message or variable {shown(name)}{hint}")
