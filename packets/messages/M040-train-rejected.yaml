# RBC 1 cannot confirm the position that the train reported at its start of mission, and will not
# take the train on.
kind: radio
version: "3.0"
NID_MESSAGE: 40  # Train rejected
T_TRAIN: 15.4 s
M_ACK: not required
NID_LRBG: unknown
# hex: 2802800001811FFFFFE0
