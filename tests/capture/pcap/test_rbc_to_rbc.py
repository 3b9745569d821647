"""SAI, ALE class A and redundant links. The bytes are laid out here, after SUBSET-098."""

import struct
from itertools import chain

import pytest

import etcs_codec as etcs
from etcs_codec.airgap.euroradio import Identity, Keys, ale, redundancy, sapdu
from etcs_codec.capture.record import Aside
from tests.capture.pcap.wire import Tcp, contents, dialogue, euroradio, outcome, read, records

KMAC = bytes(range(24))
KEYS = Keys(KMAC)
CLASS_A, CLASS_D = 0, 3
NORMAL, REDUNDANT = 1, 0


def message(number):
    return bytes(etcs.Message("handover", "2.1", NID_NRBCMESSAGE=205, NID_ENGINE=number))


def sai(kind, number, body=b"", stamps=(0, 0, 0)):
    return struct.pack(">BHIII", kind, number, *stamps) + body


def data(number):
    return sai(6, number, message(number))


class Pair:
    """Two RBCs. A packet is whether it is from the caller, its type, its number and its body."""

    def __init__(self, class_of_service=CLASS_D, name=1, application=0x1B):
        self.ends = Identity.rbc(75, name), Identity.rbc(253, 1234)
        self.service, self.application = class_of_service, application
        self.au1 = sapdu.greeting(sapdu.Kind.AU1, self.ends[0], bytes([name] * 8))
        self.au2 = sapdu.greeting(sapdu.Kind.AU2, self.ends[1], bytes([name + 1] * 8))
        self.seal = sapdu.Association(KMAC, self.au1, self.au2).seal
        self.numbers = {True: 0, False: 0}

    def packet(self, up, packet_type, body=b""):
        self.numbers[up] += 1
        return up, packet_type, (self.numbers[up] - 1) * (self.service != CLASS_A), body

    def open(self):
        caller, called = map(ale.address, self.ends)
        return [
            self.packet(True, 1, caller + called + bytes([self.service]) + self.au1),
            self.packet(False, 2, called + self.seal(self.au2, False)),
            self.packet(True, 3, self.seal(b"\x06", True)),
            self.packet(False, 3, self.seal(b"\x13", False)),
        ]

    def send(self, unit, up=True, packet_type=3):
        return self.packet(up, packet_type, self.seal(bytes([0x0B - up]) + unit, up))

    def close(self):
        return self.packet(True, 4, b"\x10\x00\x00")

    def writes(self, packets, flag=NORMAL):
        for up, packet_type, number, body in packets:
            head = struct.pack(
                ">HBBHBB", 8 + len(body), 1, self.application, number, flag, packet_type
            )
            yield up, head + ale.checksum(head) + body


def link(number):
    return Tcp((f"10.0.{number}.1", 40000), (f"10.0.{number}.2", 7911))


def over_one_link(units, pair=None, **options):
    pair = pair or Pair()
    packets = [*pair.open(), *(pair.send(*each) for each in units)]
    return read(link(0).whole(list(pair.writes(packets))), keys=KEYS, **options)


def events(found):
    return [each.notes[1] for each in found if isinstance(each.error, Aside) and each.notes[1:]]


def test_the_clock_offset_procedure_and_its_data():
    units = [
        (sai(1, 7, struct.pack(">I", 50), (100, 0, 0)), True),
        (sai(2, 65535, bytes(4), (900, 100, 899)), False),
        (sai(3, 8), True),
        (sai(4, 0, struct.pack(">BIBI", 1, 863, 0, 829)), False),
        (sai(5, 9, b"\x01"), True),
        (data(10), True),
        (sai(6, 1), False),
    ]
    assert outcome(over_one_link(units)) == [message(10)]
    assert events(over_one_link(units, link_events=True)) == [
        "SAI number 7, OffsetStart, sent at 1000 ms, a message every 500 ms",
        "SAI number 65535, OffsetAnsw1, sent at 9000 ms",
        "SAI number 8, OffsetAnsw2, sent at 0 ms",
        "SAI number 0, OffsetEst, sent at 0 ms, offset -8630 to 8290 ms",
        "SAI number 9, OffsetEnd, sent at 0 ms",
        "SAI number 1, clock offset update, sent at 0 ms",
    ]


