"""Lists of messages, and log lines."""

import gzip
import io
import random

import pytest

from etcs_codec.capture.options import Options
from etcs_codec.capture.reader import read_stream
from etcs_codec.capture.record import Aside
from etcs_codec.capture.text import read_lines
from etcs_codec.capture.textfile import MAX_LINE, UnreadableError
from tests.capture.text.samples import (
    ALL,
    M24,
    REPORT_2,
    SHAPED,
    USER,
    base64,
    bit_string,
    found,
    read,
    spaced,
    version_message,
)
from tests.support import M136, M155

SPELLINGS = {
    "upper": str.upper,
    "lower": str.lower,
    "spaces": spaced,
    "colons": lambda text: spaced(text, ":"),
    "dashes": lambda text: spaced(text, "-"),
    "words": lambda text: bytes.fromhex(text).hex(" ", -2),
    "0x": lambda text: f"0x{text}",
    "C": lambda text: ", ".join(f"0x{byte:02x}" for byte in bytes.fromhex(text)),
    "base64": base64,
    "unpadded": lambda text: base64(text).rstrip("="),
    "bits": bit_string,
    "octets": lambda text: " ".join(f"{byte:08b}" for byte in bytes.fromhex(text)),
}
LINES = [
    "{data}",
    "  {data}\t# a remark",
    "{n} {data}",
    "{n:04}: {data}",
    "17145504{n:02} {data}",
    "08:03:{n:02} {data}",
    "08:00:01,{data}",
    "{n},12.5,{data}",
    "2024-05-01T08:00:01.250Z engine 12 -> rbc 75/1 {data}",
    "2024-05-01 08:00:01,250 INFO [radio] msg #{n} len=10 data={data} crc=1A2B",
    "[ 12.500] TX {data} (10 bytes) OK",
    '13.05.2024;08:00:01;OBU->RBC;"{data}";',
]


@pytest.mark.parametrize("line", LINES)
def test_every_spelling_in_every_kind_of_line(line):
    for name, spell in SPELLINGS.items():
        lines = [line.format(n=n, data=spell(data)) for n, data in enumerate(ALL * 2, 8)]
        assert found("\n".join(lines)) == ALL * 2, name


@pytest.mark.parametrize("line", LINES)
@pytest.mark.parametrize("spell", [str, spaced, base64])
def test_a_damaged_character_makes_an_error(line, spell):
    for data in M155, USER:
        good = spell(data)
        for at in (at for at, character in enumerate(good) if character not in " ="):
            for stray in "?" if spell is base64 else "O?":
                texts = good, f"{good[:at]}{stray}{good[at + 1 :]}", good
                lines = [line.format(n=n, data=text) for n, text in enumerate(texts, 1)]
                records = read("\n".join(lines))
                assert [bool(each.message) for each in records] == [True, False, True], lines[1]
                assert not isinstance(records[1].error, Aside), lines[1]


@pytest.mark.parametrize("line", [line for line in LINES if line.endswith("{data}")])
def test_a_line_that_was_cut_off_is_an_error(line):
    for digits in range(4, len(M136)):
        text = f"{line.format(n=1, data=M155)}\n{line.format(n=2, data=M136[:digits])}"
        first, second = read(text)
        assert first.message
        assert not second.message
        assert not isinstance(second.error, Aside)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_line_ends_and_titles(encoding, end):
    lines = ["Fahrt 2, Süd: 13.05.2024", "", f"# {M24}", f"// {M24}", M155, " ", M136, "\x1a"]
    data = end.join(lines).encode(encoding)
    assert found(data) == found(gzip.compress(data)) == [M155, M136]


def test_what_comes_along_with_copied_text():
    text = f"```\n\x1b[32m{spaced(M155, ' ').replace(' ', chr(160))}\x1b[0m\n\ufeff{M136}\n```"
    assert found(text) == [M155, M136]


def test_bits_that_fill_no_whole_byte():
    assert found(bit_string(M155)[:74]) == [M155]
    assert found(f"10 {bit_string(USER)[:210]}\n{bit_string(SHAPED)[:341]}") == [USER, SHAPED]
    assert found(bit_string(USER)[:209]) == ["expected the 210 bits of a telegram, found 209"]


