# RBC 1 announces the border at km 30.0. In this variant RBC 2 is reached by FRMCS alone, so there
# is no phone number (compare packet 131).
kind: radio
version: "3.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 2010 s
M_ACK: required
NID_LRBG: 75/260
packets:
  - NID_PACKET: 31  # RBC transition order, FRMCS only
    Q_DIR: nominal
    D_RBCTR: 4000 m
    NID_C: 75
    NID_RBC: 2
    Q_SLEEPSESSION: ignore
# hex: 18048000C44A22582083E81051F402580040
