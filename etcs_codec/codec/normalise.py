"""Turns what a person wrote into nodes of raw values, or says exactly what is wrong with it."""

import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from operator import index
from typing import Any

from etcs_codec.codec.kinds import called, span
from etcs_codec.errors import EncodeError, ScaleError, together
from etcs_codec.language.usual_values import USUAL, starting_value
from etcs_codec.language.variables import NID_PACKET
from etcs_codec.language.versions import JRU_ISSUES, SYSTEM_VERSIONS
from etcs_codec.schema.bits import make_bits, read_bits
from etcs_codec.schema.catalogue import Packets
from etcs_codec.schema.free_bits import Embedded, Filler, RemainingBits, RemainingBytes
from etcs_codec.schema.layout import Layout
from etcs_codec.schema.long_values import Letters
from etcs_codec.schema.meaning import SCALE, Bcd, Digits, Distance, Flags, integer
from etcs_codec.schema.node import Node
from etcs_codec.schema.structure import FORCE, Block, Group, Repeat, Text, When, child
from etcs_codec.schema.variable import Element, Length, Tag, Variable
from etcs_codec.text import counted, listed, shown, suggestion

MAX_BYTES = 1023  # the most that L_MESSAGE can say, and our limit for the other kinds
_MAX_PACKETS = 8 * MAX_BYTES // 14
MAX_FAULTS = 1000  # that are looked for in one message
_UNKNOWN = -1  # in place of a qualifier that is itself at fault: nothing follows from it


@contextmanager
def at(path: str) -> Iterator[None]:
    """Give an error the path at which it arose."""
    try:
        yield
    except EncodeError as error:
        raise type(error)(error.reason, error.path or path) from None


def raw_value(variable: Variable, given: object, scale: int = 1) -> int:
    meaning = variable.meaning
    if isinstance(meaning, Letters):
        return variable.untyped(given)
    if isinstance(meaning, Flags) and isinstance(given, list | tuple):
        names = [each for each in given if isinstance(each, str) and integer(each) is None]
        given = (" + ".join(names) or 0) if len(names) == len(given) else given
    if isinstance(given, float):
        given = str(given)  # a version or a factor, which another reader took for a number
    if isinstance(given, str):
        truth = given.lower() in ("false", "true") and meaning.width == 1
        return int(given.lower() == "true") if truth else meaning.parse(given, scale)
    if not hasattr(given, "__index__") or (isinstance(given, bool) and meaning.width > 1):
        raise EncodeError(f"expected a whole number or text, found {shown(given)}")
    raw = meaning.fit(int(index(given)))
    if isinstance(meaning, Digits) and type(given) is not Bcd and 0 < raw < 10**meaning.count:
        raise EncodeError(
            f'{raw} could be digits or a raw value; write "{raw}" for the digits, '
            f'or "{Bcd(raw, meaning.count)!r}"'
        )
    return raw


