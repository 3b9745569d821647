# Running without linking, the train has passed 185, a single balise, and cannot tell which way that
# faces. It names the group before as well; the RBC answers with message 45.
---
# From 2.2: M_MODE has 5 bits.
kind: radio
version: "3.0"
NID_MESSAGE: 136  # Train position report
T_TRAIN: 260 s
NID_ENGINE: 50123
packets:
  - NID_PACKET: 1  # Position report on two balise groups
    NID_LRBG: 75/185
    NID_PRVLRBG: 75/170  # "nominal" below means from this group towards the LRBG
    D_LRBG: 40 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 13 m
    L_DOUBTUNDER: 13 m
    Q_INTEGRITY: no information
    V_TRAIN: 35 km/h
    Q_DIRTRAIN: nominal
    M_MODE: Staff Responsible
    M_LEVEL: Level 2
# hex: 8806C00019640030F2C0411689605C89605500285001A00340E898
---
# Up to 2.1: M_MODE has 4 bits.
kind: radio
version: "2.1"
NID_MESSAGE: 136  # Train position report
T_TRAIN: 260 s
NID_ENGINE: 50123
packets:
  - NID_PACKET: 1  # Position report on two balise groups
    NID_LRBG: 75/185
    NID_PRVLRBG: 75/170  # "nominal" below means from this group towards the LRBG
    D_LRBG: 40 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 13 m
    L_DOUBTUNDER: 13 m
    Q_INTEGRITY: no information
    V_TRAIN: 35 km/h
    Q_DIRTRAIN: nominal
    M_MODE: Staff Responsible
    M_LEVEL: Level 2
# hex: 8806C00019640030F2C0411489605C89605500285001A00340E930
