# The train is too close and too fast to stop at the entry signal of Birch, so it keeps the
# authority that it has.
kind: radio
version: "3.0"
NID_MESSAGE: 138  # Request to shorten MA rejected
T_TRAIN: 1330.5 s
NID_ENGINE: 50123
T_TRAIN_REF: 1330 s  # of the request, message 9
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/140
    D_LRBG: 1500 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 35 m
    L_DOUBTUNDER: 35 m
    Q_INTEGRITY: no information
    V_TRAIN: 115 km/h
    Q_DIRTRAIN: nominal
    M_MODE: Full Supervision
    M_LEVEL: Level 2
# hex: 8A07000081EE8030F2C00081E20000E689604605DC50046008C2E818
