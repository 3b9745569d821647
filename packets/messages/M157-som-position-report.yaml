# The train starts its mission at Birch. It has a position from before it was switched off, but
# cannot be sure that it has not been moved. The RBC answers with message 43, 41 or 40.
kind: radio
version: "3.0"
NID_MESSAGE: 157  # SoM position report
T_TRAIN: 15 s
NID_ENGINE: 50123
Q_STATUSLRBG: invalid
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/165
    D_LRBG: 230 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 10 m
    L_DOUBTUNDER: 10 m
    Q_INTEGRITY: no information
    V_TRAIN: standstill
    Q_DIRTRAIN: nominal
    M_MODE: Stand By
    M_LEVEL: Level 2
# hex: 9D06000001770030F2C00039A25814A03994005000A3FA66
