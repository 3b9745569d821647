"""JRU records in the library and the command: what they carry, their issue, their documents."""

import json
import pickle
import random
import subprocess
import sys
from datetime import UTC, datetime, timedelta, timezone

import pytest

import etcs_codec as etcs
from etcs_codec.language.juridical import JRU, UNKNOWN
from etcs_codec.schema.compile_encoder import encoder
from etcs_codec.schema.free_bits import Embedded, RemainingBytes
from etcs_codec.schema.structure import Repeat
from tests.language.juridical.records import (
    ISSUES,
    LOOP,
    MODERN,
    REPORT,
    RIU,
    START,
    gradients,
    radio,
    record,
    run,
    speeds,
    telegram,
)
from tests.language.juridical.test_layouts import CASES
from tests.schema.test_compiled import RandomBits, both_readings
from tests.support import M136, VECTORS, from_track, packed

GENERAL = from_track(24, gradients(5, 7))
BALISE = telegram(gradients(5, 7))
each_issue = pytest.mark.parametrize("issue", ISSUES)


def lossless(data, issue):
    decoded = etcs.decode(data, "jru", issue)
    document = json.loads(json.dumps(decoded.to_dict()))
    assert etcs.encode(decoded) == etcs.encode(etcs.from_dict(document)) == data
    return decoded


class RandomRecord(RandomBits):
    def element(self, element, packets=()):
        if isinstance(element, Embedded | RemainingBytes):
            return "".join(self.chance.choices("01", k=self.chance.randrange(40)))
        if isinstance(element, Repeat) and element.least > element.lead:
            return super().element(element) + self.element(element.item(self.version))
        return super().element(element, packets)


@each_issue
def test_compiled_equals_construct(issue):
    chance = random.Random(issue)
    for schema in (UNKNOWN[issue], *(each for each in JRU if issue in each.versions)):
        for seed in range(5):
            data = packed(RandomRecord(issue, f"{schema.number}/{seed}").group(schema))
            values = both_readings(schema, issue, data)
            assert schema.bytewise.build(values, version=issue) == data
            assert encoder(schema, issue)(values, 1).to_bytes(len(data) + 1)[1:] == data
            flipped = int.from_bytes(data) ^ 1 << chance.randrange(8 * len(data) - 19)
            both_readings(schema, issue, flipped.to_bytes(len(data)))


@each_issue
def test_radio_messages_stand_at_their_true_offsets(issue):
    infill = [(8, GENERAL), *[(5, REPORT)] * (issue in MODERN)]
    cases = [radio(9, issue, GENERAL), radio(10, issue, REPORT)]
    for data in cases + [radio(number, issue, message, RIU) for number, message in infill]:
        decoded = lossless(data, issue)
        assert bytes(decoded.message) in (GENERAL, REPORT)
        assert decoded.packets == decoded.message.packets != []
        assert etcs.validate(decoded) == []
        inner = [each for each in decoded.fields() if each.path.startswith("message.")]
        assert [each.name for each in inner] == [each.name for each in decoded.message.fields()]
        for each in decoded.fields():
            after = 8 * len(data) - each.offset - each.width
            assert int.from_bytes(data) >> after & (1 << each.width) - 1 == each.raw


@each_issue
@pytest.mark.parametrize(
    ("recorded", "size"),
    [
        (BALISE, None),
        (BALISE.ljust(210, "1"), "short"),
        (BALISE.ljust(830, "1"), "long"),
        (BALISE.ljust(830, "0"), "long"),
        (BALISE.ljust(830, "1") + "0" * 10, 105),
        (BALISE.ljust(400, "1"), 50),
    ],
)
def test_telegram_with_or_without_filler(issue, recorded, size):
    decoded = lossless(record(6, issue, (), recorded), issue)
    assert [each.NID_PACKET for each in decoded.packets] == [21, 255]
    assert vars(decoded.message).get("size") == size


@pytest.mark.parametrize(("number", "content"), [(6, BALISE), (7, LOOP), (6, telegram())])
def test_any_tail_after_packet_255_is_kept(number, content):
    chance = random.Random(number)
    ends = (*range(len(content), len(content) + 20), *range(200, 220), *range(820, 842))
    for end in ends:
        for digits in ("1", "01"):
            tail = "".join(chance.choices(digits, k=max(end - len(content), 0)))
            issue = chance.choice(ISSUES)
            assert lossless(record(number, issue, (), content + tail), issue).message.NID_C == 75


def test_a_message_that_does_not_decode_is_kept_and_reported(etcs):
    data = radio(9, "3.3.0", GENERAL[:-2])
    decoded = lossless(data, "3.3.0")
    assert (decoded.message, decoded.packets, decoded.NID_RBC) == (None, [], 1)
    assert decoded.OTHER_DATA.to_bytes().startswith(GENERAL[:-2])
    result = etcs("decode", data.hex())
    assert result.exit_code == 1
    assert "kept as bits" in result.stdout and "OTHER_DATA" in result.stdout
    document = etcs("decode", "-f", "yaml", data.hex()).stdout
    for source in (data.hex(), document):
        checked = etcs("check", input=source)
        assert checked.exit_code == 1
        assert "message.packets[0]" in checked.stdout and "length mismatch" in checked.stdout


