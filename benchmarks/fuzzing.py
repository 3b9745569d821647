"""Cases to the first finding beside blind bit flipping, and cases a second beside bare decoding.

The baseline has the same states, probes and judge, and no walks. Only its cases differ: a message
of the plain dialogue with one to four bits flipped.
"""

import argparse
import statistics
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path
from unittest.mock import patch

from common import VERSION, radio_mix

import etcs_codec as etcs
from etcs_codec.fuzzing.campaign import runner
from etcs_codec.fuzzing.campaign.rounds import Rounds
from etcs_codec.fuzzing.campaign.schedule import Case
from etcs_codec.fuzzing.campaign.stamps import STAMP_AT, STAMP_BITS
from etcs_codec.fuzzing.campaign.states import STATES
from etcs_codec.fuzzing.campaign.targets.python import PythonTarget
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.session import load_scenario

sys.path.insert(0, str(Path(__file__).parents[1] / "fuzz" / "targets"))
import correct
import faulty_obus
import faulty_rbcs

CORRECT = {"rbc": correct.CorrectRbc, "obu": correct.CorrectObu}
FAULTY = {"rbc": faulty_rbcs, "obu": faulty_obus}


class BlindRounds(Rounds):
    def inject(self, talk, case):
        chance = self._chance
        data, age = bytearray(chance.choice(self._dialogue).data), None
        for _ in range(chance.randint(1, 4)):
            bit = chance.randrange(8 * len(data))
            data[bit // 8] ^= 0x80 >> bit % 8
            weight = STAMP_AT + STAMP_BITS - 1 - bit  # T_TRAIN is written when the case is sent
            if 0 <= weight < STAMP_BITS - 1 and talk.stamp >> weight & 1:
                age = (1 << weight) - 1
        return super().inject(talk, Case((Step(bytes(data), "flipped", age=age),), "flipped"))


def campaign(role, factory, **bounds):
    with tempfile.TemporaryDirectory() as folder, closing(PythonTarget(role, 1, factory)) as target:
        run = runner.Campaign(target, load_scenario("handover"), folder, runner.Bounds(**bounds))
        run.run()
    return run


def first_finds(role, factory, seeds, **bounds):
    runs = [campaign(role, factory, seed=seed, findings=1, **bounds) for seed in seeds]
    found = [each.case for run in runs for each in run.findings.values() if each.confirmed]
    cases = f", median {statistics.median(found):,.0f}, most {max(found):,}" if found else ""
    return f"{len(found)} of {len(seeds)}{cases}"


def finding(seeds, flipping):
    print(f"| Target | Campaign: seeds that find it, cases |{' Bit flipping |' * flipping}")
    for role, module in FAULTY.items():
        for name, factory in vars(module).items():
            if isinstance(factory, type) and factory.__module__ == module.__name__:
                columns = [f"{role} {name}", first_finds(role, factory, seeds)]
                if flipping:
                    with patch.object(runner, "Rounds", BlindRounds):
                        columns.append(first_finds(role, factory, seeds, states=STATES[role]))
                print(f"| {' | '.join(columns)} |", flush=True)


def timed(job, *arguments):
    wall, processor = time.perf_counter(), time.process_time()
    result = job(*arguments)
    return result, time.perf_counter() - wall, time.process_time() - processor


def speed():
    """From a cold start, with the target's own time. Processor time is fairer on a busy machine."""
    mix = radio_mix(1000) * 200

    def decode():
        for data in mix:
            etcs.decode(data, "radio", VERSION)

    for role, factory in CORRECT.items():
        _, *floors = timed(decode)
        run, *times = timed(campaign, role, factory)
        print(f"correct {role}: {len(run.findings)} findings in {run.cases:,} cases")
        for clock, floor, seconds in zip(("wall", "processor"), floors, times, strict=True):
            rate, bare = run.cases / seconds, len(mix) / floor
            print(f"{role}, {clock}: {rate:,.0f} cases/s, 1/{bare / rate:.0f} of {bare:,.0f}/s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="0 measures only the speed")
    parser.add_argument("--flipping", action="store_true", help="also run the slow baseline")
    given = parser.parse_args()
    seeds = range(1, given.seeds + 1)
    speed()
    if seeds:
        finding(seeds, given.flipping)
