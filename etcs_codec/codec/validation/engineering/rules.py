"""The engineering rules that one message, or one balise group, can break."""

from etcs_codec.codec.validation.rule import Table

RULES = Table("Engineering (errors with --line)")

RADIO_MESSAGE_SIZE = RULES.warning(
    "radio-message-size", "SUBSET-040 4.2.2.1", "A radio message has more than 500 bytes."
)
DIMENSIONING_LIMIT = RULES.warning(
    "dimensioning-limit",
    "SUBSET-040 4.3.2.1",
    "A packet has more items, or a message more packets of one kind, than its version allows.",
)
IDENTITY_RANGE = RULES.warning(
    "identity-range",
    "7.5.1",
    "NID_TSR or NID_LX is of another sender's range. The values from 127 on belong to an RBC, and "
    "the lower ones to balises, loops and radio infill.",
)
REACTION_INHIBITED = RULES.warning(
    "reaction-inhibited",
    "SUBSET-040 4.2.4.1",
    "Packet 145 comes with a restriction, a level crossing or an order to stop. This stays a "
    "warning in a line, since only a safety analysis can tell whether the data may be missed.",
)
SHUNTING_LIST_ALONE = RULES.warning(
    "shunting-list-alone",
    "SUBSET-040 4.2.4.3",
    "Packet 49 comes without a mode profile for Shunting, and not in message 28.",
)
NOT_FOR_LOOP = RULES.warning(
    "not-for-loop",
    "SUBSET-040 4.2.4.4",
    "A loop sends a packet other than 13, 44, 180 or 254 without packet 136 before it.",
)
NOT_FOR_INFILL = RULES.warning(
    "not-for-infill", "SUBSET-040 4.2.4.5.1", "A packet that may not be infill follows packet 136."
)
INFILL_TRANSITION_NOW = RULES.warning(
    "infill-transition-now",
    "SUBSET-040 4.2.4.5.2",
    'A level transition order in infill has the distance "now" in place of 0 m.',
)
MODE_AREAS_OVERLAP = RULES.warning(
    "mode-areas-overlap", "SUBSET-040 4.2.4.6.1", "Two areas of a mode profile overlap."
)
MODE_PROFILE_AT_STOP = RULES.warning(
    "mode-profile-at-stop",
    "SUBSET-040 4.2.4.6.2",
    "With V_MAIN 0, a mode profile starts beyond 0 m. Version 1.x allows none at all.",
)
AREA_BEYOND_SHUNTING = RULES.warning(
    "area-beyond-shunting",
    "SUBSET-040 4.2.4.6.3",
    "A mode profile has another area beyond a Shunting area.",
)
SHUNTING_AT_TRANSITION = RULES.warning(
    "shunting-at-transition",
    "SUBSET-040 4.2.4.6.4",
    "One message orders both Shunting and level 0 or NTC for the present location.",
)
LINKING_FROM_UNLINKED = RULES.warning(
    "linking-from-unlinked",
    "SUBSET-040 4.2.4.8.2",
    "A group that is marked as unlinked sends linking that is not infill.",
)
GIVEN_AND_REVOKED = RULES.warning(
    "given-and-revoked",
    "SUBSET-040 4.2.4.9",
    "One message gives and revokes the same temporary speed restriction.",
)
MANOEUVRE_DIRECTION = RULES.warning(
    "manoeuvre-direction",
    "SUBSET-040 4.2.4.10.1",
    "The packets of a Supervised Manoeuvre authorisation are not all for one direction.",
)
LAST_KNOWN_RBC = RULES.warning(
    "last-known-rbc",
    "SUBSET-040 4.2.4.11",
    'An RBC transition order or a text names the "last known RBC".',
)
CROSSINGS_OVERLAP = RULES.warning(
    "crossings-overlap", "SUBSET-040 4.2.4.13", "Two level crossings share a stretch of track."
)
TEXT_WITHOUT_START = RULES.warning(
    "text-without-start",
    "SUBSET-040 4.2.4.14.1",
    "A text ends after a distance, but has no location where it starts.",
)
TEXT_CONDITION_LEFT = RULES.warning(
    "text-condition-left",
    "SUBSET-040 4.2.4.14.2",
    "A text depends on a mode or level that the same message can make the train leave.",
)
EXCLUSIVE_PACKETS = RULES.warning(
    "exclusive-packets",
    "SUBSET-040 4.2.4.16",
    "A message holds, for one direction, packets 32 and 42, 31 and 131, 12 and 16, or in version "
    "1.x packets 41 and 46.",
)
VALUES_WITHOUT_COUNTRY = RULES.warning(
    "values-without-country",
    "SUBSET-040 6.2.1.5",
    "National values of version 1.x name no country.",
)
