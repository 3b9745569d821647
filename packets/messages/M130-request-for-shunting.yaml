# The driver of an engine in the sidings at Birch selects Shunting. The RBC answers with message 28
# or 27.
kind: radio
version: "3.0"
NID_MESSAGE: 130  # Request for shunting
T_TRAIN: 310 s
NID_ENGINE: 50900
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/168
    D_LRBG: 90 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 7 m
    L_DOUBTUNDER: 7 m
    Q_INTEGRITY: no information
    V_TRAIN: standstill
    Q_DIRTRAIN: nominal
    M_MODE: Stand By
    M_LEVEL: Level 2
# hex: 820600001E460031B50000E6896054005A5000E001CFE998
