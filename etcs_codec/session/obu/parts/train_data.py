"""The train data (3.18.3), and the system version that is operated (3.17.2)."""

from etcs_codec.session.train import Train
from etcs_codec.supervision.categories import read_categories


class TrainData:
    def __init__(self, train: Train) -> None:
        self.train = train
        self.packet, number, self.phones = train.packets()
        self.length: int = self.packet.L_TRAIN
        self.categories = read_categories(self.packet)
        self.running_number: int = number.NID_OPERATIONAL
        self.valid = False
        self.operated = int(train.version[0])  # X of the system version

    def validate(self) -> None:
        self.valid = True

    def invalidate(self) -> None:
        self.valid = False

    def renumber(self, running_number: int) -> None:
        self.running_number = running_number

    def operate(self, major: int) -> None:
        if int(self.train.lowest_version[0]) <= major <= int(self.train.version[0]):
            self.operated = major
