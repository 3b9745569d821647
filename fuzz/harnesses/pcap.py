"""pcap and pcapng, with UDP and with Euroradio over TCP. No message may be invented."""

import io
from collections.abc import Iterator

import dpkt

import etcs_codec as etcs
from etcs_codec.capture.options import Options
from fuzz.harnesses.common import DIALOGUE, KEYS, check_capture, connection, exported

OPTIONS = Options(input_format="pcap", keys=KEYS, link_events=True)
PORTS = (40000, 30993)


def frames(version: int) -> Iterator[bytes]:
    sequences = [1000, 5000]
    for side, data in connection():
        ports = {"sport": PORTS[side], "dport": PORTS[1 - side], "flags": dpkt.tcp.TH_ACK}
        tcp = dpkt.tcp.TCP(seq=sequences[side], ack=sequences[1 - side], data=data, **ports)
        sequences[side] += len(data)
        size = 4 if version == 4 else 16
        ends = {"src": (1 + side).to_bytes(size), "dst": (2 - side).to_bytes(size), "data": tcp}
        if version == 4:
            yield bytes(dpkt.ethernet.Ethernet(data=dpkt.ip.IP(p=6, **ends)))
        else:
            packet = dpkt.ip6.IP6(nxt=6, plen=len(tcp), **ends)
            yield bytes(dpkt.ethernet.Ethernet(type=dpkt.ethernet.ETH_TYPE_IP6, data=packet))


def seeds() -> Iterator[bytes]:
    yield exported([*DIALOGUE, etcs.balise("2.0"), etcs.loop("2.0")], "pcap")
    for container in dpkt.pcap, dpkt.pcapng:
        for version in 4, 6:
            writer = container.Writer(stream := io.BytesIO())
            for second, frame in enumerate(frames(version)):
                writer.writepkt(frame, second)
            yield stream.getvalue()


def check(data: bytes) -> None:
    for record in check_capture(data, OPTIONS) or ():
        assert record.place
        assert not record.message or set(record.raw) <= set(data)  # it may be in pieces