def test_a_counter_of_two_digits_is_no_byte():
    assert found(f"17 {spaced(M155)}") == [M155]
    short = USER[:18]  # whose length confirms nothing
    assert found(f"89 {short}\n90 {spaced(short)}\n") == [short, short]


def test_surplus_bytes_are_kept_and_a_length_is_not():
    for text in f"{M155} 00000000", spaced(f"{M155}00000000"):
        assert read(f"08:00:01 {text}")[0].message.surplus
    (record,) = read(f"{M155} 10 bytes")
    assert record.raw.hex().upper() == M155
    assert record.notes == ('"10" is taken as no part of the message',)


def test_pairs():
    lines = [
        "deshaped;shaped;errorcode",
        f"{USER};{base64(SHAPED)};0",
        ";",
        f"{USER},{SHAPED} # old",
        f"BG 12; {USER} ; {SHAPED};",
        f";{SHAPED}",
        f"{USER};",
        f"{USER} {SHAPED}",
    ]
    assert found("\n".join(lines)) == found("\n".join(lines[1:])) == [SHAPED] * 4 + [USER, SHAPED]


@pytest.mark.parametrize("header", ["", "user;shaped\n"])
@pytest.mark.parametrize(
    ("line", "reason"),
    [
        (f"{USER.replace('D2', 'D3')};{SHAPED}", "the pair disagrees"),
        (f"{USER};{SHAPED[:-2]}", "found 27 and 42 bytes"),
        (f"{USER};{SHAPED[:22]}", "found 27 and 11 bytes"),
        (f"{USER[:-1]}G;{SHAPED}", 'found "G"'),
        (f"{USER};F{SHAPED[1:]}", "check bits"),
    ],
    ids=range(5),
)
def test_a_bad_pair_is_one_error(header, line, reason):
    (outcome,) = found(header + line)
    assert reason in outcome


def test_two_messages_on_a_line_are_not_joined():
    assert found(f"{M155} {M136}") == [M155, M136]
    with pytest.raises(UnreadableError, match=r"line 1: .*--column"):
        read(f"{M155};{M136}")


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("OBU->RBC", ("train to track", "engine 1234", None, ())),
        ("INFO [RBC <- OBU]:", ("train to track", "engine 1234", None, ())),
        ("train to track", ("train to track", "engine 1234", None, ())),
        ("EVC 7 → RBC 2", ("train to track", "EVC 7", "RBC 2", ())),
        ("OBU -> RBC 10 bytes", ("train to track", "engine 1234", None, ())),
        ("? -> rbc 75/1", ("train to track", "engine 1234", "rbc 75/1", ())),
        ("10.0.0.1:50 -> 10.0.0.2:7911", ("train to track", "10.0.0.1:50", "10.0.0.2:7911", ())),
        ("[::1]:50 -> [fe80::2]:7911", ("train to track", "[::1]:50", "[fe80::2]:7911", ())),
        ("RX", ("train to track", "engine 1234", None, ('the source marks it "RX"',))),
    ],
)
def test_parties(words, expected):
    for record in read(f"08:00:01 {words} {M155}\n08:00:02 {words} {M155}"):
        assert (record.direction, record.sender, record.receiver, record.notes) == expected


@pytest.mark.parametrize("words", ["RBC->OBU", "OBU<--RBC", "RBC2OBU", "to OBU", "RBC > EVC"])
def test_a_direction_that_the_message_contradicts(words):
    (record,) = read(f"{words} {M155}")
    assert record.notes == ("the source says track to train, but the message is not",)


def test_each_train_keeps_its_version():
    lines = [
        f"rbc 75/1 -> engine 1 {version_message(1, 0)}",
        f"? -> engine 2 {version_message(2, 1)}",
        f"engine 1 -> rbc 75/1 {REPORT_2}",
        f"engine 2 -> ? {REPORT_2}",
    ]
    messages = [each.message for each in read("\n".join(lines))[2:]]
    assert [(each.version, each.assumed) for each in messages] == [("1.0", None), ("2.1", None)]


