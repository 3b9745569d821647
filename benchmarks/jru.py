"""Speed of JRU records against bare radio messages, and of noise. See docs/performance.md."""

import random
import tempfile
from collections import deque
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

from common import VERSION, best_seconds, each, radio_mix, session_start

import etcs_codec as etcs

ISSUE = "3.3.0"
START = datetime(2024, 3, 9, 10, tzinfo=UTC)
MEGABYTE = 1 << 20


def record(index, number, **values):
    state = {"NID_ENGINE": 1187064, "DRIVER_ID": "4711", "M_VERSION": VERSION, "M_LEVEL": "L2"}
    place = {"NID_LRBG": "75/3", "D_LRBG": index * 7 % 3000, "V_TRAIN": index % 300}
    time = START + timedelta(seconds=index)
    return bytes(etcs.jru(number, ISSUE, time=time, **state, **place, **values))


def carrying(index, data):
    message = etcs.decode(data, "radio", VERSION)
    number = 10 if message.direction == "train to track" else 9
    return record(index, number, NID_C=75, NID_RBC=1, message=message)


def journey(messages):
    """30 % radio messages, 10 % telegrams, 25 % general messages, 25 % speeds and 10 % brakes."""
    telegram = etcs.balise(VERSION, NID_C=75, NID_BG=3) / etcs.Packet(21, gradients=[{}] * 3)
    makers = [
        carrying,
        lambda index, _: record(index, 6, message=telegram),
        lambda index, _: record(index, 1),
        lambda index, _: record(index, 20, V_PERM=index % 300),
        lambda index, _: record(index, 4, M_BRAKE_COMMAND_STATE=index % 2),
    ]
    chosen = random.Random(1).choices(makers, [30, 10, 25, 25, 10], k=len(messages))
    return [make(index, messages[index]) for index, make in enumerate(chosen)]


def reading(path, data, **options):
    path.write_bytes(data)
    return lambda: deque(etcs.read(path, **options), maxlen=0)


def report(name, count, jobs):
    radio, *times = best_seconds(*jobs.values(), rounds=60)
    print(f"{name}, bare radio messages: {count / radio:,.0f}/s")
    for mix, seconds in zip(list(jobs)[1:], times, strict=True):
        print(f"{name}, {mix}: {count / seconds:,.0f}/s, {radio / seconds:.2f} of that")


def rates(folder):
    messages = [session_start(), *radio_mix(999)]
    mixes = {
        "records of a journey": journey(messages),
        "records that all carry radio": [carrying(*pair) for pair in enumerate(messages)],
    }
    jobs = {"radio": each(lambda data: etcs.decode(data, "radio", VERSION), messages)}
    for name, records in mixes.items():
        jobs[name] = each(lambda data: etcs.decode(data, "jru", ISSUE), records)
    report("etcs.decode", len(messages), jobs)
    files = {"radio": messages, **mixes}
    jobs = {name: reading(folder / name, b"".join(items) * 5) for name, items in files.items()}
    report("etcs.read", 5 * len(messages), jobs)


def noise(folder):
    read = partial(reading, input_format="jru")
    data = random.Random(1).randbytes(4 * MEGABYTE)
    one, four = best_seconds(
        read(folder / "1", data[:MEGABYTE]), read(folder / "4", data), rounds=3
    )
    print(f"noise: {one:.2f} s for 1 MB, {four / one:.1f} times that for 4 MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        rates(Path(name))
        noise(Path(name))
