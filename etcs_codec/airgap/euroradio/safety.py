"""The safety layer over ALE, in both roles (SUBSET-037-2 6.2.6, table 20).

A state is named by the SaPDU that it awaits:

    Initiator   sends AU1;   AU2 -> sends AU3;   AR -> connected;             DT ...
    Responder                AU1 -> sends AU2;   AU3 -> sends AR, connected;  DT ...

DI ends any state. So does every fault, except that a DT with a wrong MAC or with reserved bits set
is only discarded and reported.
"""

from abc import abstractmethod
from typing import ClassVar

from etcs_codec.airgap.euroradio import ale, reasons, sapdu
from etcs_codec.airgap.euroradio.events import Disconnected, ErrorReport
from etcs_codec.airgap.euroradio.identity import TYPE_NAMES, UNKNOWN, Identity, may_answer
from etcs_codec.airgap.euroradio.keys import KEY_SIZE, Keys, keys_for
from etcs_codec.airgap.euroradio.link import Link, Settings
from etcs_codec.airgap.euroradio.reasons import Reason
from etcs_codec.airgap.euroradio.sapdu import Association, Kind
from etcs_codec.errors import EtcsError

# The reason when something else comes instead (tables 30 and 31).
_INSTEAD_OF = {
    Kind.AU1: reasons.INVALID_FIELD,
    Kind.AU2: reasons.NOT_AU2,
    Kind.AU3: reasons.NOT_AU3,
    Kind.AR: reasons.NOT_AR,
    Kind.DT: reasons.INVALID_FIELD,
}
_NO_KEY = bytes(KEY_SIZE)  # signs for a peer that has none, when MACs are not checked


class _Fault(Exception):
    def __init__(self, reason: Reason, text: str | None = None) -> None:
        self.reason = reason
        self.text = text or reasons.describe(reason)


class _Rejection(_Fault):
    """A fault that costs one DT, not the connection."""


class _SafeLink(Link):
    _is_initiator: ClassVar[bool]
    _awaited: Kind
    _peer: Identity  # from the peer's AU1 or AU2 on
    _association: Association  # likewise

    def __init__(self, identity: Identity, keys: Keys, settings: Settings | None = None) -> None:
        if not isinstance(identity, Identity) or not isinstance(keys, Keys):
            raise TypeError("expected an Identity and Keys")
        if identity.id_type not in TYPE_NAMES:
            raise EtcsError(f"the safety layer has no ETCS ID type {identity.id_type}")
        super().__init__(settings)
        self._identity = identity
        self._keys = keys
        self._class_of_service = self.settings.class_of_service
        self._next_sequence = 0
        self._sequence = ale.SequenceCheck()

    @abstractmethod
    def _authenticate(self, packet: ale.Packet) -> None:
        """Take the awaited step of the set-up, whose form is right."""

    def _take(self) -> bool:
        try:
            packet = ale.take_packet(self._incoming)
        except EtcsError as error:
            self._drop(str(error))  # SUBSET-098 6.7.1.1.3
            return False
        if packet is None:
            return False
        try:
            if self._passes_ale(packet):
                self._handle(packet)
        except _Rejection as fault:
            self._events.append(ErrorReport(fault.reason, fault.text, packet.raw))
        except _Fault as fault:
            self._release(fault.reason, fault.text)
        return True

    def _passes_ale(self, packet: ale.Packet) -> bool:
        if packet.type == ale.DISCONNECT:  # cannot be refused (SUBSET-098 6.5.4.1.3)
            return True
        problem: str | None
        is_keep_alive = packet.type in (ale.STANDBY_ALIVE, ale.ACTIVE_ALIVE)
        if is_keep_alive and self._class_of_service == ale.CLASS_A:  # SUBSET-098 6.6.1.3.1
            return False
        if packet.type in (ale.CONNECT, ale.ACCEPT, ale.DATA):
            passes, problem = self._sequence.check(packet.sequence, self._class_of_service)
        else:
            passes, problem = False, f"unknown ALE packet type {packet.type}"
        # No report for what is discarded during the set-up: a stranger could pile them up.
        if problem and (passes or self._connected):
            self._events.append(ErrorReport(reasons.NETWORK, problem, packet.raw))
        elif problem and packet.type not in (ale.CONNECT, ale.ACCEPT):  # SUBSET-098 6.6.2.1.5
            self._drop(problem)
        return passes

    def _handle(self, packet: ale.Packet) -> None:
        pdu = packet.pdu
        kind = sapdu.kind_of(pdu)
        if packet.type == ale.DISCONNECT:
            self._finish(self._released_by_peer(pdu))
        elif kind is not self._awaited or packet.type != ale.PACKET_TYPES[self._awaited]:
            if self._connected and kind in (Kind.AU1, Kind.AU2, Kind.AU3, Kind.AR):
                raise _Fault(reasons.REPLAY)
            if self._awaited is Kind.AU1 and packet.type == ale.CONNECT and not pdu:
                raise _Fault(reasons.AU1_LENGTH)  # SUBSET-092-2 test case 27
            found = f"{kind.name if kind else 'no known SaPDU'} in ALE packet type {packet.type}"
            raise _Fault(_INSTEAD_OF[self._awaited], f"expected {self._awaited.name}, got {found}")
        elif fault := sapdu.form_fault(self._awaited, pdu):
            raise _Fault(fault)
        elif self._connected:
            self._verify(pdu)
            self._deliver(sapdu.message_of(pdu))
        else:
            self._authenticate(packet)

    def _released_by_peer(self, pdu: bytes) -> Disconnected:
        if sapdu.kind_of(pdu) is Kind.DI and not sapdu.form_fault(Kind.DI, pdu):
            if sapdu.claims_initiator(pdu) == self._is_initiator:
                reason = reasons.FLAG_IS_0 if self._is_initiator else reasons.FLAG_IS_1
                return Disconnected(reason, f"{reasons.describe(reason)}, in DI")
            reason = sapdu.reason_of(pdu)
            return Disconnected(reason, reasons.describe(reason), by_peer=True)
        text = f"invalid DI {pdu[:8].hex().upper()}" if pdu else reasons.describe(reasons.UNKNOWN)
        if not pdu and self._awaited is Kind.AU3:
            text = "AU2 was not accepted; the keys or identities may differ"
        return Disconnected(reasons.UNKNOWN, text, by_peer=True)

    def _verify(self, pdu: bytes) -> None:
        kind, from_initiator = self._awaited, not self._is_initiator
        has_mac = kind in sapdu.MAC_FAULTS and self.settings.check_macs
        if has_mac and not self._association.verify(pdu, from_initiator):
            fault: Reason | None = sapdu.MAC_FAULTS[kind]
        else:
            fault = sapdu.header_fault(kind, pdu, from_initiator)
        if kind is Kind.DT and fault in (reasons.DT_MAC, reasons.INVALID_FIELD):  # tables 17, 30
            raise _Rejection(fault)
        if fault:
            raise _Fault(fault)

    def _associate(self, au1: bytes, au2: bytes) -> None:
        keys = keys_for(self._keys, self._peer)
        if not keys and self.settings.check_macs:
            raise _Fault(reasons.NO_KEY, f"no key for {self._peer}")
        self._association = Association(keys[0] if keys else _NO_KEY, au1, au2)

    def _greeting(self, kind: Kind) -> bytes:
        nonce = self.settings.random(sapdu.NONCE_SIZE)
        if len(nonce) != sapdu.NONCE_SIZE:
            raise RuntimeError(f"Settings.random gave {len(nonce)} bytes, not {sapdu.NONCE_SIZE}")
        return sapdu.greeting(kind, self._identity, nonce)

    def _complete_setup(self) -> None:
        self._awaited = Kind.DT
        self._setup_deadline = None
        self._connect(self._peer)

    def _send(self, message: bytes) -> None:
        self._send_sealed(Kind.DT, message)

    def _send_sealed(self, kind: Kind, data: bytes = b"") -> None:
        unsealed = sapdu.header(kind, self._is_initiator) + data
        self._send_packet(ale.DATA, self._association.seal(unsealed, self._is_initiator))

    def _send_release(self, reason: Reason) -> None:
        if self._awaited is Kind.AU2:  # table 20, note 1: no DI in this state
            self._send_packet(ale.DISCONNECT, b"")
        else:
            di = sapdu.header(Kind.DI, self._is_initiator) + bytes(reason)
            self._send_packet(ale.DISCONNECT, di)

    def _send_packet(self, packet_type: int, body: bytes) -> None:
        version, application = self.settings.ale_version, self.settings.application_type
        self._outgoing += ale.build(packet_type, self._next_sequence, body, version, application)
        self._next_sequence = (self._next_sequence + 1) & 0xFFFF

    def _end_of_stream(self) -> Disconnected:
        return Disconnected(reasons.NETWORK, "the stream ended without DI", by_peer=True)