def test_execution_cycles():
    cycle = struct.pack(">I", 12)
    units = [
        (sai(0x81, 0, struct.pack(">IIH", 11, 1, 250)), True),
        *((sai(0x86 + n, 1 + n, cycle + message(n)), True) for n in range(3)),
        (sai(0x86, 4, cycle), True),
    ]
    found = over_one_link(units)
    assert outcome(found) == [message(n) for n in range(3)]
    assert found[1].notes == ("MAC good", "SAI number 2, cycle 12, asks for an acknowledgement")
    assert events(over_one_link(units, link_events=True)) == [
        "SAI number 0, ExecutionCycleStart, cycle 11, a cycle takes 250 ms, version 1",
        "SAI number 4, no data, cycle 12",
    ]


@pytest.mark.parametrize(
    ("unit", "fault", "is_used"),
    [
        (data(5), "SAI sequence number 5 instead of 2: 3 messages are missing", True),
        (sai(6, 3), "SAI sequence number 3 instead of 2: 1 message is missing", False),
        (data(1), "SAI sequence number 1 instead of 2: the message is old or repeated", False),
        (sai(5, 2, b"\0"), "SAI OffsetEnd: the two estimates of the clock offset disagree", False),
        (sai(3, 2, b"\0"), "SAI OffsetAnsw2 cannot have 16 bytes", False),
        (data(2)[:14], "SAI Data cannot have 14 bytes", False),
        (sai(7, 2), "unknown SAI message type 0x07", False),
    ],
)
def test_faults_of_sai(unit, fault, is_used):
    found = outcome(over_one_link([(data(1), True), (unit, True)]))
    assert found == [message(1), f"Euroradio DT: {fault}", *[unit[15:]] * is_used]


@pytest.mark.parametrize(("application", "first"), [(0x1B, 35 << 6), (0x10, 1)])
def test_sai_without_the_set_up(application, first):
    """From 2240 on, the number reads as an L_MESSAGE that fits."""
    pair = Pair(application=application)
    packets = [pair.send(data(first + n)) for n in range(2)]
    found = read(link(0).carry(pair.writes(packets)))
    assert outcome(found) == [message(first), message(first + 1)]


def test_messages_without_sai_are_read_too():
    assert outcome(over_one_link([(message(1), True)])) == [message(1)]


def test_keep_alives_may_be_counted():
    pair = Pair(CLASS_A)
    packets = [*pair.open(), pair.packet(True, 255), pair.send(data(1))]
    numbers = [0, 0, 1, 1, 2, 3]
    counted = [(up, kind, n, body) for (up, kind, _, body), n in zip(packets, numbers, strict=True)]
    assert outcome(read(link(0).carry(pair.writes(counted)))) == [message(1)]


def test_a_keep_alive_need_have_no_checksum():
    pair, tcp = Pair(CLASS_A), link(0)
    writes = [*pair.writes(pair.open()), (True, bytes.fromhex("0008011B000001FF0000"))]
    writes += pair.writes([pair.send(data(1))])
    assert outcome(read(tcp.whole(writes))) == [message(1)]


@pytest.mark.parametrize("keys", [KEYS, None])
def test_class_a_switches_to_the_standby_link_and_back(keys):
    pair, other, normal, standby = Pair(CLASS_A), Pair(CLASS_A, 7), link(0), link(1)
    frames = link(2).carry(other.writes([*other.open(), other.send(data(90))]))
    frames += normal.carry(pair.writes([*pair.open(), pair.send(data(1)), pair.packet(True, 255)]))
    switched = [pair.packet(True, 254), pair.send(data(2), True, 251), pair.send(data(3))]
    frames += standby.carry(pair.writes(switched, REDUNDANT))
    frames += normal.carry(pair.writes([pair.packet(True, 253), pair.send(data(4))]))
    found = read(frames, keys=keys)
    assert outcome(found) == [message(n) for n in (90, 1, 2, 3, 4)]
    assert {each.sender for each in found[1:]} == {"rbc 75/1"}
    assert found[2].notes[:2] == (
        ("MAC good", "SAI number 2, sent at 0 ms")
        if keys
        else ("MAC unchecked", "link assigned without a MAC")
    )


