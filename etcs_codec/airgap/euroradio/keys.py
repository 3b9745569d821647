"""Authentication keys (KMAC). No message here repeats its input, which may be a key."""

import codecs
import os
import re
from collections.abc import Mapping
from typing import Self

from etcs_codec.airgap.euroradio.identity import TYPE_NAMES, Identity
from etcs_codec.errors import EtcsError

KEY_SIZE = 24  # SUBSET-037-2 6.2.3.2.3.8
MAX_FILE_SIZE = 4 << 20

_LINE_END = re.compile(r"\r\n?|\n")
_INVISIBLE = re.compile("[\ufeff\u200b\x1a]")
_PUNCTUATION = re.compile(r"[\s=:,;|\"']+")
_PEER = re.compile(rf"((?:{'|'.join(TYPE_NAMES.values())}) ?[0-9]+(?: ?/ ?[0-9]+)?)(?: |$)")
_KEY_FILLER = re.compile(r"\b0x|[ -]")
_HEX = re.compile(r"[0-9a-f]*")


class Keys:
    """A key for each peer in `by_peer`, and `default` for every other."""

    def __init__(
        self, default: bytes | None = None, by_peer: Mapping[Identity, bytes] | None = None
    ) -> None:
        self._default = None if default is None else _checked(default)
        self._by_peer = {peer: _checked(key) for peer, key in (by_peer or {}).items()}
        if not all(isinstance(peer, Identity) for peer in self._by_peer):
            raise TypeError("by_peer maps an Identity to its key")

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read lines of 48 hex digits, each with or without an identity in front."""
        found: dict[Identity | None, bytes] = {}
        for number, line in enumerate(_LINE_END.split(_INVISIBLE.sub("", text)), 1):
            words = _PUNCTUATION.sub(" ", line.partition("#")[0]).strip().lower()
            if not words:
                continue
            try:
                peer, key = _entry(words)
                if found.setdefault(peer, key) != key:
                    raise EtcsError(f"a second, different key for {peer or 'all peers'}")
            except EtcsError as error:
                raise EtcsError(f"line {number}: {error}") from None
        if not found:
            raise EtcsError("no key found")
        return cls(found.get(None), {peer: key for peer, key in found.items() if peer})

    @classmethod
    def from_file(cls, path: str | os.PathLike[str]) -> Self:
        """Read a text file in any usual encoding. Raises OSError if it cannot be opened."""
        name = os.fspath(path)
        if _holds_key(name) and not os.path.exists(name):
            raise EtcsError("expected the name of a key file, but this looks like a key")
        with open(name, "rb") as file:
            data = file.read(MAX_FILE_SIZE + 1)
        if len(data) > MAX_FILE_SIZE:
            raise EtcsError(f"{name}: a key file has at most {MAX_FILE_SIZE >> 20} MiB")
        return cls._parse_from(name, _decode(data))

    @classmethod
    def from_environment(cls, name: str = "ETCS_KMAC") -> Self:
        """Read an environment variable that holds the same text as a key file."""
        if name in os.environ:
            return cls._parse_from(name, os.environ[name])
        if _holds_key(name):
            raise EtcsError("expected the name of a variable, but this looks like a key")
        raise EtcsError(f"the environment variable {name} is not set")

    @classmethod
    def _parse_from(cls, source: str, text: str) -> Self:
        try:
            return cls.parse(text)
        except EtcsError as error:
            raise EtcsError(f"{source}: {error}") from None

    def __repr__(self) -> str:
        peers = [str(peer) for peer in self._by_peer]
        if len(peers) > 4:
            peers[3:] = [f"{len(peers) - 3} more"]
        if self._default:
            peers.append("any other peer" if peers else "any peer")
        return f"<Keys for {', '.join(peers) or 'nobody'}>"


def keys_for(keys: Keys, *peers: Identity) -> list[bytes]:
    """The keys listed for any of `peers`, then the default key."""
    candidates = [*map(keys._by_peer.get, peers), keys._default]
    return [key for key in candidates if key]


def _checked(key: bytes) -> bytes:
    if not isinstance(key, bytes | bytearray) or len(key) != KEY_SIZE:
        raise EtcsError(f"a key is {KEY_SIZE} bytes; Keys.parse reads hex digits")
    return bytes(key)


def _entry(words: str) -> tuple[Identity | None, bytes]:
    named = _PEER.match(words)
    digits = _KEY_FILLER.sub("", words[named.end() :] if named else words)
    if not _HEX.fullmatch(digits):
        raise EtcsError(
            'expected a key in hex, alone or after an identity like "engine 1234567" or '
            '"rbc 253/1234"; start other text with #'
        )
    peer = Identity.parse(named[1]) if named else None
    if len(digits) != 2 * KEY_SIZE:
        raise EtcsError(f"a key is {2 * KEY_SIZE} hex digits on one line, not {len(digits)}")
    return peer, bytes.fromhex(digits)


def _holds_key(name: str) -> bool:
    digits = _KEY_FILLER.sub("", _PUNCTUATION.sub(" ", name.lower()))
    return re.search(r"[0-9a-f]{40}", digits) is not None


def _decode(data: bytes) -> str:
    """Only comments have more than ASCII, so the choice of code page cannot change a key."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if data.count(0) > len(data) // 4:
        little_endian = data[1::2].count(0) > data[::2].count(0)
        return data.decode("utf-16-le" if little_endian else "utf-16-be", "replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
