# RBC 1 cannot confirm the position that the train reported at its start of mission, but takes the
# train on all the same.
kind: radio
version: "3.0"
NID_MESSAGE: 41  # Train accepted
T_TRAIN: 15.4 s
M_ACK: not required
NID_LRBG: unknown
# hex: 2902800001811FFFFFE0