def test_a_train_that_is_named_only_as_a_sender_keeps_its_version():
    message = read(f"{version_message(1, 0)}\nengine 1234 -> ? {REPORT_2}")[1].message
    assert (message.version, message.assumed) == ("1.0", None)


@pytest.mark.parametrize(
    "line",
    [
        "2024-05-01 08:00:02 OBU->RBC connected",
        "2024-05-01 08:00:02 session 1714550401250123 opened by 00:1A:2B:3C:4D:5E",
        "2024-05-01 08:00:02 call 3fa85f64-5717-4562-b3fc-2c963f66afa6 dropped, bad feed",
        "2024-05-01 08:00:02 RadioSessionManager2Handler wrote /var/log/Etcs2024/traceFile01",
        "2024-05-01 08:00:02 sha256=9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f0",
        "2024-05-01 08:00:02 NID_RADIO = 0049123456FFFFFF, speed 120",
        "2024-05-01 08:00:02 loading B12.tgms and run.database",
        "------------------------------------",
    ],
)
def test_log_lines_without_a_message_are_passed_over(line):
    assert found(f"{line}\n08:00:01 OBU->RBC {M155}\n{line}\n") == [M155]


@pytest.mark.parametrize("title", ["", "Data, run 3\n"])
def test_words_amid_bare_hex_are_an_aside(title):
    _, words, _ = read(f"{title}{M155}\nsecond run\n{M155}")
    assert isinstance(words.error, Aside)


def test_a_stretch_of_nuls_is_an_error():
    nuls = "\0" * 40
    assert found(f"08:00:01 {M155}\n{nuls}\n08:00:02 {M155}\n")[1].startswith("expected text")


def test_an_argument_is_never_passed_over():
    records = list(read_lines([M155, "abc", spaced(M155)], "", "argument", Options()))
    assert [bool(each.message) for each in records] == [True, False, True]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "empty"),
        ("# nothing\nJust words\n", "found no message"),
        (
            "GENERAL_MESSAGE;27;03/05/08;10:15:02:350;1;426;77;12;13;14;15;16\n",
            "without their bits",
        ),
        ("Msg 1\nJRU (\n D_LRBG : 905 -->90,5 m\n)\n", "without their bits"),
        ("2: D_LINK[2](15bits) = 640.0m(640)\n", "without their bits"),
        ("time,NID_MESSAGE,D_LRBG\n08:00:01,136,1240\n", "without their bits"),
    ],
)
def test_a_file_without_data(text, reason):
    with pytest.raises(UnreadableError, match=reason):
        read(text)


def test_the_limit_on_a_line():
    with pytest.raises(UnreadableError, match="line 2 is longer than 1,000,000"):
        read(f"{M155}\n{'A' * (MAX_LINE + 1)}")


def test_noise_gives_records_or_one_message():
    rng = random.Random(1)
    pieces = [*"\n\n\n,;\t\"'#=<>:.- /", "->", "12", "0x", "9B", "hex", "time", M155, USER, SHAPED]
    pieces += ["08:00:01", "01/02/03", "2024-05-01", ".TGMS", "OBU", "9.6E+19", "²", "1e99", "\0"]
    outcomes = set()
    for _ in range(1500):
        start = rng.choice(["", "time,hex\n", "a;date;user;shaped;version\n", "<a><hex>"])
        text = start + "".join(rng.choices(pieces, k=rng.randrange(30)))
        try:
            records = read(text, input_format="text", column=rng.choice([None, None, "2", "hex"]))
        except UnreadableError:
            outcomes.add("refused")
        else:
            assert all(bool(each.message) != bool(each.error) for each in records)
            outcomes.add("read")
    assert outcomes == {"refused", "read"}


