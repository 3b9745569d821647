"""packets/ has one example for each packet and message, true to its hex in every layout."""

import re
from pathlib import Path

import pytest

from etcs_codec import decode, encode, from_dict, validate
from etcs_codec.codec.message import definition_of
from etcs_codec.codec.notation.documents import read_documents
from etcs_codec.codec.notation.names import NamedMessage, everything
from etcs_codec.language.versions import SYSTEM_VERSIONS
from etcs_codec.schema.structure import Block, Repeat, When
from etcs_codec.schema.variable import Variable

ROOT = Path(__file__).parent.parent / "packets"
FOLDERS = {"P": "track-to-train", "T": "train-to-track", "M": "messages"}
DEFINED = [each for each in everything() if getattr(each, "kind", None) != "jru"]
WORKED_OUT = re.compile(r"\b(L_MESSAGE|L_PACKET|L_TEXT|N_ITER\w*|Q_SCALE):")

for_each_definition = pytest.mark.parametrize("named", DEFINED, ids=lambda named: named.label)


def files_of(named):
    if match := re.fullmatch(r"([PTM])(\d+)", named.label):
        return list(ROOT.glob(f"{FOLDERS[match[1]]}/{match[1]}{match[2]:0>3}-*.yaml"))
    return list(ROOT.glob(f"{named.label}.yaml"))


def text_of(named):
    files = files_of(named)
    assert len(files) == 1, f"packets/ needs exactly one file for {named.label}"
    return files[0].read_text(encoding="utf-8")


def messages_in(text):
    documents = list(read_documents(text.splitlines()))
    assert [each.error for each in documents if each.error] == []
    return [from_dict(each.value) for each in documents]


def stated_hex(text):
    return re.findall(r"^# hex: (.*)$", text, re.MULTILINE)


def layout(element, version):
    """What settles where the bits lie: names, widths, conditions and lists, but no meanings."""
    if isinstance(element, Variable):
        return element.name, element.width
    if isinstance(element, Repeat):
        return element.name, element.lead, layout(element.item(version), version)
    if isinstance(element, Block):
        name = str(element) if isinstance(element, When) else element.name
        return name, tuple(layout(member, version) for member in element.members(version))
    return element.name


def holds(message, named):
    carrier = definition_of(message)
    if isinstance(named, NamedMessage):
        return carrier is named.definition
    return any(
        carrier.packets.definition(packet.NID_PACKET, message.version) is named.definition
        for packet in message.packets
    )


def test_no_file_is_left_over():
    expected = {path for named in DEFINED for path in files_of(named)} | {ROOT / "README.md"}
    assert {path for path in ROOT.rglob("[!.]*") if path.is_file()} == expected


@for_each_definition
def test_file_opens_with_its_situation_and_leaves_out_what_is_worked_out(named):
    text = text_of(named)
    assert re.match(r"(# .+\n){1,3}[^#]", text)
    assert not WORKED_OUT.findall(text)


@for_each_definition
def test_every_layout_has_a_document_newest_first(named):
    versions = [message.version for message in messages_in(text_of(named))]
    assert versions == sorted(set(versions), reverse=True)
    covered = {layout(named.definition, version) for version in versions}
    known = [version for version in SYSTEM_VERSIONS if version in named.definition.versions]
    assert [version for version in known if layout(named.definition, version) not in covered] == []


@for_each_definition
def test_documents_hold_their_subject_and_are_valid(named):
    for message in messages_in(text_of(named)):
        received = decode(encode(message), kind=message.kind, version=message.version)
        assert holds(received, named)
        assert validate(received) == []


@for_each_definition
def test_command_encodes_to_the_stated_hex(named, etcs):
    stated = stated_hex(text_of(named))
    result = etcs("encode", *files_of(named))
    assert (result.exit_code, result.stderr) == (0, "")
    assert result.stdout.split() == stated
