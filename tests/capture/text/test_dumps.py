"""Dumps, and data wrapped over lines."""

import shutil
import subprocess
from datetime import timedelta

import pytest

from tests.capture.text.samples import (
    JRU,
    M24,
    SHAPED,
    USER,
    base64,
    bit_string,
    found,
    read,
    spaced,
)
from tests.capture.text.writing import WRAPPINGS, ale, pieces, sapdu
from tests.support import M136, M155

LONG = USER[:-2] + "FF" * 77 + "FC"
TOOLS = [
    *(
        "xxd",
        "xxd -g1",
        "xxd -g4 -u",
        "xxd -c8",
        "xxd -c32",
        "xxd -p",
        "xxd -i",
        "xxd -b",
        "xxd -e",
    ),
    *(
        "xxd -a",
        "xxd -o 4096",
        "xxd -d",
        "xxd -g0",
        "hexdump",
        "hexdump -C",
        "hexdump -x",
        "hexdump -b",
    ),
    *(
        "od",
        "od -x",
        "od -b",
        "od -tx1",
        "od -Ax -tx1z",
        "od -Ad -tu1",
        "od -An -v -tx1",
        "od -tx4",
    ),
    *("base64", "base64 -w24"),
]


@pytest.mark.parametrize("tool", TOOLS)
def test_what_the_tools_write(tool):
    if not shutil.which(tool.split()[0]):
        pytest.skip(f"{tool} is not installed")
    for messages in [M155], [M136], [LONG], [SHAPED], [JRU, JRU], [M155, M136, M24, M136]:
        data = bytes.fromhex("".join(messages))
        run = subprocess.run(tool.split(), input=data, capture_output=True)
        if run.returncode:
            pytest.skip(f"this system has another {tool}")
        assert found(run.stdout * 2) == messages * 2, run.stdout.decode()


def without_surplus(record):
    return record.raw.removesuffix(record.message.surplus).hex().upper()


def dump(name, *messages):
    return WRAPPINGS[name](bytes.fromhex("".join(messages)))


def test_a_text_column_that_looks_like_hex():
    data = bytes.fromhex(M136) + b"\x01ab"
    (record,) = read("\n".join(WRAPPINGS["Wireshark"](data)))
    assert (record.raw, record.message.surplus) == (data, b"\x01ab")


def test_each_message_has_the_line_on_which_it_starts():
    records = read("\n".join(dump("xxd", M136, M155, M136)))
    assert [each.place for each in records] == ["line 1", "line 2", "line 3"]


@pytest.mark.parametrize("name", ["Wireshark", "xxd", "offsets", "xxd -p", "16 bytes", "PEM"])
@pytest.mark.parametrize("fault", ["lost", "damaged", "cut"])
def test_a_bad_line_costs_only_the_messages_on_it(name, fault):
    messages = [M136, M155, M24] * 6
    lines = dump(name, *messages)
    width = {"offsets": 8, "xxd -p": 30, "PEM": 48}.get(name, 16)
    for row in range(1, len(lines) - 1):
        line = lines[row]
        instead = {"lost": [], "damaged": [f"{line[:14]}?{line[15:]}"], "cut": [line[:17]]}[fault]
        records = read("\n".join(lines[:row] + instead + lines[row + 1 :]))
        assert any(each.error for each in records), row
        outcome, start = iter(without_surplus(each) for each in records if each.message), 0
        for message in messages:
            end = start + len(message) // 2
            assert (end > row * width and start < (row + 1) * width) or message in outcome, row
            start = end


@pytest.mark.parametrize("name", ["Wireshark", "hexdump -C", "16 bytes"])
def test_a_telegram_that_has_lost_its_last_line_to_damage_is_reported(name):
    lines = dump(name, LONG)
    last = -2 if name == "hexdump -C" else -1
    lines[last] = lines[last].replace("fc", "f?").replace("FC", "F?")
    assert any(each.error for each in read("\n".join(lines)))


def test_a_logger_may_put_its_words_before_each_row():
    lines = [f"08:00:01.5 OBU->RBC {line}" for line in dump("xxd", M136)]
    (record,) = read("\n".join(lines))
    assert (record.raw.hex().upper(), record.time) == (M136, timedelta(hours=8, seconds=1.5))


def test_a_stream_as_wireshark_follows_it():
    out, back = (ale(sapdu(bytes.fromhex(each))) for each in (M136, M24))

    def rows(data, start, indent=""):
        return [
            f"{indent}{start + 16 * n:08X}  {row[:8].hex(' ')}  {row[8:].hex(' ')}"
            for n, row in enumerate(pieces(data, 16))
        ]

    lines = [*rows(out, 0), *rows(back, 0, "    "), *rows(out, len(out)), *rows(out, 2 * len(out))]
    assert found("\n".join(lines)) == [M136, M24, M136, M136]


@pytest.mark.parametrize("width", [25, 32, 75, 80])
@pytest.mark.parametrize("spell", [str, base64, bit_string])
def test_any_width(spell, width):
    messages = [LONG, M136, SHAPED, JRU, USER]
    lines = [line for each in messages for line in pieces(spell(each), width)]
    assert found("\n".join(lines)) == messages


def test_the_bits_of_a_telegram_need_not_fill_its_last_byte():
    assert found("\n".join(pieces(bit_string(USER)[:210], 70) * 2)) == [USER, USER]


def test_a_log_line_may_go_on():
    first, *rest = pieces(spaced(M136), 36)
    lines = [
        f"08:00:01 TX {first}",
        *(f"            {each}" for each in rest),
        f"08:00:02 TX {M155}",
    ]
    assert [
        (each.time.seconds % 60, each.raw.hex().upper()) for each in read("\n".join(lines))
    ] == [
        (1, M136),
        (2, M155),
    ]


@pytest.mark.parametrize(
    "lines",
    [
        [M155[:18]] * 3,
        [M155[:10]] * 2,
        [M136[:42], M155],
        [M136[:40], f"{M155}00"],
        [f"{M155}00"] * 3,
    ],
)
def test_faulty_messages_are_not_taken_for_one_wrapped_message(lines):
    assert [each.raw.hex().upper() for each in read("\n".join(lines))] == lines


def test_a_faulty_message_that_is_wrapped_is_one_error():
    faulty = f"{SHAPED[:30]}00{SHAPED[32:]}"
    (outcome,) = found("\n".join(pieces(faulty, 32)))
    assert "check bits" in outcome


def test_a_ruler_and_a_text_column_without_offsets():
    rows = [line[6:] for line in dump("Wireshark", M136)]
    assert found("\n".join([bytes(range(16)).hex(" "), *rows])) == [M136]


def test_a_prefix_on_the_first_line():
    assert found("\n".join(pieces(f"0b{bit_string(M136)}", 64))) == [M136]
