# The train had not reached the place named in the conditional emergency stop (message 15), and now
# has its end of authority there.
kind: radio
version: "3.0"
NID_MESSAGE: 147  # Acknowledgement of emergency stop
T_TRAIN: 1335.4 s
NID_ENGINE: 50123
NID_EM: 1
Q_EMERGENCYSTOP: accepted, EOA updated
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/140
    D_LRBG: 290 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 11 m
    L_DOUBTUNDER: 11 m
    Q_INTEGRITY: no information
    V_TRAIN: 100 km/h
    Q_DIRTRAIN: nominal
    M_MODE: Full Supervision
    M_LEVEL: Level 2
# hex: 9306400082690030F2C400039A25811804894005800B0A2060
