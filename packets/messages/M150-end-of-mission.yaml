# The service has ended at Cedar, and the driver has closed the desk.
---
# From 2.3.
kind: radio
version: "3.0"
NID_MESSAGE: 150  # End of mission
T_TRAIN: 2400 s
NID_ENGINE: 50123
Q_DESK: closed
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/350
    D_LRBG: 210 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 9 m
    L_DOUBTUNDER: 9 m
    Q_INTEGRITY: no information
    V_TRAIN: standstill
    Q_DIRTRAIN: nominal
    M_MODE: Stand By
    M_LEVEL: Level 2
# hex: 96060000EA600030F2C0007344B05780692800900127F4CC
---
# Up to 2.2: no Q_DESK, and standstill is given as 0 km/h.
kind: radio
version: "2.2"
NID_MESSAGE: 150  # End of mission
T_TRAIN: 2400 s
NID_ENGINE: 50123
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/350
    D_LRBG: 210 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 9 m
    L_DOUBTUNDER: 9 m
    Q_INTEGRITY: no information
    V_TRAIN: 0 km/h
    Q_DIRTRAIN: nominal
    M_MODE: Stand By
    M_LEVEL: Level 2
# hex: 96060000EA600030F2C000E68960AF00D250012002400998
