"""Files to and from Wireshark's own programs."""

import shutil
import subprocess

import pytest

import etcs_codec as etcs
from etcs_codec.capture.exports.pcap import write
from tests.capture.pcap import wire
from tests.capture.pcap.wire import Tcp, contents, dialogue, euroradio, outcome, pcap, udp

MESSAGES = dialogue()


@pytest.fixture
def run(tmp_path):
    def run(program, *arguments):
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")
        options = {"cwd": tmp_path, "capture_output": True, "text": True, "timeout": 60}
        return subprocess.run([program, *arguments], check=True, **options).stdout

    (tmp_path / "in.pcap").write_bytes(pcap(Tcp().whole(euroradio(MESSAGES))))
    return run


def test_tshark_has_no_complaint(run, tmp_path):
    beacons = [udp(wire.TELEGRAM, ("10.0.0.3", 50030), ("10.0.0.1", 50010))]
    sent = [*etcs.read(tmp_path / "in.pcap"), *wire.read(beacons)]
    with open(tmp_path / "out.pcap", "wb") as stream:
        write(sent, stream)
    checks = ["-oip.check_checksum:TRUE", "-oudp.check_checksum:TRUE"]
    fields = "frame.time_epoch ip.checksum.status udp.checksum.status udp.payload _ws.expert"
    lines = run("tshark", "-rout.pcap", *checks, "-Tfields", *(f"-e{e}" for e in fields.split()))
    assert lines.splitlines() == [
        f"{each.time.timestamp():.9f}\t1\t1\t{each.raw.hex()}\t" for each in sent
    ]


@pytest.mark.parametrize("form", ["pcap", "nsecpcap", "pcapng"])
def test_editcap(run, tmp_path, form):
    run("editcap", "-F", form, "in.pcap", "out")
    before, after = (
        [(each.place, each.time, each.message) for each in etcs.read(tmp_path / name)]
        for name in ("in.pcap", "out")
    )
    assert after == before


def test_editcap_removes_and_cuts_frames(run, tmp_path):
    run("editcap", "-s", "75", "in.pcap", "out", "1-5", "12")
    found = [each.raw for each in etcs.read(tmp_path / "out") if each.message]
    assert found == [contents(MESSAGES)[n] for n in (0, 1, 3, 5)]


def test_mergecap_with_two_link_types_and_a_second_tap(run, tmp_path):
    ethernet = bytes(12) + b"\x08\x00" + udp(wire.acknowledgement(99))
    (tmp_path / "other.pcap").write_bytes(pcap([ethernet], link_type=1, nano=True))
    run("mergecap", "-w", "out", "in.pcap", "in.pcap", "other.pcap")
    assert outcome(etcs.read(tmp_path / "out")) == [wire.acknowledgement(99), *contents(MESSAGES)]


@pytest.mark.parametrize(
    ("options", "carrier"),
    [
        ("-u 1234,50040", list),
        ("-T 1234,7911", list),
        ("-T 1234,7911", euroradio),
        ("-F pcap -6 2001:db8::1,2001:db8::2 -T 1234,5678", euroradio),
    ],
)
def test_text2pcap(run, tmp_path, options, carrier):
    lines = [f"{'I' if up else 'O'}\n0000 {data.hex(' ')}\n" for up, data in carrier(MESSAGES)]
    (tmp_path / "dump").write_text("".join(lines))
    run("text2pcap", "-D", *options.split(), "dump", "out")
    assert outcome(etcs.read(tmp_path / "out")) == contents(MESSAGES)
