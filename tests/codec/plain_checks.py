"""The compiled check of values against a plain walk, which hands every value to the rules."""

from etcs_codec.codec.message import definition_of
from etcs_codec.codec.validation import values
from etcs_codec.codec.validation.messages import check_message
from etcs_codec.codec.validation.values import Scope, Value, check_payload, check_value
from etcs_codec.schema.free_bits import RemainingBits
from etcs_codec.schema.structure import Group, Repeat, Text, When
from etcs_codec.schema.variable import Variable


def of_block(block, node, stem, scope):
    for member in block.members(scope.version):
        if isinstance(member, When):
            yield from of_block(member, node, stem, scope)
        elif member.name in node:
            yield from of_element(member, node[member.name], node, stem + member.name, scope)


def of_element(element, held, node, path, scope):
    match element:
        case Variable():
            yield from check_value(Value(element, element.untyped(held), path, node, scope))
        case Group():
            yield from of_block(element, vars(held), f"{path}.", scope)
        case RemainingBits():
            yield from check_payload(element, held, node, path)
        case Repeat():
            count, count_path = len(held) - element.least, element.count_path(path)
            yield from of_element(element.count, count, node, count_path, scope)
            item = element.item(scope.version)
            for index, each in enumerate(map(ord, held) if isinstance(element, Text) else held):
                yield from of_element(item, each, node, f"{path}[{index}]", scope)


def plainly(message):
    kind, version, definition = message.kind, message.version, definition_of(message)
    yield from of_block(definition, vars(message), "", Scope(kind, definition, definition, version))
    for index, packet in enumerate(vars(message).get("packets", ())):
        within = definition.packets.definition(packet.NID_PACKET, version)
        scope = Scope(kind, definition, within, version)
        yield from of_block(within, vars(packet), f"packets[{index}].", scope)


def assert_checked_alike(messages):
    of_values, count = set(values.RULES), 0
    for message in messages:
        expected = list(plainly(message))
        assert [each for each in check_message(message) if each.rule in of_values] == expected
        count += len(expected)
    assert count > 20
