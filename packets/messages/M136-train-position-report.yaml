# A routine report on the way to Birch: km 12.85, at 155 km/h.
kind: radio
version: "3.0"
NID_MESSAGE: 136  # Train position report
T_TRAIN: 1300 s
NID_ENGINE: 50123
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/120
    D_LRBG: 850 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 22 m
    L_DOUBTUNDER: 22 m
    Q_INTEGRITY: no information
    V_TRAIN: 155 km/h
    Q_DIRTRAIN: nominal
    M_MODE: Full Supervision
    M_LEVEL: Level 2
# hex: 880600007EF40030F2C000E689603C03525002C00583E818
