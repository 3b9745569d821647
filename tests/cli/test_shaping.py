"""`etcs shape` and `etcs deshape`."""

import json
from base64 import b64encode

import pytest

from tests.airgap.balise.vectors import (
    PAIRS,
    STREAMS,
    digits,
    first_telegram,
    flipped,
    inverted,
    packed,
    pair,
)

USER, SHAPED = (data.hex().upper() for data in pair("short-random-000"))
LONG_USER, LONG_SHAPED = (data.hex().upper() for data in pair("long-random-000"))
BITS = digits(bytes.fromhex(SHAPED))
ONES = "FF" * 104


def base64(text):
    return b64encode(bytes.fromhex(text)).decode()


def outcome(result):
    return result.exit_code, result.stdout.splitlines(), result.stderr.splitlines()


def test_arguments_give_exactly_the_digits_of_the_telegram(etcs):
    assert (len(SHAPED), len(LONG_SHAPED)) == (86, 256)
    assert outcome(etcs("shape", USER, LONG_USER)) == (0, [SHAPED, LONG_SHAPED], [])
    assert outcome(etcs("deshape", SHAPED, LONG_SHAPED)) == (0, [USER, LONG_USER], [])


@pytest.mark.parametrize(
    "spell",
    [
        str.lower,
        base64,
        lambda text: base64(text).rstrip("="),
        lambda text: "0x" + text,
        lambda text: bytes.fromhex(text).hex(" "),
        lambda text: bytes.fromhex(text).hex(","),
        lambda text: digits(bytes.fromhex(text)),
        lambda text: f'"{text}"',
    ],
)
def test_spellings(etcs, spell):
    for command, given, expected in [
        ("shape", USER, SHAPED),
        ("shape", LONG_USER, LONG_SHAPED),
        ("deshape", SHAPED, USER),
        ("deshape", LONG_SHAPED, LONG_USER),
    ]:
        assert outcome(etcs(command, spell(given))) == (0, [expected], [])
        assert outcome(etcs(command, input=spell(given))) == (0, [expected], [])


def test_bytes_that_the_shell_has_split(etcs):
    assert etcs("shape", *bytes.fromhex(USER).hex(" ").split()).stdout == f"{SHAPED}\n"


def test_zeros_in_base64_are_not_hex(etcs):
    assert outcome(etcs("shape", base64("00" * 27))) == outcome(etcs("shape", "00" * 27))


def test_output_forms(etcs):
    assert etcs("shape", USER, "-f", "base64").stdout == f"{base64(SHAPED)}\n"
    assert etcs("deshape", SHAPED, "-f", "base64").stdout == f"{base64(USER)}\n"
    assert etcs("shape", USER, "--pairs").stdout == f"{USER};{SHAPED}\n"
    assert etcs("deshape", SHAPED, "--pairs", "-f", "base64").stdout == f"{USER};{base64(SHAPED)}\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_list_of_pairs_as_other_tools_write_it(etcs, tmp_path, encoding):
    lines = [
        "sep=;",
        "deshaped;shaped;errorcode",
        "# Müller; site 3",
        f"{USER};{base64(SHAPED)};0",
        ";",
        "",
        f"{LONG_USER},{LONG_SHAPED} # old",
        f"BG 12; {USER} ; {SHAPED};",
        "\x1b[0m",
    ]
    path = tmp_path / "list.csv"
    path.write_bytes("\r\n".join(lines).encode(encoding))
    assert outcome(etcs("deshape", path)) == (0, [USER, LONG_USER, USER], [])
    assert outcome(etcs("shape", path)) == (0, [SHAPED, LONG_SHAPED, SHAPED], [])


def test_all_shapings_can_be_read_back(etcs):
    lines = etcs("shape", ONES, "--all", "--pairs").stdout.splitlines()
    assert (len(lines), lines[0].split(";")[2:]) == (474, ["18", "709"])
    assert outcome(etcs("deshape", input="\n".join(lines))) == (0, [ONES[:-1] + "C"] * 474, [])


def test_given_sb_and_esb(etcs):
    second = etcs("shape", ONES, "--sb", 18, "--esb", 1015).stdout.strip()
    assert etcs("shape", ONES, "--sb", 18, "--all").stdout.split()[1] == f"{second};18;1015"
    assert etcs("shape", f"{ONES};{second}").stdout.strip() == second
    assert etcs("shape", f"{ONES};{second}", "--sb", 18).stdout == etcs("shape", ONES).stdout


@pytest.mark.parametrize("more", [[], ["--all"]])
def test_an_invalid_choice_names_the_condition(etcs, more):
    code, out, (message,) = outcome(etcs("shape", ONES, "--sb", 18, "--esb", 0, *more))
    assert (code, out) == (1, [])
    assert message.startswith("etcs: argument 1: alphabet: ")


