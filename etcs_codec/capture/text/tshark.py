"""A packet as `tshark -T json` and `-T ek` describe it."""

import re
from collections.abc import Iterator, Mapping
from ipaddress import ip_address

from etcs_codec.capture.pcap.network import Segment
from etcs_codec.capture.text.entry import Entry
from etcs_codec.capture.text.recognition import whole

LAYERS = "layers"

_PAYLOADS = ("tcp_payload", "udp_payload", "data_data", "data", "frame_raw")
_DOUBLED = re.compile(r"^([a-z\d]+)_(?=\1_)")  # -T ek names the layer twice


def entries(line: int, packet: Mapping[str, str]) -> Iterator[Entry]:
    values = {_DOUBLED.sub("", name.replace(".", "_")): text for name, text in packet.items()}
    get = values.get
    payload = next(filter(None, map(get, _PAYLOADS)), "")
    time = get("frame_time_epoch") or get("frame_time") or get("frame_time_relative", "")
    entry = Entry(line, [whole(payload) or payload], {"time": time})
    layer = "tcp" if "tcp_srcport" in values else "udp"
    ends = []
    for role, end in (("sender", "src"), ("receiver", "dst")):
        address, port = get(f"ip_{end}") or get(f"ipv6_{end}", ""), get(f"{layer}_{end}port", "")
        name = f"[{address}]" if ":" in address else address
        entry.fields[role] = f"{name}:{port}" if address and port else address
        ends.append((address, port))
    try:
        sender, receiver = ((ip_address(address).packed, int(port)) for address, port in ends)
        numbers = int(values["tcp_seq_raw"]), int(get("tcp_ack_raw", "0"))
        flags = int(values["tcp_flags"], 0)
        entry.tcp = Segment((0, None), sender, receiver, b"", 0, *numbers, flags)
        entry.items = [get("tcp_payload", "")]
    except (KeyError, ValueError):
        if not payload or "tcp_analysis_retransmission" in values:
            return
    yield entry
