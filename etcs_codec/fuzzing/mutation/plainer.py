"""The way back from a mutant to the valid message that it was made of, and what still differs."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from etcs_codec.codec.message import Message, encode
from etcs_codec.codec.reading import attempt
from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.mutation.bits import LENGTHS, Seed, get, put
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.schema.field import Field
from etcs_codec.schema.node import Node

_MOST_NAMED = 6
_LEFT = "; cut down to "


def plainer(step: Step, version: str) -> Iterator[Step]:
    """With a packet less that its origin lacks, a shorter list, or a field as in the origin."""
    message, origin = _read(step, step.data, version), _read(step, step.origin, version)
    if message and (origin or len(message.packets) > 1):
        seed, usual = Seed(message), _numbers(origin)[1:] if origin else []
        for index, number in enumerate(seed.numbers):
            is_extra = seed.numbers.count(number) > usual.count(number) and (index or step.balise)
            if is_extra and (data := seed.with_packet(index)):
                left = Counter([*seed.numbers[:index], *seed.numbers[index + 1 :]])
                names = [f"P{n}" + f" {count} times" * (count > 1) for n, count in left.items()]
                label = f"{step.label.partition(_LEFT)[0]}{_LEFT}{', '.join(names) or 'no packet'}"
                yield step._replace(data=data, label=label)
    if not origin:
        return
    if message:
        yield from (step._replace(data=data) for data in _shorter(message))
        for field, raw in _changed_fields(message, origin):
            yield step._replace(data=put(step.data, field.offset, field.width, raw))
    elif len(step.data) == len(step.origin):
        for field, _ in _changed_bits(step.data, origin):
            yield step._replace(data=put(step.data, field.offset, field.width, field.raw))


def relabelled(step: Step, version: str) -> Step:
    """Named by what differs from its origin. A fault in its form keeps the name of the mutation."""
    origin, message = _read(step, step.origin, version), _read(step, step.data, version)
    if not origin or step.age is not None or step.frame:
        return step
    if step.data == step.origin:
        return step._replace(label=f"{Seed(origin).place}: valid")
    changes: list[tuple[str, str]] = []
    if message and _numbers(message) == _numbers(origin) and encode(message) == step.data:
        seed, usual = Seed(message), {path: items for path, _, _, items in _lists(origin)}
        for path, _, name, items in _lists(message):
            if path in usual and len(items) != len(usual[path]):
                index = int(path[len("packets[") :].partition("]")[0])
                changes.append((seed.packet_name(index), f"{name} of {len(items)} items"))
        fields = [each for each, _ in _changed_fields(message, origin)]
        changes += [(seed.place_of(each), f"{each.name} = {each.raw}") for each in fields]
    elif len(step.data) == len(step.origin) and " = " in step.label:
        seed, found = Seed(origin), _changed_bits(step.data, origin)
        changes = [(seed.place_of(each), f"{each.name} = {raw}") for each, raw in found]
    if not changes or len(changes) > _MOST_NAMED:
        return step
    places = dict.fromkeys(place for place, _ in changes)
    words = (", ".join(dict.fromkeys(w for its, w in changes if its == place)) for place in places)
    return step._replace(label="; ".join(map("{}: {}".format, places, words)))


def _read(step: Step, data: bytes, version: str) -> Message | None:
    return attempt(data, "balise" if step.balise else "radio", version) if data else None


def _numbers(message: Message) -> list[int]:
    return [vars(message).get("NID_MESSAGE", 0), *(each.NID_PACKET for each in message.packets)]


def _changed_fields(message: Message, origin: Message) -> list[tuple[Field, int]]:
    """Each with its value in the origin. An item that it lacks is held against its first."""
    usual = {each.path: each.raw for each in origin.fields()}
    found = []
    for field in message.fields() if _numbers(message) == _numbers(origin) else ():
        start, bracket, end = field.path.rpartition("[")
        first = f"{start}{bracket}0]{end.partition(']')[2]}"
        raw = usual.get(field.path, usual.get(first, field.raw))
        if raw != field.raw and field.name not in LENGTHS:
            found.append((field, raw))
    return found


def _changed_bits(data: bytes, origin: Message) -> list[tuple[Field, int | None]]:
    """The fields of the origin that have other bits in the data, each with those."""
    pairs = ((each, get(data, each.offset, each.width)) for each in origin.fields())
    return [(field, raw) for field, raw in pairs if raw != field.raw]


def _lists(message: Message) -> Iterator[tuple[str, dict[str, Any], str, Any]]:
    def within(node: Node, path: str) -> Iterator[tuple[str, dict[str, Any], str, Any]]:
        for name, items in list(vars(node).items()):
            if isinstance(items, list) or name in ("X_TEXT", "OTHER_DATA"):
                yield f"{path}.{name}", vars(node), name, items
                for index, item in enumerate(items if isinstance(items, list) else ()):
                    if isinstance(item, Node):
                        yield from within(item, f"{path}.{name}[{index}]")

    for index, packet in enumerate(message.packets):
        yield from within(packet, f"packets[{index}]")


def _shorter(message: Message) -> Iterator[bytes]:
    for _, holder, name, items in list(_lists(message)):
        size = len(items)
        for count in (
            sorted({1, size // 2, size * 3 // 4, size - 1} - {0, -1, size}) if size else ()
        ):
            for kept in items[:count], items[-count:]:
                holder[name], data = kept, b""
                with suppress(EtcsError):
                    data = encode(message)
                holder[name] = items
                yield from filter(None, [data])
