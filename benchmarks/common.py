"""The radio mix that the benchmarks share, and their way of timing."""

import random
import subprocess
import sys
import time
from pathlib import Path

import etcs_codec as etcs
from etcs_codec import Packet

VERSION = "2.0"
ETCS = str(Path(sys.executable).with_name("etcs"))


def radio_mix(count):
    """70 % message 136, 15 % 24, 8 % 146 and 7 % 3, with seeded values; 1,000 at most differ."""
    chance = random.Random(1)
    makers = chance.choices(
        [_report, _general, _acknowledgement, _authority], [70, 15, 8, 7], k=1000
    )
    pool = [bytes(make(chance.randrange)) for make in makers]
    return [pool[index % len(pool)] for index in range(count)]


def session_start():
    """Message 32, from which a reader learns the version."""
    return bytes(etcs.radio(32, VERSION, M_VERSION=VERSION))


def _from_train(number, pick, **values):
    return etcs.radio(number, VERSION, T_TRAIN=pick(1 << 30), NID_ENGINE=1187064, **values)


def _from_track(number, pick):
    return etcs.radio(number, VERSION, T_TRAIN=pick(1 << 30), NID_LRBG=f"75/{pick(999)}")


def _report(pick):
    position = {"NID_LRBG": f"75/{pick(999)}", "D_LRBG": pick(3000), "V_TRAIN": pick(60)}
    doubt = {"L_DOUBTOVER": pick(90), "L_DOUBTUNDER": pick(90)}
    return _from_train(136, pick) / Packet(0, **position, **doubt, M_LEVEL="Level 2")


def _general(pick):
    requests = Packet(57, T_MAR=pick(60), T_TIMEOUTRQST=1023, T_CYCRQST=pick(60))
    return _from_track(24, pick) / requests / Packet(58, T_CYCLOC=6, D_CYCLOC=32767, M_LOC=1)


def _acknowledgement(pick):
    return _from_train(146, pick, T_TRAIN_REF=pick(1 << 30))


def _authority(pick):
    links = [{"D_LINK": pick(3000), "NID_BG": pick(999)} for _ in range(4 + pick(7))]
    gradients = [{"D_GRADIENT": pick(3000), "G_A": pick(25)} for _ in range(4 + pick(7))]
    speeds = [{"D_STATIC": pick(3000), "V_STATIC": pick(60)} for _ in range(3 + pick(5))]
    return (
        _from_track(3, pick)
        / Packet(15, L_ENDSECTION=pick(30000), D_DP=pick(200))
        / Packet(5, links=links)
        / Packet(21, gradients=gradients)
        / Packet(27, speeds=speeds)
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


def run(command):
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def each(function, items):
    """A job that applies `function` to every item and keeps nothing."""

    def job():
        for item in items:
            function(item)

    return job
