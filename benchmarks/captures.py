"""Time and peak memory of `etcs decode` as a capture grows tenfold. See docs/performance.md."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import chain, cycle, islice
from pathlib import Path

from common import ETCS, VERSION, radio_mix, session_start

import etcs_codec as etcs

GROWTH, MAX_SLOWDOWN = 10, 11
START = datetime(2024, 5, 1, tzinfo=UTC)
TRAIN, RBC = "engine 1187064", "rbc 75/1"
CASES = {  # input, output, further arguments, and the most megabytes
    "text to jsonl": ("hex", "jsonl", [], 150),
    "JRU to jsonl": ("jru", "jsonl", [], 150),
    "pcap to jsonl": ("pcap", "jsonl", [], 150),
    "text to csv": ("hex", "csv", [], 150),
    "text to parquet": ("hex", "parquet", [], 400),
    "text to jsonl, sorted": ("hex", "jsonl", ["--sort"], 150),
}


def record_of(data, form):
    message = etcs.decode(data, "radio", VERSION)
    from_train = message.direction == "train to track"
    if form == "jru":
        header = {"NID_ENGINE": 1187064, "DRIVER_ID": "4711", "NID_C": 75, "NID_RBC": 1}
        message = etcs.jru(9 + from_train, "3.3.0", message=message, time=START, **header)
    sender, receiver = (TRAIN, RBC) if from_train else (RBC, TRAIN)
    return etcs.Record("", "", bytes(message), message, sender=sender, receiver=receiver)


def records(form, count):
    """The radio mix, with a time of its own for each message."""
    first, *pool = (record_of(data, form) for data in (session_start(), *radio_mix(1000)))
    for index, record in enumerate(islice(chain([first], cycle(pool)), count)):
        moment = START + timedelta(seconds=index / 4)
        if form == "jru":
            record.message.time = moment
            record.raw = bytes(record.message)
        yield replace(record, time=moment)


def measure(command, count):
    """Seconds and peak megabytes. A run that does not decode every record is no result."""
    start = time.perf_counter()
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        said = process.stderr.read()
        usage = os.wait4(process.pid, 0)[2]
    seconds = time.perf_counter() - start
    if f"{count} records read, {count} decoded" not in said:
        sys.exit(said[-2000:])
    return seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def compare(folder, name, sizes, rounds):
    source, target, flags, limit = CASES[name]
    results = {count: [] for count in sizes}
    for count in sizes * rounds:
        path = folder / f"{count}.{source}"
        if not path.exists():
            etcs.save(records(source, count), path)
        command = [ETCS, "decode", path, *flags, "-o", folder / f"out.{target}"]
        results[count].append(measure(command, count))
    small, large = (min(seconds for seconds, _ in results[count]) for count in sizes)
    low, high = (max(peak for _, peak in results[count]) for count in sizes)
    holds = large / small <= MAX_SLOWDOWN and high < limit
    print(
        f"{name}: {small:.1f} s and {large:.1f} s ({large / small:.1f} times, "
        f"{sizes[1] / large:,.0f}/s); {low:.0f} MB and {high:.0f} MB{'' if holds else '; MISSED'}",
        flush=True,
    )
    return holds


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=200_000, help="in the smaller capture")
    parser.add_argument("--rounds", type=int, default=1, help="of which the fastest counts")
    parser.add_argument("--only", choices=CASES, action="append")
    options = parser.parse_args()
    if not hasattr(os, "wait4"):
        sys.exit("this benchmark measures memory with wait4, which Windows lacks")
    sizes = [options.records, GROWTH * options.records]
    print(f"{sizes[0]:,} and {sizes[1]:,} records")
    with tempfile.TemporaryDirectory() as folder:
        held = [
            compare(Path(folder), name, sizes, options.rounds) for name in options.only or CASES
        ]
    sys.exit(not all(held))