@dataclass
class Normaliser:
    """With `fill`, a variable that is left out takes its usual value, as a builder wants.

    It goes on after a fault, so that one run finds them all.
    """

    version: str
    fill: bool = False
    _seen: dict[str, int] = field(default_factory=dict)
    _scale_chosen: bool = False
    _faults: list[EncodeError] = field(default_factory=list)

    def group(self, group: Group, written: object) -> dict[str, Any]:
        values = self._group(group, written, "")
        if self._faults:
            raise together(self._faults)
        return values

    def _group(self, group: Group, written: object, path: str) -> dict[str, Any]:
        """What it gives is of use only while there are no faults."""
        try:
            if len(self._faults) < MAX_FAULTS:
                return self._values(group, self._named(group, written, path), path)
        except EncodeError as fault:
            self._faults.append(fault)
        return {}

    def _values(self, group: Group, given: dict[str, Any], path: str) -> dict[str, Any]:
        scale = next((key for key in group.contents(self.version) if key.startswith(SCALE)), None)
        if scale and scale not in given:
            return self._choose_scale(group, scale, given, path)
        values: dict[str, Any] = {}
        stated = given.get(group.length.name) if group.length else None
        earlier = len(self._faults)
        self._block(group, given, values, path)
        if len(self._faults) > earlier:
            return values
        for key in given:
            conditions = listed(_conditions(group, key, self.version), "and")
            raise EncodeError(
                f"has no place here; it follows only if {conditions}", child(path, key)
            )
        if group.length and stated is not None:
            width = Layout(group, values, self.version, path).width
            _count(
                group.length, group.length.name, stated, width // group.length.unit, values, path
            )
        return values

    def _named(self, group: Group, written: object, path: str) -> dict[str, Any]:
        """The given values under today's names."""
        written = vars(written) if isinstance(written, Node) else written
        if not isinstance(written, Mapping):
            raise EncodeError(f"expected names with values, found {shown(written)}", path)
        contents = group.contents(self.version)
        given: dict[str, Any] = {}
        for name, value in written.items():
            key = name if name in contents else self._other_name(group, name, path)
            if key in given:
                raise EncodeError(f"is given twice, once as {name}", child(path, key))
            if value is None:
                raise EncodeError("has no value", child(path, key))
            given[key] = value
        return given

    def _other_name(self, group: Group, name: object, path: str) -> str:
        contents = group.contents(self.version)
        keys = [
            key
            for key, element in contents.items()
            if isinstance(
                variable := element.item(self.version) if isinstance(element, Repeat) else element,
                Variable,
            )
            and (name in variable.formerly or name == variable.name)
        ]
        if len(keys) == 1:
            return keys[0]
        if keys:
            raise EncodeError(f"{name} could be {listed(keys)}; name one", path)
        versions = JRU_ISSUES if self.version in JRU_ISSUES else SYSTEM_VERSIONS
        if others := [each for each in versions if name in group.contents(each)]:
            reason = f"belongs to {span(others)}, not to {called(self.version)}"
            raise EncodeError(reason, child(path, str(name)))
        for key, element in contents.items():
            inner = element.item(self.version) if isinstance(element, Repeat) else element
            if isinstance(inner, Group) and name in inner.contents(self.version):
                raise EncodeError(f"belongs under {key}", child(path, str(name)))
        hint = suggestion(str(name), contents) or f"; expected {listed(contents)}"
        raise EncodeError(f"unknown name {shown(name)}{hint}", path)

    def _choose_scale(
        self, group: Group, key: str, given: dict[str, Any], path: str
    ) -> dict[str, Any]:
        """The first of 1 m, 10 cm and 10 m at which every distance is exact."""
        attempts = []
        for scale in (1, 0, 2):
            attempt = Normaliser(self.version, self.fill, self._seen, _scale_chosen=scale != 1)
            values = attempt._group(group, given | {key: scale}, path)
            if not any(isinstance(fault, ScaleError) for fault in attempt._faults):
                self._faults += attempt._faults
                return values
            attempts.append(attempt)
        remark = f", and no other {key} suits every distance as written"
        self._faults += (
            EncodeError(fault.reason + remark * isinstance(fault, ScaleError), fault.path)
            for fault in attempts[0]._faults
        )
        return {}

    def _block(
        self, block: Block, given: dict[str, Any], values: dict[str, Any], path: str
    ) -> None:
        members = block.members(self.version)
        for position, member in enumerate(members):
            try:
                self._member(member, members[position:], given, values, path)
            except EncodeError as fault:
                self._faults.append(fault)
                if isinstance(member, Variable):
                    self._seen[member.official_name] = _UNKNOWN
                    if member.official_name.startswith(SCALE):
                        self._seen[SCALE] = 1

    def _member(
        self,
        member: Element,
        following: tuple[Element, ...],
        given: dict[str, Any],
        values: dict[str, Any],
        path: str,
    ) -> None:
        name = member.name
        here = child(path, name)
        match member:
            case Length():
                given.pop(name, None)
            case Variable():
                if name in given:
                    values[name] = self._variable(member, given.pop(name), here)
                else:
                    raw = self._left_out(member, following, given, here)
                    member.note(raw, self._seen)
                    values[name] = member.typed(raw)
            case When():
                if self._seen[member.qualifier] in member.values:
                    self._block(member, given, values, path)
            case Group():
                inner = self._group(member, given.pop(name, {}), here)
                values[name] = member.node(inner, self.version)
            case Repeat():
                values[name] = self._repeat(member, given.pop(name, None), here)
                if member.count_key in given:
                    stated = given.pop(member.count_key)
                    count = len(values[name]) - member.least
                    _count(member.count, member.count_key, stated, count, values, path)
            case Packets():
                values[name] = self._packets(member, given.pop(name, []), here)
            case RemainingBits():
                with at(here):
                    values[name] = _free_data(member, given, values)
            case RemainingBytes():
                with at(here):
                    values[name] = _octets(given.pop(name, b""))
            case Embedded():
                values[name] = given.pop(name)  # as bits already
            case Filler():
                values |= _filler(member, given)

    def _variable(self, variable: Variable, given: object, path: str) -> Any:
        scale = self._seen.get(SCALE, 1)
        try:
            raw = raw_value(variable, given, scale)
        except EncodeError as error:
            raise type(error)(error.reason + _as_quantity(variable, given, scale), path) from None
        scaled = isinstance(variable.meaning, Distance)
        bare = not isinstance(given, str) or integer(given.strip()) is not None
        if scaled and self._scale_chosen and bare and raw and raw not in variable.meaning.names:
            raise ScaleError(f"is a raw distance, which needs {SCALE}", path)
        if isinstance(variable, Tag) and raw != variable.value:
            raise EncodeError(f"expected {variable.value}, found {raw}", path)
        variable.note(raw, self._seen)
        return variable.typed(raw)

    def _left_out(
        self, variable: Variable, following: tuple[Element, ...], given: dict[str, Any], path: str
    ) -> int:
        if variable.default is not None:
            return variable.default
        branches = [
            each for each in following if isinstance(each, When) and each.qualifier == variable.name
        ]
        taken = [each for each in branches if given.keys() & each.contents(self.version)]
        if taken and (self.fill or (variable.implied and len(taken[0].values) == 1)):
            return taken[0].values[0]
        if self.fill:
            return starting_value(variable, USUAL, self._seen.get(SCALE, 1))
        if variable.implied and variable.width == 1:
            return variable.usual
        raise EncodeError(f"is missing ({variable.title.lower()[0]}{variable.title[1:]})", path)

    def _repeat(self, repeat: Repeat, given: object, path: str) -> Any:
        if isinstance(repeat, Text):
            return _text("" if given is None and self.fill else given, repeat.most, path)
        item = repeat.item(self.version)
        if given is None:
            if repeat.least and not self.fill:
                raise EncodeError("is missing (a list of at least one item)", path)
            given = [{} if isinstance(item, Group) else item.typed(item.usual)] * repeat.usual
        if isinstance(item, Variable) and isinstance(given, str | int):
            given = [given]
        items = enumerate(_list(given, repeat.least, repeat.most, path))
        if isinstance(item, Variable):
            return [self._variable(item, each, f"{path}[{n}]") for n, each in items]
        return [
            item.node(self._group(item, each, f"{path}[{n}]"), self.version) for n, each in items
        ]

    def _packets(self, packets: Packets, given: object, path: str) -> list[Node]:
        nodes: list[Node] = []
        is_ended = False
        for position, written in enumerate(_list(given, 0, _MAX_PACKETS, path)):
            here = f"{path}[{position}]"
            if is_ended:
                raise EncodeError(f"stands after packet {packets.last}, which must be last", here)
            try:
                nodes.append(self._packet(packets, written, here))
                is_ended = vars(nodes[-1]).get(NID_PACKET.name, _UNKNOWN) == packets.last
            except EncodeError as fault:
                self._faults.append(fault)
        if packets.last is not None and not is_ended:
            nodes.append(self._packet(packets, {NID_PACKET.name: packets.last}, path))
        return nodes

    def _packet(self, packets: Packets, written: object, path: str) -> Node:
        written = vars(written) if isinstance(written, Node) else written
        if not isinstance(written, Mapping) or NID_PACKET.name not in written:
            raise EncodeError(f"expected a packet, with its number as {NID_PACKET.name}", path)
        with at(child(path, NID_PACKET.name)):
            number = raw_value(NID_PACKET, written[NID_PACKET.name])
        definition = packets.definition(number, self.version)
        if definition is packets.unknown and "OTHER_DATA" not in written:
            known = [each.versions for each in packets.catalogue.numbered(number)]
            elsewhere = (
                f" (it is in {span(known[0])})" if known and self.version not in known[0] else ""
            )
            raise EncodeError(
                f"{packets.catalogue.noun} {number} has no layout here in version {self.version}"
                f"{elsewhere}; to write it all the same, give its bits as OTHER_DATA",
                path,
            )
        return definition.node(self._group(definition, written, path), self.version)


