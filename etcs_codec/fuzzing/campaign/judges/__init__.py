"""What SUBSET-026 demands of the replies of an RBC, and of an on-board."""

from etcs_codec.fuzzing.campaign.conversation import Conversation
from etcs_codec.fuzzing.campaign.judges.obu import WithObu
from etcs_codec.fuzzing.campaign.judges.rbc import WithRbc

CONVERSATIONS: dict[str, type[Conversation]] = {"rbc": WithRbc, "obu": WithObu}
