"""Reassembly, Euroradio and bare messages."""

import random
from itertools import chain, groupby

import pytest

from etcs_codec import EtcsError
from etcs_codec.capture.record import Aside
from tests.capture.pcap.wire import (
    KEYS,
    RST,
    Tcp,
    acknowledgement,
    contents,
    dialogue,
    euroradio,
    outcome,
    pcap,
    read,
    records,
)
from tests.support import from_train

MESSAGES = dialogue()
SENT = contents(MESSAGES)
PACKETS = euroradio(MESSAGES)  # AU1, AU2, AU3, AR, six of DT, DI
carriers = pytest.mark.parametrize("carrier", [euroradio, list], ids=["euroradio", "bare"])


def gap(size, cause="missing from the capture"):
    return f"a gap of {size} bytes in the TCP stream: {cause}"


def test_a_connection():
    found = read(Tcp().whole(PACKETS))
    assert outcome(found) == SENT
    first, second = found[:2]
    assert (first.place, first.sender, first.receiver) == ("frame 8", "engine 1234", "rbc 75/1")
    assert (second.sender, second.direction) == ("rbc 75/1", "track to train")
    assert {each.notes for each in found} == {("MAC unchecked",)}
    assert {each.notes for each in read(Tcp().whole(PACKETS), keys=KEYS)} == {("MAC good",)}


def test_link_events():
    found = read(Tcp().whole(PACKETS), link_events=True)
    events = [str(each.error) for each in found if isinstance(each.error, Aside)]
    assert events[:4] == ["Euroradio AU1", "Euroradio AU2", "Euroradio AU3", "Euroradio AR"]
    assert events[4].startswith("Euroradio DI: normal release")
    with pytest.raises(EtcsError, match="--link-events"):
        read(Tcp().whole(euroradio([])))


def test_a_bad_mac_is_an_error_with_the_packet():
    packets = list(PACKETS)
    packets[7] = True, packets[7][1][:-1] + bytes([packets[7][1][-1] ^ 1])
    found = read(Tcp().whole(packets), keys=KEYS)
    bad = found.pop(3)
    assert (bad.message, bad.raw, bad.notes) == (None, packets[7][1], ("MAC bad",))
    assert outcome(found) == SENT[:3] + SENT[4:]


def test_messages_with_bad_macs_are_shown_and_stay_errors():
    spoilt = [(side, data[:-1] + bytes([data[-1] ^ 1])) for side, data in PACKETS[4:9]]
    sound = read(Tcp().whole(PACKETS[:9]), keys=KEYS)
    found = read(Tcp().whole(PACKETS[:4] + spoilt), keys=KEYS)
    assert [record.message for record in found] == [None] * 5
    assert [record.partial.message for record in found] == [record.message for record in sound]


def test_ale_sequence_numbers():
    *_, jump, used, _ = outcome(read(Tcp().whole(PACKETS[:7] + PACKETS[8:])))
    assert jump.endswith("packets are missing")
    assert used == SENT[4]
    *_, repeat = outcome(read(Tcp().whole([*PACKETS[:8], PACKETS[7]])))
    assert repeat.endswith("old or repeated")


@carriers
@pytest.mark.parametrize("seed", range(40))
def test_split_joined_repeated_overlapping_and_reordered(carrier, seed):
    rng, messages = random.Random(seed), dialogue(count=12)
    tcp = Tcp(first=rng.choice([5, 2**31 - 99, 2**32 - 99]))
    frames = tcp.open()
    for up, writes in groupby(carrier(messages), lambda write: write[0]):
        data, start, burst, at = b"".join(contents(writes)), tcp.next[up], [], 0
        while at < len(data):
            size = rng.choice([1, 2, 7, 30, 200])
            burst.append(tcp.at(up, start + at, data[at : at + size]))
            if rng.random() < 0.3:
                again = rng.randrange(len(data))
                burst.append(tcp.at(up, start + again, data[again : again + 40]))
            at += size
        rng.shuffle(burst)
        tcp.next[up] += len(data)
        keep_alive = tcp.at(up, tcp.next[up] - 1, rng.choice([b"", b"\xff"]))
        frames += [*burst, tcp.send(not up), keep_alive]
    frames += [*tcp.close(), frames[-3]]
    assert outcome(read(frames, keys=KEYS)) == contents(messages)


