"""What one version's reading of a message tells about the others, by their layouts alone."""

from functools import cache, lru_cache
from typing import Any, NamedTuple

from etcs_codec.codec.kinds import resolve
from etcs_codec.codec.message import Message
from etcs_codec.errors import EtcsError
from etcs_codec.language.packets import TRACK, TRAIN
from etcs_codec.schema.catalogue import Definition
from etcs_codec.schema.source import Lazy
from etcs_codec.schema.structure import Block, Repeat, When
from etcs_codec.schema.variable import Element, Variable

Outline = tuple[Any, ...]  # the number of a packet, and the values of its qualifiers
Shape = list[tuple[str, Any]]  # names, each with a width or else with what it holds


class Likeness(NamedTuple):
    """Any version that is in neither cannot read the bits."""

    alike: frozenset[str]
    """These cut the bits into the same variables."""
    undecided: tuple[str, ...]
    """These have to be tried."""


def likeness(message: Message, number: int, candidates: tuple[str, ...]) -> Likeness:
    outlines = []
    for packet in message.packets:
        values = packet.__dict__
        outlines.append((*map(values.get, _OUTLINE_NAMES[values["NID_PACKET"]]),))
    return _likeness(message.kind, number, message.version, candidates, *outlines)


def _outline_names(number: int) -> tuple[str, ...]:
    elements = (
        element
        for definition in (*TRACK.numbered(number), *TRAIN.numbered(number))
        for version in definition.versions
        for element in definition.walk(version)
    )
    return "NID_PACKET", *sorted({each.qualifier for each in elements if isinstance(each, When)})


_OUTLINE_NAMES = Lazy(_outline_names)


@lru_cache(maxsize=4096)
def _likeness(
    kind: str, number: int, version: str, candidates: tuple[str, ...], *packets: Outline
) -> Likeness:
    def parts(version: str) -> list[Definition]:
        message = resolve(kind, version, number)[0]
        return [message, *(message.packets.definition(each[0], version) for each in packets)]

    alike, undecided = set(), []
    for other in candidates:
        try:
            pairs = zip(parts(version), parts(other), ((), *packets), strict=True)
        except EtcsError:
            continue
        for ours, theirs, outline in pairs:
            if (shape := _shape(ours, version, outline)) != _shape(theirs, other, outline):
                if not _is_of_another_length(shape, theirs, other):
                    undecided.append(other)
                break
        else:
            alike.add(other)
    return Likeness(frozenset(alike), tuple(undecided))


def _is_of_another_length(shape: Shape, packet: Definition, version: str) -> bool:
    """Whether the L_PACKET that fits `shape` is one that the other layout can never have."""
    widths, lengths = [width for _, width in shape], _lengths(packet, version)
    if lengths is None or not all(type(width) is int for width in widths):
        return False
    return "L_PACKET" in dict(shape) and packet.length is not None and sum(widths) not in lengths


@cache
def _lengths(block: Block, version: str) -> frozenset[int] | None:
    """All that it can have, unless it holds a list or free bits."""
    lengths = {0}
    for element in block.members(version):
        if isinstance(element, Variable):
            more = {element.width}
        elif isinstance(element, When) and (inner := _lengths(element, version)):
            more = {0, *inner}
        else:
            return None
        lengths = {length + each for length in lengths for each in more}
    return frozenset(lengths)


@lru_cache(maxsize=4096)
def _shape(block: Block, version: str, outline: Outline) -> Shape:
    """The layout, with the conditions settled whose qualifiers are in the outline."""
    known = dict(zip(_OUTLINE_NAMES[outline[0]], outline, strict=True)) if outline else {}
    shape: Shape = []
    for element in block.members(version):
        if isinstance(element, When) and type(value := known.get(element.qualifier)) is int:
            shape += _shape(element, version, outline) if value in element.values else ()
        else:
            shape.append((element.name, _held(element, version)))
    return shape


def _held(element: Element, version: str) -> object:
    match element:
        case Variable():
            return element.width
        case Repeat():
            item = _held(element.item(version), version)
            return element.lead, element.least, element.count.width, item
        case When():
            return str(element), _shape(element, version, ())
        case Block():
            return _shape(element, version, ())
    return None
