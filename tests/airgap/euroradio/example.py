"""The connection of euroradio.json, and ways to make packets that differ from it."""

import json
from pathlib import Path

from etcs_codec.airgap.euroradio import Identity, Initiator, Keys, Responder, Settings, ale
from etcs_codec.airgap.euroradio.sapdu import Association

VECTORS = json.loads((Path(__file__).parents[2] / "vectors/euroradio.json").read_text("utf-8"))
CONNECTION = VECTORS["connection"]
STEPS = CONNECTION["steps"]

KMAC_HEX = CONNECTION["kmac_hex"]
KMAC = bytes.fromhex(KMAC_HEX)
OTHER_KMAC = bytes(range(0, 48, 2))
KEYS = Keys(KMAC)
TRAIN = Identity.engine(1234567)
RBC = Identity.rbc(253, 1234)

PACKETS = {step["name"]: bytes.fromhex(step["ale_hex"]) for step in STEPS}
PDUS = {step["name"]: bytes.fromhex(step["sapdu_hex"]) for step in STEPS}
STREAMS = {side: bytes.fromhex(text) for side, text in CONNECTION["tcp_stream_hex"].items()}
M155, M32 = (bytes.fromhex(step["user_data_hex"]) for step in STEPS if "user_data_hex" in step)

seal = Association(KMAC, PDUS["AU1"], PDUS["AU2"]).seal


def packet(body, sequence=2, packet_type=ale.DATA):
    return ale.build(packet_type, sequence, body, 1, 0x10)


def changed(data, index, value):
    return data[:index] + bytes([value]) + data[index + 1 :]


def flipped(data, bit):
    return changed(data, bit // 8, data[bit // 8] ^ 0x80 >> bit % 8)


def initiator(keys=KEYS, peer=RBC, **settings):
    nonce = bytes.fromhex(CONNECTION["rb_hex"])
    link = Initiator(TRAIN, peer, keys, Settings(random=lambda size: nonce, **settings))
    link.start(0)
    return link


def responder(keys=KEYS, **settings):
    nonce = bytes.fromhex(CONNECTION["ra_hex"])
    link = Responder(RBC, keys, Settings(random=lambda size: nonce, **settings))
    link.start(0)
    return link


def awaiting(state, **settings):
    """A link that waits for AU1, AU2, AU3, AR, "DT M155" or "DT M32", with nothing pending."""
    make, steps = responder, ["AU1", "AU3", "DT M155"]
    if state not in steps:
        make, steps = initiator, ["AU2", "AR", "DT M32"]
    link = make(**settings)
    for name in steps[: steps.index(state)]:
        link.receive_data(PACKETS[name], 0)
    link.data_to_send()
    link.events()
    return link


def converse(one, other):
    """Carry bytes both ways until there are none; return them as (sender, data)."""
    record = []
    while True:
        count = len(record)
        for sender, receiver in ((one, other), (other, one)):
            if data := sender.data_to_send():
                receiver.receive_data(data, 0)
                record.append((sender, data))
        if len(record) == count:
            return record


def bare_message(size, fill=0):
    """NID_MESSAGE 136, the right L_MESSAGE, and `fill` in the remaining bytes."""
    return (136 << 16 | size << 6).to_bytes(3) + fill.to_bytes(size - 3)
