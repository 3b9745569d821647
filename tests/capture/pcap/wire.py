"""Captures built by hand; the IP, TCP and UDP headers come from dpkt."""

import io
import random
import struct
from ipaddress import ip_address

import dpkt

from etcs_codec.airgap import euroradio as er
from etcs_codec.capture.options import Options
from etcs_codec.capture.reader import read_stream
from tests.support import VECTORS, from_track, from_train, position

KEYS = er.Keys.parse("DAD997AE38F2949B A2457316C1B570EF 4037299E1FCE58AB")
TRAIN, RBC = ("10.0.0.1", 40000), ("10.0.0.2", 30993)
FIN, SYN, RST, ACK = 1, 2, 4, 16
START = 1_700_000_000  # 2023-11-14 22:13:20 UTC

TELEGRAM, LOOP = (
    next(bytes.fromhex(each["hex"]) for each in VECTORS if each["kind"] == kind)
    for kind in ("balise", "loop")
)


def acknowledgement(number):
    return from_train(146, (32, number))


def dialogue(m_version=0x21, count=3):
    """Whether each message is from the train, and its bytes. A report differs by version."""
    report = from_train(136, position(5 if m_version >= 0x30 else 4))
    opening = [(True, from_train(155)), (False, from_track(32, (7, m_version)))]
    return [*opening, (True, report), *((True, acknowledgement(n)) for n in range(count))]


def euroradio(messages, engine=1234):
    """The ALE packets of a whole connection, each with whether it is from the train."""
    settings = er.Settings(random=random.Random(engine).randbytes)
    rbc = er.Identity.rbc(75, 1)
    links = {
        True: er.Initiator(er.Identity.engine(engine), rbc, KEYS, settings),
        False: er.Responder(rbc, KEYS, settings),
    }
    packets = []

    def carry():
        for up, link in links.items():
            if data := link.data_to_send():
                links[not up].receive_data(data, now=0)
                packets.append((up, data))

    for link in links.values():
        link.start(now=0)
    carry()
    carry()
    for up, message in messages:
        links[up].send(message)
        carry()
    links[True].close()
    carry()
    return packets


def ip(sender, receiver, protocol, data, **fields):
    source, target = ip_address(sender), ip_address(receiver)
    fields |= {"src": source.packed, "dst": target.packed, "data": data}
    if source.version == 4:
        return bytes(dpkt.ip.IP(p=protocol, **fields))
    return bytes(dpkt.ip6.IP6(nxt=protocol, plen=len(data), hlim=64, **fields))


def udp(data, sender=("192.0.2.10", 50010), receiver=("192.0.2.40", 50040)):
    datagram = dpkt.udp.UDP(sport=sender[1], dport=receiver[1], ulen=8 + len(data), data=data)
    return ip(sender[0], receiver[0], 17, datagram)


class Tcp:
    """Makes the IP packets of one connection. `up` is from the train."""

    def __init__(self, train=TRAIN, rbc=RBC, first=1000):
        self.ends = {True: train, False: rbc}
        self.next = {True: first, False: first + 77_000}

    def at(self, up, sequence, data=b"", flags=ACK):
        (sender, sport), (receiver, dport) = self.ends[up], self.ends[not up]
        numbers = {"seq": sequence % 2**32, "ack": self.next[not up] % 2**32}
        segment = dpkt.tcp.TCP(sport=sport, dport=dport, flags=flags, data=data, **numbers)
        return ip(sender, receiver, 6, segment)

    def send(self, up, data=b"", flags=ACK):
        packet = self.at(up, self.next[up], data, flags)
        self.next[up] += len(data) + bool(flags & (SYN | FIN))
        return packet

    def open(self):
        return [self.send(True, flags=SYN), self.send(False, flags=SYN | ACK), self.send(True)]

    def carry(self, writes):
        return [self.send(up, data) for up, data in writes]

    def close(self):
        return [self.send(up, flags=FIN | ACK) for up in (True, False)] + [self.send(True)]

    def whole(self, writes):
        return self.open() + self.carry(writes) + self.close()


def pcap(frames, link_type=101, order="<", nano=False, snap=None):
    """Frame n is n and a quarter seconds after START."""
    magic, quarter = (0xA1B23C4D, 250_000_000) if nano else (0xA1B2C3D4, 250_000)
    parts = [struct.pack(order + "IHHiIII", magic, 2, 4, 0, 0, snap or 262144, link_type)]
    for number, frame in enumerate(frames, 1):
        sizes = len(frame[:snap]), len(frame)
        parts += struct.pack(order + "IIII", START + number, quarter, *sizes), frame[:snap]
    return b"".join(parts)


def records(capture, **options):
    stream = io.BufferedReader(io.BytesIO(capture))
    return read_stream(stream, "capture", Options(**options))


def read(frames, **options):
    return list(records(pcap(frames), **options))


def outcome(found):
    """The bytes of each message, and the text of each error."""
    return [each.raw if each.message else str(each.error) for each in found]


def contents(messages):
    return [data for _, data in messages]