def test_findings_of_the_record_and_of_its_message():
    data = radio(
        10, "3.3.0", from_track(24, gradients(1), gradients(2)), V_TRAIN=700, DAY=31, MONTH=2
    )
    findings = etcs.validate(etcs.decode(data, "jru", "3.3.0"))
    assert [(each.path, each.offset, each.clause) for each in findings] == [
        ("DAY", 30, "SUBSET-027 4.2.3.3"),
        ("V_TRAIN", 132, "SUBSET-027 4.2.3.6"),
        ("message", 332, "SUBSET-027 4.2.4.10"),
        ("message.packets[1].NID_PACKET", 332 + 75 + 54, "SUBSET-026 8.4.1.4"),
    ]


def test_unknown_messages_surplus_and_padding_are_kept():
    data = record(200, "3.3.0", (), b"\1\2\3\4")
    decoded = lossless(data[:-1] + bytes([data[-1] | 5]) + b"\xaa", "3.3.0")
    assert (decoded.DATA, decoded.surplus, decoded.message) == (b"\1\2\3\4", b"\xaa", None)
    assert [each.path for each in etcs.validate(decoded)] == ["NID_MESSAGE", "surplus"]
    assert len(lossless(record(255, "4.0.0", (), bytes(2008)), "4.0.0").DATA) == 2008
    with pytest.raises(etcs.EncodeError, match="the most is 2047"):
        etcs.jru(255, "4.0.0", DATA=bytes(2009))


@each_issue
def test_the_issue_is_detected_or_named_as_possible(issue):
    cases = [record(number, issue, body) for number, its, body in CASES if its == issue]
    for data in cases + run(issue, 150, random.Random(issue)):
        assumed = etcs.decode(data, "jru").assumed
        assert issue in (assumed.version, *assumed.alike, *assumed.differing)
        assert {assumed.version, *assumed.alike} <= {issue, "3.1.0", "3.3.0"}
        if issue != "2.0.0" and (issue in MODERN or data[0] <= 10):
            assert etcs.decode(data).kind == "jru"


def test_what_tells_3_1_0_from_3_3_0():
    def assumed(*arguments, **changes):
        return str(etcs.decode(record(*arguments, **changes), "jru").assumed)

    assert assumed(1, "3.1.0") == "issue 3.3.0 assumed; the same in 3.1.0"
    assert assumed(1, "3.3.0", M_VERSION=33) == "issue 3.3.0 assumed"
    assert assumed(20, "3.1.0", speeds("3.1.0")) == "issue 3.1.0 assumed"
    assert assumed(11, "3.1.0", [("M_DRIVERACTIONS", 8, 33)]).endswith(
        'but in 3.1.0 M_DRIVERACTIONS 33 means "hide geographical position"'
    )


def test_no_other_message_is_taken_for_a_record():
    for vector in VECTORS[::3]:
        data = bytes.fromhex(vector["hex"])
        for surplus in (b"", data, data + b"\0"):
            try:
                assert etcs.decode(data + surplus).kind != "jru"
            except etcs.DecodeError as error:
                assert "issue" not in str(error)


def test_errors_name_the_cause():
    data = record(20, "3.3.0", speeds("3.3.0"))
    for given, issue, reason in (
        (data[:-3], None, "says 47 bytes, but the data has 44"),
        (data, "3.1.0", r"says 47 bytes, but the content has 46 \(read as issue 3.1.0"),
        (record(1, "3.3.0", (), b"\0\0"), None, r"content has 39 \(read as issue 3.3.0"),
        (data, "2.0", "expected the issue 2.0.0, 2.2.4"),
        (b"", None, "no data"),
    ):
        with pytest.raises(etcs.EtcsError, match=reason):
            etcs.decode(given, "jru", issue)


@each_issue
def test_damaged_records_round_trip_or_are_refused(issue):
    chance, decoded = random.Random(issue), 0
    for data in map(bytearray, run(issue, 120, chance)):
        for _ in range(chance.randrange(1, 4)):
            data[chance.randrange(len(data))] ^= 1 << chance.randrange(8)
        data = chance.choice([data, data, data, data + b"\1", data[: chance.randrange(len(data))]])
        try:
            message = etcs.decode(data, "jru", chance.choice([issue, None]))
        except etcs.DecodeError:
            continue
        etcs.validate(message)
        assert etcs.encode(etcs.from_dict(message.to_dict())) == bytes(message) == data
        decoded += 1
    assert decoded > 60


