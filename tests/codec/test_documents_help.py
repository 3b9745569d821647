"""Help with documents: all faults at once, warnings, and values to start from."""

import json
from random import Random

import pytest

from etcs_codec import EncodeError, Packet, balise, from_dict, radio
from etcs_codec.codec.notation.names import meanings
from etcs_codec.codec.notation.yaml_writer import to_yaml
from etcs_codec.language.usual_values import EXAMPLES
from etcs_codec.supervision.national_values import NationalValues, read_national_values
from tests.codec.drawn import TIMES, drawn
from tests.support import TESTS

GAPS = """\
kind: radio
version: 2.0
NID_MESSAGE: 24
packets:
  - {NID_PACKET: 65, Q_DIR: nominal, NID_TSR: 1, D_TSR: 50 km, Q_FRONT: 0}
  - {NID_PACKET: 57, Q_DIR: both, T_MRA: 5 s}
  - NID_PACKET: 41
    Q_DIR: both
    D_LEVELTR: now
    levels:
      - {NID_NTC: 9, L_ACKLEVELTR: 0 m}
      - {M_LEVELTR: Levl 2}
"""


def test_all_faults_are_reported_in_one_run(etcs):
    lines = etcs("encode", input=GAPS).stderr.splitlines()
    assert [tuple(line.split(": ")[1:3]) for line in lines] == [
        ("stdin, line 1", "NID_LRBG"),
        ("stdin, line 5", "packets[0].L_TSR"),
        ("stdin, line 5", "packets[0].V_TSR"),
        ("stdin, line 6", "packets[1]"),
        ("stdin, line 11", "packets[2].levels[0].M_LEVELTR"),
        ("stdin, line 12", "packets[2].levels[1].M_LEVELTR"),
        ("stdin, line 12", "packets[2].levels[1].L_ACKLEVELTR"),
    ]
    assert "; and line 12, packets[2].levels[1].L_ACK" in etcs("check", input=GAPS).stdout


def test_faults_of_a_jru_record_and_of_its_message():
    carried = {"version": "2.0", "NID_MESSAGE": 146}
    with pytest.raises(EncodeError) as caught:
        from_dict({"kind": "jru", "version": "3.3.0", "NID_MESSAGE": 10, "message": carried})
    paths = {each.path for each in (caught.value, *caught.value.others)}
    assert {"message.NID_ENGINE", "message.T_TRAIN_REF", "YEAR", "M_MODE"} <= paths


def document(packet):
    return f"kind: radio\nversion: 2.0\nNID_MESSAGE: 24\nNID_LRBG: 1/1\npackets:\n- {{{packet}}}\n"


SPEED = "NID_PACKET: 27, Q_DIR: both, speeds: [{D_STATIC: 100, Q_FRONT: 0, V_STATIC: %s}]"
LEVEL = "NID_PACKET: 46, Q_DIR: %s, levels: [{M_LEVELTR: 2}]"


@pytest.mark.parametrize(
    ("packet", "warning"),
    [
        (
            SPEED % 80,
            'in line 6: 80 is the raw value, which means 400 km/h; did you mean "80 km/h"?',
        ),
        (SPEED % 125, "which is spare"),
        (SPEED % 160, 'to 127; did you mean "160 km/h"?'),
        (SPEED % 80 + ", Q_SCALE: 10 m", "100 is the raw value, which means 1000 m"),
        (LEVEL % "both", "which means Level 1"),
        *((SPEED % value, None) for value in ("80 km/h", "0x50", 26, 0, 127)),
        (SPEED % 26 + ", Q_SCALE: 2", None),
        (LEVEL % 2, None),
    ],
)
def test_a_bare_number(etcs, packet, warning):
    said = etcs("encode", input=document(packet)).stderr
    assert warning in said if warning else said == ""


def test_other_commands_and_scenarios_warn_too(etcs, tmp_path):
    assert "means 400 km/h" in etcs("check", input=document(SPEED % 80)).stderr
    (tmp_path / "s.yaml").write_text("line: {}\nduration: 1 s\ntrain: {data: {V_MAXTRAIN: 120}}")
    assert (
        "line 3: warning: train.data.V_MAXTRAIN: 120" in etcs("replay", tmp_path / "s.yaml").stderr
    )


def test_no_warning_in_what_we_wrote(etcs):
    chance = Random(4)
    messages = [drawn(chance) for _ in range(12 * TIMES)]
    messages.append(balise("2.0") / Packet(65, V_TSR=125))
    as_json = "\n".join(json.dumps(each.to_dict()) for each in messages)
    as_yaml = "\n---\n".join("\n".join(to_yaml(each)) for each in messages)
    stored = [(TESTS / "stored" / f"documents.{form}").read_bytes() for form in ("yaml", "jsonl")]
    for text in (as_json, as_yaml, etcs("decode", "-f", "jsonl", input=as_json).stdout, *stored):
        result = etcs("encode", input=text)
        assert result.stdout and result.stderr == ""
    edited = as_yaml.replace("V_TSR: 125", "V_TSR: 60")
    assert "means 300 km/h" in etcs("encode", input=edited).stderr


def test_packet_3_starts_from_the_defaults_and_v_main_from_no_trip_order(etcs):
    packet = (radio(24, "2.1") / Packet(3)).packets[0]
    values = read_national_values(packet, NationalValues())
    assert vars(values) == vars(NationalValues()) | {"countries": values.countries}
    assert (balise("2.0") / Packet(12)).packets[0].V_MAIN == 120
    template = etcs("template", "P12", "P3", "P27").stdout
    for line in ("V_MAIN: 160 km/h", "V_NVSTFF: 40 km/h", "D_NVOVTRP: 200 m", "V_STATIC: end of"):
        assert line in template


def test_usual_distances_follow_the_scale():
    fine, coarse = ((radio(24, "2.1") / Packet(3, Q_SCALE=scale)).packets[0] for scale in (0, 2))
    assert (fine.D_NVOVTRP, fine.D_NVROLL, coarse.D_NVOVTRP, coarse.D_NVROLL) == (2000, 20, 20, 0)


def test_every_example_is_a_value_of_its_variable():
    for name, text in EXAMPLES.items():
        assert not meanings()[name][0].is_spare(meanings()[name][0].parse(text))
