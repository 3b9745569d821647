"""The air gap as bits and bytes: Eurobalise coding here, the radio link in `euroradio`."""

from .balise.deshaping import deshape, recover
from .balise.errors import CodingError
from .balise.receiver import Receiver, Reception
from .balise.shaping import shape, shapings
from .balise.telegram import ShapedTelegram

__all__ = [
    "CodingError",
    "Receiver",
    "Reception",
    "ShapedTelegram",
    "deshape",
    "recover",
    "shape",
    "shapings",
]
