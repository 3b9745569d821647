# The driver has acknowledged the warning about track works (see P073), and the train tells RBC 1.
kind: radio
version: "3.0"
NID_MESSAGE: 158  # Text acknowledged by driver
T_TRAIN: 128 s
NID_ENGINE: 50123
NID_TEXTMESSAGE: 7
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/170
    D_LRBG: 520 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 15 m
    L_DOUBTUNDER: 15 m
    Q_INTEGRITY: no information
    V_TRAIN: 90 km/h
    Q_DIRTRAIN: nominal
    M_MODE: Full Supervision
    M_LEVEL: Level 2
# hex: 9E0640000C800030F2C1C000E689605502085001E003C24818
