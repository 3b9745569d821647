"""Seeded messages of every kind, for properties."""

import os

import etcs_codec as etcs
from etcs_codec.fuzzing.generation.valid import random_message
from etcs_codec.language.versions import SYSTEM_VERSIONS

TIMES = int(os.environ.get("ETCS_PROPERTY_TIMES", "1"))  # multiplies the number of cases


def drawn(chance, kinds=("radio", "radio", "balise", "loop", "jru")):
    kind, version = chance.choice(kinds), chance.choice(SYSTEM_VERSIONS)
    if kind != "jru":
        number = chance.choice([None, 136, 3]) if kind == "radio" else None
        return random_message(chance, kind, version, number)
    report = random_message(chance, "radio", "2.1", 136)
    speed = chance.choice([0, 99, 100, 101, 700, "standstill"])
    return etcs.jru(10, "3.3.0", message=report, V_TRAIN=speed, M_MODE=chance.randrange(4))
