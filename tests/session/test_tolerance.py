"""A tolerant receiver reports a peer's fault once and goes on; a strict one rejects the message."""

import pytest

from etcs_codec import Packet, decode, radio
from etcs_codec.language.versions import SYSTEM_VERSIONS
from etcs_codec.session import Obu, Rbc, Send, Train, load_scenario
from etcs_codec.session.notices import FaultTolerated, MessageRejected
from etcs_codec.session.reception import Reception
from tests.support import from_train, position, train_packet

LINE = load_scenario("mission").line
REPORT = {"NID_LRBG": "1/1", "D_LRBG": 50, "Q_DIRLRBG": 1, "Q_DLRBG": 1, "M_MODE": 6, "M_LEVEL": 3}


def outcome(machine):
    """The numbers of the messages sent, and the rules that were tolerated and held against."""
    events = machine.events()
    return (
        [each.data[0] for each in events if isinstance(each, Send)],
        [each.violation.rule.identity for each in events if isinstance(each, FaultTolerated)],
        [each.violation.rule.identity for each in events if isinstance(each, MessageRejected)],
    )


class Caller:
    def __init__(self, rbc, peer="engine 7", engine=7):
        self.rbc, self.peer, self.engine, self.stamp = rbc, peer, engine, 0

    def send(self, number, *packets):
        self.stamp += 1
        header = {"T_TRAIN": self.stamp, "NID_ENGINE": self.engine}
        self.rbc.receive(self.peer, bytes(radio(number, "2.1", **header, packets=list(packets))))
        return outcome(self.rbc)

    def open(self):
        self.send(155)
        self.send(159, Packet(2, M_VERSION=["2.1"]))
        return self

    def train_data(self, *more, **values):
        return self.send(129, Packet(0, **REPORT), Packet(11, **values), *more)


@pytest.mark.parametrize(
    ("packets", "values", "rule", "strict_rule"),
    [
        ([Packet(5, NID_OPERATIONAL="1")], {}, "forbidden-packet", "forbidden-packet"),
        ([Packet(77, OTHER_DATA="0b1010")], {}, "unknown-packet", "unknown-packet"),
        ([], {"L_PACKET": "force 40"}, "packet-length", "message-length"),
        ([], {"L_PACKET": "force 4000"}, "packet-length", "message-length"),
    ],
)
def test_faulty_train_data_is_acknowledged_only_when_tolerant(packets, values, rule, strict_rule):
    assert Caller(Rbc(LINE)).open().train_data(*packets, **values) == ([], [], [strict_rule])
    train = Caller(Rbc(LINE, tolerant=True)).open()
    assert train.train_data(*packets, **values) == ([8, 24], [rule], [])
    assert train.train_data(*packets, **values) == ([8], [], [])
    assert train.open().train_data(*packets, **values) == ([8, 24], [], [])


def test_each_fault_of_each_peer_is_reported():
    rbc = Rbc(LINE, tolerant=True)
    train, number = Caller(rbc).open(), Packet(5, NID_OPERATIONAL="1")
    assert train.train_data(number)[1] == ["forbidden-packet"]
    both = train.train_data(number, Packet(4), L_PACKET="force 40")
    assert both[1] == ["packet-length", "forbidden-packet"]
    assert Caller(rbc, "engine 8", 8).open().train_data(number)[1] == ["forbidden-packet"]


def test_other_faults_still_count_and_do_not_use_up_the_report():
    train, number = Caller(Rbc(LINE, tolerant=True)).open(), Packet(5, NID_OPERATIONAL="1")
    assert train.train_data(number, V_MAXTRAIN=125) == ([], [], ["spare-value"])
    assert train.send(129, Packet(0, **REPORT), number) == ([], [], ["missing-packet"])
    train.stamp = 0
    assert train.train_data(number) == ([], [], ["stale-time-stamp"])
    train.stamp = 9
    assert train.train_data(number) == ([8, 24], ["forbidden-packet"], [])


def test_a_caller_with_another_identity():
    assert Caller(Rbc(LINE), "engine 0").send(155) == ([], [], ["engine-identity"])
    train = Caller(Rbc(LINE, tolerant=True), "engine 0")
    assert train.send(155) == ([32], ["engine-identity"], [])
    assert train.open().train_data() == ([8, 24], [], [])


def test_a_caller_cannot_speak_in_the_session_of_another():
    rbc = Rbc(LINE, tolerant=True)
    Caller(rbc).open()
    stranger = Caller(rbc, "engine 0")
    stranger.stamp = 9
    assert stranger.send(156) == ([], [], ["engine-identity"])
    assert list(rbc.trains) == [7]


def started(version, tolerant, change):
    """An on-board after its start of mission, in which `change` alters the authority."""
    train = Train(engine=7, version=version)
    obu = Obu(train, rbc="1/1", lrbg="1/1", distance=50, tolerant=tolerant)
    line = {"groups": [{"id": "1/1", "at": "0 m"}], "signals": [{"name": "A", "at": "700 m"}]}
    rbc = Rbc(load_scenario({"version": version, "line": line, "rbcs": [{"id": "1/1"}]}).line)
    seen = []
    for action in ("open desk", "train data", "start"):
        obu.act(action)
        if action == "open desk":
            obu.connected(rbc.name)
        while events := obu.events() + rbc.events():
            seen += events
            for each in (each for each in events if isinstance(each, Send)):
                if each.peer == rbc.name:
                    rbc.receive("engine 7", each.data)
                elif each.data[0] == 3:
                    obu.receive(rbc.name, bytes(change(decode(each.data, "radio", each.version))))
                else:
                    obu.receive(rbc.name, each.data)
    return obu, [each for each in seen if isinstance(each, FaultTolerated)]


def wrong_length(message):
    message.packets[0].L_PACKET = "force 66"
    return message


@pytest.mark.parametrize("version", SYSTEM_VERSIONS)
def test_an_authority_with_a_wrong_length_is_read_by_its_layout(version):
    assert started(version, False, wrong_length)[0].mode == "SB"
    obu, (notice,) = started(version, True, wrong_length)
    assert (obu.mode, obu.authority, notice.clause) == ("FS", 650, "7.5.1.49")
    assert notice.text == (
        "tolerated: message 3 from rbc 1/1: packet 15 has 88 bits, but L_PACKET says 66 "
        "(packet-length)"
    )


def test_a_forbidden_packet_is_not_used():
    train = Caller(Rbc(LINE, tolerant=True)).open()
    report = train.send(157, Packet(0, **REPORT), Packet(11))  # train data needs version 2.2 here
    assert report == ([], ["forbidden-packet"], [])


@pytest.mark.parametrize("surplus", range(30, 38))
def test_a_packet_with_bits_beyond_its_layout_is_read_without_them(surplus):
    number = train_packet(5, (32, 0x1234FFFF))
    data = from_train(136, position(), train_packet(4, (8, 1), "1" * surplus), number)
    assert Reception("train to track").read(data, "2.1").message is None
    message, _, (slip,) = Reception("train to track", tolerant=True).read(data, "2.1")
    assert bytes(message) == from_train(136, position(), train_packet(4, (8, 1)), number)
    assert slip.violation.text == f"packet 4 has 29 bits, but L_PACKET says {29 + surplus}"
