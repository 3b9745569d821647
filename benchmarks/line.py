"""How the time of a line check grows with the line, and what the engineering rules cost.

python benchmarks/line.py [TELEGRAMS]
"""

import random
import sys
import time
from collections import deque

from common import VERSION, best_seconds, radio_mix

import etcs_codec as etcs
from etcs_codec import Packet, Record
from etcs_codec.analysis.line_check import check_line
from etcs_codec.capture.checking import check_records

SPACING = 1200


def signal(number):
    """Four telegrams: three aspects, and a fixed balise that links three groups in each way."""
    header = {"NID_C": 81, "NID_BG": number, "N_TOTAL": 1, "Q_LINK": 1}
    linking = []
    for way, step in ((1, 1), (0, -1)):
        link = {"D_LINK": SPACING, "Q_LINKORIENTATION": way}
        links = [link | {"NID_BG": number + step * ahead} for ahead in (1, 2, 3)]
        linking.append(Packet(5, Q_DIR=way, links=links))
    yield etcs.balise(VERSION, N_PIG=1, packets=linking, **header)
    for blocks in range(3):
        end = blocks * SPACING + 20
        speeds = [{"V_STATIC": 24}, {"D_STATIC": end, "V_STATIC": 127}]
        packets = [
            Packet(12, Q_DIR=1, V_MAIN=12 * blocks, L_ENDSECTION=end),
            Packet(21, Q_DIR=1, gradients=[{"G_A": 2}, {"D_GRADIENT": end, "G_A": 255}]),
            Packet(27, Q_DIR=1, speeds=speeds),
        ]
        yield etcs.balise(VERSION, N_PIG=0, M_MCOUNT=blocks, packets=packets, **header)


def records(raws, kind):
    return [Record("", "", raw, etcs.decode(raw, kind, VERSION)) for raw in raws]


def cpu_seconds(*jobs, rounds=2):
    return best_seconds(*jobs, rounds=rounds, clock=time.process_time)


def engineering_cost(name, items):
    plain, full = cpu_seconds(
        lambda: deque(check_records(items), 0),
        lambda: deque(check_records(items, engineering=True), 0),
        rounds=7,
    )
    more = 1e6 * (full - plain) / len(items)
    print(f"engineering rules, {name}: {full / plain:.2f} times a check, {more:.1f} µs a message")


def main(count):
    line = records((bytes(each) for n in range(count // 4) for each in signal(n + 4)), "balise")
    sizes = (count // 10, count // 2, count)
    parts = [random.Random(1).sample(line[:size], size) for size in sizes]
    assert check_line(parts[0]) == []
    times = cpu_seconds(*(lambda part=part: check_line(part) for part in parts))
    for size, seconds in zip(sizes, times, strict=True):
        print(f"{size:,} telegrams: {seconds:.2f} s, {1e6 * seconds / size:.0f} µs a telegram")
    engineering_cost("radio mix", records(radio_mix(count // 5), "radio"))
    engineering_cost(
        "balise groups", [each for n, each in enumerate(line[: count // 5]) if n % 4 in (0, 3)]
    )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000)
