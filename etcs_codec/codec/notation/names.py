"""Finding packets, messages and variables by what a user calls them."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import NamedTuple

from etcs_codec.codec.kinds import KINDS, Numbered, SelfVersioned
from etcs_codec.errors import EtcsError
from etcs_codec.language import variables
from etcs_codec.language.packets import TRACK, TRAIN
from etcs_codec.language.vocabulary import MessageType, PacketCatalogue, PacketType
from etcs_codec.schema.free_bits import FreeBits
from etcs_codec.schema.meaning import Number
from etcs_codec.schema.variable import Variable
from etcs_codec.text import shown, suggestion

VARIABLES = {name: each for name, each in vars(variables).items() if isinstance(each, Variable)}
FORMER_NAMES = {former: name for name, each in VARIABLES.items() for former in each.formerly}
_MOST_FREE_BITS = 256  # that a number in a text can have
_NUMBERED = re.compile(r"(p|packet|t|m|msg|message|j|jru|)[ _-]?0*([0-9]{1,3})")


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
        elif isinstance(kind, SelfVersioned):
            yield NamedMessage(name, kind.definition, name)


def records() -> Iterator[NamedMessage]:
    """JRU messages. Of those with one number, the newest comes first."""
    from etcs_codec.language.juridical import JRU  # kept out of the start of other commands

    newest_first = sorted(JRU, key=lambda each: max(each.versions), reverse=True)
    for each in sorted(newest_first, key=lambda each: each.number or 0):
        yield NamedMessage(f"J{each.number}", each, "jru")


@cache
def record_variables() -> dict[str, Variable]:
    """Those of SUBSET-027. A few have the name of another in chapter 7."""
    from etcs_codec.language.juridical import header, train_data
    from etcs_codec.language.juridical import variables as body

    found = vars(header) | vars(train_data) | vars(body)
    return {name: each for name, each in found.items() if isinstance(each, Variable)}


def packets() -> Iterator[NamedPacket]:
    for catalogue in (TRACK, TRAIN):
        for each in catalogue:
            yield NamedPacket(f"{catalogue.prefix}{each.number}", each, catalogue)


def everything() -> list[Named]:
    return [*messages(), *packets(), *records()]


@cache
def meanings() -> dict[str, list[Number]]:
    """Every name that a field goes by, with all that it means in any layout and version."""
    found: dict[str, dict[Number, None]] = {}
    used = (variable for each in everything() for variable in each.definition.variables())
    for variable in chain(VARIABLES.values(), record_variables().values(), used):
        own = dict.fromkeys([variable.meaning, *(each for *_, each in variable.variants)])
        for name in (variable.official_name, variable.name):
            found.setdefault(name, {}).update(own)
    for name in ("OTHER_DATA", "DATA"):
        found[name] = {FreeBits(_MOST_FREE_BITS, None): None}
    return {name: list(own) for name, own in found.items()}


def meanings_of(name: str) -> Iterator[Number]:
    """Those of chapter 7 first, which usually saves loading the JRU's layouts for the rest."""
    if name in VARIABLES:
        yield VARIABLES[name].meaning
    yield from meanings()[name]


def is_variable(word: str) -> bool:
    return word in VARIABLES or word in FORMER_NAMES or word in meanings()


def variable_name(name: str) -> str:
    """Today's name of a variable, from any case of letters or from a former name."""
    word = FORMER_NAMES.get(name.upper(), name.upper())
    if not is_variable(word):
        raise EtcsError(f"there is no variable {shown(name)}{suggestion(word, meanings())}")
    return word


@cache
def _official_names() -> dict[str, str]:
    """By each name that a variable has or had in a layout. The first layout decides."""
    used = [variable for each in everything() for variable in each.definition.variables()]
    return {name: it.official_name for it in reversed(used) for name in (it.name, *it.formerly)}


def find(name: str) -> list[Named] | list[Variable]:
    """What goes by a label, title or variable name. P0 is both packets 0, the track's first."""
    word = " ".join(name.lower().split())
    key = _official_names().get(word.upper(), word.upper())  # a count has no layout of its own
    if same_name := [each[key] for each in (VARIABLES, record_variables()) if key in each]:
        return same_name
    labels = [word]
    if match := _NUMBERED.fullmatch(word):
        prefixes = {"p": "pt", "t": "t", "m": "m", "j": "j"}.get(word[0], "ptm")
        labels = [prefix + match[2] for prefix in prefixes]
    found = [
        each
        for each in everything()
        if each.label.lower() in labels or each.definition.title.lower() == word
    ]
    if found:
        return found
    known = [*VARIABLES, *record_variables(), *(each.definition.title for each in everything())]
    hint = suggestion(word, known) or "; try a name like P27, T0, M3, J9, balise or V_TRAIN"
    raise EtcsError(f"there is no packet, message or variable {shown(name)}{hint}")
