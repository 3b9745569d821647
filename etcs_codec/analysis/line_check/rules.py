"""The rules of a whole line."""

from etcs_codec.codec.validation.rule import Table

RULES = Table("Lines")

IDENTITY_TWICE = RULES.error(
    "identity-twice", "3.18.4.4.2", "Two balise groups have one identity, and one is linked."
)
SHARED_COUNTER = RULES.warning(
    "shared-counter",
    "3.16.2.4.7",
    "Two telegrams of one balise have the same M_MCOUNT. They are aspects that the counter does "
    "not tell apart, or they belong to two groups.",
)
LINK_DISTANCE = RULES.error(
    "link-distance",
    "3.4.4.2.1",
    "Linking gives two distances between the same groups, which differ by more than Q_LOCACC.",
)
LINK_ORIENTATION = RULES.error(
    "link-orientation", "3.4.4.2.1", "Linking disagrees about the direction in which a group lies."
)
LINK_TO_MISSING = RULES.error(
    "link-to-missing",
    "3.16.2.3.1",
    "Linking announces a group that has no telegram, at a place where the line goes on.",
)
LINK_TO_WRONG_GROUP = RULES.error(
    "link-to-wrong-group",
    "3.16.2.3.1",
    "Linking announces a group that lies elsewhere on the line, at the place of another.",
)
LINK_TO_UNLINKED = RULES.error(
    "link-to-unlinked",
    "SUBSET-040 4.2.4.8.1",
    "Linking or an infill reference names a group that is marked as unlinked.",
)
GROUP_LEFT_OUT = RULES.warning(
    "group-left-out",
    "3.4.4.4.2",
    "Linking leaves out a linked group that gives an authority for the same direction.",
)
GROUPS_INTERLEAVED = RULES.error(
    "groups-interleaved", "SUBSET-040 4.1.1.7", "Linking puts two groups at the same place."
)
BALISES_TOO_DENSE = RULES.error(
    "balises-too-dense",
    "SUBSET-040 4.1.1.6",
    "A train at the speed of the line passes more than 8 balises in 0.8 s.",
)
GROUP_AT_END_OF_AUTHORITY = RULES.warning(
    "group-at-end-of-authority",
    "SUBSET-040 4.1.1.4",
    "A group that gives the next authority lies at the end of the authority before it, and not "
    "at least 1.3 m in rear.",
)
INFILL_BEYOND_AUTHORITY = RULES.error(
    "infill-beyond-authority",
    "SUBSET-040 4.2.4.5.3",
    "An infill authority refers to a group beyond the end of the authority that the train has.",
)
INFILL_NOT_LINKED = RULES.error(
    "infill-not-linked",
    "3.8.4.6.4",
    "An infill authority refers to a group that the train's linking does not announce.",
)
REVOCATION_WITHOUT_RESTRICTION = RULES.error(
    "revocation-without-restriction",
    "3.11.5.5",
    "Packet 66 revokes a restriction that nothing in rear gives, or one that is not revocable.",
)
RESTRICTION_REPLACED = RULES.warning(
    "restriction-replaced",
    "3.11.5.9",
    "A restriction takes the NID_TSR of another that is still ahead, which the train then forgets.",
)
LEVELS_DISAGREE = RULES.error(
    "levels-disagree", "5.10.2.2", "Two orders give different levels for the same area."
)
LEVEL_BORDER_PLACE = RULES.error(
    "level-border-place", "5.10.1.2", "Two orders put the same level border at different places."
)
LEVEL_BORDER_UNMARKED = RULES.warning(
    "level-border-unmarked",
    "5.10.1.4",
    "No balise group gives a level transition order at an announced border.",
)
CONDITIONAL_ORDER_EARLY = RULES.error(
    "conditional-order-early",
    "SUBSET-040 6.2.1.3.1",
    "In version 1.x, packet 46 comes between a level announcement and its border.",
)
NATIONAL_VALUES_DISAGREE = RULES.error(
    "national-values-disagree", "3.18.2.3", "One country has two different sets of national values."
)
NATIONAL_VALUES_DROPPED = RULES.error(
    "national-values-dropped",
    "3.18.2.5",
    "National values do not name the country of the next group, where the train drops them.",
)
CONDITION_TOO_LATE = RULES.error(
    "condition-too-late",
    "SUBSET-040 4.2.4.7",
    "A track condition is first announced less than 10, 11 or 17 s ahead at line speed.",
)
TRACTION_CHANGE_PLACE = RULES.error(
    "traction-change-place",
    "SUBSET-040 6.2.1.4.1",
    "In version 1.x, a change of traction system is not in the middle of a powerless section.",
)
ON_BOARD_MEMORY = RULES.error(
    "on-board-memory",
    "SUBSET-040 4.3.2.1",
    "Several groups together give more speeds, gradients, restrictions, track conditions or level "
    "crossings than an on-board must store.",
)
