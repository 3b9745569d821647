"""The rules of a recorded dialogue, beyond those for which a receiver refuses a message."""

from etcs_codec.codec.validation.rule import Table

RULES = Table("Dialogue")

TERMINATION_NOT_REQUESTED = RULES.error(
    "termination-not-requested", "3.5.5.2", "Message 39 comes only as the answer to message 156."
)
SESSION_CLOSING = RULES.error(
    "session-closing", "3.5.5.3", "After message 156, the train sends no other message."
)
SESSION_ENDED = RULES.error(
    "session-ended", "3.5.5.4", "After message 39, nothing is sent until a new session opens."
)
ACKNOWLEDGEMENT_MISSING = RULES.error(
    "acknowledgement-missing",
    "3.16.3.5.1",
    "The train answers a message that has M_ACK set with message 146. The check waits 15 s.",
)
TRAIN_DATA_MISSING = RULES.error(
    "train-data-missing", "3.18.3.4.1", "Message 8 comes only after the train has sent its data."
)
TRAIN_DATA_UNACKNOWLEDGED = RULES.error(
    "train-data-unacknowledged",
    "3.18.3.4.1",
    "The RBC answers message 129 with message 8. The check waits 15 s.",
)
AUTHORITY_TOO_EARLY = RULES.error(
    "authority-too-early",
    "4.8.3",
    "The RBC acknowledges the train data before it sends message 2, 3 or 33.",
)
AUTHORITY_BEYOND_PROFILE = RULES.error(
    "authority-beyond-profile",
    "3.7.2.3",
    "The speed and gradient profiles reach the supervised location of a movement authority.",
)
LRBG_NOT_REPORTED = RULES.error(
    "lrbg-not-reported",
    "3.6.2.2.2",
    "The RBC refers to one of the last LRBGs that the train reported.",
)
POSITION_REPORT_LATE = RULES.error(
    "position-report-late",
    "3.6.5.1.4",
    "The train reports its position every T_CYCLOC. The check allows 2 s more.",
)
RADIO_SILENCE = RULES.error(
    "radio-silence",
    "3.16.3.4.1",
    "A train that is supervised by radio gets a message within T_NVCONTACT.",
)
LINKED_GROUP_MISSED = RULES.error(
    "linked-group-missed", "3.16.2.3.1", "The train reads each balise group that linking announces."
)
REQUEST_REPETITION = RULES.error(
    "ma-request-repetition",
    "3.8.2",
    "The train repeats an unanswered MA request every T_CYCRQST. The check allows 2 s.",
)
