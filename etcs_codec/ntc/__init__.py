"""National train protection behind the STM interface. No I/O: time and distance are arguments."""

from etcs_codec.ntc.pzb.module import Pzb90
from etcs_codec.ntc.stm import EntryLimits, Note, Stm, StmState

__all__ = ["EntryLimits", "Note", "Pzb90", "Stm", "StmState"]
