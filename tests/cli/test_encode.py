import pytest

import etcs_codec
from etcs_codec.codec.notation.names import VARIABLES, everything
from tests.support import M155, TESTS, texts

SESSION = "version: 2.0\nNID_MESSAGE: 155\nT_TRAIN: 10 s\nNID_ENGINE: 1234\n"
LAUGHS = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)


@pytest.mark.parametrize(
    "document",
    [
        SESSION,
        SESSION.replace("\n", "\r\n").encode("utf-16"),
        SESSION.encode("utf-8-sig"),
        '{"version": 2.0, "NID_MESSAGE": 155, "T_TRAIN": 1000, "NID_ENGINE": "0x4D2"}',
        '[\n {"version": "2.0", "NID_MESSAGE": 155,\n "T_TRAIN": 1000, "NID_ENGINE": 1234}\n]',
        "version: 2.0\nNID_MESSAGE: 155\n<<: {T_TRAIN: 01000, NID_ENGINE: 1234}",
    ],
)
def test_ways_to_write_a_document(etcs, document):
    assert etcs("encode", input=document).stdout == M155 + "\n"


def test_binary_output(etcs, tmp_path):
    etcs("encode", "-f", "binary", "-o", tmp_path / "out", input=SESSION)
    assert (tmp_path / "out").read_bytes() == bytes.fromhex(M155)


@pytest.mark.parametrize(
    ("document", "text"),
    [
        (SESSION.replace("ENGINE", "ENGIN"), "did you mean NID_ENGINE?"),
        (SESSION.replace("10 s", "1 ms"), "line 3: T_TRAIN: 1 ms does not fit"),
        (SESSION + "T_TRAIN: 5\n", 'line 5: "T_TRAIN" is given twice'),
        (SESSION + "packets: [\n", "not valid YAML"),
        ("a: !!python/object/apply:os.getcwd []", "are not supported"),
        ("a: &a [*a]", "has no finished anchor"),
        (LAUGHS, "more than 100,000 values"),
        ("a: " + "[" * 50 + "]" * 50, "nested more than 16 deep"),
        ("a: " + "[" * 50000, "nest"),
        ("# padding\n" * 100_001, "longer than 1,000,000 characters"),
        ("just text", "expected names with values"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_document_does_not_stop_the_others(etcs, document, text):
    result = etcs("encode", input=f"{document}\n---\n{SESSION}")
    assert (result.exit_code, result.stdout) == (1, M155 + "\n")
    assert text in result.stderr


def test_an_output_file_is_spared_when_a_document_is_bad(etcs, tmp_path):
    (output := tmp_path / "out").write_text("kept")
    assert etcs("encode", "-o", output, input=SESSION + "---\nwrong: 1\n").exit_code == 1
    assert (output.read_text(), list(tmp_path.iterdir())) == ("kept", [output])


def test_a_legacy_code_page_must_be_named(etcs):
    document = etcs("template", "P73").stdout.replace('X_TEXT: ""', "X_TEXT: Süd")
    assert "--encoding cp1252" in etcs("encode", input=document.encode("cp1252")).stderr
    named = etcs("encode", "--encoding", "cp1252", input=document.encode("cp1252"))
    assert etcs_codec.decode(named.stdout).packets[0].X_TEXT == "Süd"


def test_a_file_of_payload_schemas(etcs, tmp_path):
    (schemas := tmp_path / "national.py").write_text(
        "import construct, etcs_codec\n"
        "etcs_codec.register_payload(9, construct.Struct(aspect=construct.Byte))\n"
    )
    packet = "{NID_PACKET: 44, Q_DIR: both, NID_XUSER: 9, payload: {aspect: 5}}"
    document = f"version: 2.0\nNID_MESSAGE: 24\nNID_LRBG: 75/3\npackets: [{packet}]"
    result = etcs("encode", "--payloads", schemas, input=document)
    etcs_codec.register_payload(9, None)
    assert texts(etcs_codec.decode(result.stdout))["OTHER_DATA"] == "0x05"


@pytest.mark.parametrize("version", ["1.1", "2.0", "2.3", "3.0"])
def test_every_template_is_valid(etcs, version):
    labels = [each.label for each in everything() if version in each.definition.versions]
    templates = [etcs("template", label, "--system-version", version).stdout for label in labels]
    encoded = etcs("encode", input="---\n".join(templates))
    assert encoded.stderr == ""
    for label, line in zip(labels, encoded.stdout.splitlines(), strict=True):
        message = etcs_codec.decode(line, version=version)
        assert etcs_codec.validate(message) == [], label
        if label[0] in "PT":
            assert int(label[1:]) in [packet.NID_PACKET for packet in message.packets]


def test_packet_0_is_both(etcs):
    explained = etcs("explain", "P0").stdout
    assert "P0: Virtual balise cover marker" in explained and "T0: Position report" in explained
    assert "etcs template T0" in etcs("template", "P0").stdout


def test_explain_shows_where_versions_differ(etcs):
    assert "in 2.0 to 3.0: Q_DIFF 2" in " ".join(etcs("explain", "P27").stdout.split())
    speed = etcs("explain", "v_train").stdout
    assert speed.index("In 2.3 and 3.0: 7 bits") < speed.index("127 = standstill")
    assert "M27: SH refused" in etcs("explain", "27").stdout
    assert etcs("explain", "T_TRAIN_REF").stdout.startswith("T_TRAIN: ")
    assert "did you mean V_TRAIN?" in etcs("explain", "V_TRIAN").stderr


def test_everything_can_be_explained(etcs):
    for name in [*VARIABLES, *(each.label for each in everything())]:
        assert f"{name}: " in etcs("explain", name).stdout


@pytest.mark.parametrize("name", ["documents.yaml", "documents.jsonl"])
def test_stored_documents_still_open(etcs, name):
    """These files stand for what users have stored. They are never written again."""
    stored = TESTS / "stored"
    assert etcs("encode", stored / name).stdout == (stored / "documents.hex").read_text()
