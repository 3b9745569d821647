"""Every packet, by topic. Importing a topic enters its packets in TRACK or TRAIN."""

from etcs_codec.language.packets import (
    authority,
    conditions,
    free_data,
    linking,
    national_values,
    sessions,
    speeds,
    texts,
    train,
)
from etcs_codec.language.vocabulary import TRACK, TRAIN

__all__ = ["TRACK", "TRAIN"]
