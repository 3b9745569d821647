# RBC 1 announces the border at km 30.0 and gives the train the GSM-R number of RBC 2.
kind: radio
version: "3.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 2010 s
M_ACK: required
NID_LRBG: 75/260
packets:
  - NID_PACKET: 131  # RBC transition order
    Q_DIR: nominal
    D_RBCTR: 4000 m
    NID_C: 75
    NID_RBC: 2
    NID_RADIO: "0099975000002"
    Q_SLEEPSESSION: ignore
# hex: 18068000C44A22582090682051F4025800401332EA000005FFE0
