"""The compiled check of values against a plain walk, which hands every value to the rules."""

import pytest

import etcs_codec as etcs
from etcs_codec import Packet
from etcs_codec.capture.checking import as_if_read, check_records
from etcs_codec.codec.message import definition_of
from etcs_codec.codec.validation import values
from etcs_codec.codec.validation.messages import check_message
from etcs_codec.codec.validation.values import Scope, Value, check_payload, check_value
from etcs_codec.language.juridical import JRU
from etcs_codec.language.versions import JRU_ISSUES, VERSIONS
from etcs_codec.schema.free_bits import RemainingBits
from etcs_codec.schema.structure import Group, Repeat, Text, When
from etcs_codec.schema.variable import Variable
from tests.codec.drawn import TIMES
from tests.language.juridical.test_records import RandomRecord
from tests.schema.test_views import air_gap
from tests.support import packed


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


def records_of(issue):
    for schema in (each for each in JRU if issue in each.versions):
        for seed in range(TIMES):
            bits = RandomRecord(issue, f"{schema.number}/{seed}")
            yield etcs.decode(packed(bits.group(schema)), "jru", issue)


@pytest.mark.parametrize("version", [*VERSIONS, *JRU_ISSUES])
def test_every_schema(version):
    of_values, count = set(values.RULES), 0
    for message in air_gap(version, TIMES) if version in VERSIONS else records_of(version):
        expected = list(plainly(message))
        assert [each for each in check_message(message) if each.rule in of_values] == expected
        count += len(expected)
    assert count > 20


def test_a_record_that_a_program_has_edited_is_checked_by_its_raw_values():
    message = etcs.radio(24, "2.0") / Packet(65)
    record = etcs.Record("", "", b"", etcs.jru(9, "3.3.0", message=message))
    assert as_if_read(record) is record
    record.message.packets[0].V_TSR = "121"
    record.message.packets[0].NID_TSR = "200"
    ((_, found),) = check_records([as_if_read(record)], engineering=True)
    assert [(each.rule, each.path) for each in found] == [
        ("spare-value", "message.packets[0].V_TSR")
    ]
