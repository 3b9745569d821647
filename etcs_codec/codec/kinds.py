"""The kinds of record, and how a record's first bits lead to its schema."""

from dataclasses import dataclass
from functools import lru_cache

from etcs_codec.errors import EtcsError
from etcs_codec.language import variables as v
from etcs_codec.language.handover import HANDOVER, HANDOVER_VERSIONS
from etcs_codec.language.lone_packets import TRACK_PACKET, TRAIN_PACKET
from etcs_codec.language.messages import RADIO
from etcs_codec.language.telegrams import BALISE_TELEGRAM, LOOP_MESSAGE
from etcs_codec.language.versions import FALL_BACKS, JRU_ISSUES, SYSTEM_VERSIONS, VERSIONS
from etcs_codec.language.vocabulary import MessageType
from etcs_codec.schema.catalogue import Catalogue
from etcs_codec.schema.variable import Variable, Versions
from etcs_codec.text import listed, shown, suggestion


@dataclass(frozen=True)
class Numbered:
    """Messages that begin with their number and length, and do not tell their version."""

    key: Variable
    catalogue: Catalogue[MessageType]
    versions: tuple[str, ...]

    def resolve(self, number: int, version: str | None) -> tuple[MessageType, str]:
        if version is None:
            raise EtcsError(f"a {self.catalogue.noun} needs a version: {listed(self.versions)}")
        definition = self.catalogue.get(number, version)
        if definition:
            return definition, version
        name = f"{self.catalogue.noun} {number}"
        for elsewhere in self.catalogue.numbered(number):
            raise EtcsError(f"{name} is known in {span(elsewhere.versions)}, not in {version}")
        raise EtcsError(f"there is no {name}")


@dataclass(frozen=True)
class SelfVersioned:
    """Telegrams, whose own M_VERSION settles their layout."""

    definition: MessageType
    key = v.M_VERSION

    def resolve(self, number: int, version: str | None) -> tuple[MessageType, str]:
        """`version` serves only where M_VERSION is of no known major version."""
        layout = layout_for(number) or FALL_BACKS.get(version or "", version)
        if layout is None:
            raise EtcsError(
                f"no layouts are known for system version {self.key.meaning.text(number)}; "
                "name a version to use its layouts"
            )
        return self.definition, layout


@dataclass(frozen=True)
class LonePacket:
    """Packets without a message around them. Their bits tell neither version nor direction."""

    definition: MessageType
    key = v.NID_PACKET
    versions = SYSTEM_VERSIONS

    def resolve(self, number: int, version: str | None) -> tuple[MessageType, str]:
        if version is None:
            raise EtcsError(f"a packet needs a version: {listed(self.versions)}")
        return self.definition, version


class Juridical:
    """JRU records, whose version is an issue of SUBSET-027. Any number has a layout."""

    key = v.NID_MESSAGE

    def resolve(self, number: int, version: str | None) -> tuple[MessageType, str]:
        from etcs_codec.language.juridical import record_type  # most runs never need these

        if version is None:
            raise EtcsError(f"a JRU record needs an issue as its version: {listed(JRU_ISSUES)}")
        return record_type(number, version), version


KINDS: dict[str, Numbered | SelfVersioned | LonePacket | Juridical] = {
    "radio": Numbered(v.NID_MESSAGE, RADIO, SYSTEM_VERSIONS),
    "balise": SelfVersioned(BALISE_TELEGRAM),
    "loop": SelfVersioned(LOOP_MESSAGE),
    "handover": Numbered(v.NID_NRBCMESSAGE, HANDOVER, HANDOVER_VERSIONS),
    "jru": Juridical(),
    "track-packet": LonePacket(TRACK_PACKET),
    "train-packet": LonePacket(TRAIN_PACKET),
}
PACKET_KINDS = ("track-packet", "train-packet")
EITHER_PACKET = "packet"  # in place of a kind, it leaves the direction to be found


def resolve(kind: str, version: str | None, first_byte: int) -> tuple[MessageType, str]:
    family = KINDS[check_kind(kind)]
    return family.resolve(first_byte & (1 << family.key.width) - 1, check_version(version, kind))


@lru_cache(maxsize=128)
def layout_for(m_version: int) -> str | None:
    """The version whose layouts read an M_VERSION. A higher Y only adds to them (3.17.3.11)."""
    major, minor = divmod(m_version, 16)
    lower = (f"{major}.{y}" for y in range(minor, -1, -1))
    return next((version for version in lower if version in SYSTEM_VERSIONS), None)


def check_kind(kind: object) -> str:
    if isinstance(kind, str) and kind in KINDS:
        return kind
    hint = suggestion(kind, KINDS) if isinstance(kind, str) else ""
    raise EtcsError(f"expected the kind {listed(KINDS)}, found {shown(kind)}{hint}")


def check_version(version: object, kind: str | None = None) -> str | None:
    """The version as text. JSON and YAML readers turn 2.0 into a number."""
    text = str(version) if isinstance(version, float) else version
    if kind == "jru" and text is not None:
        if isinstance(text, str) and text in JRU_ISSUES:
            return text
        expected = f"the issue {listed(JRU_ISSUES)} as the version of a JRU record"
        raise EtcsError(f"expected {expected}, found {shown(version)}")
    if text is None or (isinstance(text, str) and text in VERSIONS):
        return text
    raise EtcsError(
        f"expected the system version {listed(SYSTEM_VERSIONS)}, or trackside and on-board "
        f"version as in {listed(FALL_BACKS)}; found {shown(version)}"
    )


def called(version: str) -> str:
    """`version 2.1` or `issue 3.3.0`."""
    return f"{'issue' if version in JRU_ISSUES else 'version'} {version}"


def span(versions: Versions | list[str] | tuple[str, ...]) -> str:
    """System versions in few words: "1.0 and 2.0 to 2.3". Fall-backs are named only alone."""
    runs: list[list[str]] = [[]]
    for version in SYSTEM_VERSIONS:
        if version in versions:
            runs[-1].append(version)
        else:
            runs.append([])
    words = [word for run in runs for word in ([f"{run[0]} to {run[-1]}"] if run[2:] else run)]
    return listed(words or sorted(versions), "and")
