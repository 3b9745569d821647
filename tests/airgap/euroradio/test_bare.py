import pytest

from etcs_codec.airgap.euroradio import BareLink, Connected, Disconnected, Received
from tests.airgap.euroradio.example import M32, M155, bare_message


@pytest.fixture
def link():
    link = BareLink()
    link.start(0)
    assert link.events() == [Connected(None)]
    return link


@pytest.mark.parametrize("step", [1, 2, 7, 5000])
def test_messages_are_framed_by_l_message(link, step):
    messages = [M155, bare_message(3), bare_message(1023, 1), M32]
    stream = b"".join(messages)
    for start in range(0, len(stream), step):
        link.receive_data(stream[start : start + step], 0)
    link.receive_eof()
    end = Disconnected((0, 0), "normal release", by_peer=True)
    assert link.events() == [*map(Received, messages), end]


@pytest.mark.parametrize("length", [0, 2])
def test_a_length_that_cannot_frame_ends_the_connection(link, length):
    link.receive_data((length << 6).to_bytes(3) + M155, 0)
    assert link.events() == [Disconnected((1, 1), f"L_MESSAGE {length} is too small for a message")]


def test_half_a_message_is_not_a_normal_end(link):
    link.receive_data(M155[:-1], 0)
    link.receive_eof()
    assert [event.reason for event in link.events()] == [(1, 1)]


def test_a_connection_that_nobody_uses_times_out(link):
    link.handle_timer(40)
    assert [event.reason for event in link.events()] == [(7, 3)]


def test_a_message_either_way_ends_the_set_up(link):
    link.send(M155)
    link.close()
    other = BareLink()
    other.start(0)
    other.receive_data(link.data_to_send(), 0)
    assert (other.events()[1:], other.deadline) == ([Received(M155)], None)
    sender = BareLink()
    sender.start(0)
    sender.send(M32)
    assert sender.deadline is None
