"""Calls over a line that damages frames, with the recovery of HDLC."""

import random

from etcs_codec.airgap.euroradio import Identity, Keys
from etcs_codec.airgap.euroradio.circuit import hdlc
from etcs_codec.airgap.euroradio.circuit.sending import Call

KMAC = bytes(range(24))
KEYS = Keys(KMAC)
TRAIN, RBC = Identity.engine(1234), Identity.rbc(75, 1)


def call(**sizes):
    return Call(TRAIN, RBC, KMAC, random.Random(1).randbytes, **sizes)


def frames_of(messages, **sizes):
    """Each frame with whether it is from the train."""
    made = call(**sizes)
    opening = made.open()
    return [*opening, *(x for each in messages for x in made.send(*each)), *made.close()]


def is_information(frame):
    return not frame[1] & 1


def damaged(chance, line):
    """Between its flags, and so that the FCS is sure to show it."""
    while True:
        at = chance.randrange(1, len(line) - 1)
        other = (
            line[:at] + chance.choice([b"", b"\x7e", b"\x7d", chance.randbytes(1)]) + line[at + 1 :]
        )
        if not any(hdlc.checked(hdlc.unescaped(part)) for part in other.split(b"\x7e")):
            return other


def over_a_bad_line(chance, frames, rate, lost=()):
    """The bytes of each frame as it is sent. Those at the indexes in `lost` never come through.

    A damaged I frame is sent again some frames later, but before the peer acknowledges it.
    """
    sent, owed = [], {True: [], False: []}

    def settle(up):
        while owed[up]:
            sent.append((up, owed[up].pop(chance.randrange(len(owed[up])))))

    for index, (up, frame) in enumerate(frames):
        line = hdlc.on_the_line(frame)
        settle(not up)
        if not is_information(frame):
            settle(up)
        if index in lost:
            sent += [(up, damaged(chance, line))] * chance.randrange(2)
        elif is_information(frame) and chance.random() < rate:
            sent += [(up, damaged(chance, line))] * chance.randrange(3)
            owed[up].append(line)
        else:
            sent.append((up, line))
        if is_information(frame) and chance.random() < rate:
            recent = [
                x for x in sent[-20:] if x[0] == up and len(x[1]) > 9 and is_information(x[1][1:])
            ]
            sent += chance.sample(recent, min(len(recent), 2))
    return sent
