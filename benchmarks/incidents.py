"""`etcs incidents` against `etcs check` and against reading alone, and its memory.

python benchmarks/incidents.py [COPIES]
"""

import sys
import time
import tracemalloc
from collections import deque
from dataclasses import replace
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

from common import ETCS, best_seconds, children_time, run

import etcs_codec as etcs
from etcs_codec.analysis.dialogue import check_capture
from etcs_codec.analysis.incidents import find_incidents
from etcs_codec.session import replay


def peak(records, copies):
    """Of one recording that holds the journey so many times."""
    tracemalloc.start()
    deque(find_incidents(map(replace, chain.from_iterable([records] * copies))), 0)
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


def compare(path, copies):
    records = list(etcs.read(path))
    jobs = (find_incidents, check_capture, lambda _: etcs.read(path))
    times = best_seconds(
        *(lambda job=job: deque(job(records), 0) for job in jobs), clock=time.process_time
    )
    found, checked, read = (1e6 * each / len(records) for each in times)
    print(f"{path.name}, {len(records)} records; µs for each:")
    print(f"  incidents {found:.1f}, check {checked:.1f}, reading {read:.1f}")
    commands = ([ETCS, name, *[path] * copies] for name in ("incidents", "check"))
    found, checked = best_seconds(
        *(lambda command=command: run(command) for command in commands),
        rounds=2,
        clock=children_time,
    )
    print(
        f"  {copies} files: incidents {found:.2f} s, check {checked:.2f} s, {found / checked:.2f}"
    )
    print(
        f"  peak memory for 1 and 5 journeys: {peak(records, 1):,} and {peak(records, 5):,} bytes"
    )


def main(copies=20):
    journey = replay("vde8")
    with TemporaryDirectory() as folder:
        for name in ("vde8.jru", "vde8.pcap"):
            journey.save(Path(folder, name))
            compare(Path(folder, name), copies)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
