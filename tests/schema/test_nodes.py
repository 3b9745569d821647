import copy
import pickle

import pytest

import etcs_codec as etcs
from tests.support import M136


@pytest.mark.parametrize("duplicate", [copy.copy, lambda node: pickle.loads(pickle.dumps(node))])
def test_a_decoded_packet_passes_for_a_plain_one(duplicate):
    packet = etcs.decode(M136, "radio", "2.1").packets[0]
    twin = duplicate(packet)
    assert type(twin) is etcs.Packet
    assert (twin, repr(twin), twin.L_PACKET) == (packet, repr(packet), packet.L_PACKET)
    twin.D_LRBG += 1
    assert twin != packet
