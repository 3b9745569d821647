"""`etcs check --line`, and what a plain check says about the same telegrams."""

import json
from random import Random

import pytest

from etcs_codec import decode, jru, read
from etcs_codec.analysis.line_check import check_line
from etcs_codec.session import load_scenario, signals
from tests.lines.generated import GeneratedLine
from tests.lines.support import authority, gradients, group, linking, restriction, speeds
from tests.session.journeys import whole


def as_text(telegrams):
    return "".join(bytes(each).hex() + "\n" for each in telegrams)


def rows(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_a_line_may_lie_in_several_files_and_forms(etcs, tmp_path):
    first, second = group(516, linking((900, 517))), group(517, Q_LINK=0)
    (tmp_path / "a.hex").write_text(as_text([second[1], first[0]]))
    (tmp_path / "b.txt").write_text(etcs("shape", input=as_text(second[:1])).stdout)
    (tmp_path / "c.yaml").write_text(etcs("decode", "-f", "yaml", input=as_text(first[1:])).stdout)
    result = etcs("check", "--line", tmp_path, "-f", "jsonl")
    [row] = rows(result)
    assert (result.exit_code, row["rule"], row["groups"]) == (
        1,
        "link-to-unlinked",
        ["81/516", "81/517"],
    )
    assert row["source"].endswith("c.yaml") and row["path"] == "packets[0].links[0].NID_BG"
    assert etcs("check", "--line", tmp_path, "--ignore", "link-to-unlinked").exit_code == 0


def test_a_finding_stands_at_its_bit_within_a_jru_record(etcs, tmp_path):
    (tmp_path / "run.jru").write_bytes(
        b"".join(bytes(jru(6, "4.0.0", message=each)) for each in group(1, restriction(200)))
    )
    for option, severity in (("--no-dialogue", "warning"), ("--line", "error")):
        [row] = rows(etcs("check", option, tmp_path / "run.jru", "-f", "jsonl"))
        fields = list(read(tmp_path / "run.jru"))[1].message.fields()
        offset = next(each.offset for each in fields if each.name == "NID_TSR")
        assert (row["severity"], row["offset"]) == (severity, offset)


def test_what_cannot_be_read_is_an_error_too(etcs):
    result = etcs("check", "--line", "-f", "jsonl", input=as_text(group(1)) + "9B028000000000\n")
    assert (result.exit_code, [each["groups"] for each in rows(result)]) == (1, [[]])


@pytest.mark.parametrize(("end", "count"), [(700, 1), (2500, 0)])
def test_a_plain_check_finds_a_profile_that_the_same_group_ends_too_soon(etcs, end, count):
    telegrams = group(1, speeds(end), aspects=[[authority(2500)]])
    found = rows(etcs("check", "-f", "jsonl", input=as_text(telegrams)))
    assert [(each["severity"], each["rule"]) for each in found] == [
        ("error", "authority-beyond-profile")
    ] * count


def test_a_plain_check_does_not_mix_aspects(etcs):
    short, *_ = group(1, aspects=[[gradients(700)]], M_MCOUNT=1)
    _, long = group(1, authority(2500), M_MCOUNT=2)
    assert "authority-beyond-profile" not in etcs("check", input=as_text([short, long])).stdout


@pytest.mark.parametrize("name", ["mission", "handover", "vde8", "level1"])
def test_the_bundled_lines_give_no_error(name):
    """Every group in every aspect, with all that the RBCs say in the run."""
    line = load_scenario(name).line
    names = [signal.name for signal in line.signals]
    settings = [(), *([each] for each in names)] if line.signal_of else [()]
    telegrams = {
        each
        for stop in settings
        for its in line.groups
        for each in signals.telegrams(line, its, stop)
    }
    found = check_line([*(decode(each, "balise") for each in telegrams), *whole(name).records()])
    assert [str(each) for each in found if each.finding.severity == "error"] == []


def test_amsterdam(public):
    """The telegrams are an extract, and the linking was transcribed with six slips."""
    items = [each for name, each in public.items() if name.startswith("ams-")]
    messages = [decode(bytes.fromhex(each["hex"]), each["kind"], "1.0") for each in items]
    assert check_line(each for each in messages if each.kind == "balise") == []
    rules = sorted(each.finding.rule for each in check_line(messages))
    assert rules == ["link-orientation"] * 6 + ["link-to-missing"] * 2


def test_damaged_telegrams_give_findings_and_no_exception(etcs):
    chance = Random(5)
    telegrams = [bytearray(bytes(each)) for each in GeneratedLine(chance, 20).telegrams()]
    for telegram in telegrams:
        telegram[chance.randrange(1, 40)] ^= 1 << chance.randrange(8)
    assert etcs("check", "--line", input=as_text(telegrams)).exit_code == 1
