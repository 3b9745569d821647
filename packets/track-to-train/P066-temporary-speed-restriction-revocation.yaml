# The track works at km 19.4 have finished early, and RBC 1 withdraws the speed restriction that it
# had sent for them.
kind: radio
version: "3.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 130 s
M_ACK: required
NID_LRBG: 75/170
packets:
  - NID_PACKET: 66  # Temporary speed restriction revocation
    Q_DIR: nominal
    NID_TSR: 130  # 127 to 254 belong to RBCs
# hex: 180380000CB2225815484807E080
