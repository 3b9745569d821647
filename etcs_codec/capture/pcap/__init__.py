"""pcap and pcapng files.

Frames (`files`, `pcapng`) give segments and datagrams (`network`). A TCP connection (`connections`)
is put in order (`reassembly`), recognised by its content (`recognition`) and read (`conversation`).
`tls` may stand before the last two. Circuit-switched frames go to a `channel`.
"""

import io
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, groupby
from typing import Any

from etcs_codec.capture.options import Options
from etcs_codec.capture.pcap.datagrams import Datagrams
from etcs_codec.capture.pcap.files import FORMS, Frame, Odd, Window, runs_in_pcap
from etcs_codec.capture.pcap.network import SNAP_LENGTH, Datagram, Network, Segment
from etcs_codec.capture.pcap.pcapng import MAGIC, runs_in_pcapng
from etcs_codec.capture.pcap.record_maker import RecordMaker
from etcs_codec.capture.pcap.serial_links import LINK_TYPES, SerialLinks
from etcs_codec.capture.record import Record
from etcs_codec.capture.textfile import UnreadableError
from etcs_codec.schema.source import Lazy
from etcs_codec.text import counted


def read(stream: io.BufferedReader, source: str, options: Options) -> Iterator[Record]:
    return chain.from_iterable(_read(stream, RecordMaker(source, options)))


def _read(stream: io.BufferedReader, maker: RecordMaker) -> Iterator[Iterable[Record]]:
    """What was found, and then what was not read."""
    network = Network()
    records = chain.from_iterable(_runs_of_records(stream, network, maker))
    if found := next(records, None):
        yield from ([found], records)
    unread = [
        (first, f"{counted(count, 'frame')} not read: {reason}")
        for reason, (first, count) in network.unread.items()
    ]
    if not found:
        raise UnreadableError(_nothing_found(network, maker, [text for _, text in unread]))
    for (stamp, _, data), text in unread:
        yield [maker.fault(stamp, (None, None), data, text)]
    yield maker.etcs_tls


def _runs_of_records(
    stream: io.BufferedReader, network: Network, maker: RecordMaker
) -> Iterator[Iterable[Record]]:
    """Each run must be read before the next is asked for."""
    takers, serial = Lazy(partial(_taker, maker)), SerialLinks(maker)

    def taken(packets: list[Segment | Datagram]) -> Iterator[Iterable[Record]]:
        return (takers[kind].add(run) for kind, run in groupby(packets, type))

    def of_private_link(frame: Frame) -> Iterable[Iterable[Record]]:
        return [serial.add(frame)] if serial.claims(frame) else taken(network.take([frame]))

    damage = None
    runs = _runs_of_frames(stream)
    try:
        for run in runs:
            if isinstance(run, Odd):
                yield [maker.fault(run.stamp, (None, None), b"", run.reason)]
            elif run[0][1] in LINK_TYPES:
                yield from chain.from_iterable(map(of_private_link, run))
            else:
                yield from taken(network.take(run))
    except UnreadableError as error:
        damage = error
    yield from taken(network.finish())
    yield takers[Segment].finish() if Segment in takers else ()
    yield serial.finish()
    if damage:
        raise damage


def _runs_of_frames(stream: io.BufferedReader) -> Iterator[list[Frame] | Odd]:
    file = Window(stream)
    magic = file.begin(0, 4)[:4]
    if magic not in (*FORMS, MAGIC):
        raise UnreadableError("this is no pcap or pcapng file: it lacks their first four bytes")
    runs = runs_in_pcapng(file) if magic == MAGIC else runs_in_pcap(file, *FORMS[magic])
    return filter(None, runs)


def _taker(maker: RecordMaker, kind: type) -> Any:
    if kind is not Segment:
        return Datagrams(maker)
    from etcs_codec.capture.pcap.connections import Connections  # slow to import

    return Connections(maker)


def _nothing_found(network: Network, maker: RecordMaker, unread: list[str]) -> str:
    if maker.link_events:
        return "no messages, only Euroradio set-up and release; --link-events shows those"
    hints = unread[:3]
    for reason, count in list(maker.unread_tls.items())[:3]:
        hints.append(f"{counted(count, 'connection')} not read: {reason}")
    if network.cut:
        hints.append(f"the end of {counted(network.cut, 'frame')} is {SNAP_LENGTH}")
    if network.frames and not (hints or maker.options.kind):
        hints.append("for messages on other UDP ports, name their kind with --as")
    return "; ".join([f"no ETCS traffic found in {counted(network.frames, 'frame')}", *hints])
