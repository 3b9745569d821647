"""The compiled views and checks against the plain ones, for every schema and version."""

import os
import random

import pytest

import etcs_codec as etcs
from etcs_codec.capture.exports import details
from etcs_codec.capture.exports.readings import readings
from etcs_codec.cli.console import coloured
from etcs_codec.codec.kinds import KINDS, PACKET_KINDS
from etcs_codec.codec.notation import display
from etcs_codec.codec.notation.compiled_summary import Summary
from etcs_codec.codec.notation.compiled_tree import Tree
from etcs_codec.codec.notation.names import messages
from etcs_codec.language.juridical import JRU, UNKNOWN
from etcs_codec.language.versions import JRU_ISSUES, SYSTEM_VERSIONS, VERSIONS
from etcs_codec.report import rows
from etcs_codec.schema import view
from etcs_codec.schema.free_bits import Embedded
from etcs_codec.schema.meaning import Quantity, TimeStamp
from tests.codec.plain_checks import assert_checked_alike
from tests.language.juridical.test_records import RandomRecord
from tests.schema.test_compiled import RandomBits, samples
from tests.support import M136, VECTORS, packed

SEEDS = int(os.environ.get("ETCS_VIEW_SEEDS", "1"))
KIND_OF = {named.definition: named.kind for named in messages()}
PLAIN, PAINTED = ((paint, Tree(paint), Summary(paint)) for paint in (display.unpainted, coloured))


def plain_views(message, paint):
    usual = {}
    tree = "".join(f"{line}\n" for line in display.tree(message, paint)).encode()
    return tree, display.summary(message, paint), details.plain_details(message, usual), usual


def compiled_views(message, tree, summary):
    usual = {}
    return tree.of(message), summary.of(message), details.details(message, usual), usual


def assert_alike(decoded, painter=PLAIN):
    """The plain views are then taken away, so that no compiled one can fall back on them."""
    paint, *compiled = painter
    expected = [plain_views(message, paint) for message in decoded]
    read = [list(readings(message.fields())) for message in decoded]
    places_by_sign = {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rows, "readings", None)
        patch.setattr(display, "tree", None)
        patch.setattr(display, "summary", None)
        patch.setattr(details, "plain_details", None)
        for message, views, pairs in zip(decoded, expected, read, strict=True):
            assert compiled_views(message, *compiled) == views, bytes(message).hex()
            assert views[2].isprintable()  # which the CSV relies on
            sign, words = rows.in_words(etcs.Record("", "", b"", message))
            assert list(words) == [reading.text for _, reading in pairs]
            places = [(field.path, field.offset, field.width) for field, _ in pairs]
            assert places_by_sign.setdefault(sign, places) == places


def air_gap(version, seeds):
    for schema, data in samples(version, seeds):
        if (kind := KIND_OF[schema]) in ("balise", "loop"):
            if version not in SYSTEM_VERSIONS:
                continue
            data = bytes([128 + int(version.replace(".", ""), 16)]) + data[1:]
        elif len(data) % 5 == 0:
            data += b"\x12"  # surplus
        yield etcs.decode(data, kind, version)


@pytest.mark.parametrize("version", VERSIONS)
def test_messages_and_packets(version):
    decoded = list(air_gap(version, SEEDS))
    assert len(decoded) > 75
    assert_alike(decoded)
    assert_checked_alike(decoded)


class RecordWithMessage(RandomRecord):
    def element(self, element, packets=()):
        if not isinstance(element, Embedded) or self.chance.random() < 0.2:
            return super().element(element, packets)
        named = self.chance.choice(
            [it for it in messages() if it.kind == element.kind and "2.0" in it.definition.versions]
        )
        inner = RandomBits("2.0", self.chance.random())
        if element.kind == "radio":
            return inner.group(named.definition, [44])
        bits = "10100000" + inner.block(named.definition, [44, 21])[8:]
        return bits.ljust(self.chance.choice([0, 0, 830, 900]), self.chance.choice("110"))


@pytest.mark.parametrize("issue", JRU_ISSUES)
def test_jru_records(issue):
    decoded = [
        etcs.decode(data + b"\x12" * (seed % 3 == 1), "jru", issue)
        for schema in (UNKNOWN[issue], *(each for each in JRU if issue in each.versions))
        for seed in range(SEEDS * (8 if schema.embedded else 2))
        for bits in [RecordWithMessage(issue, f"{schema.number}/{seed}")]
        for data in [packed(bits.group(schema, number=schema.number or 199))]
    ]
    assert {each.message.kind for each in decoded if each.message} >= {"radio", "balise"}
    assert any(each.time for each in decoded)
    assert_alike(decoded)
    assert_checked_alike(decoded)


def test_lone_packets_and_assumed_versions_in_colour():
    chance = random.Random(1)
    decoded = [
        etcs.decode(packed(bits.block(KINDS[kind].definition, [44])), kind)
        for kind in PACKET_KINDS
        for bits in [RandomBits("2.0", kind)]
    ]
    decoded += (etcs.decode(each["hex"], each["kind"]) for each in chance.sample(VECTORS, 20))
    assert any(each.assumed for each in decoded)
    assert_alike(decoded, PAINTED)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("V_TRAIN", "130 km/h"),
        ("Q_SCALE", "10 m"),
        ("M_LEVEL", "Level 1"),
        ("L_PACKET", "force 99"),
    ],
)
def test_an_edited_message_is_shown_as_it_would_be_sent(name, value):
    message = etcs.decode(M136, version="2.1")
    before = compiled_views(message, *PLAIN[1:])
    setattr(message.packets[0], name, value)
    assert before != compiled_views(message, *PLAIN[1:]) == plain_views(message, PLAIN[0])


@pytest.mark.parametrize(("name", "value"), [("V_TRAIN", 128), ("V_TRAIN", -1), ("V_TRIAN", 1)])
def test_a_wrong_value_is_refused(name, value):
    message = etcs.decode(M136, version="2.1")
    vars(message.packets[0])[name] = value  # setattr would refuse a misspelt name itself
    for show in (PLAIN[1].of, PLAIN[2].of, lambda message: details.details(message, {})):
        with pytest.raises(etcs.EncodeError, match=name):
            show(message)


def test_the_cells_are_bounded(monkeypatch):
    monkeypatch.setattr(view, "MAX_CELLS", 50)
    message, tree = etcs.decode(M136, version="2.1"), Tree(display.unpainted)
    for distance in range(100):
        message.packets[0].D_LRBG = distance
        assert tree.of(message) == plain_views(message, display.unpainted)[0]
    tables = {id(each): each for scales in tree._tables.values() for each in scales}
    assert 0 < sum(map(len, tables.values())) <= 50


def test_records_that_differ_only_in_a_packet_number_share_no_sign():
    def sign(number):
        message = etcs.radio(24, "2.1") / etcs.Packet(number, Q_DIR=1, OTHER_DATA="0x00")
        return rows.in_words(etcs.Record("", "", b"", etcs.decode(bytes(message), "radio", "2.1")))[
            0
        ]

    assert sign(100) == sign(100) != sign(101)


@pytest.mark.parametrize("special", [None, {2**32 - 1: "unknown"}])
def test_a_time_stamp_reads_as_any_quantity_of_its_step(special):
    stamp, quantity = TimeStamp(special), Quantity(32, "0.01", "s", special=special)
    for raw in (*range(-1, 250), 123_456_789, 2**32 - 2, 2**32 - 1):
        assert (stamp.text(raw), stamp.amount(raw)) == (quantity.text(raw), quantity.amount(raw))
