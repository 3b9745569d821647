"""How far a campaign has come, so that a later one can go on from there."""

import json
from dataclasses import asdict, dataclass, field

from etcs_codec.capture.atomic import whole_file
from etcs_codec.errors import EtcsError
from etcs_codec.session.scenario.sections import Section, mapping, section, text, whole

FILE_NAME = "campaign.progress"
_FORMAT = 1
_MOST_FILE_BYTES = 1 << 22
_count = whole(0, 1 << 32)


@dataclass
class Progress:
    """`cases` is by state, and `taken` by queue. `findings` are file names."""

    role: str
    seed: int
    cases: dict[str, int] = field(default_factory=dict)
    taken: dict[str, int] = field(default_factory=dict)
    walks: int = 0
    tried: list[str] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)

    def save(self, path: str) -> None:
        with whole_file(path) as stream:
            stream.write(json.dumps({"format": _FORMAT, **asdict(self)}).encode())


def load_progress(path: str) -> Progress:
    try:
        with open(path, "rb") as stream:
            return section(_progress)(json.loads(stream.read(_MOST_FILE_BYTES)))
    except FileNotFoundError:
        raise EtcsError(f"there is no campaign to resume: {path} does not exist") from None
    except (ValueError, RecursionError) as error:
        raise EtcsError(f"{path} holds no campaign to resume: {error}") from None


def _counts(value: object) -> dict[str, int]:
    return {name: _count(count) for name, count in mapping(value).items()}


def _progress(given: Section) -> Progress:
    given.take("format", whole(_FORMAT, _FORMAT))
    return Progress(
        given.take("role", text),
        given.take("seed", whole(0, 1 << 64)),
        given.take("cases", _counts),
        given.take("taken", _counts),
        given.take("walks", _count),
        given.each("tried", text),
        given.each("findings", text),
    )
