"""Issues 2.0.0 and 2.2.4, after the field lists of another decoder and not the specification.

Those lists give no body for messages 7 and 8, which are taken to be as bare as 6 and 9. Their
message 0 stays unknown here, or any zero byte before a damaged record could pass for one.
"""

from etcs_codec.language.juridical import variables as j
from etcs_codec.language.juridical.header import DATA, define
from etcs_codec.language.juridical.issues import I200, I224, SECOND_HAND
from etcs_codec.language.juridical.messages import BALISE, LOOP, RADIO
from etcs_codec.language.vocabulary import TRACK_TO_TRAIN, TRAIN_TO_TRACK

define(1, "General message", issues=SECOND_HAND)
define(3, "Emergency brake state", j.M_BRAKE_COMMAND_STATE, issues=SECOND_HAND)
define(4, "Service brake state", j.M_BRAKE_COMMAND_STATE, issues=SECOND_HAND)
define(6, "Telegram from balise", BALISE, issues=SECOND_HAND, direction=TRACK_TO_TRAIN)
define(7, "Message from Euroloop", LOOP, issues=SECOND_HAND, direction=TRACK_TO_TRAIN)
define(8, "Message from radio infill unit", RADIO, issues=SECOND_HAND, direction=TRACK_TO_TRAIN)
define(9, "Message from RBC", RADIO, issues=SECOND_HAND, direction=TRACK_TO_TRAIN)
define(10, "Message to RBC", RADIO, issues=SECOND_HAND, direction=TRAIN_TO_TRACK)

_KEPT_AS_BYTES = {
    SECOND_HAND: {
        2: "Train data",
        5: "Events",
        11: "Driver's actions",
        12: "Balise group error",
        13: "Radio link supervision error",
        14: "STM information",
    },
    I200: {
        15: "Predefined text message",
        16: "Plain text message",
        17: "Indications to the driver",
        18: "Data from external sources",
        19: "Data from voice radio",
        20: "ETCS identity",
    },
    I224: {
        15: "Data from external sources",
        16: "Start displaying fixed text message",
        17: "Stop displaying fixed text message",
        18: "Start displaying plain text message",
        19: "Stop displaying plain text message",
        20: "Most restrictive speed profile",
        21: "Target speed",
        22: "Target distance",
        23: "Release speed",
        24: "Warning",
        25: "SR speed/distance",
        26: "STM selected",
        27: "Permitted speed",
    },
}
for issues, titles in _KEPT_AS_BYTES.items():
    for number, title in titles.items():
        define(number, title, DATA, issues=issues)
