"""Following the system version along a sequence of messages."""

from functools import cache

from etcs_codec.codec.dispatch import SYSTEM_VERSION_MESSAGE, decode_as, detect_kind
from etcs_codec.codec.guessing import guess
from etcs_codec.codec.kinds import layout_for
from etcs_codec.codec.message import Message
from etcs_codec.codec.reading import READERS, Reader, attempt, read
from etcs_codec.language.messages import RADIO
from etcs_codec.language.versions import FALL_BACKS, SYSTEM_VERSIONS
from etcs_codec.schema.node import Packet
from etcs_codec.schema.source import Lazy

_INITIATION, _REFUSAL, _ESTABLISHED, _TERMINATED = 155, 154, 159, 39
_MOST_SESSIONS = 2  # as during a handover (3.5.2.4)
# Most traffic is of these numbers, which leave the version as it is.
_ROUTINE = {each.number for each in RADIO}
_ROUTINE -= {SYSTEM_VERSION_MESSAGE, _REFUSAL, _ESTABLISHED, _TERMINATED}

Session = tuple[str, ...]  # the versions that it may have, the likeliest last


@cache
def _routine_readers(version: str | None) -> Lazy[int, Reader | None]:
    return Lazy(lambda it: READERS["radio"][version][it] if version and it in _ROUTINE else None)


class Connection:
    """Decodes what passes between one train and the trackside, in order.

    A given `version` holds throughout. Otherwise message 32 sets it, and message 159 lowers it to
    what the on-board supports. A message does not name its session, so while more than one version
    is possible it is tried in each, and says which was assumed.
    """

    def __init__(self, version: str | None = None) -> None:
        self._given = version
        self._sessions: list[Session] = []  # those that may be open, oldest first
        self._open = 0  # how many are
        self._certain: str | None = version  # the only possible version
        self._readers = _routine_readers(version)
        self._possible: tuple[str, ...] = SYSTEM_VERSIONS
        self._last = b""

    @property
    def is_settled(self) -> bool:
        """Whether only one version is possible."""
        return self._certain is not None

    def routine(self, data: bytes) -> Message | None:
        """A short cut for `decode`: the radio message, if its version is certain and stays so."""
        if data and (reader := self._readers[data[0]]) and (message := reader(data)):
            self._last = data
            return message
        return None

    def decode(self, data: bytes, kind: str | None = None) -> Message:
        if self._certain and kind in (None, "radio") and (message := self.routine(data)):
            return message
        kind = kind or detect_kind(data)
        if kind != "radio" or self._given or not data:
            return decode_as(data, kind, self._given)
        number, previous, self._last = data[0], self._last, data
        if number == SYSTEM_VERSION_MESSAGE:
            return self._announce(decode_as(data, kind, None), previous)
        if number == _ESTABLISHED and self._sessions and self._sessions[-1] != SYSTEM_VERSIONS:
            return self._establish(data)
        if version := self._certain:
            message = attempt(data, kind, version) or read(data, kind, version)
        else:
            message = self._guess(data)
        if number == _TERMINATED:
            self._open = max(self._open - 1, 0)
        elif number == _REFUSAL and len(self._sessions) > 1:
            self._keep(self._sessions[:-1])
        return message

    def _guess(self, data: bytes) -> Message:
        sessions = self._sessions
        message = guess(data, "radio", self._possible)
        assumed = message.assumed
        assert assumed
        if not sessions:
            if data[0] != _INITIATION:  # the recording began during a session
                self._keep([SYSTEM_VERSIONS])
                self._open = 1
        elif len(sessions) == 1:
            if sessions[0] != SYSTEM_VERSIONS and assumed.version == sessions[0][-1]:
                message.assumed = assumed if assumed.differing else None
        elif self._open < len(sessions) and data[0] != _TERMINATED:
            # One of them has ended, and a message that fits only some tells which.
            fitting = {assumed.version, *assumed.alike, *assumed.differing}
            self._keep([session for session in sessions if fitting & set(session)])
        return message

    def _announce(self, message: Message, previous: bytes) -> Message:
        version = layout_for(message.M_VERSION)
        fall_backs = (each for each in FALL_BACKS if each.startswith(f"{version}/"))
        session = (*fall_backs, version) if version else SYSTEM_VERSIONS
        earlier = self._sessions if self._open else []
        repeated = previous[:1] == bytes([SYSTEM_VERSION_MESSAGE]) and earlier[-1:] == [session]
        self._open = min(self._open + (not repeated), _MOST_SESSIONS)
        self._keep([*earlier, session])
        return message

    def _establish(self, data: bytes) -> Message:
        trackside = self._sessions[-1][-1].partition("/")[0]
        pairs = (f"{trackside}/{_highest(each)}" for each in read(data, "radio", trackside).packets)
        version = next((pair for pair in pairs if pair in FALL_BACKS), trackside)
        self._keep([*self._sessions[:-1], (version,)])
        return read(data, "radio", version)

    def _keep(self, sessions: list[Session]) -> None:
        self._sessions = list(dict.fromkeys(reversed(sessions)))[::-1]
        versions = [version for session in self._sessions for version in session]
        self._possible = tuple(dict.fromkeys(reversed(versions)))[::-1]
        only = len(self._sessions) == len(self._sessions[0]) == 1
        self._certain = self._sessions[0][0] if only else None
        self._readers = _routine_readers(self._certain)


def _highest(packet: Packet) -> str | None:
    """The on-board's highest version. One that sends phone numbers stops at 2.0 (6.5.2.3.3.1)."""
    if packet.NID_PACKET == 3:
        return "2.0"
    return layout_for(max(packet.M_VERSION)) if "M_VERSION" in vars(packet) else None
