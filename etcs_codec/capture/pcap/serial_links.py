"""The frames of a capture that was made on a serial line."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from etcs_codec.capture.hdlc_signs import is_surely_hdlc
from etcs_codec.capture.pcap.files import Frame
from etcs_codec.capture.pcap.record_maker import RecordMaker
from etcs_codec.capture.record import Record

if TYPE_CHECKING:
    from etcs_codec.capture.pcap.channel import Channel

LAPB_WITH_DIRECTION = 207  # one byte in front, which is 0 for a frame that was received
LINK_TYPES = frozenset([LAPB_WITH_DIRECTION, *range(147, 163)])  # those are for private use

_MODEM = (b"AT", b"\r\n")


class SerialLinks:
    """Each link type is one channel."""

    def __init__(self, maker: RecordMaker) -> None:
        self._maker = maker
        self._channels: dict[int, Channel] = {}

    def claims(self, frame: Frame) -> bool:
        _, link_type, data = frame
        if link_type == LAPB_WITH_DIRECTION or link_type in self._channels:
            return True
        return is_surely_hdlc(data) or data == b"\x7e" or data.startswith(_MODEM)

    def add(self, frame: Frame) -> Iterator[Record]:
        from etcs_codec.capture.pcap.channel import Channel  # few captures have one

        stamp, link_type, data = frame
        if link_type not in self._channels:
            self._channels[link_type] = Channel(self._maker)
        side, data = (any(data[:1]), data[1:]) if link_type == LAPB_WITH_DIRECTION else (None, data)
        return self._channels[link_type].feed(side, data, stamp)

    def finish(self) -> Iterator[Record]:
        for channel in self._channels.values():
            yield from channel.finish()
