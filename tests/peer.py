"""Holds messages against the etcs-wireshark plugin, an independent decoder.

ETCS_PEER_TSHARK is the command that starts tshark with the plugin and its ports.
"""

import os
import re
import shlex
import subprocess
from itertools import zip_longest

import pytest

_VARIABLE = re.compile(r'name="etcs\.var\.(\w+)"[^>]*? show="([^"]*)"')
_COMMAND = os.environ.get("ETCS_PEER_TSHARK")

needs_peer = pytest.mark.skipif(not _COMMAND, reason="ETCS_PEER_TSHARK names no command")


def meets_known_fault(message):
    """Whether the message holds a packet that the plugin is known to misread."""
    from_train, is_old = message.direction == "train to track", message.version < "2"
    for packet in message.packets:
        number = packet.NID_PACKET
        if from_train:
            faulty = number == 10 and packet.Q_SAFECONSISTLENGTH == 1
        elif number == 207:
            faulty = any(
                vars(each).get("M_VOLTAGE") in (0, 1) for each in vars(packet).get("changes", ())
            )
        else:
            faulty = (number == 45 and message.version == "3.0") or (number == 44 and is_old)
        if faulty:
            return True
    return False


def assert_peer_agrees(pcap_path, messages):
    """Frame n must have the names and values of message n. Gives the number that were compared.

    The plugin keeps one version for a file, which message 32 sets and 155 resets. It knows no
    messages between RBCs, and does not show OTHER_DATA.
    """
    if not _COMMAND:
        pytest.skip("ETCS_PEER_TSHARK names no command")
    with open(pcap_path, "rb") as capture:  # as its input, since it may run as another user
        command = [*shlex.split(_COMMAND), "-r", "-", "-T", "pdml"]
        result = subprocess.run(command, input=capture.read(), capture_output=True, timeout=600)
    assert result.returncode == 0, result.stderr
    frames = result.stdout.decode(errors="replace").split("<packet>")[1:]
    compared = 0
    for number, (frame, message) in enumerate(zip(frames, messages, strict=True), 1):
        if message.kind == "handover" or meets_known_fault(message):
            continue
        theirs = [(name.upper(), int(shown, 0)) for name, shown in _VARIABLE.findall(frame)]
        ours = [(each.name, each.raw) for each in message.fields() if each.name != "OTHER_DATA"]
        if message.version < "2":  # a known fault in a label of packet 51
            theirs, ours = (
                [(n.removesuffix("CAT"), v) for n, v in each] for each in (theirs, ours)
            )
        differing = next((pair for pair in zip_longest(theirs, ours) if pair[0] != pair[1]), None)
        assert not differing, f"frame {number}: the plugin's field, and ours: {differing}"
        assert "_ws.malformed" not in frame and "_ws.expert" not in frame, f"frame {number}"
        compared += 1
    return compared
