"""Every output of the command beside tshark's nearest, in one run. See docs/performance.md."""

import argparse
import os
import shlex
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import dpkt
from common import ENGINE, ETCS, VERSION, best_seconds, capture, children_time, radio_mix, run

import etcs_codec as etcs

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.capture.pcap import wire

_VARIABLES = ("NID_MESSAGE", "NID_LRBG", "D_LRBG", "V_TRAIN", "M_MODE")
_COLUMNS = " ".join(["-e frame.time", *(f"-e etcs.var.{name}" for name in _VARIABLES)])
PEER = {"-V": "-V", "list": "", "-T fields": f"-T fields {_COLUMNS}", "-T json": "-T json"}
OUTPUTS = {  # our arguments, tshark's nearest, and how many times as fast we are to be
    "tree": ("decode", "-V", 2),
    "summary": ("decode -f summary", "list", 0.5),
    "csv": ("decode -f csv", "-T fields", 1),
    "parquet": ("decode -f parquet", "-T fields", 1),
    "jsonl": ("decode -f jsonl", "-T json", 7),
    "check": ("check", "-V", 1),
}
FILTER = "--message 136"
INPUTS = {  # the file, and further arguments of `etcs decode`
    "pcap": ("mix.pcap", ""),
    "pcap, filtered": ("mix.pcap", FILTER),
    "pcap, version unknown": ("unknown.pcap", ""),
    "pcapng": ("mix.pcapng", ""),
    "Euroradio over TCP": ("tcp.pcap", ""),
    "text log": ("mix.hex", ""),
    "text log, filtered": ("mix.hex", FILTER),
    "JRU": ("mix.jru", ""),
    "JRU, filtered": ("mix.jru", FILTER),
    "bare hex to jsonl": ("bare.txt", f"-f jsonl --system-version {VERSION}"),
    "bare hex to jsonl, version unknown": ("bare.txt", "-f jsonl"),
}


def timed(commands, rounds):
    jobs = [partial(run, command) for command in commands.values()]
    return dict(zip(commands, best_seconds(*jobs, rounds=rounds, clock=children_time), strict=True))


def outputs(folder, peer, count, rounds):
    pcap = folder / "mix.pcap"
    commands = {name: [ETCS, *words.split(), pcap] for name, (words, _, _) in OUTPUTS.items()}
    if peer:
        tshark = [*shlex.split(peer), "-r", pcap]
        sample = subprocess.run([*tshark, "-V", "-c", "9"], capture_output=True, check=True).stdout
        if b"D_LRBG" not in sample or f"dissection: {VERSION}".encode() not in sample:
            sys.exit("the peer did not decode the messages: is its plugin loaded?")
        commands |= {name: [*tshark, *words.split()] for name, words in PEER.items()}
    seconds = timed(commands, rounds)
    for name, (_, nearest, aim) in OUTPUTS.items():
        line = f"{name}: {seconds[name]:.2f} s, {count / seconds[name]:,.0f}/s"
        if peer:
            ratio = seconds[nearest] / seconds[name]
            line += f", {ratio:.2f} times tshark {nearest} ({seconds[nearest]:.2f} s)"
            line += f"; MISSED {aim}" * (ratio < aim)
        print(line, flush=True)


def write_other_captures(folder, count):
    with open(folder / "mix.pcap", "rb") as old, open(folder / "mix.pcapng", "wb") as new:
        frames = dpkt.pcap.Reader(old)
        dpkt.pcapng.Writer(new, linktype=frames.datalink()).writepkts(frames)
    messages = [("NID_ENGINE" in vars(each.message), each.raw) for each in capture(count)]
    (folder / "tcp.pcap").write_bytes(wire.pcap(wire.Tcp().whole(wire.euroradio(messages, ENGINE))))


def inputs(folder, count, earlier, rounds):
    (folder / "bare.txt").write_text("".join(f"{data.hex()}\n" for data in radio_mix(count)))
    etcs.save(capture(count, announced=False), folder / "unknown.pcap")
    etcs.save(capture(count), folder / "mix.hex")
    etcs.save(capture(count, jru=True), folder / "mix.jru")
    write_other_captures(folder, count)
    programs = {"ours": [ETCS]} | ({"earlier": shlex.split(earlier)} if earlier else {})
    commands = {
        (name, which): [*program, "decode", folder / file, *words.split()]
        for name, (file, words) in INPUTS.items()
        for which, program in programs.items()
    }
    seconds = timed(commands, rounds)
    for name in INPUTS:
        time = seconds[name, "ours"]
        line = f"{name}: {count / time:,.0f}/s"
        if (base := name.rpartition(", ")[0]) in INPUTS:
            line += f", {seconds[base, 'ours'] / time:.2f} times as fast as {base}"
        if earlier:
            line += f", {seconds[name, 'earlier'] / time:.1f} times the earlier"
        print(line)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--peer",
        default=os.environ.get("ETCS_PEER_TSHARK"),
        help="a tshark command that decodes UDP port 50040 as ETCS radio",
    )
    parser.add_argument("--earlier", help="the `etcs` of another version, to compare the inputs")
    parser.add_argument("--messages", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=5, help="of which the best counts")
    parser.add_argument("--only", choices=["outputs", "inputs"])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        etcs.save(capture(options.messages), folder / "mix.pcap")
        folder.chmod(0o755)  # tshark loads plugins only for a user other than root
        (folder / "mix.pcap").chmod(0o644)
        if options.only != "inputs":
            outputs(folder, options.peer, options.messages, options.rounds)
        if options.only != "outputs":
            inputs(folder, options.messages, options.earlier, options.rounds)
