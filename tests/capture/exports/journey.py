"""A short run, as a trace and as a JRU file."""

import csv
import io
import json
from datetime import UTC, datetime, timedelta

from etcs_codec import Packet, balise, jru, radio

START = datetime(2024, 5, 1, 8, tzinfo=UTC)
TRAIN, OTHER_TRAIN = 1187064, 42
PHONE, DRIVER = "00491511234567", "ZUGFUEHRER77"

VERSION = radio(32, "2.0", M_VERSION="2.0")
TELEGRAM = balise("2.0", NID_C=75, NID_BG=3) / Packet(42, NID_RADIO=PHONE)
AUTHORITY = radio(3, "2.0", NID_LRBG="75/4") / Packet(15, L_ENDSECTION="1200 m")


def report(engine=TRAIN, group="75/3"):
    position = Packet(0, NID_LRBG=group, D_LRBG="146.2 m", V_TRAIN="80 km/h", M_LEVEL="Level 2")
    return radio(136, "2.0", T_TRAIN=1234, NID_ENGINE=engine) / position


def hex_of(message):
    return bytes(message).hex().upper()


TRACE = f"""\
2024-05-01T08:00:00.000Z rbc 75/1 -> engine {TRAIN} {hex_of(VERSION)}
2024-05-01T08:00:01.250Z balise 75/3 -> engine {TRAIN} {hex_of(TELEGRAM)}
2024-05-01T08:00:02.000Z engine {TRAIN} -> rbc 75/1 {hex_of(report())}
2024-05-01T08:00:03.000Z rbc 75/1 -> engine {TRAIN} {hex_of(AUTHORITY)}
2024-05-01T08:00:04.000Z engine {OTHER_TRAIN} -> rbc 75/1 {hex_of(report(OTHER_TRAIN, "76/3"))}
"""


def recorded(number, second, issue="3.3.0", **values):
    header = {"NID_ENGINE": TRAIN, "DRIVER_ID": DRIVER, "V_TRAIN": "83 km/h", "M_VERSION": "2.0"}
    return jru(number, issue, time=START + timedelta(seconds=second), **header | values)


RECORDING = [
    recorded(6, 1, message=TELEGRAM),
    recorded(10, 2, message=report()),
    recorded(9, 3, message=AUTHORITY),
    recorded(3, 4, M_BRAKE_COMMAND_STATE=1, NID_LRBG="75/9"),
]


def written(path, messages):
    path.write_bytes(b"".join(map(bytes, messages)))
    return path


def lines_of(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def rows_of(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))