def class_d(skipped=0):
    pair = Pair()
    packets = [*pair.open(), *(pair.send(data(n), n % 2 == 0) for n in (0, 1)), pair.send(data(1))]
    packets += [pair.send(data(2)), pair.close()]
    normal, redundant = (
        link(flag).carry(pair.writes(packets[skipped:], flag)) for flag in (NORMAL, REDUNDANT)
    )
    return normal, redundant, [message(n) for n in (0, 1, 1, 2)]


@pytest.mark.parametrize("skipped", [0, 4], ids=["whole", "without the set-up"])
@pytest.mark.parametrize("order", ["NR", "RN", "NNRR", "NRRN", "N" * 9 + "R" * 9])
def test_class_d_shows_each_message_once(order, skipped):
    normal, redundant, sent = class_d(skipped)
    links = {"N": iter(normal), "R": iter(redundant)}
    frames = [frame for turn in order * 9 if (frame := next(links[turn], None))]
    found = read(frames, keys=KEYS)
    assert outcome(found) == sent
    assert {each.notes[0] for each in found} == {"MAC unchecked" if skipped else "MAC good"}


@pytest.mark.parametrize("keys", [KEYS, None])
@pytest.mark.parametrize("overlap", [0, 1])
def test_class_d_goes_on_over_a_link_that_comes_late(overlap, keys):
    normal, redundant, sent = class_d()
    found = read(normal[:6] + redundant[6 - overlap :], keys=keys)
    assert outcome(found) == sent
    assert found[-1].sender == "rbc 75/1"


def test_what_both_links_lack_is_reported():
    pair = Pair()
    start, _, last = pair.open(), pair.send(message(1)), pair.send(message(2))
    frames = [x for flag in (1, 0) for x in link(flag).carry(pair.writes([*start, last], flag))]
    fault = "Euroradio DT: ALE sequence number 3 instead of 2: packets are missing"
    assert outcome(read(frames)) == [fault, message(2)]


def test_copies_that_differ_are_reported():
    pair = Pair()
    start, one = pair.open(), pair.send(message(1))
    other = (*one[:3], pair.send(message(2))[3])
    frames = link(1).carry(pair.writes([*start, one]))
    frames += link(0).carry(pair.writes([*start, other], REDUNDANT))
    assert outcome(read(frames))[1].endswith("the packet is old or repeated")


def test_a_connection_that_is_made_again_alike_is_no_copy():
    normal, redundant, sent = class_d()
    pair = Pair()
    again = Tcp(("10.0.1.1", 40001), ("10.0.1.2", 7911))
    frames = again.carry(pair.writes([*pair.open(), pair.send(data(0))]))
    assert outcome(read(normal + redundant + frames)) == [*sent, message(0)]


@pytest.mark.parametrize("at_once", [True, False])
def test_two_links_of_a_train_with_the_same_flag(at_once):
    """One after the other, they are two calls with the same random numbers."""
    messages = dialogue()
    links = [link(n).carry(euroradio(messages)) for n in (0, 1)]
    frames = chain(*zip(*links, strict=True)) if at_once else chain(*links)
    assert outcome(read(list(frames))) == contents(messages) * (1 if at_once else 2)


def test_the_memory_of_packets_is_bounded(monkeypatch):
    monkeypatch.setattr(redundancy, "MAX_PACKETS", 3)
    links = redundancy.RedundantLinks()
    decoder, pair = etcs.airgap.euroradio.PassiveDecoder(None, links), Pair()
    for up, write in pair.writes([pair.send(data(n)) for n in range(9)]):
        decoder.feed(up, write)
    assert len(links._recent) == 3


@pytest.mark.parametrize("start", [0, 10], ids=["ALE packets", "SaPDUs"])
def test_sai_in_a_text_trace(start):
    pair = Pair()
    packets = [pair.send(data(1)), pair.send(sai(0x86, 2, bytes(4) + message(2)))]
    text = "".join(f"{write[start:].hex()}\n" for _, write in pair.writes(packets))
    assert outcome(records(text.encode())) == [message(1), message(2)]
