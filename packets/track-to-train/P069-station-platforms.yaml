# The train learns where the platform at Birch is, how high, and on which side the doors may open.
kind: radio
version: "3.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 1312 s
M_ACK: required
NID_LRBG: 75/140
packets:
  - NID_PACKET: 69  # Station platforms
    Q_DIR: nominal
    platforms:
      - {D_TRACKCOND: 2500 m, L_TRACKCOND: 250 m, M_PLATFORM: 550 mm, Q_PLATFORM: left}
# hex: 18048000802022581188A810D09C401F4400
