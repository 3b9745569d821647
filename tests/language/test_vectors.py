import json

import pytest

import etcs_codec as etcs
from etcs_codec.language.versions import SYSTEM_VERSIONS
from tests.support import VECTORS

each_version = pytest.mark.parametrize("version", SYSTEM_VERSIONS)


def decoded(version):
    vectors = [vector for vector in VECTORS if vector["version"] == version]
    assert len(vectors) == 129
    return [(vector, etcs.decode(vector["hex"], vector["kind"], version)) for vector in vectors]


@each_version
def test_fields_and_bits(version):
    for vector, message in decoded(version):
        fields = message.fields()
        assert [[f.name, f.width, f.raw] for f in fields] == vector["fields"], vector["id"]
        assert [f.offset for f in fields] == [0, *(f.offset + f.width for f in fields[:-1])]
        assert etcs.encode(message).hex().upper() == vector["hex"], vector["id"]


@each_version
def test_by_way_of_json(version):
    for vector, message in decoded(version):
        again = etcs.from_dict(json.loads(json.dumps(message.to_dict())))
        assert again == message
        assert etcs.encode(again).hex().upper() == vector["hex"], vector["id"]


@each_version
def test_valid_vectors_have_no_findings(version):
    for vector, message in decoded(version):
        assert etcs.validate(message) == [], vector["id"]


@each_version
def test_kind_is_found_and_the_true_version_is_named(version):
    for vector, _ in decoded(version):
        message = etcs.decode(vector["hex"])
        assert message.kind == vector["kind"]
        if assumed := message.assumed:
            assert version in (assumed.version, *assumed.alike, *assumed.differing), vector["id"]
            if version not in assumed.differing:
                assert [[f.name, f.width, f.raw] for f in message.fields()] == vector["fields"]


@each_version
@pytest.mark.parametrize("form", ["yaml", "jsonl"])
def test_the_command_gives_its_input_back(etcs, version, form):
    trace = "".join(f"{vector['hex']}\n" for vector in VECTORS if vector["version"] == version)
    shown = etcs("decode", "-f", form, "--system-version", version, input=trace)
    encoded = etcs("encode", input=shown.stdout)
    assert (shown.exit_code, encoded.exit_code, encoded.stderr) == (0, 0, "")
    assert encoded.stdout == trace
