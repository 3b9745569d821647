"""A train as its on-board unit knows it, and its train data in each system version."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from etcs_codec.codec.building import radio
from etcs_codec.errors import EtcsError
from etcs_codec.language.versions import SYSTEM_VERSIONS
from etcs_codec.schema.node import Packet
from etcs_codec.session.scenario.brakes import braked_train
from etcs_codec.session.scenario.sections import under
from etcs_codec.supervision.braking.train import BrakedTrain, constant_brakes
from etcs_codec.supervision.categories import X1_CANT_DEFICIENCIES, X1_OTHER_CATEGORIES
from etcs_codec.supervision.step_function import constant
from etcs_codec.text import listed, shown

TRAIN_DATA, RUNNING_NUMBER = 11, 5
EMERGENCY_FACTOR = 1.5

# 6.6.3.4.5 [3d]
_X1_TONNES = (16, 17, 18, 18, 20, 20, 20, 22.5, 22.5, 22.5, 22.5, 25, 25)


@dataclass(frozen=True)
class Train:
    """`data` holds values of packet 11 as in a document, in the layout of `version`.

    The on-board supports every system version from `lowest_version` to `version`. Its odometer
    may over-read and under-read by the given shares of the distance run.

    `brakes` are as in a scenario. Without them, the service brake gives `deceleration` in m/s²,
    and the emergency brake 1.5 times as much, both at once.
    """

    engine: int = 1
    version: str = "2.1"
    lowest_version: str = "1.0"
    running_number: str = "1"
    data: dict[str, object] = field(default_factory=dict)
    phones: tuple[str, ...] = ()
    radios: int = 2
    antenna: float = 0.0
    over_reading: float = 0.02
    under_reading: float = 0.02
    deceleration: float = 0.7
    brakes: dict[str, object] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for version in (self.version, self.lowest_version):
            if version not in SYSTEM_VERSIONS:
                raise EtcsError(
                    f"expected the system version {listed(SYSTEM_VERSIONS)}, found {shown(version)}"
                )
        if self.lowest_version > self.version:
            raise EtcsError(f"the lowest version, {self.lowest_version}, is above {self.version}")
        if self.radios not in (1, 2):
            raise EtcsError(f"expected 1 or 2 radios, found {shown(self.radios)}")
        if not self.deceleration > 0:
            raise EtcsError("the deceleration must be above 0")
        self.braked  # noqa: B018  (reads the train data and the brakes, which may be faulty)

    @property
    def versions(self) -> list[str]:
        return [each for each in SYSTEM_VERSIONS if self.lowest_version <= each <= self.version]

    def packets(self) -> tuple[Packet, Packet, Packet]:
        """Train data, running number and phone numbers, in raw values."""
        return self._packets

    @cached_property
    def braked(self) -> BrakedTrain:
        """The train as the braking curves take it."""
        data = self.packets()[0]
        length, max_speed = data.L_TRAIN, 5 * data.V_MAXTRAIN
        if self.brakes:
            with under("brakes"):
                return braked_train(self.brakes, length, max_speed, self.antenna)
        emergency = constant(self.deceleration * EMERGENCY_FACTOR)
        brakes = replace(constant_brakes(self.deceleration), emergency=emergency)
        return BrakedTrain(brakes, length, max_speed, antenna=self.antenna)

    @cached_property
    def _packets(self) -> tuple[Packet, Packet, Packet]:
        usual = {"L_TRAIN": "200 m", "V_MAXTRAIN": "160 km/h"}
        if self.version < "2":
            usual["NID_OPERATIONAL"] = self.running_number
        data = radio(129, self.version, NID_ENGINE=self.engine) / Packet(11, **usual | self.data)
        number = radio(136, "2.0") / Packet(RUNNING_NUMBER, NID_OPERATIONAL=self.running_number)
        phones = radio(159, "2.0") / Packet(3, NID_RADIO=list(self.phones))
        return data.packets[0], number.packets[0], phones.packets[0]


def train_data_for(version: str, data: Packet, running_number: int) -> Packet:
    """Packet 11 as a receiver of `version` takes it (6.6.3.4.5 [3])."""
    if version >= "2":
        return data
    if "M_AXLELOAD" in vars(data):
        values = vars(data) | {"NID_OPERATIONAL": running_number}
        return Packet(values.pop("NID_PACKET"), **values)
    return Packet(
        TRAIN_DATA,
        NID_OPERATIONAL=running_number,
        NC_TRAIN=1 << X1_CANT_DEFICIENCIES[data.NC_CDTRAIN] | data.NC_TRAIN << X1_OTHER_CATEGORIES,
        L_TRAIN=data.L_TRAIN,
        V_MAXTRAIN=data.V_MAXTRAIN,
        M_LOADINGGAUGE=0,
        M_AXLELOAD=int(2 * _X1_TONNES[data.M_AXLELOADCAT]),
        M_AIRTIGHT=data.M_AIRTIGHT,
        M_TRACTION=[],
        NID_NTC=data.NID_NTC,
    )
