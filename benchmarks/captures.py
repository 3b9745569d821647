"""Time and peak memory of `etcs decode` as a capture grows tenfold. See docs/performance.md."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from common import ETCS, capture

import etcs_codec as etcs

GROWTH, MAX_SLOWDOWN = 10, 11
CASES = {  # input, output, further arguments, and the most megabytes
    "pcap to tree": ("pcap", "txt", [], 150),
    "text to jsonl": ("hex", "jsonl", [], 150),
    "JRU to jsonl": ("jru", "jsonl", [], 150),
    "pcap to jsonl": ("pcap", "jsonl", [], 150),
    "text to csv": ("hex", "csv", [], 150),
    "text to parquet": ("hex", "parquet", [], 400),
    "text to jsonl, sorted": ("hex", "jsonl", ["--sort"], 150),
}


def measure(command, count):
    """CPU seconds and peak megabytes. A run that does not decode every record is no result."""
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        said = process.stderr.read()
        usage = os.wait4(process.pid, 0)[2]
    seconds = usage.ru_utime + usage.ru_stime
    if f"{count} records read, {count} decoded" not in said:
        sys.exit(said[-2000:])
    return seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def compare(folder, name, sizes, rounds):
    source, target, flags, limit = CASES[name]
    results = {count: [] for count in sizes}
    for count in sizes * rounds:
        path = folder / f"{count}.{source}"
        if not path.exists():
            etcs.save(capture(count, jru=source == "jru"), path)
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
    parser.add_argument("--records", type=int, default=100_000, help="in the smaller capture")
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