def test_building():
    time = datetime(2024, 3, 9, 11, 15, 2, 399_999, timezone(timedelta(hours=1)))
    place = {"NID_LRBG": "75/3", "D_LRBG": "211 m", "Q_DLRBG": 0, "L_DOUBTOVER": 7}
    state = {"V_TRAIN": 10, "DRIVER_ID": "D4711", "M_LEVEL": "Level 2", "M_MODE": "OS"}
    built = etcs.jru(
        9,
        "3.3.0",
        time=time,
        message=etcs.decode(GENERAL, "radio", "2.0"),
        **place | state | {"L_DOUBTUNDER": 8, "NID_ENGINE": 1234, "NID_C": 75, "NID_RBC": 1},
    )
    assert bytes(built) == radio(9, "3.3.0", GENERAL)
    assert built == etcs.decode(bytes(built), version="3.3.0") == pickle.loads(pickle.dumps(built))
    assert built.time == START.replace(tzinfo=UTC)
    assert etcs.jru(1, "2.0.0").time is None
    assert etcs.jru(1, "4.0.0", D_SOLR="211.5 m").Q_SCALE_SOLR == 0


def test_editing():
    edited = etcs.decode(record(6, "3.3.0", (), BALISE), "jru", "3.3.0")
    edited.packets[0].gradients[1].G_A = "9 ‰"
    edited.DRIVER_ID, edited.HOUR = "0815", "11"
    expected = record(6, "3.3.0", (), telegram(gradients(5, 9)), driver=b"0815", HOUR=11)
    assert bytes(edited) == bytes(etcs.from_dict(edited.to_dict())) == expected
    assert edited.time.hour == 11


@pytest.mark.parametrize(
    ("number", "values", "reason"),
    [
        (9, {}, "message: give either"),
        (9, {"message": etcs.balise("2.0")}, "expected a radio message, found a balise"),
        (1, {"message": etcs.balise("2.0")}, "expected none in this record"),
        (6, {"message": {"kind": "balise", "version": "2.0", "NID_C": 5000}}, "message.NID_C"),
        (1, {"time": datetime(2024, 1, 1)}, "time zone"),
        (1, {"time": datetime(1999, 1, 1, tzinfo=UTC)}, "2000 to 2099"),
        (1, {"DRIVER_ID": 4711}, "as text"),
        (1, {"DRIVER_ID": "x" * 17}, "up to 16 characters"),
        (1, {"NID_SOLR": 1}, "belongs to 4.0.0, not to issue 3.3.0"),
        (255, {"DATA": "0xABC"}, "whole bytes"),
    ],
)
def test_building_refuses(number, values, reason):
    with pytest.raises(etcs.EncodeError, match=reason):
        etcs.jru(number, "3.3.0", **values)


@each_issue
@pytest.mark.parametrize("form", ["yaml", "jsonl"])
def test_documents_give_the_bytes_back(issue, form, etcs):
    records = [record(number, issue, body) for number, its, body in CASES if its == issue]
    records += run(issue, 20, random.Random(1))
    records += [radio(9, issue, GENERAL[:-2]), record(7, issue, (), LOOP + "1" * 20)]
    records += [
        record(1, issue, driver=name) for name in (b"", b"007", b"force 1", b' "\x1b\0\xe9')
    ]
    lines = "".join(f"{each.hex().upper()}\n" for each in records)
    documents = etcs("decode", "--as", "jru", "--jru-issue", issue, "-f", form, input=lines).stdout
    assert "\x1b" not in documents
    assert etcs("encode", input=documents).stdout == lines


@each_issue
def test_every_template_is_valid(issue, etcs):
    names = [f"J{each.number}" for each in JRU if issue in each.versions]
    templates = [etcs("template", name, "--jru-issue", issue).stdout for name in names]
    result = etcs("check", input="---\n".join(templates))
    assert result.exit_code == 0
    assert f"{len(names)} records" in result.output and "0 errors" in result.output


def test_explain(etcs):
    text = etcs("explain", "J9").stdout
    assert "Issues: 3.1.0, 3.3.0 and 4.0.0" in text and "second-hand field list" in text
    speed = etcs("explain", "V_TRAIN").stdout
    assert "steps of 5 km/h" in speed and "10 bits [SUBSET-027 4.2.3.6]" in speed
    assert "87 bits" in etcs("explain", "DMI_SYMB_STATUS", "--jru-issue", "3.3.0").stdout


def test_summary_and_fields(etcs):
    data = radio(10, "4.0.0", REPORT).hex()
    summary = etcs("decode", "-f", "summary", data).stdout
    assert "V_TRAIN=10 km/h  M_LEVEL=Level 2  M_MODE=On Sight  NID_C=75  NID_RBC=1  |" in summary
    assert "Message 136" in summary
    assert "335\t8\tNID_MESSAGE\t136" in etcs("decode", "-f", "fields", data).stdout


def test_a_radio_message_does_not_load_the_schemas():
    script = (
        "import sys; from etcs_codec.cli import main\n"
        f"main(['decode', '{M136}'], standalone_mode=False)\n"
        "sys.exit(any('juridical' in name for name in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
