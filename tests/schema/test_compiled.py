"""The compiled functions, which run, against construct's own parse and build."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import etcs_codec as etcs
from etcs_codec.codec.notation.names import messages
from etcs_codec.language.versions import VERSIONS
from etcs_codec.schema.catalogue import Packets
from etcs_codec.schema.compile_decoder import decoder, reader
from etcs_codec.schema.compile_encoder import encoder
from etcs_codec.schema.free_bits import Filler, RemainingBits
from etcs_codec.schema.node import Node
from etcs_codec.schema.structure import Group, Repeat, When
from etcs_codec.schema.variable import Length, Tag, Variable
from tests.support import VECTORS, packed


class RandomBits:
    """Bits that follow a schema, with any values, spare ones too."""

    def __init__(self, version, seed):
        self.version, self.chance, self.seen = version, random.Random(seed), {}

    def value(self, variable, raw=None):
        top = (1 << variable.width) - 1
        if isinstance(variable, Tag):
            raw = variable.value
        elif raw is None:
            raw = self.chance.choice([0, 1, min(2, top), top, self.chance.randint(0, top)])
        self.seen[variable.official_name] = raw
        return f"{raw:0{variable.width}b}"

    def group(self, group, packets=(), number=None):
        text = self.block(group, packets)
        text = f"{number:08b}{text[8:]}" if number else text
        if isinstance(filler := group.subcons[-1], Filler):
            width = 2000 - len(text) if filler.sizes else -len(text) % 8
            text += "".join(self.chance.choices("01", k=width))
        if length := group.length:
            size = len(text) // length.unit
            text = text.replace("L" * length.width, f"{size:0{length.width}b}")
        return text

    def block(self, block, packets):
        return "".join(self.element(each, packets) for each in block.members(self.version))

    def element(self, element, packets=()):
        match element:
            case Length():
                return "L" * element.width
            case Variable():
                return self.value(element)
            case When() if self.seen[element.qualifier] in element.values:
                return self.block(element, packets)
            case Group():
                return self.group(element)
            case Repeat():
                item, count = element.item(self.version), self.chance.randrange(3)
                first = self.element(item) if element.lead else ""
                more = "".join(self.element(item) for _ in range(count))
                return first + self.value(element.count, count) + more
            case RemainingBits():
                return "".join(self.chance.choices("01", k=self.chance.randrange(20)))
            case Packets():
                numbers = [*packets, *[element.last] * (element.last is not None)]
                return "".join(
                    self.group(element.definition(each, self.version), number=each)
                    for each in numbers
                )
        return ""


def samples(version, seeds=4):
    """Each message without packets, and each packet in a message of each family."""
    families = set()
    for named in messages():
        schema = named.definition
        if version not in schema.versions:
            continue
        contents = [()]
        if (named.kind, schema.packets.catalogue) not in families:
            families.add((named.kind, schema.packets.catalogue))
            known = {each.number for each in schema.packets.catalogue if version in each.versions}
            usable = known - {*schema.packets.without, schema.packets.last}
            contents += [(number,) for number in sorted(usable)] + [(99, 44)]
        for packets in contents:
            for seed in range(seeds):
                bits = RandomBits(version, f"{named.label}{packets}{seed}")
                yield schema, packed(bits.group(schema, packets))


def outcome(parse):
    try:
        return parse()
    except ValueError:
        return None


def both_readings(schema, version, data):
    reference = outcome(lambda: vars(schema.bytewise.parse(data, version=version)))
    compiled = outcome(lambda: decoder(schema, version)(int.from_bytes(data), 8 * len(data)))
    node = reader(schema, version, Node)(data)
    assert repr(compiled) == repr(node and vars(node)) == repr(reference), data.hex()
    return compiled


@pytest.mark.parametrize("version", VERSIONS)
def test_compiled_equals_construct(version):
    chance, count = random.Random(version), 0
    for schema, data in samples(version):
        values = both_readings(schema, version, data)
        assert schema.bytewise.build(values, version=version) == data
        assert encoder(schema, version)(values, 1).to_bytes(len(data) + 1)[1:] == data
        flipped = int.from_bytes(data) ^ 1 << chance.randrange(8 * len(data))
        both_readings(schema, version, flipped.to_bytes(len(data)))
        count += 1
    assert count > 300


def round_trip_or_refusal(data, kind, version):
    try:
        message = etcs.decode(data, kind, version)
    except etcs.EtcsError as error:
        assert str(error)
        return
    assert etcs.encode(message) == data
    assert etcs.encode(etcs.from_dict(message.to_dict())) == data
    assert all(isinstance(field.text, str) for field in message.fields())
    assert all(finding.offset <= 8 * len(data) for finding in etcs.validate(message))


@settings(max_examples=500)
@given(
    st.binary(max_size=140),
    st.sampled_from([None, "radio", "balise", "loop", "handover"]),
    st.sampled_from([None, *VERSIONS]),
)
def test_arbitrary_bytes(data, kind, version):
    round_trip_or_refusal(data, kind, version)


@pytest.mark.parametrize("seed", range(2))
def test_damaged_vectors(seed):
    chance = random.Random(seed)
    for vector in VECTORS:
        data = bytearray.fromhex(vector["hex"])
        data[chance.randrange(len(data))] ^= 1 << chance.randrange(8)
        data = chance.choice([data, data, data, data[:-1], data + chance.randbytes(2)])
        version = chance.choice([vector["version"], chance.choice([None, *VERSIONS])])
        round_trip_or_refusal(bytes(data), vector["kind"], version)
