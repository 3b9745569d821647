# The train can still stop at the entry signal of Birch, so it accepts the shorter authority.
kind: radio
version: "3.0"
NID_MESSAGE: 137  # Request to shorten MA granted
T_TRAIN: 1330.5 s
NID_ENGINE: 50123
T_TRAIN_REF: 1330 s  # of the request, message 9
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/140
    D_LRBG: 150 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 8 m
    L_DOUBTUNDER: 8 m
    Q_INTEGRITY: no information
    V_TRAIN: 100 km/h
    Q_DIRTRAIN: nominal
    M_MODE: Full Supervision
    M_LEVEL: Level 2
# hex: 8907000081EE8030F2C00081E20000E6896046009650010002028818
