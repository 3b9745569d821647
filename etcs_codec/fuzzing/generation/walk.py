"""The one walk over a layout, which asks a `Choices` for each value and each count.

Sizes hold by construction. `spare` counts the bits that are left if everything still to come
takes its widest branch and its shortest list. A list grows only by what `spare` can pay for.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from etcs_codec.codec.normalise import at
from etcs_codec.fuzzing.generation.choices import Choices
from etcs_codec.fuzzing.generation.domains import domain
from etcs_codec.fuzzing.generation.ranges import ends_of, pinned, raw_values
from etcs_codec.language import dimensioning
from etcs_codec.language.packets.free_data import NATIONAL_SYSTEM
from etcs_codec.schema.bits import make_bits, read_bits
from etcs_codec.schema.catalogue import Definition
from etcs_codec.schema.errors import EncodeError
from etcs_codec.schema.free_bits import RemainingBits
from etcs_codec.schema.meaning import SCALE, Distance
from etcs_codec.schema.structure import Block, Group, Repeat, Text, When, child
from etcs_codec.schema.variable import Element, Length, Tag, Variable
from etcs_codec.text import shown

Pins = Mapping[str, Any]
# Whether a variable may take a value at a path, after the values so far.
Allows = Callable[[Variable, int, str, Mapping[str, int]], bool]

_USUAL_ITEMS = 4  # most lists are short, so that a message has room for several packets


@cache
def widest(element: Element, version: str) -> int:
    """The bits with every branch taken and every list at its shortest."""
    if isinstance(element, Repeat):
        return element.count.width + element.least * widest(element.item(version), version)
    if isinstance(element, Block):
        return sum(widest(member, version) for member in element.members(version))
    return element.width if isinstance(element, Variable) else 0


@cache
def pinnable(element: Element, version: str) -> dict[str, Element]:
    """The variables, lists and free data at any depth, short of the packets."""
    if isinstance(element, Repeat):
        return {element.name: element} | pinnable(element.item(version), version)
    if isinstance(element, Block):
        members = element.members(version)
        return {
            name: each for member in members for name, each in pinnable(member, version).items()
        }
    is_free = isinstance(element, Variable | RemainingBits) and not isinstance(
        element, Length | Tag
    )
    return {element.name: element} if is_free else {}


@dataclass
class Walk:
    """The values of one packet, or of a message without its packets."""

    choices: Choices
    definition: Definition
    version: str
    pins: Pins
    allows: Allows
    spare: int
    within_limits: bool

    def values(self) -> dict[str, Any]:
        self._seen: dict[str, int] = {}
        return self._block(self.definition, "")

    def _block(self, block: Block, path: str) -> dict[str, Any]:
        values: dict[str, Any] = {}
        members = block.members(self.version)
        for member in members:
            name, here = member.name, child(path, member.name)
            match member:
                case Length():
                    pass
                case Tag():
                    values[name] = member.value
                case Variable():
                    branches = [m for m in members if isinstance(m, When) and m.qualifier == name]
                    values[name] = self._variable(member, here, branches)
                case When() if self._seen[member.qualifier] in member.values:
                    values |= self._block(member, path)
                case When():
                    self.spare += widest(member, self.version)
                case Group():
                    values[name] = self._block(member, here)
                case Repeat():
                    values[name] = self._repeat(member, here)
                case RemainingBits():
                    values[name] = self._free_data(member)
        return values

    def _variable(self, variable: Variable, path: str, branches: list[When]) -> Any:
        if variable.name in self.pins:
            with at(variable.name):
                pin, scale = self.pins[variable.name], self._seen.get(SCALE, 1)
                raw = pinned(self.choices, (self.definition, path), variable, pin, scale)
        else:
            raw = self._free_value(variable, path, branches)
        variable.note(raw, self._seen)
        return variable.typed(raw)

    def _free_value(self, variable: Variable, path: str, branches: list[When]) -> int:
        def is_valid(raw: int) -> bool:
            is_spare = variable.meaning.is_spare(raw)
            return not is_spare and self.allows(variable, raw, path, self._seen)

        landmarks, size, nth = domain(variable.meaning)
        options = [*landmarks]
        options += (each.values[0] for each in branches if each.values[0] not in landmarks)
        options = list(filter(is_valid, options))
        # A pinned variable is to be there, and a pinned distance to be exact.
        wanted = [each.values for each in branches if self._holds_pin(each)]
        if wanted or (variable.name == SCALE and self.pins):
            leading = (raw for raw in options if any(raw in each for each in wanted))
            options, size = list(leading if wanted else filter(self._suits, options)) or options, 0
        if not options:
            raise EncodeError("has no valid value beside those that are pinned", path)
        raw = self.choices.pick((self.definition, path), options, size, nth)
        return raw if is_valid(raw) else options[0]

    def _holds_pin(self, element: Element) -> bool:
        return not self.pins.keys().isdisjoint(pinnable(element, self.version))

    def _suits(self, scale: int) -> bool:
        try:
            for name, element in pinnable(self.definition, self.version).items():
                if name in self.pins and isinstance(getattr(element, "meaning", None), Distance):
                    raw_values(element, self.pins[name], scale)  # type: ignore[arg-type]
        except EncodeError:
            return False
        return True

    def _repeat(self, repeat: Repeat, path: str) -> Any:
        item, pin = repeat.item(self.version), self.pins.get(repeat.name)
        cost = widest(item, self.version)
        if isinstance(item, Variable) and (isinstance(pin, list) or isinstance(repeat, Text)):
            if isinstance(pin, list | str):
                self.spare -= (len(pin) - repeat.least) * cost
                return pin
            if pin is not None:
                raise EncodeError(f"expected text, found {shown(pin)}", repeat.name)
        count = self._count(repeat, path, cost, pin if isinstance(item, Group) else None)
        self.spare -= (count - repeat.least) * cost
        if isinstance(item, Group):
            return [self.choices.unit(partial(self._block, item, path)) for _ in range(count)]
        items = [self._variable(item, path, []) for _ in range(count)]
        return bytes(items).decode("latin-1") if isinstance(repeat, Text) else items

    def _count(self, repeat: Repeat, path: str, cost: int, pin: object) -> int:
        point = (self.definition, f"items of {path}")
        if pin is not None:
            ends = ends_of(pin) or (str(pin), str(pin))
            low, high = (int(each) if each.isdecimal() else -1 for each in ends)
            if not repeat.least <= low <= high <= repeat.most:
                expected = f"a number of items from {repeat.least} to {repeat.most}"
                raise EncodeError(f"expected {expected}, found {shown(pin)}", repeat.name)
            lengths = range(low, high + 1)
            if len(lengths) == 1:
                return low
            return self.choices.pick(point, (low, high), len(lengths), lengths.__getitem__)
        most = repeat.most
        if self.within_limits and "Q_DIR" in self._seen:
            limit = dimensioning.ITERATIONS.get((self.definition.number or 0, repeat.name))
            most = most if limit is None else repeat.least + limit
        least = max(repeat.least, int(self._holds_pin(repeat)))
        paid = max(least, min(most, repeat.least + self.spare // cost))
        landmarks = sorted({each for each in (least, least + 1, most) if each <= paid})
        counts = [*range(least, paid + 1)]
        counts = sorted(counts + counts[:_USUAL_ITEMS] * (len(counts) // 2))
        return self.choices.pick(point, landmarks, len(counts), counts.__getitem__)

    def _free_data(self, rest: RemainingBits) -> Any:
        if rest.name in self.pins:
            with at(rest.name):
                bits = read_bits(self.pins[rest.name])
        else:
            most = max(self.spare, 0)
            if self.within_limits and self._seen["NID_XUSER"] == NATIONAL_SYSTEM:
                most = min(
                    most, 8 * dimensioning.FREE_DATA_BYTES - widest(self.definition, self.version)
                )
            landmarks = [each for each in (0, 1, 8) if each <= most]
            width = self.choices.pick(
                (self.definition, f"bits of {rest.name}"), landmarks, most + 1
            )
            data = bytes(self.choices.below(256) for _ in range((width + 7) // 8))
            bits = make_bits(int.from_bytes(data) >> -width % 8, width)
        self.spare -= len(bits)
        return bits
