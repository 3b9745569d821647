"""Euroradio over TCP: the safety layer (SUBSET-037) in ALE packets (SUBSET-098)."""

from typing import TYPE_CHECKING

from .bare import BareLink
from .events import Connected, Disconnected, DisconnectedError, ErrorReport, Event, Received
from .identity import Identity
from .keys import Keys
from .link import Link, Settings
from .passive import Frame, PassiveDecoder, Skipped
from .safety import Initiator, Responder

__all__ = [
    "BareLink",
    "Connected",
    "Connection",
    "Disconnected",
    "DisconnectedError",
    "ErrorReport",
    "Event",
    "Frame",
    "Identity",
    "Initiator",
    "Keys",
    "Link",
    "PassiveDecoder",
    "Received",
    "Responder",
    "Server",
    "Settings",
    "Skipped",
    "connect",
    "serve",
]

if TYPE_CHECKING:
    from .tcp import Connection, Server, connect, serve
else:

    def __getattr__(name):
        # Reading a capture should not pay for importing asyncio.
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import tcp

        return getattr(tcp, name)
