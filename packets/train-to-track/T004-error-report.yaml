# The train has not found group 140 where the linking said it would be, and tells the RBC.
kind: radio
version: "3.0"
NID_MESSAGE: 136  # Train position report
T_TRAIN: 1328 s
NID_ENGINE: 50123
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/120
    D_LRBG: 2060 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 46 m
    L_DOUBTUNDER: 46 m
    Q_INTEGRITY: no information
    V_TRAIN: 155 km/h
    Q_DIRTRAIN: nominal
    M_MODE: Full Supervision
    M_LEVEL: Level 2
  - NID_PACKET: 4  # Error report
    M_ERROR: linking error
# hex: 8807000081B00030F2C000E689603C080C5005C00B83E81820074000