class Typed(io.RawIOBase):
    """Gives a line at a time, and fails if asked for more than there is yet."""

    def __init__(self):
        self.lines = []

    def readable(self):
        return True

    def readinto(self, buffer):
        line = self.lines.pop(0).encode()
        buffer[: len(line)] = line
        return len(line)


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ([], M155),
        (["A title\n"], spaced(M155)),
        ([], f"13/05/2024 08:00:01 OBU->RBC {M155}"),
        (["time;hex\r\n"], f'08:00:01;"{M155}"'),
        (['<?xml version="1.0"?><log>\n'], f"<m><hex>{M155}</hex></m>"),
    ],
)
def test_a_record_comes_as_soon_as_its_line_is_in(header, line):
    typed = Typed()
    typed.lines += [*header, f"{line}\n"]
    records = read_stream(io.BufferedReader(typed), "stdin", Options())
    for _ in range(3):
        assert next(records).message
        typed.lines.append(f"{line}\r\n")


def said(record):
    return record.raw, str(record.error), record.time, record.direction, record.notes


@pytest.mark.parametrize("stamp", ["", "08:00:01 ", "13.05.2024 08:00:01 "])
@pytest.mark.parametrize("spell", [str, spaced])
def test_familiar_words_are_read_as_at_first_sight(stamp, spell):
    leads = ["TX ", "RBC->OBU: ", "len=9 data=", "sent AB1 ", "received "]
    lines = [stamp + lead + spell(data) for data in (M136, USER, M136[:-2], M24) for lead in leads]
    alone = [said(record) for line in lines for record in read(line)]
    assert [*map(said, read("\n".join(lines)))] == alone


def test_records_before_a_line_that_ends_the_reading_are_given():
    text = f"2024-05-01 08:00:01 {M136}\n2024-05-01 08:00:02 {M24}\n01/05/24 08:00:03 {M24}\n"
    records = read_stream(io.BufferedReader(io.BytesIO(text.encode())), "", Options())
    assert [next(records).message.NID_MESSAGE for _ in range(2)] == [136, 24]
    with pytest.raises(UnreadableError, match="line 3"):
        next(records)


def test_familiar_words_do_not_hide_a_word_that_may_be_data():
    lines = [f"08:00:01 sent AB1 {M136}", f"RX {M24}", f"08:00:02 sent AB1 {spaced(M136)}"]
    lines.insert(0, lines[0].removeprefix("08:00:01 "))
    assert '"AB1" is taken as no part of the message' in read("\n".join(lines))[-1].notes


def test_familiar_words_keep_the_remark_on_a_number_among_them():
    number = "1234567890123456789012"
    line = f"seq {number} hex {M136}"
    *_, last = read("\n".join([line, line, f"RX {M24}", line]))
    assert last.notes == (f'"{number}" is taken as no part of the message',)


def test_familiar_words_do_not_hide_a_byte_before_an_equals_sign():
    damaged = f"7E={spaced(USER)}"
    text = f"7E={base64(M136)}\n7E={M24}\nRX {M24}\n{damaged}"
    assert found(text)[-1] == found(damaged)[0] != USER


def test_familiar_words_do_not_hide_the_keyword_of_a_programming_file():
    lines = [f"B12.TGMS {spaced(SHAPED, ':')}", f"B12.TGMS {M136}"]
    assert found("\n".join(lines)) == [SHAPED, "expected 43 bytes after .TGMS, found 31 bytes"]


def test_familiar_words_take_the_time_of_a_heading():
    lines = [f"TX {spaced(M136)}", f"RX {spaced(M24)}", "08:00:01 sent:", f"TX {spaced(M136)}"]
    *_, last = read("\n".join(lines))
    assert last.time.total_seconds() == 8 * 3600 + 1


@pytest.mark.parametrize(("header", "mark"), [("", " "), ("time;hex\n", ";")])
def test_a_log_from_a_pipe_is_not_held_back(header, mark):
    class Pipe(io.RawIOBase):
        given = 0

        def readable(self):
            return True

        def readinto(self, buffer):
            lines = f"08:00:01{mark}{M136}\n08:00:02{mark}{M24}\n".encode()
            lines = lines if self.given else header.encode() + lines
            buffer[: len(lines)] = lines
            self.given += 2
            return len(lines)

    records = read_stream(io.BufferedReader(pipe := Pipe()), "", Options())
    given = [pipe.given for _ in zip(range(6), records, strict=False)]
    assert given == [2, 2, 4, 4, 6, 6]
