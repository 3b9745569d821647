"""The safety layer as a bystander sees it, whichever transport carries it."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from etcs_codec.airgap.euroradio import reasons, sapdu
from etcs_codec.airgap.euroradio.identity import RBC, UNKNOWN, Identity, is_unknown, may_answer
from etcs_codec.airgap.euroradio.keys import Keys, keys_for
from etcs_codec.airgap.euroradio.sapdu import AR, AU1, AU2, AU3, DI, DT, Association, Kind

if TYPE_CHECKING:
    from etcs_codec.airgap.euroradio.sai import Follower

Verdict = Literal["good", "bad", "unchecked"]
Place = tuple[Hashable, int, bytes, int]  # the first four fields of an Observation


@dataclass(slots=True)
class Observation:
    """The fields of `passive.Frame`, which explains them. A frozen class is slow to make."""

    side: Hashable
    offset: int
    raw: bytes
    sequence: int
    kind: str | None
    from_initiator: bool | None
    sender: Identity | None
    receiver: Identity | None
    message: bytes | None
    mac: Verdict | None
    reason: tuple[int, int] | None
    reason_text: str | None
    problem: str | None
    is_used: bool
    remarks: tuple[str, ...]


class SafeConnection:
    """What has been learnt of one safe connection. Several links may carry it."""

    def __init__(self) -> None:
        self.au1: bytes | None = None
        self.au2: bytes | None = None
        self.called = UNKNOWN
        self.initiator: Identity | None = None
        self.responder: Identity | None = None
        self.association: Association | None = None
        self.is_between_rbcs = False
        self.sai: Follower | None = None

    def parties(self, from_initiator: bool | None) -> tuple[Identity | None, Identity | None]:
        """The sender and the receiver."""
        initiator, responder = self.initiator, self.responder
        return (initiator, responder) if from_initiator else (responder, initiator)


class Observer:
    """Reads the SaPDUs of one link. A MAC can be checked only after AU1 and AU2."""

    def __init__(self, keys: Keys | None) -> None:
        self.connection = SafeConnection()
        self._keys = keys or Keys()
        self._first: tuple[Hashable, bool] | None = None  # to send AU1 or AU2, and its role
        self._with_data: set[Hashable] = set()  # the sides that have sent a DT

    def role(self, side: Hashable, pdu: bytes = b"") -> bool | None:
        """Whether `side` is the initiator: by the set-up, or else by the flag in `pdu`."""
        if self._first:
            known_side, is_initiator = self._first
            return is_initiator == (side == known_side)
        return sapdu.claims_initiator(pdu) if pdu else None

    def read(
        self,
        place: Place,
        kind: Kind | None = None,
        pdu: bytes = b"",
        problem: str | None = None,  # that keeps it from being read
        disorder: str | None = None,  # what is wrong with its place in the sequence
        is_new: bool = True,
        called: Identity = UNKNOWN,  # of AU1
        remarks: tuple[str, ...] = (),
    ) -> Observation:
        """Take an SaPDU, with what its transport says of it."""
        side, offset, raw, sequence = place
        connection, message, reason = self.connection, None, None
        mac: Verdict | None = "unchecked" if kind in sapdu.MAC_FAULTS else None
        if kind and pdu and not problem and (malformed := sapdu.form_fault(kind, pdu)):
            problem = reasons.describe(malformed)
        if kind and pdu and not problem:
            problem = self._follow(side, kind, pdu, called)
            from_initiator = self.role(side, pdu)
            assert from_initiator is not None
            fault = sapdu.header_fault(kind, pdu, from_initiator)
            if mac and connection.association:
                mac = "good" if connection.association.verify(pdu, from_initiator) else "bad"
                fault = sapdu.MAC_FAULTS[kind] if mac == "bad" else fault
            problem = reasons.describe(fault) if fault else problem
            reason = sapdu.reason_of(pdu) if kind is DI else None
            message = sapdu.message_of(pdu) if kind is DT else None
        else:
            from_initiator = self.role(side)
        is_used = is_new and not problem
        problem = problem or disorder
        if message and (sai := self._sai_for(message)):
            reading = sai.read(message, bool(from_initiator), is_used)
            message, is_used = reading.message, reading.is_used
            problem = "; ".join(filter(None, (problem, reading.problem))) or None
            remarks += (reading.remark,) if reading.remark else ()
        sender, receiver = connection.parties(from_initiator)
        name = sapdu.NAMES[kind] if kind else None
        text = reasons.describe(reason) if reason else None
        return Observation(
            side, offset, raw, sequence, name, from_initiator, sender, receiver,
            message, mac, reason, text, problem, is_used, remarks,
        )  # fmt: skip

    def _follow(self, side: Hashable, kind: Kind, pdu: bytes, called: Identity) -> str | None:
        """What is wrong with the place of an SaPDU in the life of the connection."""
        if kind is DT:
            self._with_data.add(side)
        elif kind in (AU1, AU2):
            return self._learn(side, kind is AU1, pdu, called)
        elif kind in (AU3, AR) and side in self._with_data:
            return reasons.describe(reasons.REPLAY)
        return None

    def _learn(self, side: Hashable, is_au1: bool, pdu: bytes, called: Identity) -> str | None:
        """Take the identities and the session key from the first AU1 and the first AU2."""
        known = self.connection
        if known.au1 if is_au1 else known.au2:
            return "a second set-up on the same connection"
        if self.role(side) not in (None, is_au1):
            return "AU1 and AU2 from the same side"
        self._first = self._first or (side, is_au1)
        if is_au1:
            known.au1, known.called, known.initiator = pdu, called, sapdu.sender_of(pdu)
            if not known.responder and not is_unknown(known.called):
                known.responder = known.called
        else:
            known.au2, known.responder = pdu, sapdu.sender_of(pdu)
        parties = known.parties(True)
        known.is_between_rbcs |= all(each and each.id_type == RBC for each in parties)
        if not (known.au1 and known.au2):
            return None
        known.association = _associate(self._keys, known.au1, known.au2)
        if not may_answer(known.called, sapdu.sender_of(known.au2)):
            return f"{known.called} was called, but {known.responder} answered"
        return None

    def _sai_for(self, data: bytes) -> "Follower | None":
        """Labs also send the messages between RBCs bare, so the data must show the header."""
        known = self.connection
        if not known.sai and (known.is_between_rbcs or not sapdu.is_framed(data)):
            from etcs_codec.airgap.euroradio import sai  # few recordings have it

            if sai.is_unit(data, known.is_between_rbcs):
                known.sai, known.is_between_rbcs = sai.Follower(), True
        return known.sai


def _associate(keys: Keys, au1: bytes, au2: bytes) -> Association | None:
    """The keys may be those of either end, so prefer the one under which AU2 is right."""
    candidates = keys_for(keys, sapdu.sender_of(au1), sapdu.sender_of(au2))
    associations = [Association(key, au1, au2) for key in candidates]
    return max(associations, key=lambda a: a.verify(au2, from_initiator=False), default=None)
