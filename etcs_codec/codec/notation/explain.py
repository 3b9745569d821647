"""Packets, messages and variables described from their schemas."""

from collections.abc import Iterator
from functools import cache
from itertools import groupby
from textwrap import wrap

from etcs_codec.codec.kinds import called, span
from etcs_codec.codec.notation.names import (
    Named,
    NamedMessage,
    NamedPacket,
    everything,
    find,
    record_variables,
)
from etcs_codec.codec.validation.finding import cited
from etcs_codec.errors import EtcsError
from etcs_codec.language.versions import ALL, FALL_BACKS, JRU_ISSUES, SYSTEM_VERSIONS
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN, Allowed, MessageType
from etcs_codec.schema.catalogue import Packets
from etcs_codec.schema.free_bits import Embedded, RemainingBits, RemainingBytes
from etcs_codec.schema.meaning import Digits, Number
from etcs_codec.schema.structure import Block, Group, Only, Repeat, Text, When
from etcs_codec.schema.variable import Element, Tag, Variable, Versions
from etcs_codec.text import counted

_NAME_COLUMN = 34


def index() -> Iterator[str]:
    for each in everything():
        versions = each.definition.versions
        only = "" if versions >= set(SYSTEM_VERSIONS) else f" ({span(versions)})"
        yield f"{each.label:7}{each.definition.title}{only}"


def explain(name: str, version: str | None = None) -> Iterator[str]:
    """All versions side by side, or just the one given."""
    versions = frozenset([version]) if version else ALL | set(JRU_ISSUES)
    found = find(name)
    kept = [each for each in found if _range(each) & versions]
    if not kept:
        raise EtcsError(f"{name} is not in {called(version or '')}")
    for position, each in enumerate(kept):
        yield from [""] * bool(position)
        if isinstance(each, Variable):
            yield from _variable(each, versions & _range(each))
        else:
            yield from _definition(each, versions & each.definition.versions)


def _range(found: Named | Variable) -> Versions:
    """Where to look. A variable of chapter 7 can stand in JRU records too."""
    if not isinstance(found, Variable):
        return found.definition.versions
    namesake = record_variables().get(found.name)
    return frozenset(JRU_ISSUES) if namesake is found else ALL if namesake else ALL | {*JRU_ISSUES}


def _where(part: Versions, whole: Versions) -> str:
    return "" if span(part & whole) == span(whole) else f" (in {span(part & whole)})"


def _definition(named: Named, versions: Versions) -> Iterator[str]:
    definition = named.definition
    yield f"{named.label}: {definition.title} [{cited(definition.clause)}]"
    if isinstance(named, NamedPacket):
        direction = named.catalogue.direction
        media = ", ".join(
            medium + _where(its, versions)
            for medium, its in named.definition.media.items()
            if its & versions
        )
        sent = f"sent {'by' if direction == TRACK_TO_TRAIN else 'to'} {media or 'nothing'}"
        yield f"Packet, {direction}, {sent}. Versions: {span(versions)}."
    elif named.kind == "jru":
        yield f"JRU record, {named.definition.direction}. Issues: {span(versions)}."
    else:
        yield f"Message, {named.definition.direction}. Versions: {span(versions)}."
    yield ""
    yield from _block(definition, versions, 1)
    if isinstance(named, NamedMessage) and named.kind != "jru":
        yield from _content(named.definition, versions)
    for variable in _varying(named, versions):
        groups = " | ".join(span(its) for its, _ in _variants(variable, versions))
        yield f"  {variable.official_name} differs by version: {groups}"


def _varying(named: Named, versions: Versions) -> list[Variable]:
    declared = {each.official_name: each for each in named.definition.variables()}
    found = {
        element.official_name: declared[element.official_name]
        for version in sorted(versions)
        for element in named.definition.walk(version)
        if isinstance(element, Variable) and element.variants
    }
    return [each for each in found.values() if len(_variants(each, versions)) > 1]


def _block(block: Block, versions: Versions, depth: int) -> Iterator[str]:
    for element in block.subcons:
        yield from _element(element, versions, depth)


