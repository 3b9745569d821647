# Still in level 1, the train has read at signal D that the track is free up to the level 2 border
# (packet 90). It asks RBC 1 for an authority from there on.
kind: radio
version: "3.0"
NID_MESSAGE: 132  # MA request
T_TRAIN: 1205 s
NID_ENGINE: 50123
Q_MARQSTREASON: track ahead free
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/85
    D_LRBG: 30 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 6 m
    L_DOUBTUNDER: 6 m
    Q_INTEGRITY: no information
    V_TRAIN: 115 km/h
    Q_DIRTRAIN: nominal
    M_MODE: Full Supervision
    M_LEVEL: Level 1
  - NID_PACKET: 9  # Level 2 transition information
    NID_LTRBG: 75/100
# hex: 8407800075AD0030F2E00007344B015400F28006000C174082405A2580C8
