"""Following the system version along a sequence of messages."""

from etcs_codec.codec.decoding import SYSTEM_VERSION_MESSAGE, decode, detect_kind
from etcs_codec.codec.guessing import guess
from etcs_codec.codec.kinds import layout_for
from etcs_codec.codec.message import Message
from etcs_codec.codec.reading import attempt, read
from etcs_codec.language.versions import FALL_BACKS

_ESTABLISHED, _TERMINATED = 159, 39
_MAX_SESSIONS = 2  # an on-board holds two during a handover (3.5.3.5)


class Connection:
    """Decodes what passes between one train and the trackside, in order.

    A given `version` holds throughout. Otherwise message 32 sets it, and message 159 lowers it to
    what the on-board supports. While two sessions of different versions are open, or none has
    been seen, each message is tried in the versions that remain and says what was assumed.
    """

    def __init__(self, version: str | None = None) -> None:
        self._given = version
        self._sessions: list[str] = []  # oldest first
        self._ended = False  # the only session was closed, though late messages may follow

    def decode(self, data: bytes, kind: str | None = None) -> Message:
        kind = kind or detect_kind(data)
        if kind != "radio" or self._given or not data:
            return decode(data, kind, self._given)
        sessions = self._sessions
        if data[0] == SYSTEM_VERSION_MESSAGE:
            return self._open(decode(data, kind))
        if not sessions:
            return decode(data, kind)
        if data[0] == _ESTABLISHED:
            return self._establish(data)
        if sessions[0] == sessions[-1]:
            message = attempt(data, kind, sessions[0]) or read(data, kind, sessions[0])
        else:
            message = guess(data, kind, tuple(sessions))
        if data[0] == _TERMINATED:
            self._ended = len(sessions) == 1
            del sessions[:-1]
        return message

    def _open(self, message: Message) -> Message:
        version = layout_for(message.M_VERSION)
        earlier = [] if self._ended else self._sessions
        self._sessions = [*earlier, version][-_MAX_SESSIONS:] if version else []
        self._ended = False
        return message

    def _establish(self, data: bytes) -> Message:
        trackside = self._sessions[-1].partition("/")[0]
        message = read(data, "radio", trackside)
        for packet in message.packets:
            pair = f"{trackside}/{_highest_version(packet)}"
            self._sessions[-1] = pair if pair in FALL_BACKS else trackside
        return read(data, "radio", self._sessions[-1])


def _highest_version(packet: object) -> str | None:
    """The on-board's highest version. One that sends phone numbers stops at 2.0 (6.5.2.3.3.1)."""
    values = vars(packet)
    if values["NID_PACKET"] == 3:
        return "2.0"
    return layout_for(max(values["M_VERSION"])) if "M_VERSION" in values else None
