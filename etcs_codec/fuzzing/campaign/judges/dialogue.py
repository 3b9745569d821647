"""The rules of `etcs validate` for a recorded dialogue, applied to a live one."""

from etcs_codec.analysis.dialogue import rules
from etcs_codec.analysis.dialogue.session import SessionJudge
from etcs_codec.analysis.dialogue.train import TrainJudge
from etcs_codec.analysis.journey import time_stamp
from etcs_codec.capture.record import Record
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation import Finding
from etcs_codec.errors import EtcsError
from etcs_codec.session import reception_rules

# Those that the sender of the message breaks. The others go by time stamps, which a campaign
# makes up, or blame the other end.
_BINDING = {
    rule.identity
    for rule in (
        reception_rules.NO_SESSION,
        rules.TERMINATION_NOT_REQUESTED,
        rules.SESSION_CLOSING,
        rules.SESSION_ENDED,
        rules.TRAIN_DATA_MISSING,
        rules.AUTHORITY_TOO_EARLY,
        rules.AUTHORITY_BEYOND_PROFILE,
        rules.LRBG_NOT_REPORTED,
    )
}


_NOWHERE = Record("", "", b"")


class Dialogue:
    """Of one session. Give it the consistent messages of both ends."""

    def __init__(self, with_positions: bool) -> None:
        self._found: list[Finding] = []
        self._session = SessionJudge(self._found, shared=False)
        self._train = TrainJudge(self._found) if with_positions else None

    def take(self, message: Message) -> list[Finding]:
        self._found.clear()
        from_train, stamp = "NID_ENGINE" in vars(message), time_stamp(message)
        self._session.take(message, from_train, stamp, "")
        if self._train and from_train:
            self._train.speak(self._session, message, stamp, _NOWHERE)
        elif self._train:
            self._train.hear(self._session, message, stamp)
        return [each for each in self._found if each.rule in _BINDING]


def other_version(found: str | None, wanted: str) -> EtcsError:
    hint = f"; give --system-version {found}" if found else ""
    return EtcsError(f"the target does not speak system version {wanted}{hint}")