def _element(element: Element, versions: Versions, depth: int) -> Iterator[str]:
    indent = "  " * depth
    match element:
        case Only():
            if versions <= element.versions:
                yield from _block(element, versions, depth)
            elif versions & element.versions:
                yield f"{indent}in {span(versions & element.versions)}:"
                yield from _block(element, versions & element.versions, depth + 1)
        case When():
            if rows := list(_block(element, versions, depth + 1)):
                yield from (f"{indent}if {element}:", *rows)
        case Group():
            yield from [f"{indent}{element.name}:"] * bool(element.name)
            yield from _block(element, versions, depth + bool(element.name))
        case Repeat():
            count = f"{element.count.name} ({element.count.width} bits)"
            how = (
                f"one, then {count} and that many more"
                if element.lead
                else f"{count} and that many"
            )
            noun = "text" if isinstance(element, Text) else "list"
            how += ", and one more" * (element.least > element.lead)
            yield f"{indent}{element.name}: {noun} of {how}"
            yield from _element(element.unresolved_item, versions, depth + 1)
        case Variable():
            widths = dict.fromkeys(str(each.width) for _, each in _variants(element, versions))
            about = f"= {element.value}" if isinstance(element, Tag) else element.title
            yield f"{indent + element.name:{_NAME_COLUMN}}{'/'.join(widths):>5}  {about}"
        case RemainingBits():
            yield f"{indent + element.name:{_NAME_COLUMN}}{'any':>5}  The rest of the packet"
            for (number, *_), payload in element.payloads.items():
                if isinstance(layout := payload.schema, Block) and payload.clause:
                    yield f"{indent}if {element.selectors[0]} is {number} [{payload.clause}]:"
                    yield from _block(Block(*layout.subcons[1:]), versions, depth + 1)
        case RemainingBytes():
            yield f"{indent + element.name:{_NAME_COLUMN}}{'any':>5}  Bytes, kept as they are"
        case Embedded():
            what = "telegram" if element.kind == "balise" else "message"
            yield f"{indent + element.name:{_NAME_COLUMN}}{'any':>5}  A {element.kind} {what}"
        case Packets() if element.last is not None:
            yield f"{indent}packets, the last of them {element.last}"


def _content(message: MessageType, versions: Versions) -> Iterator[str]:
    def numbers(allowed: Allowed) -> list[str]:
        exists = {each.number: each.versions & versions for each in message.packets.catalogue}
        valid = {number: its & exists[number] for number, its in sorted(allowed.items())}
        return [f"{number}{_where(its, versions)}" for number, its in valid.items() if its]

    for place in message.content.required:
        yield f"  packet {' or '.join(numbers(place))}"
    for allowed, sender in zip(message.content.optional, ("", " from an RIU"), strict=False):
        if optional := numbers(allowed):
            label = f"  optional packets{sender}: "
            yield from wrap(
                ", ".join(optional), 100, initial_indent=label, subsequent_indent="    "
            )


def _variants(variable: Variable, versions: Versions) -> list[tuple[Versions, Variable]]:
    """The forms of a variable, oldest first, each with its versions."""
    ordered = sorted(versions - FALL_BACKS.keys() or versions)
    runs = [list(run) for _, run in groupby(ordered, lambda each: variable.at(each).meaning)]
    return [(frozenset(run), variable.at(run[0])) for run in runs]


def _variable(variable: Variable, versions: Versions) -> Iterator[str]:
    yield f"{variable.name}: {variable.title}"
    if variable.formerly:
        yield f"Also known as {', '.join(variable.formerly)}."
    uses = [(each.label, _uses(each, variable.name) & versions) for each in everything()]
    users = dict.fromkeys(label for label, its in uses if its)
    if not users:
        yield f"Not used in {called(max(versions))}."
        return
    yield from wrap(f"Used in {', '.join(users)}.", 100)
    used = frozenset().union(*(its for _, its in uses))
    if not used & ALL and variable.name not in record_variables():  # as the issue's day has it
        from etcs_codec.language.juridical.issues import SYSTEM_VERSION

        used = frozenset(SYSTEM_VERSION[issue] for issue in used)
    for its, form in _variants(variable, used & ALL or used):
        yield ""
        yield f"In {span(its)}: {counted(form.width, 'bit')} [{cited(form.clause)}]"
        yield from _values(form.meaning)


def _uses(named: Named, name: str) -> Versions:
    layout = named.definition
    return frozenset(each for each in layout.versions if name in _variables_in(layout, each))


@cache
def _variables_in(layout: Block, version: str) -> set[str]:
    return {each.official_name for each in layout.walk(version) if isinstance(each, Variable)}


def _values(meaning: Number) -> Iterator[str]:
    if ordinary := meaning.ordinary():
        yield from wrap(ordinary, 100, initial_indent="  ", subsequent_indent="    ")
    for raw, name in meaning.names.items():
        yield f"  {raw:#x} = {name}" if isinstance(meaning, Digits) else f"  {raw} = {name}"
    if spare := meaning.spare():
        yield f"  spare: {spare}"
