"""Euroradio over TCP: the safety layer (SUBSET-037) in ALE packets (SUBSET-098)."""

from typing import TYPE_CHECKING

from etcs_codec.airgap.euroradio.bare import BareLink
from etcs_codec.airgap.euroradio.events import (
    Connected,
    Disconnected,
    DisconnectedError,
    ErrorReport,
    Event,
    Received,
)
from etcs_codec.airgap.euroradio.identity import Identity
from etcs_codec.airgap.euroradio.keys import Keys
from etcs_codec.airgap.euroradio.link import Link, Settings
from etcs_codec.airgap.euroradio.passive import Frame, PassiveDecoder, Skipped
from etcs_codec.airgap.euroradio.safety import Initiator, Responder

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
    from etcs_codec.airgap.euroradio.tcp import Connection, Server, connect, serve
else:

    def __getattr__(name):
        # Reading a capture should not pay for importing asyncio.
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from etcs_codec.airgap.euroradio import tcp

        return getattr(tcp, name)
