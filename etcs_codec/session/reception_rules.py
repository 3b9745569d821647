"""The rules that a radio message can break only within its session."""

from etcs_codec.codec.validation.rule import Table

RULES = Table("Reception")
STALE = RULES.error(
    "stale-time-stamp", "3.16.3.3.2", "A time stamp is not later than the sender's last one."
)
OTHER_ENGINE = RULES.error(
    "engine-identity", "8.4.4.7.1", "NID_ENGINE differs from the identity that made the call."
)
NO_SESSION = RULES.error(
    "no-session", "3.5.3.7", "A message comes before the session is established."
)
