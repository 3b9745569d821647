# A level 1 train enters the infill area of signal C and asks its radio infill unit for that
# signal's authority.
kind: radio
version: "3.0"
NID_MESSAGE: 153  # Radio infill request
T_TRAIN: 1101 s
NID_ENGINE: 50123
NID_C: 75
NID_BG: 60  # the group at the signal
Q_INFILL: enter
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/50
    D_LRBG: 320 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 11 m
    L_DOUBTUNDER: 11 m
    Q_INTEGRITY: no information
    V_TRAIN: 90 km/h
    Q_DIRTRAIN: nominal
    M_MODE: Full Supervision
    M_LEVEL: Level 1
# hex: 9906C0006B850030F2C4B00F00007344B00C80A02800B001612408
