"""The radio mix that the benchmarks share, and their ways of timing."""

import os
import random
import subprocess
import sys
import time
from datetime import UTC, datetime, timedelta
from itertools import chain, cycle, islice
from pathlib import Path

import etcs_codec as etcs
from etcs_codec import Packet

VERSION = "2.0"
ETCS = str(Path(sys.executable).with_name("etcs"))
START = datetime(2024, 5, 1, tzinfo=UTC)
ENGINE = 1187064

# The raw values that are drawn afresh for each message.
_DRAWN = {
    **dict.fromkeys(("D_LRBG", "D_LINK", "D_GRADIENT", "D_STATIC"), range(3000)),
    **dict.fromkeys(("V_TRAIN", "V_STATIC", "T_MAR", "T_CYCRQST"), range(60)),
    **dict.fromkeys(("L_DOUBTOVER", "L_DOUBTUNDER"), range(90)),
    "NID_LRBG": range(75 << 14, (75 << 14) + 999),
    "NID_BG": range(999),
    "G_A": range(25),
    "L_ENDSECTION": range(30000),
    "D_DP": range(200),
}


def radio_mix(count):
    return [bytes(message) for message in islice(_messages(), count)]


def session_start():
    """Message 32, from which a reader learns the version."""
    return bytes(etcs.radio(32, VERSION, M_VERSION=VERSION))


def capture(count, jru=False, announced=True):
    """The radio mix as records with times and parties, after a message 32 if `announced`."""
    opening = [etcs.decode(session_start())] * announced
    header = {"NID_ENGINE": ENGINE, "DRIVER_ID": "4711", "NID_C": 75, "NID_RBC": 1}
    holders = [etcs.jru(n, "3.3.0", message=etcs.radio(24, VERSION), **header) for n in (9, 10)]
    parties = ["rbc 75/1", f"engine {ENGINE}"]
    for index, message in enumerate(islice(chain(opening, _messages()), count)):
        moment, from_train = START + timedelta(seconds=index / 4), "NID_ENGINE" in vars(message)
        if jru:
            holders[from_train].message, holders[from_train].time = message, moment
            message = holders[from_train]
        ends = {"sender": parties[from_train], "receiver": parties[not from_train]}
        yield etcs.Record("", "", bytes(message), message, time=moment, **ends)


def _messages():
    """70 % message 136, 15 % 24, 8 % 146 and 7 % 3. No two have the same time stamp.

    Building a message is slow, so a thousand are filled with new values again and again.
    """
    chance = random.Random(1)
    makers = [_report, _general, _acknowledgement, _authority]
    built = [make(chance) for make in chance.choices(makers, [70, 15, 8, 7], k=1000)]
    reported = _DRAWN["NID_LRBG"][0]
    for index, message in enumerate(cycle(built), 1):
        _draw(message, chance)
        message.T_TRAIN = 25 * index
        if message.NID_MESSAGE == 136:
            reported = message.packets[0].NID_LRBG
        elif message.NID_MESSAGE == 146:
            message.T_TRAIN_REF = message.T_TRAIN - 1
        else:
            message.NID_LRBG = reported
        yield message


def _draw(node, chance):
    values = vars(node)
    for name, value in values.items():
        if name in _DRAWN:
            values[name] = chance.choice(_DRAWN[name])
        elif isinstance(value, list):
            for item in value:
                _draw(item, chance)


def _report(chance):
    return etcs.radio(136, VERSION, NID_ENGINE=ENGINE) / Packet(0, M_LEVEL="Level 2")


def _general(chance):
    reporting = Packet(58, T_CYCLOC=6, D_CYCLOC=32767, M_LOC=1)
    return etcs.radio(24, VERSION) / Packet(57, T_TIMEOUTRQST=1023) / reporting


def _acknowledgement(chance):
    return etcs.radio(146, VERSION, NID_ENGINE=ENGINE)


def _authority(chance):
    return (
        etcs.radio(3, VERSION)
        / Packet(15)
        / Packet(5, links=[{}] * chance.randint(4, 10))
        / Packet(21, gradients=[{}] * chance.randint(4, 10))
        / Packet(27, speeds=[{}] * chance.randint(3, 7))
    )


def best_seconds(*jobs, rounds=5, clock=time.perf_counter):
    """The shortest time of each job. They take turns, so a busy moment hits all alike."""
    best = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            start = clock()
            job()
            best[index] = min(best[index], clock() - start)
    return best


def children_time():
    """The CPU time of the processes that have ended. Windows only tells the time that passes."""
    if os.name == "nt":
        return time.perf_counter()
    import resource

    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command):
    """Exit status 1 passes, since a check finds faults in random values."""
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    if done.returncode and not (done.returncode == 1 and " 0 failed; " in done.stderr):
        sys.exit(done.stderr[-2000:])


def each(function, items):
    """A job that applies `function` to every item and keeps nothing."""

    def job():
        for item in items:
            function(item)

    return job