def test_a_message_stands_at_the_frame_that_completes_it():
    tcp, data = Tcp(), PACKETS[4][1]
    frames = tcp.open() + tcp.carry([(True, data[:12]), (True, data[12:])])[::-1]
    assert [each.place for each in read(frames)] == ["frame 5"]


@carriers
@pytest.mark.parametrize("acknowledged", [True, False])
def test_a_lost_segment(carrier, acknowledged):
    tcp, writes = Tcp(), carrier(MESSAGES)
    lost = next(n for n, (_, data) in enumerate(writes) if SENT[3] in data)
    frames = tcp.open() + tcp.carry(writes) + [tcp.send(False)] * acknowledged
    del frames[3 + lost]
    frames += Tcp(("10.0.0.7", 7)).carry(PACKETS[:5])
    rest = [gap(len(writes[lost][1])), *SENT[4:]]
    rest = [*rest, SENT[0]] if acknowledged else [SENT[0], *rest]
    assert outcome(read(frames)) == SENT[:3] + rest


@carriers
def test_a_loss_inside_a_message_never_joins_the_parts(carrier):
    tcp, messages = Tcp(), dialogue(count=9)
    writes = carrier(messages)
    lost = next(n for n, (_, data) in enumerate(writes) if acknowledgement(2) in data)
    data = b"".join(contents(writes[lost:]))
    frames = tcp.whole([*writes[:lost], (True, data[:11]), (True, data[11:13]), (True, data[13:])])
    del frames[3 + lost + 1]
    found = read(frames)
    assert [each.raw for each in found if each.message] == [
        each for each in contents(messages) if each != acknowledgement(2)
    ]
    cut, missing, rest = (each for each in found if each.error)
    assert (cut.raw, str(missing.error)) == (data[:11], gap(2))
    assert rest.raw == writes[lost][1][13:]


def test_a_lost_last_segment():
    frames = Tcp().whole(PACKETS[:-1])
    del frames[-4]
    assert outcome(read(frames)) == [*SENT[:-1], gap(len(PACKETS[-2][1]))]


def test_a_lost_fin_is_no_gap():
    frames = Tcp().whole(PACKETS)
    del frames[-3]
    assert outcome(read(frames)) == SENT


def test_an_acknowledgement_captured_before_its_data_is_no_gap():
    tcp = Tcp()
    frames = tcp.open() + tcp.carry(PACKETS[:-1])
    frames.insert(-1, tcp.send(False))
    assert outcome(read(frames)) == SENT


@pytest.mark.parametrize("up", [False, True])
def test_a_number_from_far_away_is_no_gap(up):
    tcp = Tcp()
    frames = tcp.open() + tcp.carry(PACKETS)
    tcp.next[up] += 1 << 24  # the sequence number of the last segment, or what it acknowledges
    assert outcome(read([*frames, tcp.send(True)])) == SENT


def test_bytes_that_come_too_late_are_kept():
    first, second = Tcp().carry(PACKETS[7:9])
    message, late = read([second, first, first])
    assert (message.raw, late.raw) == (SENT[4], PACKETS[7][1])
    assert "too late" in str(late.error)


def test_the_snap_length():
    found = list(records(pcap(Tcp().whole(PACKETS), snap=40 + 35)))
    assert [each.raw for each in found if each.message] == SENT[:2] + SENT[3:]
    assert gap(len(PACKETS[6][1]) - 35, "cut off by the snap length") in outcome(found)


def test_a_start_inside_a_connection():
    data = b"".join(contents(PACKETS[6:]))
    skipped, *found = read(Tcp().carry([(True, data[5:])]), keys=KEYS)
    assert skipped.raw == PACKETS[6][1][5:]
    assert outcome(found) == SENT[3:]
    assert (found[0].sender, found[0].receiver) == ("10.0.0.1:40000", "10.0.0.2:30993")
    assert found[0].notes == ("MAC unchecked",)


