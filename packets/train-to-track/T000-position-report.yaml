# The train is running towards Birch at 155 km/h and reports that it is still complete.
---
# From 2.2: M_MODE has 5 bits.
kind: radio
version: "3.0"
NID_MESSAGE: 136  # Train position report
T_TRAIN: 1300 s
NID_ENGINE: 50123
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/120
    D_LRBG: 850 m  # the front is estimated to be at km 12.85
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 22 m  # it may be this much further back
    L_DOUBTUNDER: 22 m  # or this much further on
    Q_INTEGRITY: confirmed by external source
    L_TRAININT: 265 m  # the train's 200 m, plus the doubt and the run since the last check
    V_TRAIN: 155 km/h
    Q_DIRTRAIN: nominal
    M_MODE: Full Supervision
    M_LEVEL: Level 2
# hex: 880680007EF40030F2C0010489603C03525002C005902127D030
---
# Up to 2.1: M_MODE has 4 bits.
kind: radio
version: "2.1"
NID_MESSAGE: 136  # Train position report
T_TRAIN: 1300 s
NID_ENGINE: 50123
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/120
    D_LRBG: 850 m  # the front is estimated to be at km 12.85
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 22 m  # it may be this much further back
    L_DOUBTUNDER: 22 m  # or this much further on
    Q_INTEGRITY: confirmed by external source
    L_TRAININT: 265 m  # the train's 200 m, plus the doubt and the run since the last check
    V_TRAIN: 155 km/h
    Q_DIRTRAIN: nominal
    M_MODE: Full Supervision
    M_LEVEL: Level 2
# hex: 880680007EF40030F2C0010289603C03525002C005902127D060