def _as_quantity(variable: Variable, given: object, scale: int) -> str:
    """A hint for `V_STATIC: 160`, which is too large for a raw value."""
    if variable.meaning.unit and type(given) in (int, str) and len(shown(given)) < 16:
        with suppress(EncodeError):
            variable.meaning.parse(meant := f"{given} {variable.meaning.unit}", scale)
            return f'; did you mean "{meant}"?'
    return ""


def _count(
    variable: Variable, key: str, stated: object, actual: int, values: dict[str, Any], path: str
) -> None:
    """Keep a forced length or count. A plain one must be right."""
    forced = isinstance(stated, str) and stated.startswith(FORCE)
    with at(child(path, key)):
        raw = raw_value(variable, str(stated).removeprefix(FORCE) if forced else stated)
        if forced:
            values[key] = f"{FORCE}{raw}"
        elif raw != actual:
            raise EncodeError(
                f"is {raw}, but the content makes it {actual}; "
                f'leave it out, or write "{FORCE}{raw}"'
            )


def _conditions(block: Block, key: str, version: str) -> list[When]:
    for member in block.members(version):
        if isinstance(member, When) and key in member.contents(version):
            return [member, *_conditions(member, key, version)]
    return []


def _list(given: object, least: int, most: int, path: str) -> list[Any] | tuple[Any, ...]:
    if not isinstance(given, list | tuple):
        raise EncodeError(f"expected a list, found {shown(given)}", path)
    if not least <= len(given) <= most:
        raise EncodeError(f"expected {least} to {most} items, found {len(given)}", path)
    return given


