# The service continues from Birch under a new running number, which RBC 1 sends so that the driver
# need not type it.
kind: radio
version: "3.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 55 s
M_ACK: required
NID_LRBG: 75/165
packets:
  - NID_PACKET: 140  # Train running number from RBC
    Q_DIR: both
    NID_OPERATIONAL: "8423"
# hex: 18044000055F225814B1900DE108FFFFC0
