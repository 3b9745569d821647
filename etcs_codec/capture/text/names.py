"""What the name of a column, element or attribute says about its content."""

import re
from functools import lru_cache

from etcs_codec.capture.options import Options
from etcs_codec.capture.text.framing import cutter_for
from etcs_codec.capture.text.literals import as_hex, bare
from etcs_codec.capture.text.lone_packets import packet_in
from etcs_codec.capture.text.recognition import (
    OTHER_NAME,
    VARIABLE,
    is_hexlike,
    resembles_data,
    whole,
)

_ROLES = {
    "time": "time timestamp datetime ts stamp localtime timeofday epoch zeit zeitstempel uhrzeit "
    "zeitpunkt heure horodatage asctime eventtime logtime timeepoch frametime frametimeepoch",
    "date": "date day datum",
    "seconds": "seconds times timesec t elapsed reltime relativetime frametimerelative",
    "milliseconds": "ms milliseconds timems timestampms tms",
    "microseconds": "us µs microseconds timeus timeµs timestampus",
    "utc": "utc timeutc utctime timestamputc datetimeutc",
    "direction": "direction dir richtung sens",
    "sender": "sender from src source absender von",
    "receiver": "receiver to dst dest destination target empfänger nach",
    "kind": "kind type medium interface",
    "version": "version systemversion mversion",
    "link": "connection conn link session train engine nidengine obu zug",
    "data": "hex hexdata hexstring rawhex raw rawdata data payload telegram message msg bytes "
    "binary bits base64 user userdata deshaped shaped daten telegramm nachricht",
}
PER_SECOND = {"seconds": 1, "milliseconds": 1000, "microseconds": 1_000_000}
_ROLE_OF = {name: role for role, names in _ROLES.items() for name in names.split()}
_SURELY_DATA = re.compile("hex|base64|binary|shaped|^raw|^payload$")


def simplified(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


@lru_cache(maxsize=1024)
def role_of(name: str) -> str | None:
    name = simplified(name)
    return _ROLE_OF.get(name) or ("data" if is_surely_data(name) else None)


@lru_cache(maxsize=1024)
def is_surely_data(name: str) -> bool:
    """Under "message" or "bytes" there may as well be a number."""
    return len(name) < 32 and bool(_SURELY_DATA.search(simplified(name)))


class Holders:
    """Tells which values of XML or JSON are messages. A `column` is the only name to look at."""

    def __init__(self, options: Options) -> None:
        self._column, self._kind = simplified(options.column or ""), options.kind
        self._last = ""  # the name of what held the last whole message

    def item(self, name: str, text: str, is_expected: bool = False) -> bytes | str | None:
        if not text or (self._column and simplified(name) != self._column):
            return None
        if not self._column and OTHER_NAME.search(name):  # which a sound message outweighs
            data = whole(text)
            return data if data and cutter_for(self._kind).is_sound(data) else None
        packet, text = packet_in(text, self._kind), bare(as_hex(text))
        if data := packet or whole(text):
            self._last = name
            return data
        if self._column or name == self._last or is_surely_data(name):
            return text if is_expected or is_hexlike(text) or resembles_data(text) else None
        return text if not VARIABLE.search(name) and resembles_data(text) else None
