"""shaping.jsonl, and bits as strings of 0 and 1."""

import json
from pathlib import Path

_LINES = (Path(__file__).parents[2] / "vectors" / "shaping.jsonl").read_text("utf-8").splitlines()
_ITEMS = {item["id"]: item for item in map(json.loads, _LINES)}
PAIRS = {name: item for name, item in _ITEMS.items() if "shaped_hex" in item}
STREAMS = {name: item for name, item in _ITEMS.items() if "stream_bits" in item}


def pair(name):
    return bytes.fromhex(PAIRS[name]["user_hex"]), bytes.fromhex(PAIRS[name]["shaped_hex"])


def digits(data):
    count = {27: 210, 104: 830, 43: 341, 128: 1023}[len(data)]
    return "".join(f"{byte:08b}" for byte in data)[:count]


def packed(bits):
    bits += "0" * (-len(bits) % 8)
    return int(bits, 2).to_bytes(len(bits) // 8)


def inverted(bits):
    return bits.translate(str.maketrans("01", "10"))


def flipped(bits, at):
    return bits[:at] + inverted(bits[at]) + bits[at + 1 :]


def first_telegram(name):
    """The bytes of the unshifted telegram that a receiver case begins with."""
    return packed(STREAMS[name]["stream_bits"][: 1023 if "long" in name else 341])
