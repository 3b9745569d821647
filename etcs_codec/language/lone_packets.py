"""Packets that were taken out of their message, as logs and data preparation tools give them."""

from etcs_codec.language.packets import TRACK, TRAIN
from etcs_codec.language.versions import ALL
from etcs_codec.language.vocabulary import MessageType, PacketCatalogue
from etcs_codec.schema.catalogue import Packets
from etcs_codec.schema.free_bits import Filler


def _alone(catalogue: PacketCatalogue, title: str) -> MessageType:
    packets = Packets(catalogue, catalogue.unknown)
    definition = MessageType(None, title, "7.3.3", ALL, packets, Filler())
    definition.direction = catalogue.direction
    return definition


TRACK_PACKET = _alone(TRACK, "Track packet without a message")
TRAIN_PACKET = _alone(TRAIN, "Train packet without a message")