def _text(given: object, most: int, path: str) -> str:
    if not isinstance(given, str):
        raise EncodeError(f"expected text, found {shown(given)}", path)
    given = unicodedata.normalize("NFC", given)  # some editors write ü as u and two dots
    if len(given) > most:
        raise EncodeError(f"expected at most {most} characters, found {len(given)}", path)
    if given and max(given) > "\xff":
        raise EncodeError(f"{shown(max(given))} is not a character of ISO 8859-1", path)
    return given


def _octets(given: object) -> bytes:
    if isinstance(given, bytes):
        return given
    bits = read_bits(given)
    if len(bits) % 8:
        raise EncodeError(f"expected whole bytes, found {counted(len(bits), 'bit')}")
    return bits.to_bytes()


def _free_data(rest: RemainingBits, given: dict[str, Any], values: dict[str, Any]) -> Any:
    if "payload" not in given:
        return read_bits(given.pop(rest.name, ""))
    if rest.name in given:
        raise EncodeError("is given beside a payload; keep one of the two")
    payload = rest.payload(values)
    if payload is None:
        raise EncodeError(f"no payload schema is registered for this {rest.selectors[0]}")
    return make_bits(*payload.build(given.pop("payload")))


def _filler(filler: Filler, given: dict[str, Any]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    if "size" in given or filler.sizes:
        size = given.pop("size", next(iter(filler.sizes), None))
        number = integer(size) if isinstance(size, str) else size
        if type(number) is int and 0 < number <= MAX_BYTES:
            size = number
        elif not (isinstance(size, str) and size in filler.sizes):
            expected = listed([*filler.sizes, f"a number of bytes up to {MAX_BYTES}"])
            raise EncodeError(f"expected {expected}, found {shown(size)}", "size")
        values["size"] = size
    if "padding" in given:
        with at("padding"):
            values["padding"] = read_bits(given.pop("padding"))
    return values
