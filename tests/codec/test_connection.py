import pytest

from etcs_codec import Packet, radio
from etcs_codec.codec.connection import Connection
from tests.support import from_track, from_train, position

AMBIGUOUS = from_train(147, (4, 1), (2, 1), position())  # means one thing in 1.x, another in 2.x
ONLY_IN_2 = from_train(132, (5, 1), position())
TERMINATED = from_track(39)


def announce(version):
    return bytes(radio(32, version, M_VERSION=version))


def last(*trace):
    connection = Connection()
    return [connection.decode(data) for data in trace][-1]


@pytest.mark.parametrize(
    ("trace", "version"),
    [
        ([from_train(155), announce("1.1")], "1.1"),
        ([announce("1.1"), TERMINATED, announce("2.0")], "2.0"),
        ([announce("1.1"), announce("1.1"), TERMINATED, announce("2.0")], "2.0"),
        ([announce("1.1"), announce("2.0"), TERMINATED, ONLY_IN_2], "2.0"),
        ([announce("1.1"), announce("3.0"), from_train(154), TERMINATED], "1.1"),
        ([announce("2.3"), bytes(radio(159, "2.3") / Packet(2, M_VERSION="2.1"))], "2.3/2.1"),
        ([announce("2.2"), bytes(radio(159, "2.0") / Packet(3))], "2.2/2.0"),
    ],
)
def test_the_version_is_known(trace, version):
    message = last(*trace, AMBIGUOUS)
    assert (message.version, message.assumed) == (version, None)


@pytest.mark.parametrize(
    "trace",
    [
        [announce("1.0"), announce("2.0")],
        [announce("1.0"), announce("2.0"), announce("2.0")],
        [announce("1.0"), announce("2.0"), TERMINATED],
        [from_track(24), announce("2.0")],
    ],
)
def test_while_another_session_may_be_open_the_doubt_is_stated(trace):
    message = last(*trace, AMBIGUOUS)
    assert message.version == "2.0"
    assert "rejected" in message.assumed.differing["1.0"]


def test_without_message_159_the_fall_backs_are_tried():
    assert last(announce("2.3"), from_train(136, position(5))).assumed is None
    assert last(announce("2.3"), from_train(136, position(4))).assumed.version == "2.3/2.1"
