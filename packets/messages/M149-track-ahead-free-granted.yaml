# Asked by message 34, the driver confirms that the track is free up to the exit signal of Birch.
kind: radio
version: "3.0"
NID_MESSAGE: 149  # Track ahead free granted
T_TRAIN: 98 s
NID_ENGINE: 50123
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/168
    D_LRBG: 110 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 7 m
    L_DOUBTUNDER: 7 m
    Q_INTEGRITY: no information
    V_TRAIN: 15 km/h
    Q_DIRTRAIN: nominal
    M_MODE: On Sight
    M_LEVEL: Level 2
# hex: 9506000009920030F2C000E6896054006E5000E001C06858
