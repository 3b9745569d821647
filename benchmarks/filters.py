"""What `--where` and `run_m` cost a decoding. See docs/performance.md."""

import argparse
import tempfile
import time
from collections import deque
from functools import partial
from pathlib import Path

from common import ETCS, best_seconds, capture, children_time, run

import etcs_codec as etcs
from etcs_codec.capture import exports
from etcs_codec.capture.places import located

CONDITIONS = {
    "almost half": "V_TRAIN > 100 km/h and M_MODE == 'Full Supervision'",
    "all": "not V_TRAIN > 500 km/h",
}


def filters(path, rounds):
    for form in ("tree", "csv", "jsonl"):
        plain = [ETCS, "decode", path, "-f", form]
        commands = [plain, *([*plain, "--where", each] for each in CONDITIONS.values())]
        jobs = [partial(run, each) for each in commands]
        whole, *filtered = best_seconds(*jobs, rounds=rounds, clock=children_time)
        ratios = zip(CONDITIONS, filtered, strict=True)
        shown = ", ".join(f"{seconds / whole:.2f} if it keeps {name}" for name, seconds in ratios)
        print(f"{form}: {whole:.2f} s; with --where, times {shown}", flush=True)


def distances(path, rounds):
    render = exports.load("csv").render
    without, measured = best_seconds(
        lambda: deque(map(render, etcs.read(path)), 0),
        lambda: deque(map(render, located(etcs.read(path), are_raw=True)), 0),
        rounds=rounds,
        clock=time.process_time,
    )
    print(f"csv with run_m: {measured / without:.2f} times the time without")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--messages", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=3, help="of which the best counts")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        etcs.save(capture(options.messages), pcap := Path(folder, "mix.pcap"))
        filters(pcap, options.rounds)
        distances(pcap, options.rounds)
