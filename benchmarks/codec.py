"""Speed of the codec and the command, as ratios in one run. See docs/performance.md."""

import argparse
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from common import ETCS, VERSION, best_seconds, each, radio_mix, run, session_start

import etcs_codec as etcs
from etcs_codec.language.messages import RADIO


def library():
    mix = radio_mix(1000)
    schemas = {data[0]: RADIO.get(data[0], VERSION).bytewise for data in mix}
    messages = [etcs.decode(data, "radio", VERSION) for data in mix]
    print(f"mix: {sum(map(len, mix)) / len(mix):.1f} bytes on average")
    pairs = {
        "decode": (
            each(lambda data: etcs.decode(data, "radio", VERSION), mix),
            each(lambda data: schemas[data[0]].parse(data, version=VERSION), mix),
        ),
        "encode": (
            each(lambda message: etcs.encode(message), messages),
            each(lambda node: schemas[node.NID_MESSAGE].build(node, version=VERSION), messages),
        ),
    }
    for name, jobs in pairs.items():
        ours, interpreter = best_seconds(*jobs, rounds=15)
        rates = f"{len(mix) / ours:,.0f}/s against {len(mix) / interpreter:,.0f}/s"
        print(f"{name}: {interpreter / ours:.1f} times construct's interpreter ({rates})")


def cold_start():
    message = radio_mix(1)[0].hex()
    ours, floor = best_seconds(
        lambda: run([ETCS, "decode", message]),
        lambda: run([sys.executable, "-c", "import construct"]),
        rounds=15,
    )
    print(f"cold start: {ours / floor:.2f} times importing construct ({ours * 1000:.0f} ms)")


def command(peer, count, rounds):
    messages = [session_start(), *radio_mix(count - 1)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)  # tshark loads plugins only for a user other than root
        trace, bare, pcap = folder / "mix.txt", folder / "bare.txt", folder / "mix.pcap"
        trace.write_text("".join(f"{data.hex()}\n" for data in messages))
        bare.write_text("".join(f"{data.hex()}\n" for data in messages[1:]))
        etcs.save(etcs.read(trace), pcap)
        pcap.chmod(0o644)
        jobs = {
            "jsonl": lambda: run([ETCS, "decode", "--format", "jsonl", trace]),
            "jsonl, version unknown": lambda: run([ETCS, "decode", "--format", "jsonl", bare]),
        }
        if peer:
            tshark = [*shlex.split(peer), "-r", pcap, "-T", "json"]
            sample = subprocess.run([*tshark, "-c", "9"], capture_output=True, check=True).stdout
            if b"d_lrbg" not in sample.lower():
                sys.exit("the peer did not decode the messages: is its plugin loaded?")
            jobs["tshark -T json"] = lambda: run(tshark)
        times = dict(zip(jobs, best_seconds(*jobs.values(), rounds=rounds), strict=True))
    for name, seconds in times.items():
        ratio = f", {times['tshark -T json'] / seconds:.1f} times tshark" if peer else ""
        print(f"{name}: {count / seconds:,.0f} messages/s{ratio}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", help="a tshark command that decodes UDP port 50040 as ETCS radio")
    parser.add_argument("--messages", type=int, default=200_000)
    parser.add_argument("--rounds", type=int, default=3, help="of which the best counts")
    options = parser.parse_args()
    library()
    cold_start()
    command(options.peer, options.messages, options.rounds)