class Initiator(_SafeLink):
    """The calling end, usually the train. With `peer` None, anyone who has the key may answer."""

    _is_initiator = True
    _awaited = Kind.AU2

    def __init__(
        self,
        identity: Identity,
        peer: Identity | None,
        keys: Keys,
        settings: Settings | None = None,
    ) -> None:
        super().__init__(identity, keys, settings)
        if not isinstance(peer, Identity | None):
            raise TypeError("the peer is an Identity or None")
        self._called = peer or UNKNOWN

    def _open(self) -> None:
        self._au1 = self._greeting(Kind.AU1)
        parties = ale.address(self._identity) + ale.address(self._called)
        self._send_packet(ale.CONNECT, parties + bytes([self._class_of_service]) + self._au1)

    def _authenticate(self, packet: ale.Packet) -> None:
        pdu = packet.pdu
        if self._awaited is Kind.AU2:
            self._peer = sapdu.sender_of(pdu)
            if self._peer.id_type not in TYPE_NAMES:  # SUBSET-092-2 test case 10
                raise _Fault(reasons.NOT_AU2, f"ETCS ID type {self._peer.id_type} in AU2")
            if not may_answer(self._called, self._peer):
                text = f"called {self._called}, but {self._peer} answered"
                raise _Fault(reasons.WRONG_RESPONDER, text)
            self._associate(self._au1, pdu)
            self._verify(pdu)
            self._send_sealed(Kind.AU3)
            self._awaited = Kind.AR
        else:
            self._verify(pdu)
            self._complete_setup()


class Responder(_SafeLink):
    """The called end, usually the RBC. It accepts every caller that has its key."""

    _is_initiator = False
    _awaited = Kind.AU1

    def _open(self) -> None:
        """The initiator speaks first."""

    def _authenticate(self, packet: ale.Packet) -> None:
        pdu = packet.pdu
        self._verify(pdu)
        if self._awaited is Kind.AU1:
            self._peer = sapdu.sender_of(pdu)
            self._class_of_service = packet.class_of_service
            unsealed = self._greeting(Kind.AU2)
            self._associate(pdu, unsealed)
            au2 = self._association.seal(unsealed, from_initiator=False)
            self._send_packet(ale.ACCEPT, ale.address(self._identity) + au2)
            self._awaited = Kind.AU3
        else:
            self._send_sealed(Kind.AR)
            self._complete_setup()

    def _send_release(self, reason: Reason) -> None:
        # A peer that has sent no packet has no ALE connection to release.
        if self._sequence.has_begun:
            super()._send_release(reason)
