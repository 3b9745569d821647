"""Every figure of PZB 90, with its source. Speeds are km/h, lengths metres, and times seconds."""

from typing import NamedTuple

from etcs_codec.ntc.motion import Curve, constant


class TrainType(NamedTuple):
    lamp: str  # Ril 2.5 (2)
    max_speed: float  # Run 3.2, LH 4.3.53
    after_1000_hz: Curve  # Run 3.3
    after_500_hz: Curve  # Ril 4 (10), Run 3.3
    restrictive_500_hz: Curve  # Ril 4 (11), Run 3.1
    switch_over_500_hz: Curve  # Ril 4 (11), Run 3.3
    standby_length: float  # of a 1000 Hz influence in hot standby: LH 4.3.51


TRAIN_TYPES = {
    "O": TrainType(
        lamp="85",
        max_speed=160,
        after_1000_hz=Curve(165, 85, 23, timed=True),
        after_500_hz=Curve(65, 45, 153),
        restrictive_500_hz=Curve(45, 25, 153),
        switch_over_500_hz=Curve(30, 10, 153),
        standby_length=700,
    ),
    "M": TrainType(
        lamp="70",
        max_speed=120,
        after_1000_hz=Curve(125, 70, 29, timed=True),
        after_500_hz=Curve(50, 35, 153),
        restrictive_500_hz=constant(25),
        switch_over_500_hz=constant(10),
        standby_length=500,
    ),
    "U": TrainType(
        lamp="55",
        max_speed=100,
        after_1000_hz=Curve(105, 55, 38, timed=True),
        after_500_hz=Curve(40, 25, 153),
        restrictive_500_hz=constant(25),
        switch_over_500_hz=constant(10),
        standby_length=400,
    ),
}

TOLERANCE = 5  # supervised above a maximum speed: Ril 4 (4)
BRAKE_MARGIN = 4  # assumed; Ril 4 (4) brakes on "a further increase" and gives no figure
FAULT_SPEED = 100  # Ril 2.5 (2), 4 (5); with the tolerance it is the 105 of Ril 4 (4)
MOVING = 5  # above this a train has set off: Ril figure 26, Run 3.5 and 3.6, LH 4.3.150

VIGILANCE_TIME = 4  # Ril figure 11
VIGILANCE_TIME_MVB = 2.5  # Ril figure 11
LENGTH_1000_HZ = 1250  # Ril 4 (6)
RELEASE_AFTER = 700  # Ril 4 (8); the start program begins there, and so lasts 550 m: Ril 4 (2)
RESTRICTIVE_1000_HZ = 45  # Ril 4 (7), LH 4.3.248
SWITCH_OVER_1000_HZ = 10  # Ril 4 (7)
SWITCH_OVER_TIME = 15  # Ril 4 (7), (11)
LAMP_PAUSE = 0.5  # Ril 4 (14)

LENGTH_500_HZ = 250  # Ril 4 (10), (11)
SHORT_LENGTH_500_HZ = 200  # Ril 4 (11)
SHORT_IF_WITHIN = 100  # Ril 4 (11)

ORDER_SPEED = 40  # Ril 4 (12)
STUCK_AFTER = 225  # Run 3.7
START_UP_TIME = 5  # assumed, after LH 4.3.126: a later activation is no longer that of Run 3.8

SYSTEM_SPEED = 170  # LH 4.3.53
SYSTEM_DISTANCE = 700  # LH 4.3.53
