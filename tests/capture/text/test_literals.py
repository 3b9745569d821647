"""Bytes as programs write them, and lines that only seem to hold data."""

import pytest

from etcs_codec.capture.record import Aside
from etcs_codec.capture.textfile import UnreadableError
from tests.capture.text.samples import USER, found, read
from tests.capture.text.writing import escaped, pieces, signed
from tests.support import M136, M155

DATA = bytes.fromhex(M136)


def numbers(spell=str, mark=", ", data=DATA):
    return mark.join(map(spell, data))


def lines(spell, after=""):
    return "".join(f"  {numbers(spell, data=row)},{after}\n" for row in pieces(DATA, 8))


@pytest.mark.parametrize(
    "text",
    [
        f"static const uint8_t report[31] = {{{numbers('0x{:X}U'.format)}}};  /* M136 */",
        f"#include <a.h>\nchar report[] =\n{{\n{lines(hex, ' // a row')}}};\nint size = 31;",
        f"uint8_t all[][31] = {{\n {{ /* first */\n{lines(hex)} }},\n}};",
        f"byte[] report = {{\n{lines('(byte) 0x{:02x}'.format)}}};",
        f"report = bytes([\n{lines(str, '  # a row')}])",
        f"let report = vec![{numbers('{}u8'.format)}];",
        f"array([{numbers(data=DATA[:16])},\n       {numbers(data=DATA[16:])}], dtype=uint8)",
        f"[{numbers('{:3}'.format, ' ', DATA[:16])}\n {numbers('{:3}'.format, ' ', DATA[16:])}]",
        str([hex(each) for each in DATA]),
        numbers(lambda byte: hex(int(signed(byte)) & 0xFFFFFFFF), " "),
        numbers(),
        numbers(mark=" "),
        numbers(mark=";"),
        numbers(signed, ","),
        numbers("{:03}".format, " "),
        numbers("{:02X}h".format, " "),
        numbers("${:02X}".format, ","),
        f"08:00:01 7 RX {numbers(mark=' ')} OK",
        f'time,bytes\n08:00:01,"[{numbers()}]"',
        f"got {bytearray(DATA)!r} from the modem",
        f"it's {DATA!r}",
        f"<Buffer {DATA.hex(' ')}>",
        f'char report[] = "{escaped(DATA[:16])}"\n                "{escaped(DATA[16:])}";',
        f"report = (\n    {DATA[:16]!r}\n    {DATA[16:]!r}\n)",
        f"report = (\n    {DATA[:4]!r}\n    {DATA[4:20]!r}\n    {DATA[20:]!r}\n)",
        f"printf '{escaped(DATA)}'",
        escaped(DATA).replace("\\", "\\\\"),
        f"b'{M136}'",
        f"\\x{M136}",
        f"INSERT INTO log VALUES (X'{M136}');",
        f"<log><m>{numbers()}</m></log>",
    ],
    ids=lambda text: text[:16],
)
def test_literals(text):
    assert found(text) == [M136]


@pytest.mark.parametrize("number", ["256", "-129", "1x", ""])
def test_a_number_that_is_no_byte_is_an_error(number):
    (record,) = read(f"[{numbers().replace('52', number, 1)}]")
    assert record.message is None
    assert not isinstance(record.error, Aside)


@pytest.mark.parametrize(
    "data",
    [
        numbers("%{:02X}".format, ""),
        numbers("&#{};".format, ""),
        numbers("{:o}".format, "/"),
        "RAD4AAAAAAATJAAA4QAAE2IAAAAAAAAAABIBVI4I777YA",
        "[200, 1, 2, 3, 4, 5, 6, 7, 8, 9]",
    ],
)
@pytest.mark.parametrize("command", [["decode", "-f", "hex", "--message", "155"], ["check"]])
def test_a_notation_that_is_not_read_is_reported(etcs, data, command):
    result = etcs(*command, input=f"08:00:01 sent {M155}\n08:00:02 got {data}\n")
    assert "line 2" in result.stderr


@pytest.mark.parametrize("digits", [39, 55, 101])
def test_an_odd_digit_of_filler(digits):
    (record,) = read(USER[:20].ljust(digits, "F"))
    assert (record.message.NID_BG, len(record.raw)) == (2468, digits // 2 + 1)
    assert "odd number" in record.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "telegram read at 2024-05-13 08:00:01\nQ_UPDOWN 1 (1)\nNID_BG 81 (51)\n",
        "08:00:01 NID_MESSAGE=136 L_MESSAGE=31 T_TRAIN=1234\n",
        "| variable | value |\n|---|---|\n| NID_BG | 81 |\n",
        '{"time": "08:00:01", "values": {"D_LRBG": 12, "V_TRAIN": 40}}\n',
    ],
)
def test_a_log_of_decoded_values(text):
    with pytest.raises(UnreadableError, match="lists decoded values"):
        read(text)
