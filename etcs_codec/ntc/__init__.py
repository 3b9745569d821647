"""National train protection behind the STM interface. No I/O: time and distance are arguments."""

from etcs_codec.ntc.lzb.inputs import CirElke, EndProcedure, Guidance, LzbFigures
from etcs_codec.ntc.lzb.module import Lzb
from etcs_codec.ntc.pzb.module import Pzb90
from etcs_codec.ntc.stm import EntryLimits, Note, Stm, StmState

__all__ = [
    "CirElke",
    "EndProcedure",
    "EntryLimits",
    "Guidance",
    "Lzb",
    "LzbFigures",
    "Note",
    "Pzb90",
    "Stm",
    "StmState",
]