@pytest.mark.parametrize(
    ("command", "line", "reason"),
    [
        ("shape", USER[:-2], "found 26 bytes"),
        ("shape", LONG_USER[:36], "found 18 bytes"),
        ("shape", "hello", 'hex or base64, found 5 characters: "hello"'),
        ("shape", SHAPED, "use etcs deshape"),
        ("shape", f"{USER};{SHAPED[:22]}", "found 11 bytes"),
        ("shape", f"{USER};{USER}", "user bits twice"),
        ("shape", f"{'00' * 27};{SHAPED}", "the pair disagrees"),
        ("deshape", USER, "use etcs shape"),
        ("deshape", f"{flipped(digits(bytes.fromhex(USER)), 209)};{SHAPED}", "from bit 209"),
        ("deshape", f"{LONG_USER};{SHAPED}", "830 user bits, but the telegram holds 210"),
        ("deshape", flipped(BITS, 7), "check bits"),
        ("deshape", first_telegram("rx-long-breaks-undersampling").hex(), "4.3.2.5.5"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_line_gets_one_message_and_the_others_go_through(etcs, command, line, reason):
    good = f"{USER};{SHAPED}"
    code, out, (message,) = outcome(etcs(command, "--pairs", input=f"{good}\n{line}\n{good}\n"))
    assert (code, out) == (1, [good, good])
    assert message.startswith("etcs: stdin, line 2: ")
    assert reason in message


def test_the_output_file_keeps_the_good_lines(etcs, tmp_path):
    assert etcs("shape", "ABCD", USER, "-o", tmp_path / "out").exit_code == 1
    assert (tmp_path / "out").read_text() == f"{SHAPED}\n"


def test_jsonl_has_a_line_for_bad_records_too(etcs):
    result = etcs("deshape", "-f", "jsonl", input=f"{inverted(BITS)}\n{flipped(BITS, 0)}")
    good, bad = map(json.loads, result.stdout.splitlines())
    assert (good["user"], good["shaped"], good["inverted"]) == (USER, SHAPED, True)
    assert good["sb"] == PAIRS["short-random-000"]["sb"]
    assert (bad["place"], bad["error"]["condition"]) == ("line 2", "check bits")


@pytest.mark.parametrize(
    ("bits", "note"),
    [
        (inverted(BITS), "inversion bit set"),
        (BITS * 3, "three times"),
        (BITS[9:] + BITS[:9], "begin 9 into"),
    ],
    ids=["inverted", "repeated", "shifted"],
)
def test_a_reader_buffer_is_deshaped_with_a_note(etcs, bits, note):
    code, out, (message,) = outcome(etcs("deshape", packed(bits).hex()))
    assert (code, out) == (0, [USER])
    assert note in message


@pytest.mark.parametrize("command", ["shape", "deshape"])
def test_nothing_to_convert(etcs, tmp_path, command):
    assert outcome(etcs(command, input="# empty\n")) == (1, [], ["etcs: found no telegram"])
    missing = etcs(command, tmp_path / "missing")
    assert (missing.exit_code, "missing" in missing.stderr) == (2, True)


def test_a_stream_in_each_notation(etcs):
    bits = "0110" + BITS[100:] + BITS * 2
    lines = "\n".join(bits[at : at + 70] for at in range(0, len(bits), 70))
    for notation, given in ("bits", lines), ("hex", packed(bits).hex()), ("binary", packed(bits)):
        assert outcome(etcs("deshape", "--stream", notation, input=given)) == (0, [USER], [])
    assert outcome(etcs("deshape", "--stream", "bits", bits)) == (0, [USER], [])


@pytest.mark.parametrize(
    ("name", "code", "text"),
    [
        ("rx-short-inverted-1", 0, "stdin, bit 0: inversion bit set"),
        ("rx-long-breaks-undersampling", 0, "badly shaped: under-sampling"),
        ("rx-long-control-000", 1, "unknown telegram format"),
        ("rx-long-slip", 1, "stdin: no telegram in 1,100 bits"),
    ],
)
def test_what_the_receiver_reports(etcs, name, code, text):
    case = STREAMS[name]
    result = etcs("deshape", "--stream", "bits", input=case["stream_bits"])
    assert (result.exit_code, result.stdout.strip()) == (code, (case["user_hex"] or "").upper())
    assert text in result.stderr


def test_a_stream_ends_at_a_line_that_is_not_bits(etcs):
    result = etcs("deshape", "--stream", "bits", input=f"{BITS}\n01x\n{BITS}")
    assert outcome(result) == (1, [], ['etcs: stdin, line 2: expected only 0 and 1, found "x"'])
