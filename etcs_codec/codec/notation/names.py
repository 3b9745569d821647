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
_NUMBERED = re.compile(r"(p|packet|t|m|msg|message|)[ _-]?0*([0-9]{1,3})")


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
    for each in everything():
        for variable in each.definition.variables():
            if word.upper() in (variable.name, *variable.formerly):
                return [VARIABLES[variable.official_name]]
    if word.upper() in VARIABLES:  # a count, which stands in no layout by itself
        return [VARIABLES[word.upper()]]
    labels = [word]
    if match := _NUMBERED.fullmatch(word):
        prefixes = {"p": "pt", "t": "t", "m": "m"}.get(word[0], "ptm")
        labels = [prefix + match[2] for prefix in prefixes]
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
