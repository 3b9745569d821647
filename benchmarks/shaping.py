"""Speed of shaping and deshaping, beside FokkeB/subset36 on one thread in the same run.

The library is timed in this process, with its tables built. Both commands are timed from start
to exit, reading and writing files.
"""

import argparse
import random
import tempfile
from functools import partial
from pathlib import Path

from common import ETCS, best_seconds, each, run

from etcs_codec.airgap import deshape, shape

USER_BITS = {"long": 830, "short": 210}


def random_users(bits, count):
    chance = random.Random(1)
    return [(chance.getrandbits(bits) << -bits % 8).to_bytes((bits + 7) // 8) for _ in range(count)]


def check_peer(path, users):
    """A peer that refused the input would be fast for nothing."""
    rows = [line.split(";") for line in path.read_text().splitlines()[1:]]
    found = [(bytes.fromhex(row[0]), deshape(bytes.fromhex(row[1])), row[2]) for row in rows]
    if found != [(user, user, "0") for user in users]:
        raise SystemExit("the peer's output does not match the input")


def compare(title, function, items, users, peer, rounds):
    with tempfile.TemporaryDirectory() as name:
        source, ours, theirs = (Path(name, file) for file in ("in", "ours", "theirs"))
        source.write_text("".join(f"{item.hex().upper()}\n" for item in items))
        jobs = {
            "library": each(function, items),
            "command": partial(run, [ETCS, function.__name__, source, "--pairs", "-o", ours]),
        }
        if peer:
            options = ["-m", "1", "-v", "0", "-f", "hex", "-i", source, "-o", theirs]
            jobs["peer"] = partial(run, [peer, *options])
        seconds = dict(zip(jobs, best_seconds(*jobs.values(), rounds=rounds), strict=True))
        if peer:
            check_peer(theirs, users)
    figures = [
        f"{job} {len(items) / time:,.0f}/s"
        + (f" ({seconds['peer'] / time:.1f} times)" if peer and job != "peer" else "")
        for job, time in seconds.items()
    ]
    print(f"{function.__name__}, {title}: {', '.join(figures)}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", metavar="PROGRAM", help="the peer's balise_codec executable")
    parser.add_argument("--count", type=int, default=2000, help="telegrams of each format")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    for title, bits in USER_BITS.items():
        users = random_users(bits, arguments.count)
        for function, items in (shape, users), (deshape, [shape(user) for user in users]):
            compare(title, function, items, users, arguments.peer, arguments.rounds)


if __name__ == "__main__":
    main()
