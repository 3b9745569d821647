"""The packets between the on-board and an STM that a JRU records (SUBSET-058 3.2.0)."""

from etcs_codec.language.stm import variables
from etcs_codec.language.stm.packets import PACKETS
from etcs_codec.schema.variable import Variable

__all__ = ["PACKETS", "VARIABLES"]

VARIABLES = {name: each for name, each in vars(variables).items() if isinstance(each, Variable)}
