"""Cases a second against our own RBC on loopback, beside an earlier release.

python fuzzing_tcp.py --earlier FOLDER     # a checkout of that release
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile

COMMAND = [sys.executable, "-P", "-m", "etcs_codec"]
KEY = "01020407080B0D0E 10131516191A1C1F 20232526292A2C2F"


def rate(seconds, *options, source=None):
    """With a fresh RBC, the safety layer and default settings. The way finding is timed too."""
    environment = os.environ | {"ETCS_KMAC": KEY}
    serve = [*COMMAND, "rbc", "handover", "--listen", "127.0.0.1:0"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(serve, env=environment, **quiet) as rbc:
        try:
            address = rbc.stderr.readline().split()[-1]
            with tempfile.TemporaryDirectory() as folder:
                fuzz = ["fuzz", "rbc", "--connect", address, "--time", str(seconds), "-o", folder]
                environment |= {"PYTHONPATH": source} if source else {}
                run = subprocess.run(
                    [*COMMAND, *fuzz, *options], env=environment, capture_output=True, text=True
                )
        finally:
            rbc.kill()
    if run.returncode or "second run" in run.stdout:
        print(run.stdout, run.stderr, file=sys.stderr)
    cases = int(re.search(r"in (\d+) cases", run.stdout)[1])
    return cases / float(re.search(r"([\d.]+) s, ", run.stderr)[1])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--earlier", required=True, metavar="FOLDER")
    parser.add_argument("--seconds", type=float, default=30)
    given = parser.parse_args()
    earlier = rate(given.seconds, source=os.path.abspath(given.earlier))
    print(f"earlier release: {earlier:.1f} cases/s")
    for engines in 1, 4:
        ours = rate(given.seconds, "--engines", str(engines))
        print(f"--engines {engines}: {ours:.1f} cases/s, {ours / earlier:.1f} times as many")
