"""The air gap as bits and bytes: Eurobalise coding here, the radio link in `euroradio`."""

from etcs_codec.airgap.balise.deshaping import deshape, recover
from etcs_codec.airgap.balise.errors import CodingError
from etcs_codec.airgap.balise.receiver import Receiver, Reception
from etcs_codec.airgap.balise.shaping import shape, shapings
from etcs_codec.airgap.balise.telegram import ShapedTelegram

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