@pytest.mark.parametrize("garbage", [b"", b"\x00"])
def test_a_start_with_a_keep_alive(garbage):
    tcp = Tcp()
    frames = [tcp.send(False), tcp.at(True, tcp.next[True] - 1, garbage), *tcp.carry(PACKETS[6:])]
    assert outcome(read(frames)) == SENT[2:]


@carriers
def test_trains_on_different_versions_side_by_side(carrier):
    trains = [
        Tcp(("10.0.0.1", 40000 + m_version)).whole(carrier(dialogue(m_version)))
        for m_version in (0x10, 0x30)
    ]
    found = read(chain.from_iterable(zip(*trains, strict=True)))
    reports = [each.message for each in found if each.raw[0] == 136]
    assert [(each.version, each.assumed) for each in reports] == [("1.0", None), ("3.0", None)]


@pytest.mark.parametrize(("closed", "first"), [(True, 1000), (True, 9), (False, 1100)])
def test_reused_addresses_start_afresh(closed, first):
    old = Tcp().whole(euroradio(dialogue(0x10)))[: None if closed else -4]
    new = Tcp(first=first).whole(euroradio(dialogue(0x30)[2:], engine=99))
    report = read(old + new, keys=KEYS)[6]
    assert (report.sender, report.notes) == ("engine 99", ("MAC good",))
    assert report.message.version == "3.0"


def test_reused_addresses_without_syn():
    found = outcome(read(Tcp().carry(PACKETS) + Tcp(first=2**31).carry(PACKETS)))
    assert found.pop(6).startswith("the TCP sequence numbers jump")
    assert found == SENT * 2


def test_a_reset_ends_a_packet_and_its_own_data_is_none():
    tcp = Tcp()
    frames = tcp.carry([*PACKETS[:5], (True, PACKETS[6][1][:20])])
    frames += [tcp.send(True, b"go away", RST), *Tcp(("10.0.0.7", 7)).carry(PACKETS[:5])]
    assert [each.raw for each in read(frames)] == [SENT[0], PACKETS[6][1][:20], SENT[0]]


def test_one_bare_message_counts_only_if_it_is_all_or_the_kind_is_stated():
    assert outcome(read(Tcp().whole(MESSAGES[:1]))) == SENT[:1]
    frames = Tcp().whole([MESSAGES[0], (False, b"HTTP/1.1 400 Bad Request\r\n")])
    with pytest.raises(EtcsError, match="no ETCS traffic found in 8 frames"):
        read(frames)
    assert outcome(read(frames, kind="radio"))[0] == SENT[0]


def test_bare_faults_cost_no_other_message():
    malformed, too_long = from_train(146), SENT[3][:1] + b"\xff" + SENT[3][2:]
    writes = [*MESSAGES[:2], *[(True, malformed)] * 2, MESSAGES[2], (True, too_long), *MESSAGES[4:]]
    found = read(Tcp().whole(writes))
    assert [each.raw for each in found] == contents(writes)
    assert [n for n, each in enumerate(found) if each.error] == [2, 3, 5]
    assert (found[2].error.path, found[2].direction) == ("T_TRAIN_REF", "train to track")


def test_bare_messages_from_inside_a_segment_need_the_kind():
    frames = Tcp().carry([(True, b"".join(SENT[2:])[5:])])
    assert outcome(read(frames, kind="radio"))[1:] == SENT[3:]


def test_other_traffic_is_passed_over():
    rng, frames = random.Random(2), []
    makers = [
        rng.randbytes,
        lambda size: bytes(rng.choices([0, 0, 0, 1, 1, 2, 3, 4, 10, 24, 146], k=size)),
        lambda size: b"\x17\x03\x03" + size.to_bytes(2) + rng.randbytes(size),
        lambda size: b"GET /%d HTTP/1.1\r\n\r\n" % size,
    ]
    for port in range(400):
        sizes = rng.choices([10, 12, 14, 100, 1400], k=6)
        writes = [(rng.random() < 0.5, makers[port % 4](size)) for size in sizes]
        frames += Tcp(("10.0.0.3", 2000 + port), ("10.0.0.2", 7911)).carry(writes)
    frames[1000:1000] = Tcp().whole(PACKETS)
    assert outcome(read(frames)) == SENT
