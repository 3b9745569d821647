# The train started its mission at Birch with a stored position that it could not vouch for. RBC 1
# confirms that the position is right.
kind: radio
version: "3.0"
NID_MESSAGE: 43  # SoM position report confirmed
T_TRAIN: 15.4 s
M_ACK: not required
NID_LRBG: 75/165
# hex: 2B0280000181025814A0
