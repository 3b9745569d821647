"""Small runs, and the data of a report read back."""

import gzip
import json
import re
from base64 import b64decode
from datetime import UTC, datetime, timedelta

import etcs_codec as etcs
from etcs_codec import Packet
from etcs_codec.capture.record import Record
from etcs_codec.report import save_report

START = datetime(2025, 1, 1, 8, tzinfo=UTC)


def at(seconds, message, **parties):
    time = None if seconds is None else START + timedelta(seconds=seconds)
    return Record("", "", bytes(message), message, time=time, **parties)


def position(seconds, group, metres, speed=90, way="nominal", engine=7, stamp=None, **values):
    stamp = 100 * seconds if stamp is None else stamp
    place = {"NID_LRBG": f"1/{group}", "D_LRBG": f"{metres} m", "V_TRAIN": f"{speed} km/h"}
    ways = dict.fromkeys(("Q_DIRLRBG", "Q_DLRBG", "Q_DIRTRAIN"), way)
    packet = Packet(0, **{"M_LEVEL": "L2", "M_MODE": "FS", **place, **ways, **values})
    return at(seconds, etcs.radio(136, "2.0", NID_ENGINE=engine, T_TRAIN=stamp) / packet)


def from_rbc(seconds, group, *packets, number=24, **values):
    message = etcs.radio(number, "2.0", NID_LRBG=f"1/{group}", **values)
    for packet in packets:
        message /= packet
    return at(seconds, message)


def restriction(start, length, way="nominal", number=1):
    lengths = {"D_TSR": f"{start} m", "L_TSR": f"{length} m"}
    return Packet(65, Q_DIR=way, NID_TSR=number, V_TSR="60 km/h", **lengths)


def data_of(path):
    packed = re.search(r'id="data"[^>]*>([^<]*)', path.read_text(encoding="utf-8"))[1]
    return json.loads(gzip.decompress(b64decode(packed)))


def views_of(records, folder, **options):
    """Those of the first train, by axis, the one that is shown first in front."""
    save_report(records, folder / "run.html", **options)
    return {view["axis"]: view for view in data_of(folder / "run.html")["journeys"][0]["views"]}


def spans(shapes):
    return [(shape["start"], shape["end"], shape["label"]) for shape in shapes]
