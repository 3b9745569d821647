"""The frames that both ends of a faultless call send."""

from collections.abc import Callable

from etcs_codec.airgap.euroradio import reasons, sapdu
from etcs_codec.airgap.euroradio.circuit import hdlc, t70, x224
from etcs_codec.airgap.euroradio.identity import Identity
from etcs_codec.airgap.euroradio.sapdu import Association, Kind

SEGMENT_SIZE = 32  # SUBSET-037-1 figure 9
_LEVEL_2 = 0x10  # the application type (table 3)
_PRIORITY = (1).to_bytes(2)  # of ATP (SUBSET-037 3.2.0 table 47)
_REFERENCES = {True: 1, False: 2}  # by which each end knows the transport connection

Sent = tuple[bool, bytes]
"""Whether it is from the caller, and the frame without its FCS."""


class Call:
    """The methods give frames in the order of sending, with the acknowledgements of the peer."""

    def __init__(
        self,
        caller: Identity,
        called: Identity,
        key: bytes,
        random: Callable[[int], bytes],
        segment_size: int = SEGMENT_SIZE,
        data_size: int = x224.MAX_DATA,
    ) -> None:
        self._caller, self._called = caller, called
        self._segment_size, self._data_size = segment_size, data_size
        self._au1 = sapdu.greeting(Kind.AU1, caller, random(sapdu.NONCE_SIZE))
        self._au2 = sapdu.greeting(Kind.AU2, called, random(sapdu.NONCE_SIZE))
        self._association = Association(key, self._au1, self._au2)
        self._frames = {True: 0, False: 0}  # the next number of each end
        self._units = {True: 0, False: 0}

    def open(self) -> list[Sent]:
        """SUBSET-037-1 figure 6."""
        parameters = {
            x224.CALLING: x224.selector(_LEVEL_2, self._caller),
            x224.CALLED: x224.selector(_LEVEL_2, self._called),
            x224.PRIORITY: _PRIORITY,
        }
        au2, options = self._association.seal(self._au2, False), {"protocol_class": 2}
        own, peer = _REFERENCES[True], _REFERENCES[False]
        request = x224.build("CR", 0, self._au1, parameters, source=own, options=options)
        confirm = x224.build("CC", own, au2, parameters, source=peer, options=options)
        return [
            *_exchange("SABME"),
            *self._unit(True, request),
            *self._unit(False, confirm),
            *self._sealed(True, Kind.AU3),
            *self._sealed(False, Kind.AR),
        ]

    def send(self, from_caller: bool, message: bytes) -> list[Sent]:
        return self._sealed(from_caller, Kind.DT, message)

    def close(self) -> list[Sent]:
        own, peer = _REFERENCES[True], _REFERENCES[False]
        di = sapdu.header(Kind.DI, True) + bytes(reasons.NORMAL)
        request = x224.build("DR", peer, di, source=own, reason=x224.NORMAL_RELEASE)
        confirm = x224.build("DC", own, source=peer)
        return [*self._unit(True, request), *self._unit(False, confirm), *_exchange("DISC")]

    def _sealed(self, from_caller: bool, kind: Kind, data: bytes = b"") -> list[Sent]:
        pdu = self._association.seal(sapdu.header(kind, from_caller) + data, from_caller)
        sent, size = [], self._data_size
        for at in range(0, len(pdu), size):
            number = self._units[from_caller]
            following = self._units[from_caller] = (number + 1) % x224.MODULUS
            fixed = {"is_last": at + size >= len(pdu), "number": number}
            unit = x224.build(
                "DT", _REFERENCES[not from_caller], pdu[at : at + size], None, **fixed
            )
            sent += self._unit(from_caller, unit)
            if following % (x224.CREDIT // 2 + 1) == 0:  # before the credit is used up
                credit = x224.build("AK", _REFERENCES[from_caller], next_number=following)
                sent += self._unit(not from_caller, credit)
        return sent

    def _unit(self, from_caller: bool, unit: bytes) -> list[Sent]:
        sent, numbers = [], self._frames
        segments = t70.segments(unit, self._segment_size)
        for count, segment in enumerate(segments, 1):
            own, peers = numbers[from_caller], numbers[not from_caller]
            sent.append(
                (from_caller, hdlc.build("I", from_caller, segment, sent=own, received=peers))
            )
            following = numbers[from_caller] = (own + 1) % hdlc.MODULUS
            if count == len(segments) or count % 8 == 0:
                sent.append(
                    (not from_caller, hdlc.build("RR", not from_caller, received=following))
                )
        return sent


def _exchange(command: str) -> list[Sent]:
    return [
        (True, hdlc.build(command, True, poll=True)),
        (False, hdlc.build("UA", False, poll=True)),
    ]
