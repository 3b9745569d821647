"""The vectors, and a way to write bits that owes nothing to the encoder."""

import json
from pathlib import Path

TESTS = Path(__file__).parent
VECTORS = list(map(json.loads, (TESTS / "vectors/language.jsonl").read_text().splitlines()))

M155 = "9B02800000FA00013480"
M136 = "8807C00000000001348000E4000269000000000000000000501AA388FFFF80"  # version 2.1


def bits(*fields):
    """Pairs of width and value, or strings of bits, as a string of bits."""
    parts = [each if isinstance(each, str) else f"{each[1]:0{each[0]}b}" for each in fields]
    assert all(isinstance(f, str) or len(p) == f[0] for f, p in zip(fields, parts, strict=True))
    return "".join(parts)


def packed(text, filler="0"):
    text += filler * (-len(text) % 8)
    return int(text, 2).to_bytes(len(text) // 8)


def message(number, *fields):
    """A radio or RBC-to-RBC message."""
    body = bits(*fields)
    return packed(bits((8, number), (10, (18 + len(body) + 7) // 8), body))


def track_packet(number, *fields):
    body = bits(*fields)
    return bits((8, number), (2, 1), (13, 23 + len(body)), body)


def train_packet(number, *fields):
    body = bits(*fields)
    return bits((8, number), (13, 21 + len(body)), body)


def from_track(number, *fields):
    return message(number, (32, 1000), (1, 0), (24, 75 << 14 | 3), *fields)


def from_train(number, *fields):
    return message(number, (32, 1000), (24, 1234), *fields)


def position(mode_width=4, mode=0):
    """Packet 0 of a train in level 2, 211 m beyond group 75/3, at 10 km/h."""
    place = bits((2, 1), (24, 75 << 14 | 3), (15, 211), (2, 1), (2, 1), (15, 7), (15, 7))
    return train_packet(0, place, (2, 0), (7, 2), (2, 1), (mode_width, mode), (3, 3))


def texts(decoded):
    """The meaning of each variable's first occurrence."""
    return {field.name: field.text for field in reversed(decoded.fields())}
