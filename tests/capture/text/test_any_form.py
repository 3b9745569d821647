"""Any list of messages reads back from any notation, framing, layout, wrapping and container."""

import os
import random
import re
from datetime import UTC, datetime
from functools import cache

import pytest

import etcs_codec as etcs
from etcs_codec.airgap import shape
from tests.capture.test_containers import WRAPPERS
from tests.capture.text.samples import read
from tests.capture.text.writing import LAYOUTS, NOTATIONS, WRAPPINGS, ale, sapdu
from tests.support import VECTORS

ROUNDS = int(os.environ.get("ETCS_TEXT_ROUNDS", "80"))
FRAMINGS = {
    "radio": [bytes, bytes, sapdu, lambda data: ale(sapdu(data))],
    "user": [bytes],
    "shaped": [bytes],
    "jru": [bytes, lambda data: len(data).to_bytes(2) + data, lambda data: data + bytes(13)],
}


@cache
def pools():
    vectors = [each for each in VECTORS if each["version"] == "2.1"]
    messages = [etcs.decode(each["hex"], each["kind"], "2.1") for each in vectors]
    radio = [each for each in messages if each.kind == "radio"]
    user = [bytes(each) for each in messages if each.kind == "balise"]
    header = {"NID_ENGINE": 1234, "DRIVER_ID": "4711", "time": datetime(2024, 5, 13, 8, tzinfo=UTC)}
    records = [
        etcs.jru(9 + (each.NID_MESSAGE > 128), "3.3.0", message=each, **header)
        for each in radio[:20]
    ]
    return {
        "radio": list(map(bytes, radio)),
        "user": user,
        "shaped": [shape(each) for each in user[:4]],
        "jru": list(map(bytes, records)),
    }


def written(rng):
    """The name of a form, the lines around the data, and each group of messages with its lines."""
    kind = rng.choice(["radio", "radio", *FRAMINGS])
    frame = rng.choice(FRAMINGS[kind])
    groups = [rng.choices(pools()[kind], k=rng.choice([1, 1, 3])) for _ in range(rng.randint(3, 6))]
    blocks = [b"".join(map(frame, group)) for group in groups]
    if rng.random() < 0.5:
        name, above, below = rng.choice(list(WRAPPINGS)), [], []
        between = rng.choice([[], [""], ["08:00:01 received:"]])
        lines = [between + WRAPPINGS[name](data) for data in blocks]
    else:
        name = rng.choice(list(NOTATIONS)), rng.choice(list(LAYOUTS))
        above, line, below = LAYOUTS[name[1]]
        lines = [line(n, NOTATIONS[name[0]](data)).split("\n") for n, data in enumerate(blocks)]
    return (name, kind, FRAMINGS[kind].index(frame)), above, below, groups, lines


def records_of(rng, above, lines, below):
    text = "\n".join([*above, *(line for block in lines for line in block), *below, ""])
    pack = rng.choice([bytes] * 4 * len(WRAPPERS) + WRAPPERS)
    return read(pack(text.encode()), version="2.1")


@pytest.mark.parametrize("part", range(2))
def test_messages_read_back(part):
    for seed in range(part, ROUNDS, 2):
        form, above, below, groups, lines = written(rng := random.Random(seed))
        records = records_of(rng, above, lines, below)
        assert [each.error for each in records if each.error] == [], (seed, form)
        assert [each.raw for each in records] == [m for group in groups for m in group], (
            seed,
            form,
        )


BEFORE_DATA = re.compile(
    r'(?:radio |<raw>|\| `|(?<=\d\d);|"(?:payload|data)": |^\s*(?:0x)?[\da-f]{4,8}:? )(?=.{4})|^'
)
AFTER_DATA = re.compile(r';fine|</raw>|` \|$|, "ts"|   |  \||(?<=\w{4})  |$')


def damaged(rng, line):
    """A digit of the data becomes a character that no notation has."""
    start = max(found.end() for found in BEFORE_DATA.finditer(line[:40]))
    end = AFTER_DATA.search(line[start + 4 :]).start() + start + 4
    places = [at for at in range(start, min(end, len(line))) if line[at].isdecimal()]
    if "\\" in line:  # where a question mark would be a byte like any other
        places = [each.end() - 1 for each in re.finditer(r"\\x\w\w", line)]
    at = places and rng.choice(places)
    return places and f"{line[:at]}?{line[at + 1 :]}"


@pytest.mark.parametrize("part", range(2))
def test_damage_is_reported_and_costs_no_other_message(part):
    for seed in range(part, ROUNDS, 2):
        form, above, below, groups, lines = written(rng := random.Random(-seed - 1))
        block = lines[hit := rng.randrange(len(lines))]
        rows = [
            n
            for n, line in enumerate(block)
            if len(line) > 12 and not re.search('received|"time"|m\\[|\\] m', line)
        ]
        if not rows or not (line := damaged(rng, block[row := rng.choice(rows)])):
            continue
        block[row] = line
        records = records_of(rng, above, lines, below)
        assert any(each.error for each in records), (seed, form, line)
        read_back = iter(each.raw for each in records if each.message)
        others = [m for group in groups[:hit] + groups[hit + 1 :] for m in group]
        assert all(each in read_back for each in others), (seed, form, line)
