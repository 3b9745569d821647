# At the platform in Birch, the driver presses Start and the train asks for an authority.
---
# From 2.0.
kind: radio
version: "3.0"
NID_MESSAGE: 132  # MA request
T_TRAIN: 60 s
NID_ENGINE: 50123
Q_MARQSTREASON: start selected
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
# hex: 8406400005DC0030F2C20007344B02940732800A00147F4CC0
---
# 1.0 and 1.1: no reasons, only whether the train has deleted track description.
kind: radio
version: "1.1"
NID_MESSAGE: 132  # MA request
T_TRAIN: 60 s
NID_ENGINE: 50123
Q_TRACKDEL: no
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/165
    D_LRBG: 230 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 10 m
    L_DOUBTUNDER: 10 m
    Q_INTEGRITY: no information
    V_TRAIN: 0 km/h
    Q_DIRTRAIN: nominal
    M_MODE: Stand By
    M_LEVEL: Level 2
# hex: 8406000005DC0030F2C0007244B02940732800A001400598
